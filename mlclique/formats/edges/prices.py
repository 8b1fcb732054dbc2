"""The option `link_price`: a column's cells as exact prices."""

from dataclasses import dataclass
from typing import Any, NoReturn, Self

import numpy as np

from ...errors import MAX_FAULTS, quote
from ...graph import PRICE_SCALE
from ...messages import mention
from ...options import MAX_AMOUNT, PRICE_DECIMALS
from ..reading import Locator, error_at, errors_at
from .cells.missing import UNCALCULATED, UNCALCULATED_CAUSE, is_blank
from .cells.numbers import Floats, numbers_in, unclear_mark
from .column import Column, Mask, Rows, cell_in_words
from .fields import Field, shown
from .table import EdgeRows, EdgeTable

_NOISE = 1e-14
"""A relative error below this comes from floating point, as in 0.1 + 0.2, and is rounded away."""


@dataclass(frozen=True)
class PriceColumn:
    """A column of prices. Its decimal mark is decided by all its cells, also of dropped rows."""

    field: Field
    cells: Column
    readings: list[Floats]
    """The distinct cells as numbers: one way, or two if the decimal mark is in doubt."""

    @classmethod
    def of(cls, field: Field, table: EdgeTable) -> Self:
        (cells,) = table.load([field])
        readings = numbers_in(cells.values, table.stored_numbers)
        floats = [numbers.floats for numbers in readings]
        if table.cells == "objects":
            floats = list(map(_without_single_precision_noise, floats))
        return cls(field, cells, floats)

    def are_numbers(self, rows: Rows) -> Mask:
        """Whether each of these rows has a number, under either decimal mark.

        A formula without its value counts as one, so that it is refused and not dropped.
        """
        is_number = ~(np.isnan(self.readings[0]) & np.isnan(self.readings[-1]))
        if UNCALCULATED in self.cells.values:
            is_number[self.cells.values.index(UNCALCULATED)] = True
        found: Mask = is_number[self.cells.codes[rows]]
        return found

    def of_edges(self, edges: EdgeRows) -> Floats:
        """Each edge's price. Raises for the rows that have none."""
        advice = "Correct it, or drop such rows with " + mention("skip_incomplete", True) + "."
        return self.of_rows(edges.rows, edges.locate, advice)

    def of_rows(self, rows: Rows, locate: Locator, advice: str) -> Floats:
        """The prices in these rows. `advice` is the way out where a cell is no number."""
        cells = self.cells.take(rows)
        one, other = self.readings[0][cells.codes], self.readings[-1][cells.codes]
        if missing := _first_few(np.isnan(one) & np.isnan(other)):
            raise errors_at((locate(row), self._no_number(cells[row], advice)) for row in missing)
        if doubtful := _first_few(one != other):
            raise error_at(locate(doubtful[0]), unclear_mark(cells[doubtful[0]], self._name))

        def refuse(wrong: Mask, cause: str) -> NoReturn:
            raise errors_at(
                (locate(row), f"the price {quote(cells[row])} {cause}") for row in _first_few(wrong)
            )

        if (outside := (one < 0) | (one > MAX_AMOUNT)).any():
            refuse(outside, f"is not from 0 to {MAX_AMOUNT:,}. Correct it.")
        prices: Floats = np.rint(one * PRICE_SCALE) / PRICE_SCALE
        if (too_fine := np.abs(prices - one) > _NOISE * np.maximum(one, 1)).any():
            refuse(too_fine, f"has more than {PRICE_DECIMALS} decimals. Round the column.")
        return prices

    @property
    def _name(self) -> str:
        kind = "column" if self.field.number else "attribute"
        return f"the {kind} {shown(self.field.option)}"

    def _no_number(self, cell: Any, advice: str) -> str:
        if cell == UNCALCULATED:
            return UNCALCULATED_CAUSE
        if is_blank(cell):
            return f"there is no price in {self._name}. " + advice
        cause = f"the price in {self._name} is {cell_in_words(cell)}, which is no number. "
        if isinstance(cell, str) and any(map(str.isdigit, cell)):
            return cause + "Leave only the number, without a currency or a unit."
        return cause + advice


def _without_single_precision_noise(floats: Floats) -> Floats:
    """The numbers as a frame of 32-bit floats shows them: 12.1 for 12.100000381469727."""
    with np.errstate(over="ignore", invalid="ignore"):
        singles = floats.astype(np.float32)
        is_noisy = (singles == floats) & (floats.round(PRICE_DECIMALS) != floats)
    cleaned = floats.copy()
    cleaned[is_noisy] = singles[is_noisy].astype(str).astype(float)
    return cleaned


def _first_few(wrong: Mask) -> list[int]:
    """As many of the marked rows as an error lists."""
    return list(map(int, np.flatnonzero(wrong)[:MAX_FAULTS]))
