"""Messages that know which options they mention, so that each interface can reword them.

A `Message` is the text that Python and the API show. It also remembers its parts, so the command
line can write `--label 'Carrier name'` where the text has `label=Carrier name`:

    warnings.append(f"Ignored {columns}. To use one, set " + mention("label", name) + ".")
    raise GraphError("Name the right one with the option " + mention("encoding") + ".")
    raise OptionError.about("sheet", f"is {quote(wanted)}, which the workbook lacks.")

Put the pieces together with `+` or `joined`. An f-string and `str.join` give the same text, but
forget the mentions.
"""

import difflib
import json
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

_MAX_QUOTED = 60
_MAX_VALUE = 1024
"""No option takes a longer text, and a file's cell can be far longer."""
_MIN_LIKENESS = 0.7
"""A mistyped name is at least this similar to the right one, on difflib's scale from 0 to 1."""
_MIN_ABBREVIATION = 3
_CODE_LENGTH = 3
"""One wrong letter in a code this short, as in AMZ for AMS, falls below `_MIN_LIKENESS`."""

OptionValue = str | bool | int | float | Sequence[str | int]


@dataclass(frozen=True)
class Mention:
    """The words of a message that name an option, and perhaps a value for it."""

    text: str
    option: str
    value: OptionValue | None = None


class Message(str):
    """Text that is made of plain parts and mentions of options."""

    parts: tuple[str | Mention, ...]

    def __new__(cls, *pieces: str | Mention) -> Self:
        parts: list[str | Mention] = []
        for piece in pieces:
            for part in piece.parts if isinstance(piece, Message) else [piece]:
                if isinstance(part, str) and parts and isinstance(parts[-1], str):
                    parts[-1] += part
                elif part:
                    parts.append(part)
        text = "".join(part if isinstance(part, str) else part.text for part in parts)
        message = super().__new__(cls, text)
        message.parts = tuple(parts)
        return message

    def __add__(self, other: str) -> "Message":
        return Message(self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Message":
        return Message(other, self) if isinstance(other, str) else NotImplemented

    @property
    def mentions(self) -> list[Mention]:
        return [part for part in self.parts if isinstance(part, Mention)]

    def reworded(self, wording: Callable[[Mention], str]) -> str:
        """The text, with each mention as `wording` writes it."""
        return "".join(part if isinstance(part, str) else wording(part) for part in self.parts)

    def json_parts(self) -> list[Any]:
        """The parts as the API sends them: strings, and an object for each mention."""
        parts = [part if isinstance(part, str) else _without_none(part) for part in self.parts]
        # A lone surrogate, which an odd encoding can yield, has no form in UTF-8.
        return list(json.loads(json.dumps(parts, ensure_ascii=False).encode(errors="replace")))

    @classmethod
    def from_json_parts(cls, parts: Iterable[str | Mapping[str, Any]]) -> Self:
        """The inverse of `json_parts`."""
        return cls(*(part if isinstance(part, str) else _read_mention(part) for part in parts))


def mention(option: str, value: OptionValue | None = None) -> Message:
    """An option by its name (`label`), or set to a value (`label=carrier`, `header=true`)."""
    if value is None:
        return Message(Mention(option, option))
    if isinstance(value, str):
        value = value[:_MAX_VALUE]
    return Message(Mention(f"{option}={_shown(value)}", option, value))


def mention_at(option: str, *path: Hashable) -> Message:
    """An option, or an item of it, by its JSON pointer: `/budget`, `/required_nodes/2`."""
    return Message(Mention(quote(pointer_to(option, *path))[1:-1], option))


def joined(separator: str, pieces: Iterable[str]) -> Message:
    """`separator.join(pieces)`, which keeps the mentions."""
    return Message(*[part for piece in pieces for part in (separator, piece)][1:])


def quote(value: object) -> str:
    """A user's value as it may stand in a message: short, with control characters escaped."""
    text = repr(value[: _MAX_QUOTED + 1] if isinstance(value, str | bytes) else value)
    return _shortened(text)


def plain_or_quoted(text: str, max_length: int = _MAX_QUOTED) -> str:
    """The text, shortened, and in quotes only if it has a comma or an unprintable character."""
    text = _shortened(text, max_length)
    return text if text.isprintable() and "," not in text else repr(text)


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a mistyped or shortened one means, or None if none is much like it."""
    typed, folded = name[:100].casefold(), {each.casefold(): each for each in known}
    if close := difflib.get_close_matches(typed, folded, n=1, cutoff=_MIN_LIKENESS):
        return folded[close[0]]
    if len(typed) == _CODE_LENGTH:
        for code in folded:
            if len(code) == _CODE_LENGTH and sum(map(str.__ne__, typed, code)) == 1:
                return folded[code]
    longer = [each for each in folded if each.startswith(typed)]
    return folded[longer[0]] if len(longer) == 1 and len(typed) >= _MIN_ABBREVIATION else None


def pointer_to(*path: Hashable) -> str:
    """The JSON pointer (RFC 6901) of a place in the options."""
    return "".join("/" + str(key)[:60].replace("~", "~0").replace("/", "~1") for key in path)


def _shown(value: OptionValue) -> str:
    """An option's value as a form takes it."""
    if isinstance(value, str):
        return plain_or_quoted(value)
    text = json.dumps(value, ensure_ascii=False)
    return text if text.isprintable() else json.dumps(value)


def _shortened(text: str, max_length: int = _MAX_QUOTED) -> str:
    return text if len(text) <= max_length else text[: max_length - 1] + "…"


def _without_none(part: Mention) -> dict[str, Any]:
    return {name: value for name, value in vars(part).items() if value is not None}


def _read_mention(fields: Mapping[str, Any]) -> Mention:
    return Mention(str(fields["text"]), str(fields["option"]), fields.get("value"))
