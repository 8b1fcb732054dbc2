"""The columns or attributes of a file, as options name them and refusals list them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from ...errors import MAX_FAULTS, AmbiguousGraphError, Candidate, OptionError, quote
from ...messages import joined, mention, nearest, plain_or_quoted
from ...names import key_of
from ..reading import number_in

SAMPLES = 200
"""How many of a field's distinct values are kept, to guess its role by."""
MAX_ADVISED_LENGTH = 200
"""A longer name is not repeated in advice, or listed in full."""
_SHOWN_VALUES = 3
_SHOWN_FIELDS = 12
_MAX_SHOWN_LENGTH = 30

FieldKind = Literal["plain", "flag", "nested"]
"""A flag holds a document's `true` and `false`. A nested field is part of an object in the edge."""

CONTAINERS = ("data", "attributes", "properties", "metadata")
"""An edge's object of one of these names holds its attributes, which need no prefix."""


@dataclass(frozen=True, eq=False)
class Field:
    """A column or an attribute, with some of its distinct values that are not blank."""

    name: str
    samples: Sequence[str]
    number: int | None = None
    """Its column, from 1."""
    repeated: bool = False
    """Whether another column has the same name."""
    kind: FieldKind = "plain"
    cells: tuple[str, ...] = ()
    """The pieces of its name, where the header has several rows."""

    @property
    def option(self) -> str | int:
        """The value of an option that chooses it."""
        return self.number if self.number and (self.repeated or not self.name) else self.name


def columns_named(names: Sequence[str], samples: Sequence[Sequence[str]]) -> list[Field]:
    """The fields of a table with this header, numbered from 1."""
    first: dict[str, int] = {}
    twice = {name for index, name in enumerate(names) if first.setdefault(name, index) != index}
    return [
        Field(name, values, index + 1, name in twice)
        for index, (name, values) in enumerate(zip(names, samples, strict=True))
    ]


def sample(values: Iterable[object]) -> list[str]:
    """The first distinct values that are not blank, as text."""
    texts = (key_of(value) for value in values if value is not None)
    return list(islice(filter(None, dict.fromkeys(texts)), SAMPLES))


def folded(name: str) -> str:
    """A column's name as it is compared: in any case, and with any white space as one space."""
    return " ".join(key_of(name).casefold().split())


def matches(fields: Sequence[Field], choice: str | int) -> list[Field]:
    """The fields that an option may mean: by name, by number, or by a piece of the name."""
    text, plain, number = str(choice), folded(str(choice)), number_in(choice)
    container, _, inner = text.partition(".")
    by_number = [field for field in fields if number is not None and field.number == number]
    return (
        (by_number if isinstance(choice, int) else [])
        or [field for field in fields if field.name == text]
        or [field for field in fields if folded(field.name) == plain]
        or by_number
        or [f for f in fields if plain in map(folded, (f.name.lstrip("#% "), *f.cells))]
        or [field for field in fields if container in CONTAINERS and field.name == inner]
    )


def find(fields: Sequence[Field], option: str, choice: str | int) -> Field:
    """The one field that an option names, or an error that lists those there are."""
    found = matches(fields, choice)
    if len(found) == 1:
        return found[0]
    if found:
        raise ambiguity(mention(option, choice) + " fits more than one of these", [option], found)
    names = [field.name for field in fields[:1000] if field.name]
    guess = nearest(str(choice), names) if number_in(choice) is None else None
    kind = "column" if fields and fields[0].number else "edge attribute"
    detail = (
        f"There is no {kind} {quote(choice)} to use for "
        + mention(option)
        + ". "
        + (f"Did you mean {quote(guess)}? " if guess else "")
        + (f"There are: {describe(fields)}." if fields else "The edges have none.")
    )
    raise OptionError.at(f"/{option}", detail)


def ambiguity(
    cause: str,
    options: Sequence[str],
    fields: Sequence[Field],
    advice: str = "",
) -> AmbiguousGraphError:
    """A refusal that lists the candidates with sample values, and the options to set."""
    advice = advice or choose_as_in(options, fields)
    candidates = [
        Candidate(
            str(field.option)[:1024], tuple(value[:60] for value in field.samples[:_SHOWN_VALUES])
        )
        for field in fields[:MAX_FAULTS]
    ]
    return AmbiguousGraphError(cause + f": {describe(fields)}. " + advice, options, candidates)


def choose_as_in(options: Sequence[str], fields: Sequence[Field]) -> str:
    """Advice to set each of the options, with these fields as the example."""
    settings = zip(options, fields, strict=False)
    example = joined(" ", (mention(option, field.option) for option, field in settings))
    return "Choose, as in " + example + "."


def describe(fields: Sequence[Field]) -> str:
    """Fields with sample values, for a message: `carrier (north, south, …), 4 (10G, 100G)`."""
    parts = []
    for field in fields[:_SHOWN_FIELDS]:
        values = listed(field.samples, _SHOWN_VALUES) or "empty"
        parts.append(f"{shown(field.option)} ({values})")
    return ", ".join(parts) + (", …" if len(fields) > len(parts) else "")


def listed(values: Sequence[str], most: int) -> str:
    """The first few values, for a message: `north, south, …`."""
    return ", ".join(map(shown, values[:most])) + (", …" if len(values) > most else "")


def shown(value: str | int) -> str:
    """A value for a message: shortened, and in quotes where it would be unsafe or unclear."""
    return plain_or_quoted(str(value), _MAX_SHOWN_LENGTH)
