"""The limits of one solve, and what it has used of them."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from ...options import SolveOptions
from ...result import Timing
from ...runtime import container


def core_count() -> int:
    """The number of cores that this process may run on, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(filter(None, (cores, container.cpu_limit())), default=1)


@cache
def _installed_memory() -> int:
    return container.memory_limit() or os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


class SolveLimits:
    """The deadline, the stop signal, the threads and the memory that one solve may use.

    It also keeps the time taken and the search nodes visited, which the result reports.
    """

    def __init__(
        self,
        options: SolveOptions,
        stop: threading.Event | None = None,
        memory_limit: int | None = None,
        started: float | None = None,
    ) -> None:
        self._entered = time.monotonic()
        self._started = self._entered if started is None else started
        self._deadline = self._started + options.time_limit
        self._stop = stop
        self._prepared = 0.0
        self._preparing_since: float | None = None
        self.threads = options.threads or core_count()
        self.search_threads = min(self.threads, core_count()) if self.threads > 1 else 1
        """The native search gains nothing by more threads than cores."""
        self.memory_limit = memory_limit
        self.search_nodes = 0
        self.report_progress: Callable[[], None] = lambda: None
        """Lets progress be shown and saved. It is called between slices of work."""

    @property
    def memory(self) -> int:
        """The bytes that the solve may use: its limit, or else the machine's or the container's."""
        return self.memory_limit or _installed_memory()

    @property
    def cancelled(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    def cancel(self) -> None:
        """Makes the solve stop, as its caller's event does."""
        self._stop = threading.Event()
        self._stop.set()

    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def allow_more(self) -> bool:
        """Whether the solve may go on."""
        return not self.cancelled and self.seconds_left() > 0

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """Counts the time inside the block as `timing.prepare`."""
        if self._preparing_since is not None:
            yield
            return
        since = self._preparing_since = time.monotonic()
        try:
            yield
        finally:
            self._prepared += time.monotonic() - since
            self._preparing_since = None

    def timing(self) -> Timing:
        now = time.monotonic()
        prepare = self._prepared + now - (self._preparing_since or now)
        return Timing(
            prepare=round(prepare, 6),
            solve=round(max(0.0, now - self._entered - prepare), 6),
            total=round(now - self._started, 6),
        )
