"""All that a solve has found and proven so far."""

from ..problem.question import Question
from .alternatives import Alternatives
from .frontier import Frontier
from .incumbent import Incumbent


class Findings:
    """What a result is made from: the incumbent, and any frontier and alternatives."""

    def __init__(self, question: Question) -> None:
        options = question.options
        self.question = question
        self.best = Incumbent(question, question.budget)
        self.frontier = Frontier(self.best) if options.sweep else None
        self.alternatives = (
            Alternatives(question.objective, options.alternatives) if options.alternatives else None
        )
        self.warnings: list[str] = []
        """On how the solve went, and not on its answer."""

    @property
    def incumbents(self) -> list[Incumbent]:
        """Those that stages work on, by falling budget."""
        return self.frontier.steps if self.frontier else [self.best]

    @property
    def settled(self) -> bool:
        """Whether nothing that was asked for is left to prove."""
        return (
            self.best.optimal
            and (self.frontier is None or self.frontier.complete)
            and (self.alternatives is None or self.alternatives.settled)
        )
