"""The goals of a question, and their order."""

from dataclasses import dataclass
from typing import Literal, Self

from ...options import SolveOptions
from .plain import Solution

Goal = Literal["size", "weight", "cost", "link_total", "bill"]
"""A quantity that can be optimised. Each is an attribute of a `Solution`."""


def is_maximised(goal: Goal) -> bool:
    return goal in ("size", "weight")


def value_of(solution: Solution, goal: Goal) -> int:
    value: int = getattr(solution, goal)
    return value


def score(goal: Goal, value: int) -> int:
    """A value of the goal, turned so that lower is better."""
    return -value if is_maximised(goal) else value


@dataclass(frozen=True)
class Objective:
    """What makes one clique better than another. Nothing else in the solver knows the order."""

    goals: tuple[Goal, ...]
    """Each decides only between cliques that are equal on those before it."""
    tied: tuple[Goal, ...]
    """The first few of them, on which an alternative equals the answer."""

    @classmethod
    def of(cls, options: SolveOptions, *, has_link_prices: bool) -> Self:
        first: Goal = "size" if options.node_weights is None else "weight"
        if options.minimize == "bill":
            return cls((first, "bill"), (first,))
        tied: tuple[Goal, ...] = (first, "cost")
        return cls((*tied, "link_total") if has_link_prices else tied, tied)

    @property
    def first(self) -> Goal:
        return self.goals[0]

    def before(self, goal: Goal) -> tuple[Goal, ...]:
        return self.goals[: self.goals.index(goal)]

    def rank(self, solution: Solution) -> tuple[int, ...]:
        """A key that sorts the best clique first, and the empty one last."""
        return (not solution.nodes, *(score(goal, value_of(solution, goal)) for goal in self.goals))

    def beats(self, one: Solution, other: Solution) -> bool:
        """Whether `one` is better. Where the goals leave a tie, the lower cost decides."""
        return (self.rank(one), one.cost) < (self.rank(other), other.cost)
