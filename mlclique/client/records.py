"""Jobs and graphs as the client returns them, which remember the caller's node objects."""

import os
import re
from typing import Any

from pydantic import PrivateAttr

from ..errors import ServiceError
from ..jobs.record import GraphSummary, Job
from ..result import Result
from .wire import Wire

_GRAPH_ID = re.compile(r"g_[0-9a-z]{22}")


class StoredGraph(GraphSummary):
    """A stored graph that remembers the caller's node objects, so that results can hold them."""

    _wire: Wire = PrivateAttr(default_factory=Wire)


class SubmittedJob(Job):
    """A job whose graph remembers the caller's node objects."""

    graph: StoredGraph


def stored_id_of(graph: object) -> str | None:
    """The id of a stored graph, given its summary or the id itself. Any other graph gives None.

    Text is a path, unless it has the form of an id and no file has that name.
    """
    if isinstance(graph, GraphSummary):
        return graph.id
    is_id = isinstance(graph, str) and _GRAPH_ID.fullmatch(graph) and not os.path.exists(graph)
    return str(graph) if is_id else None


def wire_of(record: object) -> Wire:
    """The translation of names that a job or a graph remembers. A bare id remembers none."""
    graph = record.graph if isinstance(record, Job) else record
    return graph._wire if isinstance(graph, StoredGraph) else Wire()


def result_of(job: Job) -> Result:
    """An ended job's result, in the form that `mlclique.solve` returns.

    A job without a clique gives a result of size 0. A failed job raises `ServiceError`.
    """
    if job.status == "failed":
        raise ServiceError(f"Job {job.id} failed: {job.error}", job_id=job.id)
    outcome = {"stop_reason": job.stop_reason, "detail": job.detail}
    if job.result:
        return job.result.model_copy(update=outcome)
    return Result.model_validate(_fields_without_clique(job) | outcome)


def _fields_without_clique(job: Job) -> dict[str, Any]:
    """The fields that `mlclique.solve` returns where it has no clique. The service stores none."""
    options, infeasible = job.options, job.stop_reason == "infeasible"
    total = ((job.finished_at or job.created_at) - job.created_at).total_seconds()
    engine = options.engine
    if engine == "auto":
        engine = "cp-sat" if options.formulation else "search"
    fields: dict[str, Any] = {
        "optimal": False,
        "size": 0,
        "cost": 0,
        "clique": [],
        "labels": [],
        "edges": [],
        "bounds": {
            "size": {"lower": 0, "upper": 0 if infeasible else job.graph.node_count},
            "cost": {"lower": 0, "upper": 0},
        },
        "engine": engine,
        "timing": {"prepare": 0, "solve": 0, "total": total},
    }
    if options.sweep:
        fields |= {"frontier": [], "frontier_complete": False}
    if options.alternatives:
        fields |= {"alternatives": [], "alternatives_complete": False}
    read_as = job.graph.read_as
    has_link_prices = read_as.get("link_price") is not None or bool(read_as.get("cell_prices"))
    reported = {
        "link_total": has_link_prices,
        "weight": options.node_weights is not None,
        "bill": has_link_prices or options.label_costs is not None,
    }
    for name in filter(reported.get, reported):
        fields[name] = 0
        fields["bounds"][name] = {"lower": 0, "upper": 0}
    if options.node_weights is not None and not infeasible:  # A node that is left out weighs 1.
        most = sum(options.node_weights.values()) + job.graph.node_count
        fields["bounds"]["weight"]["upper"] = most
        fields["bounds"]["size"]["upper"] = 0
    return fields
