"""Waits for the store at the start of `serve` or `migrate`."""

import logging
import time
from collections.abc import Callable

from redis import BusyLoadingError, RedisError

from mlclique.errors import SetupError
from mlclique.jobs.connection import explain
from mlclique.jobs.fitness import probe_store
from mlclique.runtime.logs import log

from .embedded import EmbeddedStore

_REDIS_SECONDS = 10
_TICK_SECONDS = 0.05


def await_store(
    url: str,
    embedded: EmbeddedStore | None,
    is_stopped: Callable[[], bool] = lambda: False,
    probe: Callable[[str], RedisError | None] = probe_store,
) -> None:
    """Wait until `probe` finds no fault. A store that is loading its data may take any time."""
    deadline, logged = time.monotonic() + _REDIS_SECONDS, False
    while not is_stopped() and (error := probe(url)):
        if embedded and not embedded.child.alive:
            raise SetupError(embedded.failure())
        if not embedded and not isinstance(error, BusyLoadingError):
            cause = f"{explain(error)} ({str(error)[:200].rstrip('.')}.)"
            if time.monotonic() > deadline:
                raise SetupError(f"{cause} Start Redis as a primary, or check its address.")
            if not logged:
                log("waiting for Redis", logging.WARNING, cause=cause)
                logged = True
        time.sleep(_TICK_SECONDS)
