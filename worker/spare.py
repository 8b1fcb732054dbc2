"""A solver's process that waits for its job, so that a small job need not wait for a fork."""

import os
import signal
import socket

import psutil

from mlclique.runtime.processes import fork

from .child import solve_in_child


class SpareProcess:
    """A fork that waits on `channel` for a job. It ends with the worker, if not before.

    `is_early` says that no job is at hand yet.
    """

    def __init__(self, *, is_early: bool = False) -> None:
        self.channel, far_end = socket.socketpair()
        self.pid = fork()
        if self.pid == 0:
            self.channel.close()
            solve_in_child(far_end, is_early=is_early)
        far_end.close()
        self.status = psutil.Process(self.pid)
        self.memory_at_start = self.status.memory_info().rss
        self.owner: str | None = None
        """Whose jobs it has solved, if any."""
        self.blob: bytes | None = None
        """The graph that it holds, which is that of its last job."""

    def discard_if_dead(self) -> bool:
        """If the process was killed or stopped while it waited, discard it and return true."""
        pid, status = os.waitpid(self.pid, os.WNOHANG | os.WUNTRACED)
        if pid and os.WIFSTOPPED(status):
            self.discard()
        elif pid:
            self.channel.close()
        return bool(pid)

    def discard(self) -> None:
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        self.channel.close()
