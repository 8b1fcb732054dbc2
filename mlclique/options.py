"""The options of a solve and of reading a file.

They are declared here alone: the JSON body, the form, the flags, the client and the spec all
derive from these two models.
"""

import difflib
import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
    StrictInt,
    StrictStr,
    ValidationError,
    WithJsonSchema,
    WrapValidator,
    model_validator,
)

from .errors import MAX_FAULTS, Fault, OptionError, quote

MAX_AMOUNT = 10**9
PRICE_DECIMALS = 4
MAX_THREADS = 256

ParallelEdges = Literal["any", "all"]
Engine = Literal["auto", "search", "cp-sat", "mip"]
Formulation = Literal["enhanced", "basic"]
Format = Literal["csv", "xlsx", "json", "graphml", "gexf", "gml", "sif", "dimacs"]


def _number(value: object) -> int | float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"must be a number, not {quote(value)}")
    if value != value or not 0 <= value <= MAX_AMOUNT:  # type: ignore[operator]
        raise ValueError(f"must be from 0 to {MAX_AMOUNT:,}")
    number = float(value)
    return int(number) if number.is_integer() else number


def _price(value: object) -> int | float:
    price = _number(value)
    if round(price, PRICE_DECIMALS) != price:
        raise ValueError(f"may have at most {PRICE_DECIMALS} decimals, and {price} has more")
    return price


def _seconds(value: object) -> int | float:
    negative = isinstance(value, int | float) and value < 0
    if negative or not (seconds := _number(value)):
        raise ValueError("must be more than 0")
    return seconds


def _name(value: object) -> object:
    try:
        hash(value)
    except TypeError:
        raise ValueError("must be a string or a number") from None
    return value


def _column(value: object, validate: Callable[[object], object]) -> object:
    """One fault, where pydantic would list one for each type of the union."""
    try:
        return validate(value)
    except ValidationError:
        raise ValueError("must be a name of up to 1,024 characters, or a number from 1") from None


_AMOUNT = {"type": "number", "minimum": 0, "maximum": MAX_AMOUNT}
Budget = Annotated[int | float, PlainValidator(_number), WithJsonSchema(_AMOUNT)]
Price = Annotated[int | float, PlainValidator(_price), WithJsonSchema(_AMOUNT)]
Seconds = Annotated[
    int | float, PlainValidator(_seconds), WithJsonSchema({"type": "number", "exclusiveMinimum": 0})
]
Name = Annotated[Any, PlainValidator(_name), WithJsonSchema({"type": ["string", "number"]})]
"""A node or a label: a string or a number in JSON, any hashable object in Python."""
Column = Annotated[Annotated[StrictStr, Field(max_length=1024)] | StrictInt, WrapValidator(_column)]


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a mistyped one most likely means."""
    folded = {candidate.casefold(): candidate for candidate in known}
    matches = difflib.get_close_matches(name[:100].casefold(), folded, n=1, cutoff=0.3)
    return folded[matches[0]] if matches else None


def advice_on(unknown: str, known: Iterable[str]) -> str:
    """What to do about an option that there is not."""
    guess = nearest(unknown, known)
    return f"Did you mean {guess!r}?" if guess else "Remove it."


def pointer_to(*path: Hashable) -> str:
    """The JSON pointer (RFC 6901) of a place in the options."""
    return "".join("/" + str(step)[:60].replace("~", "~0").replace("/", "~1") for step in path)


class Options(BaseModel):
    """A set of options that refuses unknown and wrong ones with an `OptionError`."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            faults = [cls._fault(item) for item in error.errors()[:MAX_FAULTS]]
            raise OptionError(" ".join(fault.detail for fault in faults[:3]), faults) from None

    @classmethod
    def _fault(cls, error: Mapping[str, Any]) -> Fault:
        pointer = pointer_to(*error["loc"])
        if error["type"] == "extra_forbidden":
            name = str(error["loc"][0])
            return Fault(f"There is no field {quote(name)}. {cls._advice(name)}", pointer)
        if error["type"] == "missing":
            return Fault(f"{pointer} is required.", pointer)
        cause = re.sub("^(Value error,|Input|String) ", "", error["msg"])
        if not pointer and cause.startswith("/"):  # A fault of a combination names its own place.
            return Fault(f"{cause}.", cause.split()[0])
        return Fault(f"{quote(pointer)[1:-1]} {cause}.".lstrip(), pointer)

    @classmethod
    def _advice(cls, unknown: str) -> str:
        return advice_on(unknown, cls.model_fields)


class SolveOptions(Options):
    """What to solve for, and how."""

    budget: Budget = Field(
        description="The most that the clique may cost: a number of labels, or with "
        "`label_costs` a sum of prices.",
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
    initial_clique: list[Name] | None = Field(
        default=None, description="A clique to start from. It is trimmed to fit the budget."
    )
    sweep: StrictBool = Field(
        default=False,
        description="Also return `frontier`: the best clique at every budget up to `budget`.",
    )
    required_nodes: list[Name] | None = Field(
        default=None, description="Nodes that must be in the clique."
    )
    excluded_nodes: list[Name] | None = Field(
        default=None, description="Nodes that must not be in the clique."
    )
    excluded_labels: list[Name] | None = Field(
        default=None,
        description="Labels that must not be used. With `all`, this forbids each pair "
        "that has one.",
    )
    label_costs: (
        Annotated[
            dict[Name, Price], WithJsonSchema({"type": "object", "additionalProperties": _AMOUNT})
        ]
        | None
    ) = Field(
        default=None,
        description="A price per label, with up to 4 decimals. Unlisted labels cost 1; give 0 to "
        "one that is already paid for.",
    )

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if self.label_costs is None and not isinstance(self.budget, int):
            raise ValueError("/budget must be a whole number, unless label_costs gives prices")
        if self.engine == "search" and self.formulation is not None:
            raise ValueError(
                "/formulation chooses a model, and engine 'search' builds none. "
                "Leave it out, or use engine 'cp-sat' or 'mip'"
            )
        return self


class ReadOptions(Options):
    """How to read a file. Each is detected where the file leaves no real doubt."""

    format: Format | None = Field(
        default=None, description="The file's format. `csv` is any delimited text."
    )
    source: Column | None = Field(
        default=None,
        description="The column (header, or number from 1) or attribute with an edge's first end.",
    )
    target: Column | None = Field(
        default=None, description="The column or attribute with an edge's second end."
    )
    label: Column | None = Field(
        default=None,
        description="The column or attribute with an edge's label; `none` for no labels.",
    )
    sheet: Column | None = Field(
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
