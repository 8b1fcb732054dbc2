"""Proofs: runs of the native branch and bound, which Python advances a slice at a time."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from .. import _portable, native
from ..presolve.reductions import without_labels
from ..problem.cover import solution_of
from ..problem.plain import PlainProblem
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits

SLICE = 20_000_000
"""The usual work between two looks at the limits.

Work is counted in units of about a nanosecond, not timed, so that one thread always repeats.
"""
FIRST_SLICE = 1_000_000
"""Most proofs end within this work, before a thread would have started. Later slices double."""

BRANCHING = "AUTOMATIC"
"""A member of the native `Branching`. Only tests and benchmarks set another."""


def slice_in(turn: int, limits: SolveLimits) -> tuple[int, int]:
    """The work for each thread in this turn of a stage, and the number of threads."""
    return min(FIRST_SLICE << min(turn, 40), SLICE), limits.search_threads if turn else 1


class Task(Protocol):
    """An engine's work on one stage."""

    def advance(self) -> bool:
        """Works for about a slice. True once the stage is over."""


NativeSearch = TypeVar("NativeSearch", _portable.Search, _portable.PlanSearch)


class Proof(ABC, Generic[NativeSearch]):
    """A search for a clique that beats the incumbent. When it ends, it moves a bound.

    It is saved as its class, its problem, its `arguments` and its native tree, and restored by
    making it again and giving it that tree.
    """

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        search: NativeSearch,
        arguments: list[int | str | None],
    ) -> None:
        self.problem = problem
        self.best = best
        self.search: NativeSearch = search
        self.arguments = arguments
        """Those that its class takes after `limits`."""
        self._limits = limits

    def advance(self, work: int, threads: int = 1) -> bool:
        """Searches on for about `work`. True once it has ended, and has moved a bound."""
        search = self.search
        self._catch_up()
        finds, nodes = search.finds, search.nodes_visited
        ended = search.run(work, threads)
        self._limits.search_nodes += search.nodes_visited - nodes
        if search.finds > finds:
            self._take_find()
        if ended:
            self._conclude()
        return ended

    @abstractmethod
    def _catch_up(self) -> None:
        """Tells the search of a clique that was found elsewhere."""

    @abstractmethod
    def _take_find(self) -> None:
        """Gives the incumbent what the search has found."""

    @abstractmethod
    def _conclude(self) -> None:
        """Moves the bound that the whole tree has proven."""


@dataclass
class StageState:
    """How far the stage in hand has come."""

    proofs: dict[str, Proof[Any]] = field(default_factory=dict)
    """The open proofs, by their roles."""
    turn: int = 0
    narrowed: PlainProblem | None = None
    """What earlier peeling has left for this incumbent. It only spares work, and is not saved."""


def native_search(
    problem: PlainProblem,
    limits: SolveLimits,
    size: int,
    budget: int,
    *,
    minimise_cost: bool,
    branching: str | None,
) -> _portable.Search:
    """A new native search for `size` nodes within `budget`.

    Its matrices get a quarter of the memory, since the graph and a probe need theirs too.
    """
    return native.code.Search(
        native.graph_of(problem),
        problem.required,
        size,
        budget,
        minimise_cost,
        native.code.Branching[branching or BRANCHING],
        memory=limits.memory // 4,
    )


class PlainProof(Proof[_portable.Search]):
    """A proof on the size and the cost alone."""

    def _catch_up(self) -> None:
        self.search.surpass(self.best.size, self.best.cost)

    def _take_find(self) -> None:
        found = self.search.best
        self.best.offer(found.clique, found.labels)


class CostProof(PlainProof):
    """A search for a clique of the incumbent's size within `budget`, which each find lowers."""

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        budget: int,
        branching: str | None = None,
        search: _portable.Search | None = None,
    ) -> None:
        search = search or native_search(
            problem, limits, best.size, budget, minimise_cost=True, branching=branching
        )
        super().__init__(problem, best, limits, search, [budget, branching])

    def _conclude(self) -> None:
        self.best.bound("cost", self.search.budget + 1)


class TiedLabelsProof(PlainProof):
    """A search for every set of labels that pays for a clique as large and cheap as the optimum."""

    def __init__(self, problem: PlainProblem, best: Incumbent, limits: SolveLimits) -> None:
        search = native_search(
            problem, limits, best.size, best.cost, minimise_cost=True, branching=None
        )
        search.list_ties()
        super().__init__(problem, best, limits, search, [])

    def _catch_up(self) -> None:
        """Nothing beats the optimum."""

    def _conclude(self) -> None:
        """The sets are its only result."""


class SizeProof(PlainProof):
    """A search for a clique of `size` nodes within the problem's budget. Each find raises it."""

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        size: int,
        branching: str | None = None,
    ) -> None:
        search = native_search(
            problem, limits, size, problem.budget, minimise_cost=False, branching=branching
        )
        super().__init__(problem, best, limits, search, [size, branching])

    def merge(self) -> bool:
        """Makes a new proof look for a cheaper clique on its way. False if that does not suit."""
        return self.search.merge(self.best.cost)

    def rest_for_cost(self) -> CostProof | None:
        """What is left of a merged tree once the size is proven. None if a new proof must begin."""
        self._catch_up()
        # The search can overshoot a target size, and has then passed over the cheaper cliques.
        if not self.search.is_merged or self.search.size != self.best.size + 1:
            return None
        self.search.turn_to_cost()
        return CostProof(self.problem, self.best, self._limits, self.best.cost, None, self.search)

    def _conclude(self) -> None:
        self.best.bound("size", self.search.size - 1)


class UnlabelledProof(PlainProof):
    """A `SizeProof` that leaves the labels out, which is far faster.

    It serves for as long as the budget pays for any clique of the size in question.
    """

    def __init__(
        self, problem: PlainProblem, best: Incumbent, limits: SolveLimits, size: int
    ) -> None:
        search = native_search(
            without_labels(problem),
            limits,
            size,
            problem.budget,
            minimise_cost=False,
            branching=None,
        )
        super().__init__(problem, best, limits, search, [size])
        self.first_size = size

    @staticmethod
    def suits(problem: PlainProblem, size: int) -> bool:
        return native.graph_of(problem).affords_any(size, problem.budget)

    @property
    def is_outgrown(self) -> bool:
        """Whether the labels matter now: for the next size, or for a clique that it has found."""
        found_too_dear = self.search.size > max(self.first_size, self.best.size + 1)
        return found_too_dear or not self.suits(self.problem, self.best.size + 1)

    def _take_find(self) -> None:
        clique = self.search.best.clique
        labels = self.problem.edges.among(clique).labels
        self.best.adopt(solution_of(self.best.question, clique, labels[labels >= 0]))

    def _conclude(self) -> None:
        self.best.bound("size", self.search.size - 1)
