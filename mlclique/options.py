"""The options of a solve, of reading a file, and of a job on the service.

Each option is declared here alone, as a field of one of three models. The JSON body, the form, the
flags, the client and the spec all derive from these; `declarations.py` says how. The types of their
values are in `option_types.py`, and can be imported from here too.
"""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    StrictInt,
    StrictStr,
    ValidationError,
    model_validator,
)

from .declarations import Declaration, Hint, declarations_of
from .errors import MAX_FAULTS, Fault, OptionError
from .limits import MAX_AMOUNT as MAX_AMOUNT
from .limits import PRICE_DECIMALS as PRICE_DECIMALS
from .messages import Message, joined, mention, mention_at, nearest, pointer_to, quote
from .option_types import Budget as Budget
from .option_types import ColumnChoice as ColumnChoice
from .option_types import Condition as Condition
from .option_types import LabelColumn as LabelColumn
from .option_types import LabelName as LabelName
from .option_types import Name as Name
from .option_types import NameOrNumber as NameOrNumber
from .option_types import NodeName as NodeName
from .option_types import Price as Price
from .option_types import Prices as Prices
from .option_types import Seconds as Seconds

MAX_THREADS = 256
MAX_ALTERNATIVES = 100
MAX_CONDITIONS = 50
MAX_LABEL_COLUMNS = 2000

ParallelEdges = Literal["any", "all"]
Engine = Literal["auto", "search", "cp-sat", "mip"]
Formulation = Literal["enhanced", "basic"]
Priority = Literal["low", "normal", "high"]
Format = Literal[
    "csv", "xlsx", "json", "graphml", "gexf", "gml", "sif", "dimacs", "pajek", "multinet"
]

_EXCLUDED_BY = {
    "member": ("source", "target", "link_price"),
    "label_columns": ("label", "label_separator"),
}
"""For each shape of table, the reading options that have no meaning in it."""


def advice_on(unknown: str, known: Iterable[str]) -> str:
    """Advice for an unknown option: the known name that is nearest to it, or to remove it."""
    guess = nearest(unknown, known)
    return f"Did you mean {guess!r}?" if guess else "Remove it."


class Options(BaseModel):
    """The base of the option models. `parse` refuses unknown and wrong values."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def declarations(cls) -> Mapping[str, Declaration]:
        """What the form, the flags and the client need to know about each option, by name."""
        return declarations_of(cls)

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Check these values. The error lists the faults, and its message tells the first few."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            faults = [cls._fault(item) for item in error.errors()[:MAX_FAULTS]]
            raise OptionError(joined(" ", (fault.detail for fault in faults[:3])), faults) from None

    @classmethod
    def given_in(cls, options: "Options") -> dict[str, Any]:
        """The values of this model's options that `options` has changed from their defaults."""
        values = {name: getattr(options, name) for name in cls.model_fields}
        return {
            name: value for name, value in values.items() if value != cls.model_fields[name].default
        }

    @classmethod
    def _fault(cls, error: Mapping[str, Any]) -> Fault:
        """Reword one of pydantic's errors as a fault that names its option."""
        path, raised = error["loc"], error.get("ctx", {}).get("error")
        if isinstance(raised, OptionError):  # A validator of several options names its own place.
            return raised.faults[0]
        pointer = pointer_to(*path)
        if error["type"] == "extra_forbidden":
            name = str(path[0])
            return Fault(f"There is no field {quote(name)}. {cls._advice(name)}", pointer)
        if error["type"] == "missing":
            cause = "is required"
        elif isinstance(raised, ValueError):
            cause = raised.args[0]
        else:
            cause = error["msg"].removeprefix("Input ").removeprefix("String ")
        place = mention_at(*path) + " " if path else ""
        return Fault(Message(place, cause, "."), pointer)

    @classmethod
    def _advice(cls, unknown: str) -> str:
        """Advice for an unknown option. A model may override it to know common mistakes."""
        return advice_on(unknown, cls.model_fields)


class SolveOptions(Options):
    """What to solve for, and how."""

    budget: Budget = Field(
        default=MAX_AMOUNT,
        description="The most that the clique may cost: a number of labels, or with "
        "`label_costs` a sum of prices. It is required, unless `target_size` is set.",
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
    threads: Annotated[StrictInt, Field(ge=1, le=MAX_THREADS)] | None = Field(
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
    target_size: Annotated[StrictInt, Field(ge=1, le=MAX_AMOUNT)] | None = Field(
        default=None,
        description="Look for no larger clique: find the cheapest of this size, or the best "
        "smaller one if the budget pays for none.",
    )
    labels_per_pair: Annotated[StrictInt, Field(ge=1, le=MAX_AMOUNT)] = Field(
        default=1,
        description="Each pair needs this many different labels among those paid for. With 2, it "
        "survives the loss of a carrier.",
    )
    alternatives: Annotated[StrictInt, Field(ge=0, le=MAX_ALTERNATIVES)] = Field(
        default=0,
        description="Also return up to this many other sets of nodes with the same size and cost.",
    )

    @model_validator(mode="before")
    @classmethod
    def _omit_a_null_budget(cls, values: Any) -> Any:
        if isinstance(values, Mapping) and values.get("budget", 0) is None:
            return {name: value for name, value in values.items() if name != "budget"}
        return values

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if "budget" not in self.model_fields_set and self.target_size is None:
            raise OptionError.about(
                "budget", "is required, unless " + mention("target_size") + " is set."
            )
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


class JobOptions(Options):
    """The options of a job that concern only the service, and don't change the answer."""

    name: Annotated[StrictStr, Field(max_length=1024), Hint(placeholder="TEXT")] | None = Field(
        default=None, description="Your own note."
    )
    webhook_url: Annotated[StrictStr, Field(max_length=2048), Hint(placeholder="URL")] | None = (
        Field(
            default=None,
            description="Called when the job ends. The operator must have allowed its host.",
        )
    )
    priority: Priority = Field(
        default="normal",
        description="Which of your own queued jobs starts first. It gains nothing on other owners.",
    )


class ReadOptions(Options):
    """How to read a file. Each is detected where the file leaves no real doubt."""

    format: Format | None = Field(
        default=None, description="The file's format. `csv` is any delimited text."
    )
    source: ColumnChoice | None = Field(
        default=None,
        description="The column (header, or number from 1) or attribute with an edge's first end.",
    )
    target: ColumnChoice | None = Field(
        default=None, description="The column or attribute with an edge's second end."
    )
    label: ColumnChoice | None = Field(
        default=None,
        description="The column or attribute with an edge's label; `none` for no labels.",
    )
    link_price: ColumnChoice | None = Field(
        default=None,
        description="The column or attribute with each link's own price. Among the optima, the "
        "one with the least sum of these wins. They don't count against the budget.",
    )
    sheet: NameOrNumber | None = Field(
        default=None, description="The sheet (name, or number from 1) of an xlsx workbook."
    )
    encoding: Annotated[StrictStr, Field(max_length=40)] | None = Field(
        default=None, description="The encoding of a text file, such as `cp1250`."
    )
    delimiter: Annotated[StrictStr, Field(max_length=20)] | None = Field(
        default=None, description="What separates the cells of delimited text."
    )
    header: StrictBool | None = Field(
        default=None, description="Whether the table has a header row."
    )
    edges_at: Annotated[StrictStr, Field(max_length=1024), Hint(placeholder="POINTER")] | None = (
        Field(
            default=None,
            description="A JSON pointer to the list of edges in a JSON document, such as "
            "`/data/links`.",
        )
    )
    where: Annotated[list[Condition], Field(max_length=MAX_CONDITIONS)] | None = Field(
        default=None,
        description="Keep only the rows that meet every condition: a column, one of "
        "`= != < <= > >=`, and a value, such as `latency_ms <= 30`.",
    )
    skip_incomplete: StrictBool = Field(
        default=False,
        description="Drop the rows with an end that is empty or a placeholder, such as `-` or "
        "`TBD`. With `link_price`, also those whose price is no number.",
    )
    skip_hidden: StrictBool = Field(
        default=False, description="Drop the rows that a workbook hides, as its filter does."
    )
    label_separator: Annotated[StrictStr, Field(max_length=20), Hint(placeholder="TEXT")] | None = (
        Field(default=None, description="What separates several labels in one cell.")
    )
    label_columns: Annotated[list[LabelColumn], Field(max_length=MAX_LABEL_COLUMNS)] | None = Field(
        default=None,
        description="Columns of which each is a label. A mark such as x, or a number other than "
        "0, gives a row that label.",
    )
    member: ColumnChoice | None = Field(
        default=None,
        description="For a table of who is present where: the column with the nodes. Every two "
        "that share a `label` are linked by it.",
    )
    mutual: StrictBool = Field(
        default=False,
        description="Keep an edge only if its reverse has the same label, or if the file marks "
        "it as undirected.",
    )

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        for option, others in _EXCLUDED_BY.items():
            for other in others:
                if all(getattr(self, name) not in (None, "", []) for name in (option, other)):
                    cause = "can't be used with " + mention(option) + ". Leave one of them out."
                    raise OptionError.about(other, cause)
        return self
