"""The limits that a container, or any other Linux control group, puts on this process.

The usual counts of cores and memory are those of the host. A process that goes by them is throttled
or killed. Each limit is read once, so a process must be restarted to follow a change.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise
from pathlib import Path, PurePosixPath

_ROOT = Path("/")
_NO_LIMIT = 2**60
"""Version 1 of control groups writes "no limit" as a number above this."""
_PROCESS_BYTES = 150 * 2**20
"""What one idle process of the service takes, with its libraries loaded."""
_JOB_SHARE = 0.75
"""A job may pass its limit by a quarter before it is killed."""
_LEAST_JOB_BYTES = 32 * 2**20


@cache
def cpu_limit() -> int | None:
    """The number of cores whose time this process may use, rounded up, or None for no limit."""
    limits = []
    for folder in _folders("cpu"):
        quota = _words(folder / "cpu.max") or [
            *_words(folder / "cpu.cfs_quota_us"),
            *_words(folder / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2 and all(map(str.isdecimal, quota)):
            limits.append(math.ceil(int(quota[0]) / int(quota[1])))
    return min(limits, default=None)


@cache
def memory_limit() -> int | None:
    """The bytes that this process and its neighbours may use. None if there is no limit."""
    words = []
    for folder in _folders("memory"):
        words += _words(folder / "memory.max") + _words(folder / "memory.limit_in_bytes")
        # In version 1, this alone shows the limit of a parent group that the container can't see.
        statistics = dict(pairwise(_words(folder / "memory.stat")))
        words.append(statistics.get("hierarchical_memory_limit", ""))
    limits = [int(word) for word in words if word.isdecimal() and int(word) < _NO_LIMIT]
    return min(limits, default=None)


def memory_for_jobs(processes: int, jobs: int = 1) -> int | None:
    """What each of several jobs may take, beside this many processes of the service itself."""
    if (limit := memory_limit()) is None:
        return None
    share = (limit - processes * _PROCESS_BYTES) * _JOB_SHARE / jobs
    return max(int(share), _LEAST_JOB_BYTES)


def _folders(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it, whose limits all apply.

    Inside a container, the top folder is the container's own group, and those below may not exist.
    """
    top = _ROOT / "sys/fs/cgroup"
    with suppress(OSError):
        for line in (_ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            # Version 2 has one tree, and names no controller. Version 1 has a tree for each.
            if not controllers or controller in controllers.split(","):
                tree = top / controller if controllers else top
                group = PurePosixPath(path.lstrip("/"))
                yield from (tree / each for each in (group, *group.parents))


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []
