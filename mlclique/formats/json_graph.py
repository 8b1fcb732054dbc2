"""A graph in JSON: our own, NetworkX node-link, D3, and both shapes of Cytoscape's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from ..errors import ParseError
from ..graph import Graph, text_of
from .assemble import Edges, Nodes, assemble
from .column import Column
from .edge_list import edges_in
from .fields import shown
from .json_text import decode_json, opening_depths
from .names import keys_of
from .reading import Locator, Reading, error_at
from .records import column_of, display_names

# Python's json module, and so NetworkX, writes these for a missing number.
_NOT_A_NUMBER = re.compile(rb'("(?:[^"\\]++|\\.)*+"?)|NaN|-?Infinity', re.DOTALL)
_SHAPE = 'A graph is an object such as {"edges": [["AMS", "FRA", "north"]]}.'


def read_json(text: str, reading: Reading) -> Graph:
    data = text.encode()
    _check_counts(data, reading)
    try:
        document = decode_json(data, limits=reading.limits)
    except ParseError:
        if b"NaN" not in data and b"Infinity" not in data:
            raise
        data = _NOT_A_NUMBER.sub(lambda match: match[1] or b"null", data)
        document = decode_json(data, limits=reading.limits)
    edges, nodes = graph_in(document, reading)
    del document  # It is far larger than the columns.
    return assemble(edges, nodes, reading)


def _check_counts(data: bytes, reading: Reading) -> None:
    """Refuse too many edges before they are built, which takes many times their bytes."""
    limit = reading.limits.max_edges
    if len(data) < 3 * limit or (containers := data.count(b"[") + data.count(b"{")) <= limit:
        return
    if containers > 3 * limit + 10**6:
        reading.check_edge_count(sum(map(len, opening_depths(data))) // 3)
    try:
        parts = msgspec.json.decode(data, type=dict[str, msgspec.Raw])
        lists = [bytes(parts[key]) for key in ("edges", "links") if key in parts]
    except (msgspec.MsgspecError, UnicodeError, RecursionError):
        return
    for edges in lists:
        reading.check_edge_count(sum(int(np.sum(d == 2)) for d in opening_depths(edges)))


def graph_in(document: Any, reading: Reading, objects: bool = False) -> tuple[Edges, Nodes | None]:
    """With `objects`, the document is a Python caller's, and ids may be any hashable thing."""
    document, at = _unwrapped(document, reading.pointer)
    if isinstance(document, list):
        if document and all(_is_element(item) for item in document[:1]):
            return _elements(document, at, reading, objects)
        return edges_in(document, _at(at), reading, objects), None
    if not isinstance(document, Mapping):
        raise error_at(at, f"the JSON is no graph. {_SHAPE}")
    key = _edge_key(document, at)
    edges = edges_in(_list(document, key, at), _at(f"{at}/{key}"), reading, objects)
    listed = document.get("nodes")
    if isinstance(listed, Mapping):  # The JSON Graph Format keys its nodes by id.
        listed = [{**(n if isinstance(n, Mapping) else {}), "id": id} for id, n in listed.items()]
    elif not (listed := _list(document, "nodes", at)):
        return edges, None
    nodes = _nodes(listed, _at(f"{at}/nodes"), objects)
    return _by_position(edges, nodes, reading), nodes


def _unwrapped(document: Any, at: str) -> tuple[Any, str]:
    for key in ("graph", "elements"):
        is_wrapper = isinstance(document, Mapping) and not {"edges", "links"} & document.keys()
        if is_wrapper and "nodes" not in document and isinstance(document.get(key), Mapping | list):
            document, at = document[key], f"{at}/{key}"
    return document, at


def _at(pointer: str) -> Locator:
    return lambda row: f"{pointer}/{row}"


def _list(document: Mapping[Any, Any], key: str, at: str) -> Sequence[Any]:
    items = document.get(key)
    if items is not None and not isinstance(items, list | tuple):
        raise error_at(f"{at}/{key}", f"the {key} must be a list. {_SHAPE}")
    return items or []


def _edge_key(document: Mapping[Any, Any], at: str) -> str:
    present = [key for key in ("edges", "links") if key in document]
    filled = [key for key in present if document[key]]
    if len(filled) > 1:
        raise error_at(at, 'the graph has both "edges" and "links". Keep one of them.')
    others = [key for key, value in document.items() if key != "nodes" and type(value) is list]
    if not present and (others or "nodes" not in document):
        keys = ", ".join(shown(str(key)) for key in list(document)[:8]) or "nothing"
        raise error_at(at, f'the graph has no "edges" or "links", but {keys}. {_SHAPE}')
    return (filled or ["edges"])[0]


def _is_element(item: Any) -> bool:
    return type(item) is dict and type(item.get("data")) is dict and "source" not in item


def _elements(
    items: Sequence[Any], at: str, reading: Reading, objects: bool
) -> tuple[Edges, Nodes | None]:
    """Cytoscape's flat list, in which an edge is an element that has ends."""
    edge_rows: list[int] = []
    node_rows: list[int] = []
    for row, item in enumerate(items):
        if not _is_element(item):
            raise error_at(f"{at}/{row}", 'the element has no "data" object. Add it, or remove it.')
        has_ends = "source" in item["data"] and "target" in item["data"]
        is_edge = item.get("group") == "edges" or (has_ends and item.get("group") != "nodes")
        (edge_rows if is_edge else node_rows).append(row)
    data = [items[row]["data"] for row in edge_rows]
    edges = edges_in(data, lambda row: f"{at}/{edge_rows[row]}", reading, objects)
    data = [items[row]["data"] for row in node_rows]
    return edges, _nodes(data, lambda row: f"{at}/{node_rows[row]}", objects)


def _nodes(items: Sequence[Any], locate: Locator, objects: bool) -> Nodes:
    if dict not in set(map(type, items)):
        ids, names = list(items), None
    else:
        records = [_node(item) for item in items]
        names = display_names(records)
        key = next((key for key in ("id", "key") if any(key in node for node in records)), None)
        if key:
            ids = [node.get(key) for node in records]
        elif all(names) and len(set(names)) == len(names):
            ids = list(names)
        else:
            ids = list(range(len(records)))
    column_of(ids, "id", locate, objects)
    return Nodes(ids, names, locate)


def _node(item: Any) -> Mapping[Any, Any]:
    if type(item) is not dict:
        return {"id": item}
    nested = item.get("data", item.get("attributes"))
    return nested | item if type(nested) is dict else item


def _by_position(edges: Edges, nodes: Nodes, reading: Reading) -> Edges:
    """D3's form: the ends are integers that are not the nodes' ids, but fit as positions."""
    ends = edges.sources.values + edges.targets.values
    if not ends or not all(type(end) in (int, float) and 0 <= end < len(nodes.ids) for end in ends):
        return edges
    if any(end % 1 for end in ends) or set(nodes.ids).issuperset(ends):
        return edges
    if set(keys_of(nodes.ids)).issuperset(map(text_of, ends)):
        return edges
    reading.warnings.append("Took the ends of the edges as positions in the list of nodes.")
    sources, targets = (
        Column([nodes.ids[int(position)] for position in column.values], column.codes)
        for column in (edges.sources, edges.targets)
    )
    return replace(edges, sources=sources, targets=targets)
