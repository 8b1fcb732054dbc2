"""What every reader is given, and how it reports a fault."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice

from ..errors import MAX_FAULTS, Fault, GraphError, InputError, LimitError, OptionError
from ..limits import Limits
from ..messages import Message
from ..options import ReadOptions

Place = int | str
"""A line of a file, or a JSON pointer."""
Locator = Callable[[int], Place]
"""Finds the place of the n-th edge or node. It is called for errors only, and may be slow."""

ROLES = ("source", "target", "label")
_ECHOED = ("edges_at", "skip_hidden", "skip_incomplete", "label_separator", "mutual")


@dataclass
class Reading:
    """The state of reading one input: its options and limits, and what was found out so far."""

    options: ReadOptions
    limits: Limits
    pointer: str = ""
    """The graph's place in a larger JSON document."""
    own_objects: bool = False
    """Whether the input is a Python caller's, whose ids and labels may be any hashable object."""
    warnings: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """The warnings that are guesses which could change the answer."""
    read_as: dict[str, str | int | bool | None] = field(default_factory=dict)
    units: set[str] = field(default_factory=set)
    """The currency signs that were taken off prices."""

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

    def echoed_options(self) -> dict[str, str | bool]:
        """The options that are set, of those that `read_as` reports just as they were given."""
        return {name: value for name in _ECHOED if (value := getattr(self.options, name))}

    def warn(self, warning: str) -> None:
        """Tell the user what was dropped or assumed."""
        self.warnings.append(warning)

    def guess(self, warning: str) -> None:
        """Warn of an assumption that could change the answer, and so is repeated beside it."""
        self.warnings.append(warning)
        self.guesses.append(warning)

    def refuse_edges_at(self, what: str) -> None:
        """Raise if `edges_at` is set for an input that is not JSON. `what` says what it is."""
        if self.given("edges_at"):
            cause = f"points into a JSON document, and the input is {what}. Leave it out."
            raise OptionError.about("edges_at", cause)

    def check_edge_count(self, count: int) -> None:
        """Refuse this many edges, if they are past the limit."""
        if count > self.limits.max_edges:
            raise LimitError(
                f"The graph has more than {self.limits.max_edges:,} edges, which is the limit "
                "(max_edges). Send a part of it, or raise the limit."
            )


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
