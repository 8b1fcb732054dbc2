"""What every reader is given, and how it reports a fault."""

import gc
import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice

from ..errors import MAX_FAULTS, Fault, GraphError, InputError, LimitError, OptionError
from ..limits import Limits
from ..messages import Message, quote
from ..options import ReadOptions

Place = int | str
"""A line of a file, or a JSON pointer."""
Locator = Callable[[int], Place]
"""Finds the place of the n-th edge or node. It is called for errors only, and may be slow."""

ROLES = ("source", "target", "label")
NO_LABEL = "none"
"""The value of the option `label` that asks for no labels, or for the parts' names."""
_ECHOED = ("edges_at", "skip_hidden", "skip_incomplete", "label_separator", "mutual")
_ECHOED_LAYOUT = ("last_row", "decimal", "ends_separator", "cell_prices")


class NoRows(GraphError):
    """A table has a header and nothing below it."""


@dataclass
class Grid:
    """A table's first rows as they stand, by their numbers, and what was made of them."""

    rows: dict[int, list[str]] = field(default_factory=dict)
    roles: dict[int, str] = field(default_factory=dict)
    """A row is `header`, `data`, `dropped` or `skipped`. One that is not listed is skipped."""
    names: list[str] = field(default_factory=list)
    """The columns' names."""
    sheets: dict[str, bool] = field(default_factory=dict)
    """Whether each of the workbook's sheets is hidden."""


@dataclass
class Reading:
    """The state of reading one input, or one part of it: its options, and what was found out."""

    options: ReadOptions
    limits: Limits
    pointer: str = ""
    """The graph's place in a larger JSON document."""
    own_objects: bool = False
    """Whether the input is a Python caller's, whose ids and labels may be any hashable object."""
    part: Hashable | None = None
    """The name of this part, where several are read as one graph."""
    earlier_edges: int = 0
    earlier_bytes: int = 0
    """How much of the limits the parts that were read before have taken."""
    grid: Grid | None = None
    """Filled in for a preview, if the input is a table of rows and cells."""
    warnings: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """The warnings that are guesses which could change the answer."""
    doubts: list[str] = field(default_factory=list)
    """The guesses at the table's shape, which a user should confirm."""
    read_as_lists: dict[str, list[str | int]] = field(default_factory=dict)
    read_as: dict[str, str | int | bool | None] = field(default_factory=dict)
    units: set[str] = field(default_factory=set)
    """The currency signs that were taken off prices."""

    def for_part(self, name: Hashable | None) -> "Reading":
        """A new state for the part of this name. A lone table, which has none, keeps this one."""
        if name is None:
            return self
        return Reading(
            self.options, self.limits, part=name, grid=self.grid and Grid(sheets=self.grid.sheets)
        )

    def given(self, option: str) -> str | int | None:
        """An option's text or number, trimmed. An empty one, as forms send, is not set."""
        value: str | int | None = getattr(self.options, option, None)
        return (value.strip() or None) if isinstance(value, str) else value

    def chosen_columns(self, *, with_price: bool = True) -> list[str | int]:
        """The names and numbers of the columns to which the options give a role."""
        choices = [self.given(role) for role in (*ROLES, "member")]
        if with_price:
            choices.append(self.given("link_price"))
        return [*(c for c in choices if c is not None), *(self.options.label_columns or ())]

    def role_names(self) -> list[str]:
        """What the options call the source, the target and the label, or else those words."""
        return [str(self.given(role) or role) for role in ROLES]

    def numbered_roles(self) -> list[int]:
        """The columns of the ends and any label, if all are given by number. Otherwise none."""
        choices = [self.given(role) for role in ROLES]
        if str(choices[-1]).casefold() == NO_LABEL:
            choices.pop()
        numbers = [number for choice in choices if (number := number_in(choice))]
        return numbers if len(numbers) == len(choices) else []

    def says_layout(self) -> bool:
        """Whether the options say which rows are the table's, or that it is a matrix."""
        return bool(self.options.header_rows or self.options.last_row or self.options.matrix)

    def echoed_options(self) -> dict[str, str | int | bool]:
        """The options that are set, of those that `read_as` reports just as they were given."""
        values = {name: getattr(self.options, name) for name in (*_ECHOED, *_ECHOED_LAYOUT)}
        return {name: value for name, value in values.items() if value}

    def warn(self, warning: str) -> None:
        """Tell the user what was dropped or assumed."""
        self.warnings.append(warning)

    def guess(self, warning: str) -> None:
        """Warn of an assumption that could change the answer, and so is repeated beside it."""
        self.warnings.append(warning)
        self.guesses.append(warning)

    def doubt(self, warning: str) -> None:
        """Warn of a guess at the table's header, ends, label or shape."""
        self.guess(warning)
        self.doubts.append(warning)

    def refuse_edges_at(self, what: str) -> None:
        """Raise if `edges_at` is set for an input that is not JSON. `what` says what it is."""
        if self.given("edges_at"):
            cause = f"points into a JSON document, and the input is {what}. Leave it out."
            raise OptionError.about("edges_at", cause)

    def check_edge_count(self, count: int) -> None:
        """Refuse this many edges, if they are past the limit."""
        if self.earlier_edges + count > self.limits.max_edges:
            raise LimitError(
                f"The graph has more than {self.limits.max_edges:,} edges, which is the limit "
                "(max_edges). Send a part of it, or raise the limit."
            )


