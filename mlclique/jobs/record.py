"""The API's models of jobs and graphs. The client parses its answers with the same ones."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from ..messages import Mention, Message
from ..options import Name, Priority, SolveOptions
from ..result import Bounds, Cost, Result, StopReason, Timing

Status = Literal["queued", "running", "done", "cancelled", "failed"]
ENDED: tuple[Status, ...] = ("done", "cancelled", "failed")


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class GraphReading(_Record):
    """A graph's counts, and how it was read."""

    node_count: int
    edge_count: int = Field(description="Distinct edges: a pair counts once for each label.")
    pair_count: int = Field(description="Linked pairs of nodes.")
    label_count: int
    warnings: list[str] = Field(description="Whatever was dropped or assumed.")
    guesses: list[str] = Field(
        default_factory=list,
        description="Those of `warnings` that are guesses which could change the answer.",
    )
    read_as: dict[str, str | int | bool | None] = Field(
        description="The reading options that were given or detected."
    )
    read_as_lists: dict[str, list[str | int]] = Field(
        default_factory=dict,
        description="The same for lists, such as `where`, with the names of any `parts`.",
    )
    unused_columns: list[str | int] = Field(
        default_factory=list,
        description="The first 100 columns or attributes that had no part in the reading.",
    )
    warning_parts: list[list[str | Mention]] | None = Field(
        default=None,
        description="Where a warning mentions options: each of `warnings` in parts, for a client "
        "that words options in its own way.",
    )

    @property
    def warning_messages(self) -> list[Message]:
        """The warnings, with the options that they mention."""
        if self.warning_parts is None:
            return [Message(warning) for warning in self.warnings]
        return [Message(*parts) for parts in self.warning_parts]


class GraphSummary(GraphReading):
    """A stored graph, and how it was read."""

    id: str = Field(description="Pass it as `graph_id` to solve the graph without a new upload.")


class GraphList(_Record):
    """A page of stored graphs, newest first."""

    graphs: list[GraphSummary]
    next: str | None = Field(description="The `cursor` of the next page; null on the last.")


class NodeList(_Record):
    """A page of a stored graph's nodes."""

    nodes: list[Name] = Field(description="Their ids.")
    names: list[str | None] | None = Field(
        description="The display name of each of `nodes`, where the graph has names."
    )
    total: int = Field(description="The nodes on all pages.")
    next: str | None = Field(description="The `cursor` of the next page; null on the last.")


class LabelList(_Record):
    """A page of a stored graph's labels."""

    labels: list[Name]
    total: int = Field(description="The labels on all pages.")
    next: str | None = Field(description="The `cursor` of the next page; null on the last.")


class ResultSummary(_Record):
    """A result without its cliques."""

    optimal: bool
    size: int
    cost: Cost
    link_total: Cost | None = None
    weight: Cost | None = None
    bill: Cost | None = None
    bounds: Bounds
    engine: Literal["search", "cp-sat", "mip"]
    timing: Timing


class _JobState(_Record):
    """The fields that a job and its summary share."""

    id: str
    name: str | None = Field(description="The caller's own note.")
    status: Status = Field(description="`done`, `cancelled` and `failed` never change.")
    priority: Priority = Field(default="normal", description="Among its owner's queued jobs.")
    stop_reason: StopReason | None = Field(description="Why the job ended; null until then.")
    detail: str | None = Field(
        description="Why the job is infeasible, has no clique, or did not fit in memory."
    )
    created_at: datetime
    started_at: datetime | None = Field(description="When the latest attempt began.")
    finished_at: datetime | None
    attempts: int = Field(description="How many times a worker has started the job.")
    resumed_from: str | None = Field(default=None, description="The job that this one continues.")
    options: SolveOptions
    graph: GraphSummary
    error: str | None = Field(description="Why the job failed.")

    @property
    def ended(self) -> bool:
        """Whether the job has reached a status that never changes."""
        return self.status in ENDED


class Job(_JobState):
    """A job, with the best clique so far."""

    result: Result | None = Field(description="Null until a clique is known; never gets worse.")


class JobSummary(_JobState):
    """A job as it is listed: without its cliques."""

    result: ResultSummary | None


class JobList(_Record):
    """A page of jobs, newest first."""

    jobs: list[JobSummary]
    next: str | None = Field(description="The `cursor` of the next page; null on the last.")


class UsageLimits(_Record):
    """What one owner may use. Each is null where the operator has set no limit."""

    max_queued_jobs_per_owner: int | None
    max_running_jobs_per_owner: int | None
    max_store_bytes_per_owner: int | None


class Usage(_Record):
    """What one owner uses of the service."""

    queued: int = Field(description="Jobs that wait for a worker.")
    running: int = Field(description="Jobs that are being solved.")
    stored_bytes: int = Field(description="Of jobs, results and graphs.")
    limits: UsageLimits
