"""A column of values, each distinct one kept once.

All work on a name (trimming, checks, comparison) is then done once, however many edges have it.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..graph import Ids

# With three zeros, as in 12.000, the point may as well mark thousands.
_WHOLE = re.compile(r"(-?(0|[1-9][0-9]*)[.,](?!000$)0+)?")


@dataclass(frozen=True)
class Column:
    """Row `i` holds `values[codes[i]]`. Values stand in the order in which they first appear."""

    values: list[Any]
    codes: Ids

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Column":
        coder = Coder()
        coder.add(cells)
        return coder.column()

    def first_rows(self) -> NDArray[np.intp]:
        """The row in which each value first appears."""
        return np.flatnonzero(np.diff(np.maximum.accumulate(self.codes), prepend=-1))

    def rows_with(self, codes: Sequence[int]) -> NDArray[np.intp]:
        return np.flatnonzero(np.isin(self.codes, codes))

    def as_text(self) -> Self:
        """Cells of a text file: trimmed, and `12.0` as `12` where all are written that way."""
        values = list(map(str.strip, self.values))
        if all(map(_WHOLE.fullmatch, values)):
            values = [re.split("[.,]", value)[0] for value in values]
        elif not all(map(str.isascii, values)):
            values = [unicodedata.normalize("NFC", value) for value in values]
        return type(self)(values, self.codes)


class Coder:
    """Builds a column from batches of cells, with no Python code run per cell."""

    def __init__(self) -> None:
        self._codes: defaultdict[Any, int] = defaultdict(count().__next__)
        self._batches = [np.empty(0, np.int32)]

    def add(self, cells: Iterable[Any]) -> None:
        self._batches.append(np.fromiter(map(self._codes.__getitem__, cells), np.int32))

    def column(self) -> Column:
        return Column(list(self._codes), np.concatenate(self._batches))
