"""Checks on ids and labels: refuses those that are no names, and warns of look-alikes."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from ...errors import LimitError, quote
from ...graph import count_of
from ...messages import mention
from ...names import key_of, keys_of
from ..reading import Locator, Reading, error_at, errors_at
from .cells.missing import SPREADSHEET_ERRORS, UNCALCULATED, is_missing
from .column import Column, NotAName

_ERRORS = frozenset((*SPREADSHEET_ERRORS, UNCALCULATED))
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_POINT_ZERO = re.compile(r"(?<=\d)\.0+$")
_THOUSANDS = re.compile(r"\d{1,3}([,']\d{3})+")


def without_unused_non_names(column: Column, reading: Reading) -> Column:
    """The column without the values that only dropped rows had, and that could not be names."""
    limit = reading.limits.max_name_length

    def is_no_name(value: object) -> bool:
        if isinstance(value, str):
            return value in _ERRORS or len(value) > limit or is_missing(value)
        too_long = type(value) is int and len(key_of(value)) > limit
        return value is None or type(value) is NotAName or too_long

    return column.without_unused(is_no_name)


def refuse_non_names(column: Column, role: str, locate: Locator) -> None:
    """Refuse cells such as `true` or an object. `role` is what the message calls them."""
    if column.has_non_names:
        advice = "Give one string or number"
        advice += ", or a list of them." if role == "label" else "."
        if NotAName("an object") in column.values:
            advice += " An option can name an object's field with a dot, as in start.id."
        rows = column.rows_where(lambda value: type(value) is NotAName)
        raise errors_at(
            (locate(row), f"the {role} is {column[row].kind}. {advice}") for row in rows
        )


def refuse_blank(column: Column, role: str, locate: Locator, own_objects: bool) -> None:
    """Refuse missing ids. Among a caller's own objects, the empty string is a node like any."""
    keys = column if own_objects else Column(keys_of(column.values), column.codes)
    if len(rows := keys.rows_where(lambda key: key is None or (key == "" and not own_objects))):
        cause = f"the {role} is missing or empty. Fill it in, or "
        if role == "id":
            cause += "remove the entry."
        else:
            cause += "drop such rows with " + mention("skip_incomplete", True) + "."
        if role in ("source", "member") and rows[0] and isinstance(locate(rows[0]), int):
            cause += " If it means the cell above, set " + mention("fill_down") + "."
        raise errors_at((locate(row), cause) for row in rows)


def refuse_long(column: Column, role: str, locate: Locator, reading: Reading) -> None:
    """Refuse a name that is past the limit on length."""
    limit = reading.limits.max_name_length
    for code, key in enumerate(keys_of(column.values)):
        if isinstance(key, str) and len(key) > limit:
            cause = (
                f"the {role} {quote(key)} has {len(key):,} characters, and the limit is "
                f"{limit:,} (max_name_length). Shorten it."
            )
            raise error_at(locate(column.first_rows()[code]), cause, LimitError)


def warn_of_look_alikes(keys: Sequence[Any], noun: str, reading: Reading) -> None:
    """Warn of distinct names that are probably meant to be one. Parts are checked together."""
    if reading.part is not None or str not in (types := set(map(type, keys))):
        return
    texts = keys if types == {str} else [key for key in keys if type(key) is str]
    joined = "\0".join(texts)
    # Most files show at once that only case could differ, which is quick to fold.
    signs = ("  ", ".0", ".\0", ",", "'")
    if joined.isascii() and not (joined.endswith(".") or any(sign in joined for sign in signs)):
        if joined in (lowered := joined.lower(), joined.upper()):
            return
        folded = lowered.split("\0")
    else:
        folded = list(map(fold_name, texts))
    if len(set(folded)) == len(folded):
        return
    first: dict[str, str] = {}
    twins = [
        (first[fold], text)
        for fold, text in zip(folded, texts, strict=False)
        if first.setdefault(fold, text) != text
    ]
    by_case = [pair for pair in twins if pair[0].casefold() == pair[1].casefold()]
    by_form = [pair for pair in twins if pair[0].casefold() != pair[1].casefold()]
    for pairs, what in ((by_case, "case"), (by_form, "spacing or in how they are written")):
        if pairs:
            reading.guess(
                f"Kept apart {count_of(len(pairs), 'pair')} of {noun}s that differ only in {what}, "
                f"such as {quote(pairs[0][0])} and {quote(pairs[0][1])}."
            )


def fold_name(text: str) -> str:
    """The text without case, invisible or extra spaces, a final point and a number's formatting."""
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
    text = " ".join(text.casefold().split()).removesuffix(".")
    if _THOUSANDS.fullmatch(text):
        return re.sub(r"\D", "", text)
    return _POINT_ZERO.sub("", text) if ".0" in text else text