def number_in(choice: str | int | None) -> int | None:
    """The column number that an option gives, if it gives one."""
    return int(str(choice)) if re.fullmatch(r"-?[0-9]{1,9}", str(choice)[:11]) else None


@contextmanager
def faults_in(part: Hashable | None) -> Iterator[None]:
    """Have any fault in the block name its part."""
    try:
        yield
    except InputError as error:
        if part is not None:
            place = f"In {quote(part)}: "
            error.args = (place + error.message, *error.args[1:])
            error.faults = tuple(replace(f, detail=place + f.detail) for f in error.faults)
        raise


def in_words(place: Place) -> str:
    """A place as it stands inside a sentence: `line 7`, or the JSON pointer."""
    return f"line {place}" if isinstance(place, int) else place


def error_at(place: Place, cause: str, kind: type[InputError] = GraphError) -> InputError:
    """An error for one fault. `cause` goes on from the place, in lower case."""
    return errors_at([(place, cause)], kind)


def errors_at(
    causes: Iterable[tuple[Place, str]], kind: type[InputError] = GraphError
) -> InputError:
    """An error that tells the first fault, and lists up to `MAX_FAULTS`."""
    faults = [_fault(place, cause) for place, cause in islice(causes, MAX_FAULTS)]
    message = faults[0].detail
    if len(faults) > 1:
        at_least = "At least " if len(faults) == MAX_FAULTS else ""
        message += f" ({at_least}{len(faults) - 1} more like it.)"
    return kind(message, faults)


def _fault(place: Place, cause: str) -> Fault:
    if isinstance(place, int):
        return Fault(f"Line {place}: " + cause, line=place)
    if place:
        return Fault(f"{place}: " + cause, pointer=place)
    first, *rest = Message(cause).parts
    opening = first[0].upper() + first[1:] if isinstance(first, str) else first
    return Fault(Message(opening, *rest), pointer=place)


def too_deep(limits: Limits) -> LimitError:
    """The error for input that is nested past the limit."""
    return LimitError(
        f"The input is nested more than {limits.max_depth} levels deep, which is the limit "
        "(max_depth). Remove the nested data, or raise the limit."
    )


def too_large(max_bytes: int) -> LimitError:
    """The error for input that is, or unpacks to, more bytes than the limit."""
    return LimitError(
        f"The input, uncompressed, is larger than the limit of {max_bytes:,} bytes "
        "(max_body_bytes). Send a smaller graph, or raise the limit."
    )


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector, whose passes over millions of cells would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
