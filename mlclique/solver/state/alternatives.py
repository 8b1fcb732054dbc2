"""The alternatives: other sets of nodes that tie with the answer."""

from bisect import insort

from ..problem.objective import Objective
from ..problem.plain import Solution


class Alternatives:
    """The best sets of nodes that are known to tie, and what is proven about them."""

    def __init__(self, objective: Objective, wanted: int) -> None:
        self.wanted = wanted
        self.ranked: list[Solution] = []
        """The best first: the answer, those that are wanted, and one to show that more exist."""
        self.settled = False
        """No better ones exist, and it is known whether there are more."""
        self._objective = objective

    @property
    def complete(self) -> bool:
        """Whether it is proven that there are no others."""
        return self.settled and len(self.ranked) <= self.wanted + 1

    def offer(self, solution: Solution) -> None:
        """Gives a tie its place, unless its nodes already have one as good."""
        same = next((each for each in self.ranked if each.nodes == solution.nodes), None)
        if same and not self._objective.beats(solution, same):
            return
        if same:
            self.ranked.remove(same)
        insort(self.ranked, solution, key=self._objective.rank)
        del self.ranked[self.wanted + 2 :]

    def beside(self, answer: Solution) -> list[Solution]:
        """Those to report with this answer."""
        return [each for each in self.ranked if each.nodes != answer.nodes][: self.wanted]
