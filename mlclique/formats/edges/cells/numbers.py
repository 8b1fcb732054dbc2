"""The numbers in a column, whose decimal mark may be a point or a comma."""

import re
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....errors import quote
from ....messages import mention

Floats = NDArray[np.float64]

_OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " '’\xa0\u202f\u2009"
_MAX_LENGTH = 100
_PLAIN_BYTES = b"0123456789.\0"


def _number_pattern(mark: str) -> re.Pattern[str]:
    """Matches a number with this decimal mark, and any other mark between thousands or lakhs."""
    spacer = f"[{_OTHER_MARK[mark]}{_SPACERS}]"
    whole = rf"\d+|[1-9]\d{{0,2}}({spacer}\d{{3}})+|[1-9]\d?({spacer}\d\d)+{spacer}\d{{3}}"
    digits = rf"({whole})([{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+−]?({digits})([eE][-+]?\d{{1,3}})?", re.ASCII)


_NUMBER = {mark: _number_pattern(mark) for mark in _OTHER_MARK}
_AS_PYTHON = {
    mark: str.maketrans({mark: ".", "−": "-"} | dict.fromkeys(other + _SPACERS))
    for mark, other in _OTHER_MARK.items()
}
_NOT_PLAIN = {
    mark: re.compile(rf"\0(?!-?[0-9]{{1,40}}+(?:[{mark}][0-9]{{1,40}}+)?+\0)[^\0]*+(?=\0)")
    for mark in _OTHER_MARK
}
_CURRENCY = (
    r"[A-Z]{0,2}[$€£¥₹₩₽₺₪₫฿₴₦₱]|[Kk]r\.?|Fr\.|zł|Kč|Ft|Rs\.?"
    r"|AUD|BRL|CAD|CHF|CNY|CZK|DKK|EUR|GBP|HKD|HUF|INR|JPY|MXN|NOK|NZD|PLN|RON|SEK|SGD|USD|ZAR"
)
# `400,-` is a whole amount, and an accountant's `$ -` is 0.
_WITH_UNIT = re.compile(
    rf"(-?)({_CURRENCY})?\s*+(-|-?[.,]?\d(?:[\d.,{_SPACERS}]*\d)?)(?:[.,][-–]+)?\s*+"
    rf"((?:{_CURRENCY}|[%°/]|[^\W\d_])\D{{0,15}})?"
)
_MULTIPLE = re.compile(
    rf"(?i:k|mn|mio|mrd|bn|tsd|thousand|million|lakh)\b|[MB]\b|[kKTmM] ?({_CURRENCY})"
)
"""Words that multiply a number, and so can't be left out."""
_MARKS = {"point": ".", "comma": ","}


def split_unit(value: Any) -> tuple[Any, str | None]:
    """A cell's number as text, and its currency sign or unit: empty if bare, None if no number."""
    if not isinstance(value, str):
        return value, None if number_of(value) is None else ""
    found = _WITH_UNIT.fullmatch(value.strip()) if len(value) <= _MAX_LENGTH else None
    if not found or _MULTIPLE.match(found[4] or ""):
        return value, None if number_of(value) is None else ""
    unit = (found[2] or "") + (found[4] or "")
    if found[3] == "-":
        return ("0", unit) if re.fullmatch(_CURRENCY, unit) else (value, None)
    return found[1] + found[3], unit


def is_amount(text: str) -> bool:
    """Whether the text is a number under either decimal mark, with or without a unit."""
    return any(number_of(split_unit(text)[0], mark) is not None for mark in _OTHER_MARK)


def without_unit(values: Sequence[Any], *, or_bare: bool = False) -> tuple[Sequence[Any], str]:
    """The values without the currency sign or unit that all of their numbers share, and that unit.

    With `or_bare`, some of the numbers may lack a currency sign that the others have.
    """
    numbers, units = [], set()
    for value in values:
        number, unit = split_unit(value)
        numbers.append(number)
        if unit == "" and not (or_bare or number == "0"):
            if number == value:
                return values, ""
            units.add("")
        elif unit:
            units.add(unit)
        if len(units) > 1 or (or_bare and unit and not re.match(_CURRENCY, unit)):
            return without_unit(values) if or_bare else (values, "")
    return numbers, "".join(units)


