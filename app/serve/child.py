"""A process that is started again when it dies, and that does not outlive its supervisor."""

import logging
import os
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from mlclique.runtime.logs import log
from mlclique.runtime.processes import describe_exit, die_with_parent

_HEALTHY_RUN_SECONDS = 3
_MAX_PAUSE_SECONDS = 2


class Child:
    """One supervised process. The kernel sends it `if_orphaned` if the supervisor dies.

    `last_words` is called when it has died, and returns any cause that the exit code does not show.
    """

    def __init__(
        self,
        role: str,
        command: Sequence[str],
        if_orphaned: signal.Signals,
        last_words: Callable[[], str] = lambda: "",
        **options: Any,
    ) -> None:
        self.role, self._last_words = role, last_words
        # In its own session it gets no Ctrl-C from the terminal, so we choose the order of stops.
        self._spawn = partial(
            subprocess.Popen,
            command,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=partial(die_with_parent, os.getpid(), if_orphaned),
            **options,
        )
        self._pause = 0.0
        self._restart_at: float | None = None
        self._start()

    def _start(self) -> None:
        self._process = self._spawn()
        self._started, self._restart_at = time.monotonic(), None

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def keep_alive(self) -> bool:
        """Restart it if it is dead, backing off if it keeps dying. True if it has just died."""
        now = time.monotonic()
        if self._restart_at is not None:
            if now >= self._restart_at:
                self._start()
            return False
        if self.alive:
            return False
        cause = describe_exit(self._process.returncode)
        log(
            f"{self.role} died, restarting it",
            logging.ERROR,
            cause=cause,
            detail=self._last_words(),
        )
        self._kill_group()
        ran_long = now - self._started > _HEALTHY_RUN_SECONDS
        self._pause = 0 if ran_long else min(2 * self._pause + 0.1, _MAX_PAUSE_SECONDS)
        self._restart_at = now + self._pause
        return True

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def finish(self, deadline: float) -> None:
        """Wait until `deadline` for it to end, then kill it and any children that it left."""
        if self._restart_at is None:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(max(deadline - time.monotonic(), 0))
            self._kill_group()
            self._process.wait()

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)


def stop_all(children: Sequence[Child], seconds: float) -> None:
    """Ask all these processes to stop, and kill those that are left after `seconds`."""
    deadline = time.monotonic() + seconds
    for child in children:
        child.ask_to_stop()
    for child in children:
        child.finish(deadline)
