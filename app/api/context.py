"""The objects that all routes share, and the parameter type by which a route gets them."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from mlclique.jobs.store import Store
from mlclique.runtime.settings import FULL_DISK_BYTES, Settings

from .background.changes import JobChanges
from .sharing.offload import Offload
from .sharing.open_graphs import OpenGraphs
from .sharing.reads import LargeReads


class OwnWorkers:
    """The workers that `serve` runs beside this API."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = set(names)
        self._awaited = set(self._names)

    def fault(self, live: list[str]) -> str | None:
        """Why the service is not ready with these live workers, or None if it is.

        At the start it waits for all its workers. Later, one is enough while the others restart.
        """
        self._awaited.difference_update(live)
        if self._awaited:
            return "The workers are still starting."
        if self._names and self._names.isdisjoint(live):
            return "The service's own workers are gone. Its log has the cause."
        return None


@dataclass
class Context:
    """The settings, the store and the helpers of one API process."""

    settings: Settings
    owners_by_digest: dict[bytes, str]
    store: Store
    changes: JobChanges
    offload: Offload
    reads: LargeReads
    graphs: OpenGraphs
    own_workers: OwnWorkers

    def disk_fault(self) -> str | None:
        """What to say if the embedded store's disk is full. The store itself can only stop."""
        folder = self.settings.data_dir.expanduser() / "store"
        is_embedded = str(self.settings.redis_url).startswith("unix:") and folder.is_dir()
        if is_embedded and shutil.disk_usage(folder).free < FULL_DISK_BYTES:
            return "The disk that holds the store is full. The operator must make room."
        return None


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


Service = Annotated[Context, Depends(_context)]
