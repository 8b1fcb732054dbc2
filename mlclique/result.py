"""What a solve returns, in Python and (as `model_dump(mode="json")`) in a job."""

import reprlib
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from .errors import OptionError
from .options import Formulation, Name

if TYPE_CHECKING:  # The command line reads results, and starts faster without NumPy.
    from numpy.typing import NDArray

StopReason = Literal["optimal", "time_limit", "memory_limit", "cancelled", "error", "infeasible"]
Cost = int | float

_MAX_NAMES_SHOWN = 8
_MAX_EDGES_SHOWN = 20_000
"""A notebook keeps each drawing in its file, and is slow to show a larger one."""


class Shortfall(StrEnum):
    """Why an optimum may be less than its reader expects. A result's warning opens with one."""

    NO_EDGE = "No edge is left"
    NO_LABEL = "The budget pays for no label"
    NO_LINK = "No link fits the limits"
    TARGET = "The target size was not reached"


@dataclass(frozen=True, repr=False)
class _Abridged:
    """A list of names whose `repr` has only the first few."""

    names: list[Any]

    def __repr__(self) -> str:
        shown = list(map(reprlib.repr, self.names[:_MAX_NAMES_SHOWN]))
        if len(self.names) > len(shown):
            shown.append("...")
        return f"[{', '.join(shown)}]"


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


@dataclass(frozen=True, slots=True)
class Edge:
    """A pair of the clique, and a label that serves it."""

    source: Name
    target: Name
    label: Name
    price: Cost | None = None
    """The link's own price, where the graph has link prices."""


class SizeBounds(_Record):
    """Brackets the size of the optimum."""

    lower: int
    upper: int


class WeightBounds(_Record):
    """Brackets the weight of the optimum."""

    lower: Cost
    upper: Cost


class CostBounds(_Record):
    """Brackets the least cost of a feasible clique of the current size."""

    lower: Cost
    upper: Cost


class LinkTotalBounds(_Record):
    """Brackets the least link total of a clique of the current size and cost."""

    lower: Cost
    upper: Cost


class BillBounds(_Record):
    """Brackets the least bill of a clique of the current size, or weight."""

    lower: Cost
    upper: Cost


class Bounds(_Record):
    """What is proven so far. The clique is optimal exactly when each pair of bounds meets.

    Each goal's bounds hold at the present values of the goals before it. A quantity that is no goal
    has its own value at both ends.
    """

    size: SizeBounds
    cost: CostBounds
    link_total: LinkTotalBounds | None = None
    weight: WeightBounds | None = None
    bill: BillBounds | None = None


class Timing(_Record):
    """Seconds spent."""

    queued: float = Field(default=0.0, description="Waiting for a worker.")
    prepare: float = Field(description="Reduction, heuristic, bounds and model building.")
    solve: float = Field(description="The rest of the work on the problem.")
    total: float = Field(description="From submission to this result.")


class ModelInfo(_Record):
    """The model that an OR-Tools engine built. E1 to E4 are null for the Basic model."""

    formulation: Formulation
    backend: Literal["cp-sat", "scip"]
    variables: int
    constraints: int
    e1_max_size: int | None = Field(default=None, description="E1: no clique is larger.")
    e2_min_objective: int | None = Field(
        default=None, description="E2: the objective value of the heuristic clique."
    )
    e3_fixed_nodes: int | None = Field(
        default=None, description="E3: nodes that the budget rules out of a clique of that size."
    )
    e4_min_cost: Cost | None = Field(
        default=None, description="E4: no clique of that size is cheaper."
    )


class Clique(_Record):
    """A clique and the labels that it needs."""

    optimal: bool = Field(description="Whether it is proven best.")
    size: int
    cost: Cost = Field(description="The number of its labels, or the sum of their prices.")
    clique: list[Name] = Field(description="Its nodes.")
    labels: list[Name] = Field(description="Its labels. None is spare.")
    edges: list[Edge] = Field(
        description="The label that serves each pair. With `all`, a pair has an entry for each of "
        "its labels, and with `labels_per_pair` that many."
    )
    link_total: Cost | None = Field(
        default=None, description="With link prices: the sum of the prices in `edges`."
    )
    weight: Cost | None = Field(
        default=None, description="With `node_weights`: the sum of its nodes' weights."
    )
    bill: Cost | None = Field(
        default=None,
        description="With link prices or `label_costs`: its `link_total`, plus its `cost` where "
        "`label_costs` is given.",
    )
    fees: list[Cost] | None = Field(
        default=None, description="With `label_costs`: the price of each label in `labels`."
    )
    weights: list[Cost] | None = Field(
        default=None, description="With `node_weights`: the weight of each node in `clique`."
    )
    names: list[str | None] | None = Field(
        default=None,
        description="The display name of each node in `clique`, where the graph has names.",
    )

    def to_networkx(self) -> Any:
        """The clique as a `networkx.MultiGraph`.

        An edge has its `label`, which is its key too, and any `price`. A node has its display name
        as `name`.
        """
        from .exports.objects import networkx_graph

        return networkx_graph(self)

    def edges_frame(self) -> Any:
        """The links as a pandas frame: `source`, `target`, `label`, and any prices and names."""
        from .exports.objects import frame_of_edges

        return frame_of_edges(self)

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """The fields that `repr` shows. It leaves out the edges, of which there may be millions."""
        yield "size", self.size
        if self.weight is not None:
            yield "weight", self.weight
        yield "cost", self.cost
        if self.link_total is not None:
            yield "link_total", self.link_total
            if self.bill not in (None, self.link_total):
                yield "bill", self.bill
        yield "optimal", self.optimal
        yield "clique", _Abridged(self.clique)
        yield "labels", _Abridged(self.labels)

    def _repr_svg_(self) -> str | None:
        """The drawing that a notebook shows. Without one, it shows the `repr`."""
        from .exports.svg import draw_clique

        if not (self.size and 0 < len(self.edges) <= _MAX_EDGES_SHOWN):
            return None
        # All alone, an alternative can't tell whether its links cost more than the answer's.
        may_be_dearer = self.link_total is not None and not isinstance(self, Result)
        return draw_clique(self, "" if may_be_dearer else None)


