"""The options of a solve: the question, and how to work on it."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, StrictInt, model_validator

from ..declarations import Hint
from ..errors import OptionError
from ..limits import MAX_AMOUNT
from ..messages import joined, mention
from .base import Options
from .quota import Quota
from .types import (
    ANY_INTEGER,
    Budget,
    Count,
    LabelName,
    NodeName,
    PositiveCount,
    Prices,
    Seconds,
    Total,
    Weights,
)

MAX_THREADS = 256
MAX_ALTERNATIVES = 100
MAX_QUOTAS = 10_000

ParallelEdges = Literal["any", "all"]
Engine = Literal["auto", "search", "cp-sat", "mip"]
Formulation = Literal["enhanced", "basic"]
Minimize = Literal["cost", "bill"]
Quotas = Annotated[
    list[Quota],
    Field(max_length=MAX_QUOTAS),
    Hint(refers_to="node", of_objects=True, example='[{"nodes": ["AMS", "FRA"], "max": 1}]'),
]

LIMITS = ("budget", "target_size", "max_bill", "max_labels")
"""A question needs at least one of these options."""


class SolveOptions(Options):
    """What to solve for, and how."""

    budget: Budget = Field(
        default=MAX_AMOUNT,
        description="The most that the clique may cost: a number of labels, or with "
        "`label_costs` a sum of prices. It is required, unless `target_size`, `max_bill` or "
        "`max_labels` is set.",
        examples=[2],
    )
    parallel_edges: ParallelEdges = Field(
        default="any",
        description="Where a pair has several labels: `any` one is enough, or `all` count.",
    )
    engine: Engine = Field(
        default="auto",
        description="`search`: the native branch and bound. `cp-sat` or `mip`: the paper's model "
        "on OR-Tools. `auto`: the fastest for this job.",
    )
    formulation: Formulation | None = Field(
        default=None,
        description="The model for `cp-sat` and `mip`; `enhanced` unless set. If set, `auto` "
        "means `cp-sat`.",
    )
    time_limit: Seconds = Field(
        default=60, description="Seconds to work for. The best clique by then is returned."
    )
    threads: Annotated[StrictInt, Field(ge=1, le=MAX_THREADS), ANY_INTEGER] | None = Field(
        default=None,
        description="Threads to use; all cores unless set. With 1, a proven answer is the same "
        "clique every time.",
    )
    initial_clique: list[NodeName] | None = Field(
        default=None, description="A clique to start from. It is trimmed to fit the budget."
    )
    sweep: StrictBool = Field(
        default=False,
        description="Also return `frontier`: the best clique at every budget up to `budget`.",
    )
    required_nodes: list[NodeName] | None = Field(
        default=None, description="Nodes that must be in the clique."
    )
    excluded_nodes: list[NodeName] | None = Field(
        default=None, description="Nodes that must not be in the clique."
    )
    excluded_labels: list[LabelName] | None = Field(
        default=None,
        description="Labels that must not be used. With `all`, this forbids each pair "
        "that has one.",
    )
    label_costs: Prices | None = Field(
        default=None,
        description="A price per label, with up to 4 decimals. Unlisted labels cost 1; give 0 to "
        "one that is already paid for.",
    )
    target_size: PositiveCount | None = Field(
        default=None,
        description="Look for no larger clique: find the cheapest of this size, or the best "
        "smaller one if the budget pays for none.",
    )
    labels_per_pair: PositiveCount = Field(
        default=1,
        description="Each pair needs this many different labels among those paid for. With 2, it "
        "survives the loss of a carrier.",
    )
    alternatives: Annotated[StrictInt, Field(ge=0, le=MAX_ALTERNATIVES), ANY_INTEGER] = Field(
        default=0,
        description="Also return up to this many other sets of nodes that tie with the answer on "
        "size, or weight, and on cost. With `minimize=bill`, they are the next lowest bills.",
    )
    node_weights: Weights | None = Field(
        default=None,
        description="A weight per node, such as its users, with up to 4 decimals. The heaviest "
        "clique then wins, not the largest. Unlisted nodes weigh 1.",
    )
    minimize: Minimize = Field(
        default="cost",
        description="What decides among the largest or heaviest cliques. `cost`: the labels, "
        "and then any link prices. `bill`: the sum of `label_costs` and link prices.",
    )
    max_bill: Total | None = Field(
        default=None, description="The most that `label_costs` and link prices may add up to."
    )
    max_labels: Count | None = Field(
        default=None, description="The most labels, whatever their prices. Free ones count."
    )
    quotas: Quotas | None = Field(
        default=None,
        description="Lists of `nodes`, each with a `min` or a `max`: how many of them the clique "
        "holds. Lists may overlap.",
    )

    @model_validator(mode="before")
    @classmethod
    def _omit_a_null_budget(cls, values: Any) -> Any:
        if isinstance(values, Mapping) and values.get("budget", 0) is None:
            return {name: value for name, value in values.items() if name != "budget"}
        return values

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if all(getattr(self, name) is None for name in self.model_fields_set & set(LIMITS)):
            others = mention("target_size") + ", " + mention("max_bill") + " or "
            cause = "is required, unless " + others + mention("max_labels") + " is set."
            raise OptionError.about("budget", cause)
        if self.labels_per_pair > 1 and self.parallel_edges == "all":
            cause = "can't be used with " + mention("parallel_edges", "all")
            raise OptionError.about("labels_per_pair", cause + ", where every label counts.")
        if self.label_costs is None and not isinstance(self.budget, int):
            cause = "must be a whole number, unless " + mention("label_costs") + " gives prices."
            raise OptionError.about("budget", cause)
        if self.engine == "search" and self.formulation is not None:
            others = joined(" or ", (mention("engine", name) for name in ("cp-sat", "mip")))
            cause = "chooses a model, and " + mention("engine", "search") + " builds none. "
            raise OptionError.about("formulation", cause + "Leave it out, or set " + others + ".")
        return self
