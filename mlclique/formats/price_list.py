"""A price list, for `label_costs`: a table of labels and their prices."""

import re
from typing import Any

import numpy as np

from ..errors import GraphError, quote
from ..names import key_of
from .edges.cells.missing import is_missing
from .edges.fields import describe
from .edges.prices import PriceColumn
from .edges.table import EdgeTable
from .reading import error_at

_WITH_CURRENCY = re.compile(
    r"(AUD|CAD|CHF|CNY|DKK|EUR|GBP|INR|JPY|NOK|PLN|SEK|USD|[A-Z]{1,2}\$) ?\d"
)


def delimiter_of_prices(text: str) -> str | None:
    """A delimiter that every row has. It outranks a comma, which may then be a decimal mark."""
    rows = [line for line in text.splitlines() if line.strip() and not line.startswith("#")]
    return next((mark for mark in "\t;=" if all(mark in row for row in rows)), None)


def prices_in(table: EdgeTable) -> dict[Any, float]:
    """Each label's price, from a table that was read without a header.

    The labels are the first column, and the prices the only other that holds numbers. A first row
    with a word in that column is a header.
    """
    first, *others = [field for field in table.fields if field.samples]
    columns = [PriceColumn.of(field, table) for field in others]
    (labels,) = table.load([first])
    rows = np.arange(len(labels.codes))
    if len(columns) > 1:
        columns = [column for column in columns if column.are_numbers(rows).any()]
    if len(columns) != 1:
        raise GraphError(
            "A price list has a column of labels, and then one column of numbers. This has: "
            f"{describe([first, *others])}."
        )
    if len(rows) > 1 and _is_heading(columns[0].cells[0]):
        rows = rows[1:]
    amounts = columns[0].of_rows(rows, lambda at: table.locate(int(rows[at])), "Correct it.")
    prices: dict[Any, float] = {}
    for row, price in zip(rows.tolist(), amounts.tolist(), strict=True):
        if prices.setdefault(key_of(labels[row]), price) != price:
            raise error_at(table.locate(row), f"{quote(labels[row])} has two prices. Keep one.")
    return prices


def _is_heading(cell: str) -> bool:
    """Whether it is a word such as `fee` or `Fee 2026`, and not `$900`, `EUR 900` or `TBD`."""
    if is_missing(cell) or _WITH_CURRENCY.match(cell):
        return False
    return any(map(str.isalpha, cell)) and not cell[0].isdigit()
