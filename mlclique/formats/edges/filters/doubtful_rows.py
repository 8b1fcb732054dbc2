"""Warns of rows that count as edges, though a cell suggests that there is no link."""

import re
from collections.abc import Sequence

import numpy as np

from ....errors import quote
from ....graph import count_of
from ...reading import Reading, in_words
from ..cells.missing import UNCALCULATED, is_blank, is_placeholder
from ..cells.numbers import numbers_in, without_unit
from ..column import Column, Mask
from ..fields import MAX_ADVISED_LENGTH, Field, listed, shown
from ..roles import vocabulary
from ..table import EdgeRows, EdgeTable
from .conditions import Condition, where_with

_MAX_COLUMNS_CHECKED = 20
_MAX_WORDS_ADVISED = 4
_DIGIT = re.compile(r"\d")
_WORD = re.compile(r"[^\W\d]\D*|#[A-Z/!?0]+|\?+")


def warn_of_doubtful_rows(
    edges: EdgeRows,
    others: Sequence[Field],
    conditions: Sequence[Condition],
    table: EdgeTable,
    reading: Reading,
) -> None:
    """Look for weights of 0, and for words among numbers, in the columns that have no role."""
    settled = {condition.field for condition in conditions if _settles_doubt(condition)}
    fields = [f for f in others if f not in settled and _holds_amounts(f)][:_MAX_COLUMNS_CHECKED]
    for field, whole in zip(fields, table.load(fields), strict=True):
        column = whole.take(edges.rows)
        floats = numbers_in(without_unit(column.values)[0], table.stored_numbers)[0].floats
        # Without a header, one number beside the ends and the label is a weight by custom.
        if vocabulary.names_a_weight(field.name) or (not field.name and len(others) == 1):
            _warn_of_zeros(field, (floats == 0)[column.codes], edges, reading)
        _warn_of_words(field, column, np.isnan(floats), edges, reading)


def warn_of_placeholder_labels(edges: EdgeRows, field: Field, reading: Reading) -> None:
    """Warn of labels such as `N/A`, which would link their rows as a real label does."""
    labels = edges.labels
    if not labels or "+" in labels.values:  # Beside a plus, a dash is a sign.
        return
    if len(rows := labels.rows_where(is_placeholder)):
        texts = [text.strip() for text in labels.take(rows).compact().values[:_MAX_WORDS_ADVISED]]
        reading.guess(
            f"Took the placeholder {quote(texts[0])} as a label ({in_words(edges.locate(rows[0]))})"
            f". To drop the {count_of(len(rows), 'row')} with such a label, set "
            + (where_with([f"{field.option} != {text}" for text in texts], reading) + ".")
        )


def _settles_doubt(condition: Condition) -> bool:
    """Whether the condition has already decided on words and zeros in its column."""
    if condition.operator in ("<", "<="):
        return not vocabulary.names_a_weight(condition.field.name)
    return condition.operator != "!="


def _holds_amounts(field: Field) -> bool:
    """Whether the field is named as an amount is, or has numbers that are no ids."""
    if len(field.name) > MAX_ADVISED_LENGTH:
        return False
    if vocabulary.names_an_amount(field.name):
        return any(map(_DIGIT.search, field.samples))
    if vocabulary.names_an_id(field.name) or vocabulary.is_measure(field.name, ["text"]):
        return False
    numbers = sum(vocabulary.are_numbers([value]) for value in field.samples)
    return 2 * numbers >= len(field.samples) > 0


def _warn_of_zeros(field: Field, zeros: Mask, edges: EdgeRows, reading: Reading) -> None:
    if count := int(zeros.sum()):
        reading.guess(
            f"Took as edges {count_of(count, 'row')} with 0 in {_column(field)}, from "
            f"{in_words(edges.locate(int(zeros.argmax())))} on. To drop such rows, set "
            + (where_with([f"{field.option} != 0"], reading) + ".")
        )


def _warn_of_words(
    field: Field, column: Column, is_no_number: Mask, edges: EdgeRows, reading: Reading
) -> None:
    uses = np.bincount(column.codes, minlength=len(column.values))
    codes = np.flatnonzero(is_no_number & (uses > 0)).tolist()
    others = [code for code in codes if not is_blank(column.values[code])]
    words = [code for code in others if _is_word(column.values[code])]
    if not words:
        return
    count = int(uses[words].sum())
    # Under any other name, it may as well be a column of codes, of which some are numbers.
    is_of_numbers = len(words) == len(others) and uses[~is_no_number].sum() > count
    if not (vocabulary.names_an_amount(field.name) or is_of_numbers):
        return
    texts = [column.values[code].strip() for code in words]
    conditions = [f"{field.option} != {text}" for text in texts]
    if len(conditions) > _MAX_WORDS_ADVISED:
        conditions = [f"{field.option} >= 0"]
    first = int(np.isin(column.codes, words).argmax())
    what = quote(texts[0]) if len(texts) == 1 else f"words ({listed(texts, 3)})"
    reading.guess(
        f"Took as edges {count_of(count, 'row')} with {what} in place of a number in "
        f"{_column(field)}, from {in_words(edges.locate(first))} on. To drop such rows, set "
        + (where_with(conditions, reading) + ".")
    )


def _is_word(value: object) -> bool:
    if not isinstance(value, str) or len(value) > MAX_ADVISED_LENGTH or value == UNCALCULATED:
        return False
    return is_placeholder(value) or bool(_WORD.fullmatch(value.strip()))


def _column(field: Field) -> str:
    return f"column {field.option}" if isinstance(field.option, int) else shown(field.option)
