"""One run of the native branch and bound, which Python advances a slice at a time."""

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


def native_search(
    problem: PlainProblem, size: int, budget: int, *, minimise_cost: bool, on_nodes: bool = False
) -> _portable.Search:
    """A new native search for `size` nodes within `budget`."""
    graph = native.graph_of(problem)
    branching = native.code.Branching["VERTICES" if on_nodes else BRANCHING]
    return native.code.Search(graph, problem.required, size, budget, minimise_cost, branching)


def _has_few_scarce_labels(problem: PlainProblem) -> bool:
    """Whether the cost will need a search by the vertex kernel, which then gives the size too."""
    prices = problem.prices
    return len(prices) <= native.code.max_kernel_labels and problem.budget < prices.sum()


class Proof:
    """A search for a clique that is larger, or cheaper, than the best by at least `lead`.

    Where the budget pays for any clique of the wanted size, it leaves the labels out, which is far
    faster. It takes them up once the cliques have outgrown that. With `on_nodes`, it branches on
    nodes whatever the forecast says. With `merge`, a search for a larger clique looks for a cheaper
    one on its way, where that suits the graph, and then keeps the labels.
    """

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        limits: SolveLimits,
        *,
        minimise_cost: bool,
        lead: int = 1,
        on_nodes: bool = False,
        merge: bool = False,
    ) -> None:
        self._problem = problem
        self._best = best
        self._limits = limits
        self._minimise_cost = minimise_cost
        self._on_nodes = on_nodes
        self._merge = merge
        self._size = best.size if minimise_cost else best.size + lead
        self._budget = best.cost - lead if minimise_cost else problem.budget
        self._ignores_labels = self._is_merged = False
        may_ignore = not minimise_cost and self._affords_any(self._size)
        if not may_ignore or (merge and _has_few_scarce_labels(problem)):
            self._start()
        if may_ignore and not self._is_merged:
            self._ignores_labels = True
            self._start()

    def advance(self, work: int, threads: int = 1) -> bool:
        """Searches on for about `work`. True once it has ended, and has moved a bound."""
        best = self._best
        if self._ignores_labels and not self._affords_any(best.size + 1):
            self._ignores_labels = False
            self._start()
        search = self._search
        search.surpass(best.size, best.cost)
        finds, nodes = search.finds, search.nodes_visited
        ended = search.run(work, threads)
        self._limits.search_nodes += search.nodes_visited - nodes
        if search.finds > finds and not self._take_find():
            self._ignores_labels = False
            self._start()
            return False
        if ended and self._minimise_cost:
            best.bound(min_cost=search.budget + 1)
        elif ended:
            best.bound(max_size=search.size - 1)
        return ended

    def turn_to_cost(self) -> bool:
        """Goes on for a cheaper clique, once the size is proven. False if a new proof must."""
        self._search.surpass(self._best.size, self._best.cost)
        # The search can overshoot a target size, and has then passed over the cheaper cliques.
        if not self._is_merged or self._search.size != self._best.size + 1:
            return False
        self._search.turn_to_cost()
        self._minimise_cost = True
        return True

    def branches_on_labels(self) -> bool:
        """Whether the search takes the whole graph, and branches on its labels."""
        return not self._ignores_labels and self._search.favours_labels()

    def _start(self) -> None:
        if not self._minimise_cost:
            self._size = max(self._size, self._best.size + 1)
        problem = without_labels(self._problem) if self._ignores_labels else self._problem
        self._search = native_search(
            problem,
            self._size,
            self._budget,
            minimise_cost=self._minimise_cost,
            on_nodes=self._on_nodes,
        )
        self._is_merged = (
            self._merge and not self._ignores_labels and self._search.merge(self._best.cost)
        )

    def _affords_any(self, size: int) -> bool:
        return native.graph_of(self._problem).affords_any(size, self._budget)

    def _take_find(self) -> bool:
        """Offers the search's clique. False if it ignored the labels, and they cost too much."""
        found, best = self._search.best, self._best
        if not self._ignores_labels:
            best.offer(found.clique, found.labels)
            return True
        labels = self._problem.edges.among(found.clique).labels
        solution = solution_of(best.question, found.clique, labels[labels >= 0])
        if solution.cost <= self._budget:
            best.adopt(solution)
        return solution.cost <= self._budget
