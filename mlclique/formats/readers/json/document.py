"""A graph in JSON: our own, NetworkX node-link, D3, Cytoscape's, GeoJSON, or any other."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from ....errors import ParseError
from ....messages import mention, pointer_to
from ...decode.json_text import decode_json, opening_depths
from ...edges.fields import listed
from ...edges.table import EdgeTable
from ...reading import Reading, error_at
from .bulk import read_in_bulk
from .edge_list import table_of_items
from .geojson import is_feature, table_of_features
from .nodes import add_graph_data, has_ids, node_list
from .parts import EDGE_KEYS, NODE_KEYS, SHAPE, keys_named, list_under, locator
from .search import follow, lists_of_edges, no_list, unclear_list

# Python's json module, and so NetworkX, writes these for a missing number.
_NOT_A_NUMBER = re.compile(rb'("(?:[^"\\]++|\\.)*+"?)|NaN|-?Infinity', re.DOTALL)
_CX_KEYS = {"numberVerification", "metaData", "CXVersion"}
_MIN_BYTES_FOR_BULK = 2**16
_MIN_BYTES_PER_EDGE = 3
_CONTAINERS_PER_EDGE = 3  # As in Cytoscape's, where an edge holds its data and its position.
_SPARE_CONTAINERS = 10**6


def read_json(text: str, reading: Reading) -> EdgeTable:
    """Decode the text, and find the graph in it."""
    data = text.encode()
    edges = None
    if len(data) > _MIN_BYTES_FOR_BULK and not (reading.given("edges_at") or reading.says_layout()):
        data, edges = _without_bulk(data, reading)
    _check_counts(data, reading)
    try:
        document = decode_json(data, limits=reading.limits)
    except ParseError:
        if b"NaN" not in data and b"Infinity" not in data:
            raise
        data = _NOT_A_NUMBER.sub(lambda match: match[1] or b"null", data)
        document = decode_json(data, limits=reading.limits)
    return table_of_document(document, reading, edges=edges)


def _top_level_parts(data: bytes) -> dict[str, msgspec.Raw]:
    """The values of the outer object, still as text. It is empty if there is no valid object."""
    try:
        return msgspec.json.decode(data, type=dict[str, msgspec.Raw])
    except (msgspec.MsgspecError, UnicodeError, RecursionError):
        return {}


def _without_bulk(data: bytes, reading: Reading) -> tuple[bytes, EdgeTable | None]:
    """The document without its edges, and their table, if they can be read in bulk."""
    parts = _top_level_parts(data)
    keys = [key for key in parts if key.casefold() in EDGE_KEYS]
    if len(keys) == 1:
        locate = locator(f"{reading.pointer}/{keys[0]}")
        if edges := read_in_bulk(memoryview(parts[keys[0]]), locate, reading):
            return msgspec.json.encode({**parts, keys[0]: [[]]}), edges
    return data, None


def _check_counts(data: bytes, reading: Reading) -> None:
    """Refuse too many edges before they are built, which takes many times their bytes."""
    limit = reading.limits.max_edges
    if len(data) < _MIN_BYTES_PER_EDGE * limit:
        return
    if (containers := data.count(b"[") + data.count(b"{")) <= limit:
        return
    if containers > _CONTAINERS_PER_EDGE * limit + _SPARE_CONTAINERS:
        reading.check_edge_count(sum(map(len, opening_depths(data))) // _CONTAINERS_PER_EDGE)
    parts = _top_level_parts(data)
    for key in EDGE_KEYS:
        if key in parts:
            depths = opening_depths(bytes(parts[key]))
            reading.check_edge_count(sum(int(np.sum(block == 2)) for block in depths))


def table_of_document(
    document: Any, reading: Reading, *, edges: EdgeTable | None = None
) -> EdgeTable:
    """Find the edges and the nodes in a decoded document.

    `edges` is the table of its edges, if they were read in bulk already.
    """
    if pointer := reading.given("edges_at"):
        return _table_at(document, str(pointer), reading)
    whole = document
    document, at = _unwrapped(document, reading.pointer)
    if isinstance(document, list):
        if document and type(document[0]) is dict and not _CX_KEYS.isdisjoint(document[0]):
            raise ParseError(
                "The file is in Cytoscape's exchange format CX, which is not read. Export it as "
                "Cytoscape.js JSON, GraphML or SIF."
            )
        return _table_of_list(document, at, reading)
    if not isinstance(document, Mapping):
        raise error_at(at, f"the JSON is no graph. {SHAPE}")
    if document.get("type") == "FeatureCollection" and (
        found := list_under(document, "features", at)
    ):
        return table_of_features(found, locator(f"{at}/features"), reading)
    key, has_nodes = _edge_key(document, whole, at, reading), keys_named(document, NODE_KEYS)
    items, locate = list_under(document, key, at), locator(f"{at}/{key}")
    table = edges or table_of_items(items, locate, reading, header=not has_nodes)
    add_graph_data(table, document, at, reading)
    return table


def is_document(graph: Mapping[Any, Any]) -> bool:
    """Whether a caller's dict is a graph in the JSON form, rather than several graphs by name."""
    own = keys_named(graph, (*EDGE_KEYS, *NODE_KEYS, "graph", "elements", "features"))
    return any(isinstance(graph[key], list | tuple | Mapping | None) for key in own)


