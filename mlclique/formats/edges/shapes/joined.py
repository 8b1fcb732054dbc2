"""Cells that hold both ends, with `ends_separator`, or several labels, with `label_separator`."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from ....errors import quote
from ....messages import mention
from ...reading import Reading, errors_at
from ..cells.missing import is_blank
from ..column import Column, NotAName
from ..table import EdgeRows

# A form, curl and a shell each lose some of these characters, so they have names too.
_NAMED = {"comma": ",", "semicolon": ";", "bar": "|", "pipe": "|", "space": " ", "slash": "/"}
_NAMED |= {"tab": "\t", "\\t": "\t", "newline": "\n", "\\n": "\n"}
_SURE_SEPARATORS = (";", "|")
_POSSIBLE_SEPARATORS = ("\n", ",", "/", "+", "&", " and ")
"""These are common inside one name too, so they count only between parts that are labels."""
_LEGAL_FORM = re.compile(r"(?i)(inc|ltd|llc|llp|l\.?p|plc|co|corp|gmbh|ag|s\.?[al]|[bn]\.?v)\.?")
_ITEM = r"""(?:'([^'\\]*+)'|"([^"\\]*+)")"""
_PRINTED_LIST = re.compile(rf"\[ *{_ITEM}(?: *, *{_ITEM})*+ *\]")
"""A list as Python or JSON prints it, which is how pandas saves one in a cell."""
_MAX_LABELS_JUDGED = 10_000


def split_ends(edges: EdgeRows, given: str) -> EdgeRows:
    """The edges with the two halves of each source as their ends."""
    separator, cells = _NAMED.get(given.casefold(), given), edges.sources
    texts = cells.mapped(lambda cell: cell if isinstance(cell, str) else "")
    halves = texts.mapped(lambda text: [*map(str.strip, text.split(separator, 2)), ""])
    if len(rows := halves.rows_where(lambda parts: len(parts) > 3)):
        cause = f"holds {quote(separator)} more than once, so its two ends can't be told apart."
        raise errors_at((edges.locate(row), f"{quote(cells[row])} {cause}") for row in rows)
    sources, targets = (halves.mapped(itemgetter(half)).merged() for half in (0, 1))
    return replace(edges, sources=sources, targets=targets)


def split_labels(edges: EdgeRows, reading: Reading) -> EdgeRows:
    """An edge for each label of each row. A row with no label at all stays, as one edge."""
    if not (column := edges.labels):
        return edges
    given = reading.options.label_separator
    separator = _NAMED.get(given.casefold(), given) if given else None
    if not separator:
        _warn_of_joined_labels(column.values[:_MAX_LABELS_JUDGED], reading)
        if not column.has_non_names:
            return edges
    else:  # Splitting takes many times the memory of the text.
        texts = (value for value in column.values if isinstance(value, str))
        reading.check_edge_count(sum(text.count(separator) for text in texts) // 2)
    parts = [_labels_in(value, separator) or [""] for value in column.values]
    sizes = np.fromiter(map(len, parts), np.int64, len(parts))
    counts = sizes[column.codes]
    reading.check_edge_count(int(counts.sum()))
    labels = Column.of(label for part in parts for label in part)
    rows = np.repeat(np.arange(len(counts)), counts)
    place_in_cell = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    first_of_cell = (np.cumsum(sizes) - sizes)[column.codes[rows]]
    return replace(edges.take(rows), labels=labels.take(first_of_cell + place_in_cell))


def _labels_in(cell: Any, separator: str | None) -> list[Any]:
    """The distinct labels of a cell that are not blank."""
    is_list = type(cell) is NotAName and isinstance(cell.content, tuple)
    labels: list[Any] = []
    for item in cell.content if is_list else [cell]:
        if not (separator and isinstance(item, str)):
            labels.append(item)
        elif _PRINTED_LIST.fullmatch(item):
            labels += (one or other for one, other in re.findall(_ITEM, item))
        else:
            labels += map(str.strip, item.split(separator))
    return [label for label in dict.fromkeys(labels) if not is_blank(label)]


def _warn_of_joined_labels(values: Sequence[Any], reading: Reading) -> None:
    texts = [value for value in values if isinstance(value, str)]
    for separator in (*_SURE_SEPARATORS, *_POSSIBLE_SEPARATORS):
        if joined := _joined_by(separator, texts):
            setting = mention("label_separator", "newline" if separator == "\n" else separator)
            more = f" (and {len(joined) - 1:,} more like it)" if len(joined) > 1 else ""
            reading.guess(
                f"Took {quote(joined[0])} as one label{more}, though it looks like several. Set "
                + (setting + " to split it.")
            )
            return


def _joined_by(separator: str, texts: Sequence[str]) -> list[str]:
    """The labels that look like several, with this separator between them."""
    split = {
        text: parts
        for text in texts
        if separator in text
        and len(parts := [part.strip() for part in text.split(separator, 100)]) > 1
        and all(parts[:-1])  # Paths and addresses have empty parts.
    }
    if separator in _SURE_SEPARATORS:
        return list(split)
    alone = {text.strip() for text in texts}
    uses = Counter(part for parts in split.values() for part in set(parts))

    def is_several(text: str, parts: list[str]) -> bool:
        if any(map(_LEGAL_FORM.fullmatch, parts)):
            return False
        recurring = all(uses[part] > 1 for part in parts)
        return recurring or not alone.isdisjoint(parts) or bool(_PRINTED_LIST.fullmatch(text))

    return [text for text, parts in split.items() if is_several(text, parts)]
