"""What the service's child processes ask of the kernel, and how their end is told."""

import contextlib
import ctypes
import os
import signal
import sys
from pathlib import Path

_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def die_with_parent(parent: int, how: signal.Signals) -> None:
    """On Linux, have this process sent a signal when its parent ends, however that happens."""
    if _prctl:
        _prctl(_PR_SET_PDEATHSIG, int(how))
    if os.getppid() != parent:
        os._exit(1)


def close_all_but(*kept: int) -> None:
    """Close every file that this process has inherited, but for these and the standard three."""
    start = 3
    for descriptor in (*sorted(kept), os.sysconf("SC_OPEN_MAX")):
        os.closerange(start, descriptor)
        start = descriptor + 1


def volunteer_for_oom_kill() -> None:
    """If the machine runs out of memory, let this process go before the store or a worker."""
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_bytes(b"1000")


def describe_exit(code: int) -> str:
    """`was killed by signal 9 (Killed)`, for an exit code as `subprocess` gives it."""
    if code >= 0:
        return f"exited with code {code}"
    return f"was killed by signal {-code} ({signal.strsignal(-code)})"
