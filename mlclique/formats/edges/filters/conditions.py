"""The option `where`: parses a condition, and finds the rows that meet it. Nothing is evaluated."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import compress

import numpy as np

from ....errors import OptionError, ParseError, quote
from ....messages import Message, mention, nearest
from ....names import key_of, keys_of
from ...reading import Reading, error_at
from ..cells.missing import UNCALCULATED, UNCALCULATED_CAUSE
from ..cells.numbers import Numbers, number_of, numbers_in, unclear_mark, without_unit
from ..column import Column, Mask, NotAName
from ..fields import MAX_ADVISED_LENGTH, Field, find, matches, shown
from ..name_checks import fold_name
from ..table import EdgeRows, EdgeTable

_OPERATOR = re.compile(r"[<>!=]=|=[<>]|<>|[<>=≠≤≥]")
_SIGNS = {"=": [0], "!=": [0], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1]}
"""The outcomes of a comparison that each operator looks for. `!=` is `=`, negated."""
_MISSPELT = {"==": "=", "<>": "!=", "≠": "!=", "=<": "<=", "≤": "<=", "=>": ">=", "≥": ">="}
_QUOTED = re.compile(r"""(["'])(.*)\1""", re.DOTALL)
_COMPOUND = re.compile(r"(?i)\s(and|or|&&?|\|\|?)\s.*[<>=]")
_MAX_COMPARED = 1000


@dataclass(frozen=True)
class Condition:
    """One item of `where`. `index` is its place in that list."""

    index: int
    text: str
    field: Field
    operator: str
    value: str

    @property
    def is_equality(self) -> bool:
        """Whether it also compares cells that are no numbers."""
        return self.operator in ("=", "!=")


def columns_in_conditions(reading: Reading) -> list[str]:
    """The names that the conditions seem to start with, before the table's are known."""
    return [_OPERATOR.split(text)[0].strip() for text in reading.options.where or ()]


def parse_conditions(fields: Sequence[Field], reading: Reading) -> list[Condition]:
    """The conditions of `where`, each with its field."""
    return [_parse(index, text, fields) for index, text in enumerate(reading.options.where or ())]


def where_with(texts: Sequence[str], reading: Reading) -> Message:
    """Advice to add these conditions. It repeats those that were given, which it would replace."""
    return mention("where", [*(reading.options.where or ()), *texts])


def _parse(index: int, text: str, fields: Sequence[Field]) -> Condition:
    def refusal(cause: str) -> OptionError:
        return OptionError.about(("where", index), f"is {quote(text)}, {cause}")

    splits = [
        (column, found[0], text[found.end() :].strip())
        for found in _OPERATOR.finditer(text)
        if (column := text[: found.start()].strip())
    ]
    if not splits:
        raise refusal("and must be a column, one of = != < <= > >=, and a value: status = active.")
    # A column's own name may hold an operator, as `loss <1%` does.
    column, operator, value = next((s for s in splits if matches(fields, s[0])), splits[0])
    if not matches(fields, column) and (quoted := _QUOTED.fullmatch(column)):
        column = quoted[2]
    if operator in _MISSPELT:
        raise refusal(f"which has no operator {operator}. Write {_MISSPELT[operator]}.")
    if _COMPOUND.search(value):
        raise refusal("which looks like several conditions. Give each apart: all must hold.")
    condition = Condition(index, text, find(fields, "where", column), operator, value)
    if not condition.is_equality and _number_in(value) is None:
        raise refusal(f"but {operator} needs a number, written with a point, such as 1200.5.")
    return condition


def _number_in(value: str) -> Decimal | None:
    """The condition's own number, in which a comma could be misread."""
    return None if "," in value else number_of(value)


def meets(condition: Condition, edges: EdgeRows, table: EdgeTable, reading: Reading) -> Mask:
    """Whether each edge's row meets the condition."""
    column = table.cells_of(condition.field, edges).with_flags_as_text()
    _refuse_incomparable(condition, column, edges)
    number = _number_in(condition.value)
    if number is None:
        holds = _equal_as_names(column, condition.value)
        _warn_of_near_misses(condition, holds, column, reading)
    else:
        values = without_unit(column.values)[0]
        readings = numbers_in(values, table.stored_numbers, reading.options.decimal)
        holds = _compared_as_numbers(condition, number, readings, column, edges)
        if not condition.is_equality:
            _warn_of_non_numbers(condition, readings[0], column, reading)
    return (~holds if condition.operator == "!=" else holds)[column.codes]


def _refuse_incomparable(condition: Condition, column: Column, edges: EdgeRows) -> None:
    if not column.has_non_names and UNCALCULATED not in column.values:
        return
    rows = column.rows_where(lambda value: type(value) is NotAName or value == UNCALCULATED)
    if not len(rows):
        return
    if (value := column[rows[0]]) == UNCALCULATED:
        raise error_at(edges.locate(rows[0]), UNCALCULATED_CAUSE, ParseError)
    cause = f"{shown(condition.field.option)} is {value.kind}, and " + mention("where")
    raise error_at(edges.locate(rows[0]), cause + " compares single values. Choose another column.")


def _equal_as_names(column: Column, value: str) -> Mask:
    """Which of the column's values are this one, with or without the quotes around it."""
    wanted = {key_of(value)}
    if quoted := _QUOTED.fullmatch(value):
        wanted.add(key_of(quoted[2]))
    if value.casefold() in ("true", "false"):  # Each program has its own case for these.
        wanted |= {value.lower(), value.upper(), value.title()}
    keys = ("" if key is None else str(key) for key in keys_of(column.values))
    return np.fromiter(map(wanted.__contains__, keys), bool, len(column.values))


def _compared_as_numbers(
    condition: Condition,
    number: Decimal,
    readings: Sequence[Numbers],
    column: Column,
    edges: EdgeRows,
) -> Mask:
    """Which of the column's values meet the condition. Raises if the decimal mark would decide."""
    signs = _SIGNS[condition.operator]
    outcomes = [np.isin(numbers.compared_to(number), signs) for numbers in readings]
    if len(doubtful := np.flatnonzero((outcomes[0] != outcomes[-1])[column.codes])):
        name = f"the column {shown(condition.field.option)}"
        raise error_at(edges.locate(doubtful[0]), unclear_mark(column[doubtful[0]], name))
    return outcomes[0]


def _warn_of_non_numbers(
    condition: Condition, numbers: Numbers, column: Column, reading: Reading
) -> None:
    """Warn of cells such as `12 ms` or `$900`, which the user may take to be numbers."""
    unread = (str(column.values[code]) for code in np.flatnonzero(np.isnan(numbers.floats)))
    texts = (text for text in unread if number_of(text, ",") is None and number_of(text) is None)
    if example := next((text for text in texts if re.search(r"\d", text)), None):
        reading.guess(
            f"Cells such as {quote(example)} are no numbers, so they fail {quote(condition.text)}. "
            "To compare them, leave only the number in each."
        )


def _warn_of_near_misses(
    condition: Condition, are_equal: Mask, column: Column, reading: Reading
) -> None:
    """Warn of cells that were likely meant to equal the value, such as `Active` for `active`."""
    others = compress(column.values[:_MAX_COMPARED], (~are_equal[:_MAX_COMPARED]).tolist())
    texts = [text for text in others if isinstance(text, str) and len(text) <= MAX_ADVISED_LENGTH]
    value, name = quote(condition.value), shown(condition.field.option)
    if not are_equal.any():
        if guess := nearest(condition.value, texts):
            reading.guess(f"No row has {value} in {name}. Did you mean {quote(guess)}?")
    elif twins := [text for text in texts if fold_name(text) == fold_name(condition.value)]:
        reading.guess(f"Took {quote(twins[0])} in {name} to differ from {value}.")
