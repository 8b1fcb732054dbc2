"""A column of values, each distinct one kept once.

All work on a name (trimming, checks, comparison) is then done once, however many edges have it.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, count
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...errors import quote
from ...graph import Ids
from ...names import PLAIN_TYPES, POINT_ZERO, without_point_zero
from .cells.missing import is_blank, is_missing, which_are_missing
from .factorize import Packed, factorize, pack_texts, side_by_side, unpack_texts

Rows = NDArray[np.intp]
"""The indices of some rows."""
Mask = NDArray[np.bool_]
"""A yes or no for each row."""

# Exporters write ="007" to keep a spreadsheet from dropping the zeros.
_PROTECTED = re.compile(r'\A="([^"]*)"\Z')
_MIN_CELLS_FOR_NUMPY = 1000
_KINDS = {bool: "true or false", list: "a list", dict: "an object", set: "a set"}
_KINDS[tuple] = "given more than once"  # No document has tuples, so readers use them for that.


@dataclass(frozen=True)
class NotAName:
    """Stands in a column for a cell that can't be an id or a label, such as a JSON object."""

    kind: str
    content: bool | tuple[Hashable, ...] | None = None
    """A flag's truth, or a list's items: these can still meet a condition, or be several labels."""


@dataclass(frozen=True)
class Column:
    """Row `i` holds `values[codes[i]]`. A new column has its values in order of appearance."""

    values: list[Any]
    codes: Ids

    @classmethod
    def of(cls, cells: Iterable[Hashable]) -> Self:
        """A column of any hashable cells."""
        if isinstance(cells, list) and (column := cls._of_one_type(cells)):
            return column
        numbers: defaultdict[Any, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(numbers.__getitem__, cells), np.int32)
        return cls(list(numbers), codes)

    @classmethod
    def of_values(cls, cells: list[Any], own_objects: bool) -> Self:
        """A column of a document's values or a caller's objects. A missing one becomes None."""
        if column := cls._of_one_type(cells):
            return column
        if own_objects:
            try:
                column = cls.of(iter(cells))
            except TypeError:
                column = cls.of(map(_hashable, cells))
            return column.mapped(lambda value: None if _is_nan(value) else value)
        if set(map(type, cells)) <= PLAIN_TYPES | {type(None)}:
            return cls.of(iter(cells))
        return cls.of(map(_plain, cells))

    @classmethod
    def of_integers(cls, cells: NDArray[np.int64]) -> Self:
        """A column of an array's integers."""
        firsts, codes = factorize(cells.view(np.uint64)[None])
        return cls(cells[firsts].tolist(), codes)

    @classmethod
    def _of_one_type(cls, cells: list[Any]) -> Self | None:
        """The quick way, for many cells that are all short texts or all integers."""
        if len(cells) < _MIN_CELLS_FOR_NUMPY:
            return None
        try:
            if type(cells[0]) is int and set(map(type, cells)) == {int}:
                return cls.of_integers(np.fromiter(cells, np.int64, len(cells)))
            packed = pack_texts("\0".join(cells).encode() + b"\0", len(cells))
        except (TypeError, OverflowError, UnicodeError):
            return None
        if packed is None:
            return None
        firsts, codes = factorize(packed)
        return cls(list(map(cells.__getitem__, firsts.tolist())), codes)

    def __getitem__(self, row: int) -> Any:
        return self.values[self.codes[row]]

    @cached_property
    def missing(self) -> Mask:
        """Whether each row's cell is blank or a placeholder."""
        return which_are_missing(self.values)[self.codes]

    @cached_property
    def has_non_names(self) -> bool:
        """Whether any value is a `NotAName`."""
        return NotAName in set(map(type, self.values))

    def first_rows(self) -> Rows:
        """The row in which each value first appears, or the number of rows if it is in none."""
        firsts = np.full(len(self.values), len(self.codes))
        np.minimum.at(firsts, self.codes, np.arange(len(self.codes)))
        return firsts

    def mask(self, test: Callable[[Any], object]) -> Mask:
        """Whether each row's value passes the test, which runs once for each distinct value."""
        return np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))[self.codes]

    def rows_where(self, test: Callable[[Any], object]) -> Rows:
        """The rows whose value passes the test."""
        return np.flatnonzero(self.mask(test))

    def mapped(self, change: Callable[[Any], Any]) -> Self:
        """The column with each value changed. Values that become equal are not merged."""
        return type(self)(list(map(change, self.values)), self.codes)

    def merged(self) -> Self:
        """The same rows, with equal values as one."""
        return self.of(self.values).take(self.codes)

    def filled_down(self) -> Self:
        """The column with the cell above in each that is blank."""
        rows = np.where(self.mask(is_blank), 0, np.arange(len(self.codes)))
        return self.take(np.maximum.accumulate(rows)).compact()

    def take(self, rows: Rows | Ids) -> Self:
        """Only these rows, with all of the values."""
        return type(self)(self.values, self.codes[rows])

    def compact(self) -> Self:
        """The same rows, without the values that none of them has."""
        used = self.of_integers(self.codes.astype(np.int64))
        return used.mapped(self.values.__getitem__)

    def without_unused(self, test: Callable[[Any], object]) -> Self:
        """The same rows, without the values that none of them has and that pass the test."""
        kept = np.bincount(self.codes, minlength=len(self.values)) > 0
        unused = np.flatnonzero(~kept)
        kept[unused] = [not test(self.values[code]) for code in unused.tolist()]
        if kept.all():
            return self
        codes = np.cumsum(kept, dtype=np.int32) - 1
        return type(self)(list(compress(self.values, kept.tolist())), codes[self.codes])

    def with_flags_as_text(self) -> Self:
        """The column with a document's `true` and `false` as those words."""
        if not self.has_non_names:
            return self
        words = {_not_a_name(True): "true", _not_a_name(False): "false"}
        return self.mapped(lambda value: words.get(value, value))

    def trimmed(self) -> Self:
        """The texts without outer spaces or a spreadsheet's `="…"`, and with accents composed."""
        values = list(map(str.strip, self.values))
        joined = "".join(values)
        if '="' in joined:
            values = [_PROTECTED.sub(r"\1", value).strip() for value in values]
        if not joined.isascii():
            values = [unicodedata.normalize("NFC", value) for value in values]
        return type(self)(values, self.codes)

    def with_whole_numbers(self) -> Self:
        """Texts with `12.0` as `12`, if all that are not missing are written that way."""
        all_decimal = all(POINT_ZERO.fullmatch(text) or is_missing(text) for text in self.values)
        return self.mapped(without_point_zero) if all_decimal else self


