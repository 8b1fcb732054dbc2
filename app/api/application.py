"""Puts the FastAPI application together: its routes, and the loops that run in the background."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from contextlib import asynccontextmanager
from functools import cache, partial
from importlib.metadata import version

from fastapi import FastAPI

from mlclique.jobs.async_connection import AsyncConnection
from mlclique.jobs.record import UsageLimits
from mlclique.jobs.store import Store
from mlclique.runtime.settings import Settings

from ..web import router as page
from .access import digest_of
from .background.changes import JobChanges
from .background.upkeep import collect_garbage, follow_primary, keep_running, run_audit, run_upkeep
from .background.webhooks import deliver_webhooks
from .context import Context, OwnWorkers
from .middleware import CloseAfterUnreadBody
from .problems import add_error_handlers
from .query import WarnOfUnknownParameters
from .routes import browser, events, exports, graphs, health, jobs, names, reading, usage
from .sharing.offload import Offload
from .sharing.open_graphs import OpenGraphs
from .sharing.reads import LargeReads
from .spec import build_spec

_DESCRIPTION = """\
Finds the largest clique whose edges need no more labels than a budget allows, and among those
the cheapest, with a proof or with bounds.

Submit a job, with `?wait=60` to get its result in the same call. Every error is RFC 9457
`application/problem+json`.
"""


def create_app() -> FastAPI:
    """Create the application. It can give its spec at once, and serve once it has a context."""
    app = FastAPI(
        title="mlclique",
        version=version("mlclique"),
        description=_DESCRIPTION,
        lifespan=_lifespan,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    for module in (jobs, exports, events, usage, graphs, names, reading, health, browser):
        app.include_router(module.router)
    app.include_router(page)
    add_error_handlers(app)
    app.add_middleware(WarnOfUnknownParameters)
    app.add_middleware(CloseAfterUnreadBody)
    app.openapi = cache(lambda: build_spec(app))  # type: ignore[method-assign]
    return app


def create_context(settings: Settings, own_workers: Iterable[str]) -> Context:
    """Create what the routes share. This forks, so no thread may have been started yet.

    `own_workers` names the workers that `serve` runs beside this API.
    """
    assert settings.redis_url
    offload = Offload()
    limits = UsageLimits(**settings.model_dump(include=set(UsageLimits.model_fields)))
    connection = AsyncConnection(
        settings.redis_url, settings.max_connections, settings.min_replicas
    )
    store = Store(connection, settings.max_queued_jobs, limits)
    owners = {digest_of(key): owner for key, owner in settings.owners_by_key.items()}
    changes, reads, workers = JobChanges(store), LargeReads(store), OwnWorkers(own_workers)
    graphs = OpenGraphs(offload, reads)
    return Context(settings, owners, store, changes, offload, reads, graphs, workers)


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    """Run the background loops for as long as the application serves."""
    context: Context = app.state.context
    store, settings = context.store, context.settings
    loops: dict[str, Callable[[], Awaitable[None]]] = {
        "changes": context.changes.listen,
        "upkeep": partial(run_upkeep, store, settings.retention_seconds),
        "primary": partial(follow_primary, store),
        "garbage": partial(collect_garbage, context.changes),
        "audit": partial(run_audit, store),
    }
    if settings.webhook_host_names:
        loops["webhooks"] = partial(deliver_webhooks, store, context.reads, settings)
    tasks = [asyncio.create_task(keep_running(name, loop)) for name, loop in loops.items()]
    yield
    for task in tasks:
        task.cancel()
    await asyncio.wait(tasks, timeout=1)
    await store.connection.pool.close()
