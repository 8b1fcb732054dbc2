"""A list of edges, each an object or a short list, from JSON or from Python."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any

from ....errors import quote
from ....messages import mention
from ...edges.column import Column
from ...edges.fields import CONTAINERS, SAMPLES, Field, sample
from ...edges.filters.conditions import columns_in_conditions
from ...edges.roles.vocabulary import MAX_COLUMNS
from ...edges.table import EdgeTable
from ...reading import NO_LABEL, ROLES, Locator, Reading, error_at, number_in
from ...tables.matrix import is_matrix
from ...tables.table import CellTable
from ..builders.records import Record, table_of_records, with_ends

_PRICE_ITEM = 4
"""With `link_price`, a list has its price as this item, counted from 1."""
_ROWS_COMPARED_WITH_HEADER = 50
_SHAPE = 'Write it as [source, target, label] or as {"source": …, "target": …, "label": …}.'


def table_of_items(
    items: Sequence[Any], locate: Locator, reading: Reading, *, header: bool = True
) -> EdgeTable:
    """Read a list of edges. With `header`, a first list of column names is taken as such."""
    types = set(map(type, items))
    are_lists = bool(types) and types <= {list, tuple}
    if are_lists and reading.says_layout():
        return CellTable.of_values(items, locate, reading)
    if header and are_lists and len(items) == len(items[0]) and is_matrix(items, reading):
        if len(items) > len(ROLES):
            return CellTable.of_values(items, locate, reading)
        reading.guess("Took the three lists as edges, though they look like a matrix.")
    if header and are_lists and _starts_with_header(items, reading):
        reading.guess(f"Took the first edge, {quote(list(items[0]))}, as a header.")
        name, count = Counter(items[0]).most_common(1)[0]
        if count > 1:
            reading.guess(f"The header repeats {quote(name)}. Read only the last such column.")
        rows = [_under_header(items[0], item, row, locate) for row, item in enumerate(items)][1:]
        return table_of_records(rows, lambda row: locate(row + 1), reading)
    reading.check_edge_count(len(items))
    if are_lists and (table := _table_of_lists(items, locate, reading)):
        return table
    if types != {dict} or _have_nested_parts(items):
        names = _item_names(reading)
        choices = [*reading.chosen_columns(), *columns_in_conditions(reading)]
        dotted = {str(choice).partition(".")[0] for choice in choices if "." in str(choice)}
        items = [_record(item, names, dotted, row, locate) for row, item in enumerate(items)]
    return table_of_records(items, locate, reading)


def _have_nested_parts(items: Sequence[Record]) -> bool:
    """Whether any edge holds its attributes, or a whole node, in an object."""
    keys = set().union(*items).intersection((*CONTAINERS, "source", "target"))
    return any(dict in set(map(type, map(dict.get, items, repeat(key)))) for key in keys)


def is_header(row: Sequence[Any], reading: Reading) -> bool:
    """Whether a list starts with the names of the ends, as the first row of a table does."""
    names = [cell.strip().casefold() if isinstance(cell, str) else None for cell in row]
    has_member = (member := reading.given("member")) and str(member).casefold() in names
    return bool(has_member) or names[:2] in (["source", "target"], ["from", "to"])


def _starts_with_header(items: Sequence[Any], reading: Reading) -> bool:
    """Whether the first list is a header. If another list repeats a name, `source` is a node."""
    first, others = items[0], items[1:_ROWS_COMPARED_WITH_HEADER]
    if not (others and is_header(first, reading) and all(isinstance(cell, str) for cell in first)):
        return False
    return not any(isinstance(cell, str) and cell in first for item in others for cell in item)


def _under_header(header: Sequence[str], item: Sequence[Any], row: int, locate: Locator) -> Record:
    if len(item) != len(header):
        cause = f"the edge is a list of {len(item):,}, and the header of {len(header)}. Correct it."
        raise error_at(locate(row), cause)
    return dict(zip(header, item, strict=True))


def _item_names(reading: Reading) -> list[str]:
    """Names for the items of an edge that is a list: whatever the options call their roles."""
    source, target, label = reading.role_names()
    if source == target:
        source, target = ROLES[:2]
    names = [source, target, "label" if label.casefold() == NO_LABEL else label]
    price = reading.given("link_price")
    if price is not None and number_in(price) in (None, _PRICE_ITEM) and price not in names:
        names.append(str(price))
    return names


def _table_of_lists(items: Sequence[Any], locate: Locator, reading: Reading) -> EdgeTable | None:
    """Read lists of one length: `[source, target, label]`, or any that options name by number."""
    width = len(items[0])
    if width < 2 or set(map(len, items)) != {width}:
        return None

    def read_columns(fields: Sequence[Field]) -> Iterator[Column]:
        for field in fields:
            cells = map(itemgetter(table.fields.index(field)), items)
            yield Column.of_values(list(cells), reading.own_objects)

    names = _item_names(reading)
    choices = reading.chosen_columns(with_price=width != len(names))
    by_number = any(number_in(choice) is not None for choice in choices)
    if not by_number and (width > len(names) or dict in set(map(type, map(itemgetter(-1), items)))):
        return None
    names = [""] * min(width, MAX_COLUMNS) if by_number else names[:width]
    fields = [
        Field(name, sample(map(itemgetter(index), items[:SAMPLES])), index + 1)
        for index, name in enumerate(names)
    ]
    table = EdgeTable(fields, read_columns, locate, "objects" if reading.own_objects else "typed")
    if not by_number:
        table.ends, table.label = (fields[0], fields[1]), fields[2] if width >= 3 else None
        if width >= 3 and names[2] != "label":
            cause = ": the edges are lists, whose third item is the label."
            reading.warn("Ignored " + mention("label", names[2]) + cause)
    return table


def _flattened(edge: Mapping[Any, Any], dotted: set[str]) -> Record:
    """An edge's own keys, with those of the object that holds its attributes."""
    containers = [key for key in CONTAINERS if type(edge.get(key)) is dict]
    own = {key: value for key, value in edge.items() if key not in containers}
    record = {key: value for name in containers for key, value in edge[name].items()} | own
    for name in containers:  # An attribute may be called like one of the edge's own keys.
        for key in own.keys() & edge[name].keys():
            if str(edge[name][key]) != str(own[key]):
                record[f"{name}.{key}"] = edge[name][key]
    for end in ("source", "target"):  # D3 replaces the ends by their nodes as it draws.
        if type(node := record.get(end)) is dict:
            record[end] = node.get("id", node.get("name", node))
            if end in dotted and record[end] is not node:
                record |= {f"{end}.{key}": value for key, value in node.items()}
    return record


def _record(item: Any, names: Sequence[str], dotted: set[str], row: int, locate: Locator) -> Record:
    """An edge of any shape as a mapping. `dotted` are the objects into which options reach."""
    if isinstance(item, Mapping):
        return _flattened(item, dotted)
    if not isinstance(item, Sequence) or isinstance(item, str | bytes):
        raise error_at(locate(row), f"the edge is neither a list nor an object. {_SHAPE}")
    # NetworkX ends an edge with its attributes, after the key if it is from a multigraph.
    if len(item) in (3, 4) and isinstance(item[-1], Mapping):
        return with_ends(item[-1], item[0], item[1])
    if not 2 <= len(item) <= len(names):
        raise error_at(locate(row), f"the edge is a list of {len(item):,}. {_SHAPE}")
    return dict(zip(names, item, strict=False))