def number_of(value: Any, mark: str = ".") -> Decimal | None:
    """The exact number that a cell holds, or None if it holds none."""
    if isinstance(value, str):
        text = value.strip()
        is_number = len(text) <= _MAX_LENGTH and _NUMBER[mark].fullmatch(text)
        return Decimal(text.translate(_AS_PYTHON[mark])) if is_number else None
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or value != value:
        return None
    if isinstance(value, Integral):
        return Decimal(int(value))
    return value if isinstance(value, Decimal) else Decimal(repr(float(value)))


@dataclass(frozen=True)
class Numbers:
    """A column's distinct values as numbers, under one decimal mark. NaN stands for no number."""

    values: Sequence[Any]
    mark: str
    floats: Floats

    def compared_to(self, number: Decimal) -> Floats:
        """For each value -1, 0 or 1, as it is less, equal or greater. It is exact at any size."""
        near = float(number)
        signs = (self.floats > near).astype(float) - (self.floats < near)
        for tie in np.flatnonzero(self.floats == near).tolist():
            signs[tie] = number.compare(number_of(self.values[tie], self.mark) or 0).copy_negate()
        return np.where(np.isnan(self.floats), np.nan, signs)


def numbers_in(
    values: Sequence[Any], stored_numbers: Container[str] = (), decimal: str | None = None
) -> list[Numbers]:
    """The ways to read these values as numbers: one, or two if the decimal mark is in doubt.

    A value that is a number under one mark only, such as `12,5`, decides for that mark. Neither
    `1,200` nor `1.200` does. `stored_numbers` are texts that the file itself stored as numbers.
    `decimal` is the option, which leaves no doubt.
    """
    if stored_numbers:  # A spreadsheet shows and compares 15 digits, and stores 17.
        values = [
            Decimal(f"{float(value):.15g}") if value in stored_numbers else value
            for value in values
        ]
    try:
        joined = "\0".join(values)
    except TypeError:
        joined = "\0".join([value if isinstance(value, str) else "" for value in values])
    marks = [_MARKS[decimal]] if decimal else [mark for mark in _OTHER_MARK if mark in joined]
    likely = _read(values, joined, marks[0] if marks else ".")
    if decimal or not marks:
        return [likely]
    other = _OTHER_MARK[likely.mark]
    unread = np.isnan(likely.floats)
    for_other = any(number_of(v, other) is not None for v in compress(values, unread.tolist()))
    for_likely = any(number_of(v, other) is None for v in compress(values, (~unread).tolist()))
    if for_likely == for_other:
        return [likely, _read(values, joined, other)]
    return [likely if for_likely else _read(values, joined, other)]


def unclear_mark(cell: object, column: str) -> str:
    """The cause of refusing a cell such as `1,200`. `column` is its column, in words."""
    return (
        f"it is not clear which number {quote(cell)} is, as {column} does not show whether its "
        "decimal mark is a point or a comma. Say which with "
        + (mention("decimal", "point") + " or " + mention("decimal", "comma") + ".")
    )


def _read(values: Sequence[Any], joined: str, mark: str) -> Numbers:
    """Read the values, whose texts are also given with zero bytes between."""
    floats = _plain_floats(values, joined, mark)
    for at in np.flatnonzero(np.isnan(floats)).tolist():
        if (number := number_of(values[at], mark)) is not None:
            floats[at] = float(number)
    return Numbers(values, mark, floats)


def _plain_floats(values: Sequence[Any], joined: str, mark: str) -> Floats:
    """The quick way, for the values that are floats or bare digits. It gives NaN for the others."""
    if len(joined) < len(values):  # None of them is a text with anything in it.
        return np.array([value if type(value) is float else np.nan for value in values], float)
    is_bare = mark == "." and joined.isascii() and not joined.encode().translate(None, _PLAIN_BYTES)
    if is_bare and set(map(type, values)) == {str}:
        with suppress(ValueError):  # An empty text, or one such as 1.2.3.
            return np.fromiter(map(float, values), float, len(values))
    plain = _NOT_PLAIN[mark].sub("\0nan", f"\0{joined}\0")[1:-1].replace(mark, ".")
    if len(texts := plain.split("\0")) != len(values):  # A value holds a zero byte itself.
        return np.full(len(values), np.nan)
    return np.fromiter(map(float, texts), float, len(values))
