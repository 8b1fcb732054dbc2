"""What a solver of the model must offer."""

from collections.abc import Callable
from typing import Literal, Protocol

from ...errors import VerificationError
from .constraints import Constraint

OnUpdate = Callable[[list[int] | int], None]
"""Takes the values of a solution, or an upper bound on the objective, from any thread."""


class NoSolutionError(VerificationError):
    """The model is infeasible. That is a fault, unless no clique that it admits is known."""


class Taker(Protocol):
    """What takes a back end's solutions, and its upper bounds on the objective."""

    def take_solution(self, values: list[int]) -> None: ...

    def take_bound(self, objective: int) -> None: ...

    def is_solved(self) -> bool:
        """Whether what it has taken leaves nothing to prove."""


class Backend(Protocol):
    """An integer programming solver, which is given the model's constraints one by one."""

    name: Literal["cp-sat", "scip"]

    def add(self, constraint: Constraint) -> None: ...

    def solve(self, seconds: float, threads: int, on_update: OnUpdate) -> None: ...

    def interrupt(self) -> None:
        """Asks `solve` to return. It is called from another thread, repeatedly, until it does."""