def _table_of_list(items: Sequence[Any], at: str, reading: Reading) -> EdgeTable:
    if items and is_feature(items[0]):
        return table_of_features(items, locator(at), reading)
    if items and _is_element(items[0]) and not reading.given("edges_at"):
        return _elements(items, at, reading)
    return table_of_items(items, locator(at), reading)


def _table_at(document: Any, pointer: str, reading: Reading) -> EdgeTable:
    """Read the list that `edges_at` points to, or the values of an object that has edges by id."""
    (items, parent), at = follow(document, pointer), reading.pointer + pointer
    if isinstance(items, list | tuple):
        table = _table_of_list(items, at, reading)
    elif isinstance(items, Mapping) and set(map(type, items.values())) == {dict}:
        ids = list(items)
        table = table_of_items(list(items.values()), lambda row: at + pointer_to(ids[row]), reading)
    else:
        raise no_list(document)
    if isinstance(parent, Mapping):
        above, _, key = at.rpartition("/")
        # In a document of unknown design, a list of nodes counts only if it gives their ids.
        if key.casefold() not in EDGE_KEYS:
            without_ids = [
                name for name in keys_named(parent, NODE_KEYS) if not has_ids(parent[name])
            ]
            parent = {name: value for name, value in parent.items() if name not in without_ids}
        add_graph_data(table, parent, above, reading)
    return table


def _unwrapped(document: Any, at: str) -> tuple[Any, str]:
    """The object inside any `graph` or `elements`, and its pointer."""
    for key in ("graph", "elements"):
        if not isinstance(document, Mapping) or keys_named(document, EDGE_KEYS + NODE_KEYS):
            break
        if isinstance(document.get(key), Mapping | list):
            document, at = document[key], f"{at}/{key}"
    return document, at


def _edge_key(document: Mapping[Any, Any], whole: Any, at: str, reading: Reading) -> str:
    """The key under which the edges stand. `whole` is the document with any wrapper."""
    present, nodes = keys_named(document, EDGE_KEYS), keys_named(document, NODE_KEYS)
    filled = [key for key in present if not _is_empty(document[key])]
    above = at.removeprefix(reading.pointer)
    if len(filled) > 1:
        cause = f'the graph has both "{filled[0]}" and "{filled[1]}". Keep one of them, or set '
        raise error_at(at, cause + mention("edges_at", f"{above}/{filled[0]}") + ".")
    if filled:
        return filled[0]
    of_nodes = tuple(f"{above}/{key}/" for key in nodes)
    lists = [each for each in lists_of_edges(whole) if not f"{each.name}/".startswith(of_nodes)]
    if lists and present:
        advice = "If another list has them, set " + mention("edges_at", lists[0].name) + "."
        reading.guess(f'Found no edges under "{present[0]}". ' + advice)
    elif lists:
        raise unclear_list('The graph has no "edges" or "links"', lists)
    others = [key for key, value in document.items() if key not in nodes and type(value) is list]
    if not present and (others or not nodes):
        keys = listed(list(map(str, document)), 8)
        instead = f", but {keys}" if keys else ""
        raise error_at(at, f'the graph has no "edges" or "links"{instead}. {SHAPE}')
    return "edges"


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, list | tuple) and not value)


def _is_element(item: Any) -> bool:
    return type(item) is dict and type(item.get("data")) is dict and "source" not in item


def _elements(items: Sequence[Any], at: str, reading: Reading) -> EdgeTable:
    """Read Cytoscape's flat list, in which an edge is an element that has ends."""
    edge_rows: list[int] = []
    node_rows: list[int] = []
    for row, item in enumerate(items):
        if not _is_element(item):
            raise error_at(f"{at}/{row}", 'the element has no "data" object. Add it, or remove it.')
        has_ends = "source" in item["data"] and "target" in item["data"]
        is_edge = item.get("group") == "edges" or (has_ends and item.get("group") != "nodes")
        (edge_rows if is_edge else node_rows).append(row)
    data = [items[row]["data"] for row in edge_rows]
    table = table_of_items(data, lambda row: f"{at}/{edge_rows[row]}", reading)
    data = [items[row]["data"] for row in node_rows]
    nodes = node_list(data, lambda row: f"{at}/{node_rows[row]}", reading.own_objects)
    table.nodes = replace(nodes, positions="never")
    return table
