"""Edges that are mappings of attributes, as in JSON, GraphML, GEXF, GML and NetworkX."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

from ....names import PLAIN_TYPES
from ...edges.column import Column
from ...edges.fields import MAX_ADVISED_LENGTH, SAMPLES, Field, FieldKind, sample
from ...edges.roles.label import SHADOWED
from ...edges.table import EdgeTable
from ...reading import Locator, Reading

Record = dict[Any, Any]
"""A node's or an edge's attributes by name."""

_NAME_KEYS = ("name", "label", "shared_name", "title")
_MAX_NESTING = 6


def with_ends(attributes: Mapping[Any, Any], source: Any, target: Any) -> Record:
    """An edge's record. An attribute that is itself called `source` is kept as `data.source`."""
    record = {**attributes, "source": source, "target": target}
    if len(record) < len(attributes) + 2:
        for end in attributes.keys() & {"source", "target"}:
            if str(attributes[end]) != str(record[end]):
                record[SHADOWED + end] = attributes[end]
    return record


def table_of_records(records: Sequence[Record], locate: Locator, reading: Reading) -> EdgeTable:
    """A table with a field for each attribute."""
    reading.check_edge_count(len(records))
    paths = fields_of(records, reading.own_objects)

    def read_columns(fields: Sequence[Field]) -> Iterator[Column]:
        for field in fields:
            key, *inner_keys = paths[field]
            cells = list(map(dict.get, records, repeat(key)))
            for key in inner_keys:
                cells = [_inside(cell, key) for cell in cells]
            yield Column.of_values(cells, reading.own_objects)

    if records:
        table = EdgeTable(list(paths), read_columns, locate)
    else:
        table = EdgeTable.of_columns(reading.role_names(), [Column.of([])] * 3, locate)
    table.cells = "objects" if reading.own_objects else "typed"
    return table


def fields_of(
    records: Sequence[Record], own_objects: bool = False, path: tuple[Any, ...] = ()
) -> dict[Field, tuple[Any, ...]]:
    """A field for each attribute, with the keys that lead to it in a record.

    The attributes of a nested object are named with dots, as in `start.id`. `path` leads to these
    records, if they are nested themselves.
    """
    values = _first_values(records)
    prefix = "".join(f"{key}." for key in path)
    nested: dict[Any, list[Record]] = {
        key: []
        for key, some in values.items()
        if len(path) < _MAX_NESTING
        and len(str(key)) <= MAX_ADVISED_LENGTH
        and any(map(_objects_in, some))
    }
    for record in records if nested else ():
        for key, value in record.items():
            if key in nested:
                nested[key] += _objects_in(value)
    fields = {}
    for key, some in values.items():
        inner = fields_of(nested[key], own_objects, (*path, key)) if key in nested else {}
        flat = [value for value in some if not (_objects_in(value) or _is_empty(value))]
        if flat or not inner:
            is_flag = not own_objects and set(map(type, flat)) == {bool}
            kind: FieldKind = "nested" if path else "flag" if is_flag else "plain"
            fields[Field(f"{prefix}{key}", sample(flat), kind=kind)] = (*path, key)
        fields |= inner
    return fields


def _is_empty(value: Any) -> bool:
    return type(value) is list and not value


def _objects_in(value: Any) -> list[Record]:
    """The value if it is an object, or the objects in it if it is a list."""
    if type(value) is list:
        return [item for item in value if type(item) is dict]
    return [value] if type(value) is dict else []


def _inside(value: Any, key: Any) -> Any:
    """An object's attribute, or the list of that attribute of each object in a list."""
    if type(value) is not list:
        return value.get(key) if type(value) is dict else None
    found = (item.get(key) for item in _objects_in(value))
    return [item for each in found for item in (each if type(each) is list else [each])]


def _first_values(records: Sequence[Record]) -> dict[Any, list[Any]]:
    """For each key, some of its values that are not blank."""
    found: dict[Any, list[Any]] = {key: [] for key in dict.fromkeys(chain.from_iterable(records))}
    wanting = set(found)
    # Edges are often sorted by their label, so the samples come from all over the list.
    step = len(records) // SAMPLES + 1
    for record in chain.from_iterable(records[start::step] for start in range(step)):
        if not wanting:
            break
        for key in wanting.intersection(record):
            value = record[key]
            if value is not None and not (isinstance(value, str) and not value.strip()):
                found[key].append(value)
                if len(found[key]) == SAMPLES:
                    wanting.remove(key)
    return found


def display_names(nodes: Iterable[Mapping[Any, Any]]) -> list[str | None]:
    """Each node's display name: the first of `_NAME_KEYS` that it has a value for."""
    nodes = list(nodes)
    keys = {str(key).casefold(): key for key in dict.fromkeys(chain.from_iterable(nodes))}
    names: list[str | None] = [None] * len(nodes)
    for key in (keys[name] for name in _NAME_KEYS if name in keys):
        for index, node in enumerate(nodes):
            value = node.get(key)
            is_name = type(value) in PLAIN_TYPES and value == value  # NaN is not equal to itself.
            if is_name and names[index] is None:
                names[index] = str(value).strip() or None
    return names
