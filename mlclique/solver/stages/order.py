"""The stages of a solve, in their order."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Literal

from ..problem.objective import Goal
from ..state.findings import Findings
from ..state.incumbent import Incumbent

StageKind = Literal["smallest", "start", "sketch", "alternatives"] | Goal
"""What a stage does.

- `smallest` finds out whether the budget pays for the required nodes.
- `start` finds a first clique, and `sketch` one for each lower budget of a sweep.
- A goal's stage finds its optimum, and proves it.
- `alternatives` ranks the cliques that tie with the answer.
"""


@dataclass(frozen=True)
class Stage:
    """One piece of work, for the incumbent of one budget."""

    kind: StageKind
    best: Incumbent


def stages_of(findings: Findings) -> Iterator[Stage]:
    """All stages of the solve, also those that are over.

    A sweep's next budget follows from the point above it, so each stage must be over before the
    next is asked for.
    """
    best, frontier = findings.best, findings.frontier
    goals = findings.question.objective.goals
    kinds: list[StageKind] = ["smallest", "start"]
    if frontier:
        kinds.append("sketch")
    kinds += goals
    if findings.alternatives:
        kinds.append("alternatives")
    yield from (Stage(kind, best) for kind in kinds)

    kinds = ["smallest", "start", *goals]
    for index in count(1):
        if frontier is None or (index == len(frontier.steps) and frontier.complete):
            return
        if index == len(frontier.steps):
            frontier.step_down()
        yield from (Stage(kind, frontier.steps[index]) for kind in kinds)