class TextCells:
    """Builds a column from batches of texts without a zero byte, and keeps no object per cell."""

    def __init__(self) -> None:
        self._packed: list[Packed] = []
        self._batches: list[bytes] = []
        self._count = 0

    def add(self, cells: Iterable[str], count: int) -> None:
        """Append a batch of `count` cells."""
        if count:
            self._batches.append("\0".join(cells).encode())
            self._count += count

    def add_packed(self, cells: Packed) -> None:
        """Append cells that are packed already. These come before any others."""
        self._packed.append(cells[: max(1, int(cells.any(axis=1).sum()))].copy())

    def column(self) -> Column:
        """All cells so far."""
        rest = pack_texts(b"\0".join([*self._batches, b""]), self._count)
        if rest is None or (packed := side_by_side([*self._packed, rest])) is None:
            texts = (batch.decode().split("\0") for batch in self._batches)
            return Column.of(chain.from_iterable(chain(map(unpack_texts, self._packed), texts)))
        firsts, codes = factorize(packed)
        return Column(unpack_texts(packed[:, firsts]), codes)


def cell_in_words(cell: object) -> str:
    """A cell for a message: its value in quotes, or else its kind, such as `a list`."""
    return cell.kind if isinstance(cell, NotAName) else quote(cell)


def _not_a_name(value: Any) -> NotAName:
    kind = _KINDS.get(type(value)) or repr(type(value).__name__)
    return NotAName(kind, value if type(value) is bool else None)


def _plain(value: Any, is_item: bool = False) -> Any:
    """A document's value as a cell. `is_item` says that it stands in a list."""
    if value is None or type(value) in PLAIN_TYPES:
        return value
    if type(value) is list and not is_item:
        return NotAName(_KINDS[list], tuple(_plain(item, is_item=True) for item in value))
    return _not_a_name(value)


def _hashable(value: Any, is_item: bool = False) -> Any:
    """A caller's object as a cell. A tuple is one name, and a list, a set or an array several."""
    try:
        hash(value)
    except TypeError:
        items = value.tolist() if isinstance(value, np.ndarray) else value
        if is_item or not isinstance(items, list | set):
            return _not_a_name(value)
        cells = [_hashable(item, is_item=True) for item in items]
        cells = sorted(cells, key=str) if isinstance(items, set) else cells
        return NotAName(_KINDS[list], tuple(cell for cell in cells if not _is_nan(cell)))
    return value


def _is_nan(value: Any) -> bool:
    try:
        return bool(value != value)
    except TypeError:  # The NA of pandas is not even unequal to itself.
        return True