class Result(Clique):
    """The best clique found, and what is proven about it.

    Where no clique meets the rules, or none was found in time, `size` is 0.
    """

    bounds: Bounds
    engine: Literal["search", "cp-sat", "mip"]
    timing: Timing
    search_nodes: int | None = Field(
        default=None,
        description="How many nodes of its tree the native search visited. With one thread, a "
        "solve that ends by itself visits the same number every time. Null for the other engines.",
    )
    model: ModelInfo | None = None
    frontier: list[Clique] | None = Field(
        default=None,
        description="With `sweep`: by rising cost, each answer that a budget up to `budget` "
        "gives. Cliques of one node are left out, unless there are `node_weights`.",
    )
    frontier_complete: bool | None = Field(
        default=None, description="With `sweep`: every point is proven and none is missing."
    )
    alternatives: list[Clique] | None = Field(
        default=None,
        description="With `alternatives`: other sets of nodes with the same size, or weight, and "
        "the same cost, by rising link total. With `minimize=bill`, the next lowest bills.",
    )
    alternatives_complete: bool | None = Field(
        default=None, description="With `alternatives`: it is proven that there are no others."
    )
    warnings: list[str] = Field(
        default_factory=list, description="What the caller may not have meant."
    )
    stop_reason: StopReason | None = Field(
        default=None, description="Why the solve ended; null while it runs."
    )
    detail: str | None = Field(
        default=None, description="Why the job is infeasible, or did not fit in memory."
    )

    def frontier_frame(self) -> Any:
        """The frontier as a pandas frame, with a row for each point. It needs `sweep`."""
        return self._frame(self.frontier, "frontier", "sweep=True")

    def alternatives_frame(self) -> Any:
        """The alternatives as a pandas frame, with a row for each. It needs `alternatives`."""
        return self._frame(self.alternatives, "alternatives", "alternatives=10")

    def _frame(self, cliques: list[Clique] | None, field: str, option: str) -> Any:
        from .exports.objects import frame_of_cliques

        if cliques is None and self.size:
            raise OptionError(f"This result has no {field}. Solve with {option}.")
        return frame_of_cliques(cliques or [], like=self)

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        yield from super().__repr_args__()
        if self.stop_reason != "optimal":
            yield "stop_reason", self.stop_reason
        for field in ("detail", "warnings"):
            if value := getattr(self, field):
                yield field, value


@dataclass(frozen=True, eq=False)
class EdgeColumns:
    """A clique's edges as columns of numbers, at a few bytes an edge where an `Edge` takes 60.

    The pairs are in the order of `itertools.combinations(clique, 2)`, and the edges in that of
    their pairs.
    """

    per_pair: "NDArray[Any]"
    """For each pair, the number of its edges."""
    labels: "NDArray[Any]"
    """For each edge, the position of its label in the clique's `labels`."""
    prices: "NDArray[Any] | None" = None
    """For each edge, its link price in ten-thousandths, where the graph has link prices."""

    @classmethod
    def of(cls, **columns: "NDArray[Any]") -> Self:
        """Keep each column, of integers from 0, in the narrowest type that holds it."""
        import numpy as np

        narrow = {
            name: values.astype(np.min_scalar_type(values.max(initial=0)).newbyteorder("<"))
            for name, values in columns.items()
        }
        return cls(**narrow)


class CompactClique(Clique):
    """A clique that keeps its edges in `edge_columns`, and leaves `edges` empty."""

    edge_columns: Any = Field(exclude=True)
    """An `EdgeColumns`, which pydantic need not look into."""


class CompactResult(Result, CompactClique):
    """A result in which every clique is a `CompactClique`. The service's workers use it."""
