"""Columns of amounts, such as that of `link_price`, with their cells as exact numbers."""

from collections.abc import Container, Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np

from ...errors import MAX_FAULTS, AmbiguousGraphError, Candidate, quote
from ...graph import PRICE_SCALE, count_of
from ...options import MAX_AMOUNT, PRICE_DECIMALS
from ..reading import Locator, Reading, error_at, errors_at, in_words
from .cells.missing import UNCALCULATED, UNCALCULATED_CAUSE, is_blank
from .cells.numbers import Floats, is_amount, numbers_in, unclear_mark, without_unit
from .column import Column, Mask, Rows, cell_in_words
from .fields import Field, shown

_NOISE = 1e-14
"""A relative error below this comes from floating point, as in 0.1 + 0.2, and needs no warning."""


class PriceColumn:
    """Columns of prices, one below the other. All their cells decide the decimal mark together."""

    def __init__(
        self,
        fields: Sequence[Field],
        columns: Sequence[Column],
        stored_numbers: Container[str],
        reading: Reading,
        *,
        is_list: bool = False,
    ) -> None:
        self._fields, self._reading, self._is_list = fields, reading, is_list
        self.height = len(columns[0].codes)
        starts = accumulate((len(column.values) for column in columns), initial=0)
        codes = [column.codes + start for column, start in zip(columns, starts, strict=False)]
        self.cells = Column(list(chain(*(c.values for c in columns))), np.concatenate(codes))
        bare, units = zip(*(without_unit(c.values, or_bare=is_list) for c in columns), strict=True)
        reading.units |= set(units) - {""}
        readings = numbers_in(list(chain(*bare)), stored_numbers, reading.options.decimal)
        self._readings = [numbers.floats for numbers in readings]
        """The distinct cells as numbers: one way, or two if the decimal mark is in doubt."""
        if reading.own_objects:
            self._readings = list(map(_without_single_precision_noise, self._readings))

    def are_numbers(self, rows: Rows) -> Mask:
        """Whether each of these rows has a number, under either decimal mark.

        A formula without its value counts as one, so that it is refused and not dropped.
        """
        is_number = ~(np.isnan(self._readings[0]) & np.isnan(self._readings[-1]))
        is_number |= [value == UNCALCULATED for value in self.cells.values]
        found: Mask = is_number[self.cells.codes[rows]]
        return found

    def of_rows(self, rows: Rows, locate: Locator, advice: str) -> Floats:
        """The prices in these rows. `advice` is the way out where a cell is no number."""
        cells = self.cells.take(rows)
        one, other = self._readings[0][cells.codes], self._readings[-1][cells.codes]
        if missing := _first_few(np.isnan(one) & np.isnan(other)):
            raise errors_at((locate(at), self._no_number(rows[at], advice)) for at in missing)
        if doubtful := _first_few(one != other):
            at = doubtful[0]
            error = error_at(locate(at), unclear_mark(cells[at], self._name(rows[at])))
            marks = [Candidate(mark, ()) for mark in ("point", "comma")]
            raise AmbiguousGraphError(error.message, ["decimal"], marks) if self._is_list else error
        if outside := _first_few((one < 0) | (one > MAX_AMOUNT)):
            cause = f"is not from 0 to {MAX_AMOUNT:,}. Correct it."
            raise errors_at((locate(at), f"{quote(cells[at])} {cause}") for at in outside)
        prices: Floats = np.rint(one * PRICE_SCALE) / PRICE_SCALE
        if len(fine := np.flatnonzero(np.abs(prices - one) > _NOISE * np.maximum(one, 1))):
            self._reading.warn(
                f"Found {count_of(len(fine), 'number')} with more than {PRICE_DECIMALS} decimals, "
                f"such as {quote(cells[fine[0]])} ({in_words(locate(fine[0]))}), and rounded each."
            )
        return prices

    def _name(self, row: int) -> str:
        field = self._fields[row // self.height]
        return f"the {'column' if field.number else 'attribute'} {shown(field.option)}"

    def _no_number(self, row: int, advice: str) -> str:
        cell: Any = self.cells[row]
        noun = "amount" if self._is_list else "price"
        if cell == UNCALCULATED:
            return UNCALCULATED_CAUSE
        if is_blank(cell):
            return f"there is no {noun} in {self._name(row)}. " + advice
        cause = f"the {noun} in {self._name(row)} is {cell_in_words(cell)}, which is no number. "
        if isinstance(cell, str) and is_amount(cell):
            return cause + "Give the whole column one decimal mark, and one currency or unit."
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
