"""The kinds of constraint that a model is made of. Its variables are binary, and numbered."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Linear:
    """`lower <= sum(coefficients * variables) <= upper`, where None is no limit."""

    variables: range | list[int]
    coefficients: list[int]
    lower: int | None = None
    upper: int | None = None


@dataclass(frozen=True, slots=True)
class AtMostOne:
    """At most one of these nodes is chosen."""

    variables: list[int]


@dataclass(frozen=True, slots=True)
class BothNeed:
    """If both nodes are chosen, so are `count` of the `needed` variables."""

    one: int
    other: int
    needed: list[int]
    count: int = 1


Constraint = Linear | AtMostOne | BothNeed


def how_many(
    variables: range | list[int], lower: int | None = None, upper: int | None = None
) -> Linear:
    """Limits on how many of these variables are chosen."""
    return Linear(variables, [1] * len(variables), lower, upper)


def as_linear(constraint: Constraint) -> Linear:
    """The constraint for a solver that knows linear ones alone."""
    match constraint:
        case AtMostOne(variables):
            return how_many(variables, upper=1)
        case BothNeed(one, other, needed, count):
            return Linear([one, other, *needed], [count, count] + [-1] * len(needed), upper=count)
    return constraint
