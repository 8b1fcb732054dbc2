"""The frontier of a sweep: the answers that the budgets up to the question's give."""

from ..problem.plain import Solution
from .incumbent import Incumbent


class Frontier:
    """The incumbents of all budgets that a sweep has looked at."""

    def __init__(self, top: Incumbent) -> None:
        self.steps = [top]
        """Each after the first has a budget just below the cost of the optimum before it."""
        self.sketches: list[Incumbent] = []
        """Cliques for budgets that no step has reached yet."""

    @property
    def complete(self) -> bool:
        last = self.steps[-1]
        return last.infeasible or (last.optimal and last.cost == 0)

    def points(self) -> list[tuple[Solution, bool]]:
        """By rising cost: each clique that beats all cheaper ones, and whether it is proven."""
        question = self.steps[0].question
        rank = question.objective.rank
        least_size = 2 if question.weights is None else 1
        known = [best for best in self.steps + self.sketches if best.size >= least_size]
        points: list[tuple[Solution, bool]] = []
        for best in sorted(known, key=lambda b: (b.cost, rank(b.solution), not b.optimal)):
            if not points or rank(best.solution) < rank(points[-1][0]):
                points.append((best.solution, best.optimal))
        return points

    def step_down(self) -> None:
        """Adds the step below the last, which must be optimal, with all that is known of it."""
        above = self.steps[-1]
        objective = above.question.objective
        step = Incumbent(above.question, above.cost - 1)
        # Where the cost is a goal, no cheaper clique equals the one above on the first goal.
        step.bound(objective.first, above.value(objective.first) - ("cost" in objective.goals))
        for sketch in self.sketches:
            step.adopt(sketch.solution)
        self.steps.append(step)
