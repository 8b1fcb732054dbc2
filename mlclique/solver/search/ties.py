"""The native search among the optima: for the least link total, and for the alternatives."""

from dataclasses import replace

from ...errors import OptionError
from .. import native
from ..presolve import bounds
from ..presolve.reductions import peeled
from ..problem.cover import solution_of
from ..problem.plain import PlainProblem, Solution
from ..problem.quotes import Quotes, quotes_of
from ..state.alternatives import Alternatives
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits, core_count
from . import proof


class TieSearch:
    """Ranks the cliques that have the size and the cost of a proven incumbent."""

    def __init__(
        self, problem: PlainProblem, quotes: Quotes, best: Incumbent, limits: SolveLimits
    ) -> None:
        self._problem = problem
        self._quotes = quotes
        self._best = best
        self._limits = limits

    def minimise_link_total(self) -> None:
        """Gives the incumbent the least link total, and proves it."""
        if self._rank(None):
            self._best.bound("link_total", self._best.solution.link_total)

    def find_alternatives(self, alternatives: Alternatives) -> None:
        """Lists the next optima. The incumbent's link total must be proven."""
        self._rank(alternatives)

    def _rank(self, alternatives: Alternatives | None) -> bool:
        """Reports each find as it goes. False if a limit ends it first."""
        problem, quotes, best, limits = self._problem, self._quotes, self._best, self._limits
        wanted = 2 + alternatives.wanted if alternatives else 1
        ties = native.code.Ties(
            quotes.starts, quotes.labels, quotes.prices, quotes.per_pair, wanted, bool(alternatives)
        )
        known: dict[tuple[object, ...], Solution] = {}
        for solution in alternatives.ranked if alternatives else [best.solution]:
            ties.offer(solution.nodes, solution.labels, solution.link_total)
            known[*solution.nodes, solution.link_total] = solution
        search = proof.CostProof(problem, best, limits, best.cost).search
        search.rank_ties(ties)
        work, threads, ended = proof.FIRST_SLICE, 1, False
        while not ended and limits.allow_more():
            visited = search.nodes_visited
            ended = search.run(work * threads, threads) or ties.limit <= best.bounds.get(
                "link_total", 0
            )
            limits.search_nodes += search.nodes_visited - visited
            work, threads = min(2 * work, proof.SLICE), min(limits.threads, core_count())
            best.offer(search.best.clique, search.best.labels)  # Any would disprove the optimum.
            known = {
                (key := (*found.clique, total)): known.get(key)
                or solution_of(best.question, found.clique, found.labels)
                for found, total in ties.kept
            }
            first, *others = known.values()
            best.adopt(first)
            if alternatives:
                for other in others:
                    alternatives.offer(other)
        if alternatives and ended:
            alternatives.settled = True
        return ended


class TieTask:
    """Proves the least link total or, if they are given, settles the alternatives."""

    def __init__(
        self,
        problem: PlainProblem,
        best: Incumbent,
        alternatives: Alternatives | None,
        limits: SolveLimits,
    ) -> None:
        if not best.question.is_plain or "bill" in best.bounds:
            raise OptionError("The search does not yet take weights, quotas, a bill or caps.")
        self._best, self._alternatives = best, alternatives
        with limits.preparing():
            problem = peeled(replace(problem, budget=best.cost), best.size, triangles=True)
            quotes = quotes_of(best.question, problem)
            best.bound("link_total", bounds.min_link_total(problem, quotes, best.size))
        self._search = TieSearch(problem, quotes, best, limits)

    def advance(self) -> bool:
        if self._alternatives:
            self._search.find_alternatives(self._alternatives)
            return self._alternatives.settled
        if not self._best.optimal:
            self._search.minimise_link_total()
        return self._best.optimal
