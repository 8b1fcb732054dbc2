"""The routes for operators: health, readiness and metrics."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Literal, get_args

from fastapi import APIRouter, HTTPException, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from pydantic import BaseModel, Field

from mlclique.jobs.schema import BUCKETS
from mlclique.jobs.store import Statistics
from mlclique.result import StopReason

from ..access import Owner
from ..context import Service
from ..problems import documented

router = APIRouter(tags=["operations"])


class Health(BaseModel):
    """The process is up."""

    status: Literal["ok"]


class Readiness(Health):
    """The service works."""

    accepting: bool = Field(
        description="Whether it takes new jobs. While the store or the queue is full, or replicas "
        "are lacking, it does not, and jobs can still be read and deleted."
    )
    workers: int = Field(description="Live workers, on any machine.")
    keys_required: bool = Field(description="Whether `/v1` needs an API key.")


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_health() -> Health:
    """The API's process is up."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=documented(503))
async def check_readiness(service: Service) -> Readiness:
    """The store takes changes, and the workers that `serve` starts are up."""
    is_accepting = await service.store.connection.is_accepting()
    now = await service.store.statistics()
    if fault := service.own_workers.fault(now.workers):
        raise HTTPException(503, service.disk_fault() or fault, {"Retry-After": "1"})
    return Readiness(
        status="ok",
        accepting=is_accepting and now.queued < service.settings.max_queued_jobs,
        workers=len(now.workers),
        keys_required=bool(service.owners_by_digest),
    )


@router.get(
    "/metrics",
    response_class=Response,
    responses={
        200: {
            "description": "Prometheus text.",
            "content": {"text/plain": {"schema": {"type": "string"}}},
        },
        **documented(401, 403, 503),
    },
)
async def get_metrics(_: Owner, service: Service) -> Response:
    """The queue, the workers, the store's size, outcomes and times, over all owners."""
    text = generate_latest(_Metrics(await service.store.statistics(), await service.store.memory()))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Metrics:
    """A Prometheus collector. The counts live in the store, and so cover every process."""

    def __init__(self, statistics: Statistics, memory: tuple[int, int] | None) -> None:
        self._statistics, self._memory = statistics, memory

    def collect(self) -> Iterator[Metric]:
        now = self._statistics
        yield GaugeMetricFamily("mlclique_queue_depth", "Jobs that wait for a worker.", now.queued)
        yield GaugeMetricFamily("mlclique_jobs_running", "Jobs being solved.", now.running)
        yield GaugeMetricFamily("mlclique_workers", "Live workers.", len(now.workers))
        wanted = now.running + now.startable
        yield GaugeMetricFamily("mlclique_workers_wanted", "Jobs that could run now.", wanted)
        yield GaugeMetricFamily("mlclique_stored_bytes", "Of all owners.", now.stored_bytes)
        if self._memory:
            used, most = self._memory
            yield GaugeMetricFamily("mlclique_store_used_bytes", "Redis's memory.", used)
            yield GaugeMetricFamily("mlclique_store_max_bytes", "Its limit, or 0.", most)
        yield GaugeMetricFamily("mlclique_webhooks_pending", "Calls due.", now.webhooks_pending)
        yield CounterMetricFamily("mlclique_jobs_submitted", "Jobs.", self._count("submitted"))
        yield self._counter("jobs_ended", "Ended jobs.", "stop_reason", get_args(StopReason))
        yield self._counter(
            "attempts_interrupted", "Unfinished attempts.", "cause", ("stopped", "lost", "crashed")
        )
        yield self._counter(
            "webhook_calls", "Calls of webhooks.", "outcome", ("delivered", "retried", "abandoned")
        )
        yield self._histogram("wait", "From entering the queue to the start of an attempt.")
        yield self._histogram("solve", "From the start of a job's last attempt to its end.")

    def _count(self, name: str) -> float:
        return self._statistics.counters.get(name, 0)

    def _counter(self, name: str, meaning: str, label: str, values: tuple[str, ...]) -> Metric:
        family = CounterMetricFamily(f"mlclique_{name}", meaning, labels=[label])
        for value in values:
            family.add_metric([value], self._count(f"{name}:{value}"))
        return family

    def _histogram(self, name: str, meaning: str) -> Metric:
        bounds = (*BUCKETS, "+Inf")
        totals = accumulate(self._count(f"{name}:{bound}") for bound in bounds)
        buckets = list(zip(bounds, totals, strict=True))
        return HistogramMetricFamily(
            f"mlclique_job_{name}_seconds", meaning, buckets, self._count(f"{name}:sum")
        )
