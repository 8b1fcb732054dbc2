"""The model of the optima, for the least link total and the alternatives. See docs/models.md."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..problem.cover import solution_of
from ..problem.plain import FREE, PlainProblem, Solution
from ..problem.quotes import Quotes
from ..state.alternatives import Alternatives
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from . import engine
from .backend import NoSolutionError
from .model import Constraint, Linear, Model, basic


class TieModel:
    """The Basic model at the optimal size and cost, which minimises the link total.

    With link prices, its `x` and `y` are followed by a `z` for each pair and a `u` for each quote.
    """

    def __init__(
        self, model: Model, quotes: Quotes, best: Incumbent, barred: list[Solution]
    ) -> None:
        self._model = model
        self._quotes = quotes
        self._best = best
        self._barred = barred
        self._z = range(model.y.stop, model.y.stop + len(quotes.starts) - 1)
        self._u = range(self._z.stop, self._z.stop + len(quotes.prices))
        self._unit = int(np.gcd.reduce(quotes.prices)) or 1
        self.objective: list[int] = [0] * self._z.stop + (-quotes.prices // self._unit).tolist()
        self.hint: list[int] | None = None
        self.found: Solution | None = None
        self.min_link_total = best.bounds.get("link_total", 0)

    def constraints(self) -> Iterator[Constraint]:
        """Those of the Basic model, T1 to T4, and one for each set of nodes that is barred."""
        model, size = self._model, self._best.size
        yield from model.constraints()
        yield Linear(model.x, [1] * len(model.x), size, size)  # T1
        yield Linear(model.y, model.prices, lower=self._best.cost)
        for solution in self._barred:
            yield Linear(
                np.searchsorted(model.nodes, solution.nodes).tolist(), [1] * size, upper=size - 1
            )
        if self._u:
            yield from self._link_constraints()

    def _link_constraints(self) -> Iterator[Constraint]:
        model, quotes, edges = self._model, self._quotes, self._model.problem.edges
        pairs = edges[edges.opens_pair()]
        ends = np.searchsorted(model.nodes, [pairs.sources, pairs.targets]).T.tolist()
        pairs_at: list[list[int]] = [[] for _ in model.x]
        for z, both, (start, stop) in zip(
            self._z, ends, pairwise(quotes.starts.tolist()), strict=True
        ):
            for x in both:
                pairs_at[x].append(z)
                yield Linear([z, x], [1, -1], upper=0)
            yield Linear(
                [z, *self._u[start:stop]], [-quotes.per_pair] + [1] * (stop - start), 0, 0
            )  # T3
        for x, own in enumerate(pairs_at):
            yield Linear([x, *own], [1 - self._best.size] + [1] * len(own), 0, 0)  # T2
        bought_as = dict(zip(model.labels, model.y, strict=True))
        for u, label in zip(self._u, quotes.labels.tolist(), strict=True):
            if label != FREE:
                yield Linear([u, bought_as[label]], [1, -1], upper=0)  # T4

    def take_solution(self, values: list[int]) -> None:
        """Keeps the clique that these values choose, if it is the cheapest so far."""
        solution = solution_of(self._best.question, *self._model.chosen_by(values))
        if self.found is None or self._best.question.objective.beats(solution, self.found):
            self.found = solution
        if not self._barred:
            self._best.adopt(solution)

    def take_bound(self, objective: int) -> None:
        """Takes an upper bound on the objective, which is minus the link total."""
        self.min_link_total = max(self.min_link_total, -objective * self._unit)
        if not self._barred:
            self._best.bound("link_total", self.min_link_total)

    def is_solved(self) -> bool:
        best = self.found if self._barred else self._best.solution
        return best is not None and best.link_total <= self.min_link_total


class TieModels:
    """Ranks the cliques with the size and the cost of a proven incumbent, a model at a time."""

    def __init__(
        self,
        problem: PlainProblem,
        quotes: Quotes,
        best: Incumbent,
        limits: SolveLimits,
        engine_name: engine.ModelEngine,
    ) -> None:
        self._model = basic(problem, best, limits)
        self._quotes = quotes
        self._best = best
        self._limits = limits
        self._engine_name = engine_name

    def minimise_link_total(self) -> None:
        """Gives the incumbent the least link total, and proves it."""
        self._solve(self._quotes, [])

    def find_alternatives(self, alternatives: Alternatives) -> None:
        """Lists the next optima. The incumbent's link total must be proven."""
        found = [self._best.solution]
        try:
            while len(found) <= alternatives.wanted:
                model = self._solve(self._quotes, list(found))
                if model.found:
                    found.append(model.found)
                    alternatives.offer(model.found)
                if not model.is_solved():
                    return
            # Whether there is one more does not depend on its price.
            if more := self._solve(Quotes.none(), found).found:
                alternatives.offer(more)
                alternatives.settled = True
        except NoSolutionError:
            alternatives.settled = True

    def _solve(self, quotes: Quotes, barred: list[Solution]) -> TieModel:
        model = TieModel(self._model, quotes, self._best, barred)
        loaded = engine.load(
            model, self._engine_name, self._limits, lp_first=bool(len(quotes.prices))
        )
        if loaded:
            engine.watch(loaded[0], model, self._limits)
        return model
