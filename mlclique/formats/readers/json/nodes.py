"""What a JSON graph has beside its edges: the nodes, the direction, and labels without an edge."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from ....names import PLAIN_TYPES
from ...edges.column import Column
from ...edges.table import EdgeTable, NodeList
from ...reading import Locator, Reading
from ..builders.records import display_names
from .parts import NODE_KEYS, keys_named, list_under, locator

_ID_KEYS = ("id", "key", "_id")
_GRAPHOLOGY_TYPES = ("directed", "undirected", "mixed")
_MAX_GUESSES, _MAX_GUESS_LENGTH = 100, 2000
"""A client that has read a graph itself sends what it guessed, to be repeated beside the answer."""


def has_ids(nodes: Any) -> bool:
    """Whether this is a list of nodes in which each gives its id."""
    return isinstance(nodes, list) and all(
        type(node) in PLAIN_TYPES or keys_named(_node(node), _ID_KEYS) for node in nodes
    )


def add_graph_data(
    table: EdgeTable, document: Mapping[Any, Any], at: str, reading: Reading
) -> None:
    """Give the table the document's nodes, its direction and its labels without an edge."""
    key = next(iter(keys_named(document, NODE_KEYS)), "nodes")
    nodes = document.get(key)
    if isinstance(nodes, Mapping):  # The JSON Graph Format keys its nodes by id.
        nodes = [{**(n if isinstance(n, Mapping) else {}), "id": id} for id, n in nodes.items()]
    else:
        nodes = list_under(document, key, at)
    if nodes:
        table.nodes = node_list(nodes, locator(f"{at}/{key}"), reading.own_objects)
    options = document.get("options")
    if isinstance(directed := document.get("directed"), bool):
        table.directed = directed
    elif isinstance(options, Mapping) and options.get("type") in _GRAPHOLOGY_TYPES:
        # In graphology's mixed graphs, an edge is directed unless it says `undirected`.
        table.directed = options["type"] != "undirected"
    guesses = document.get("guesses")
    for guess in guesses[:_MAX_GUESSES] if isinstance(guesses, list) else ():
        reading.guess(str(guess)[:_MAX_GUESS_LENGTH])
    known_labels = list(list_under(document, "known_labels", at))
    table.listed_labels = Column.of_values(known_labels, own_objects=False).values


def node_list(items: Sequence[Any], locate: Locator, own_objects: bool) -> NodeList:
    """The listed nodes. Where they have no ids, their names or their positions stand in."""
    if dict not in set(map(type, items)):
        return NodeList(Column.of_values(list(items), own_objects), locate, positions="possible")
    records = [_node(item) for item in items]
    names = display_names(records)
    if keys := keys_named(dict.fromkeys(chain.from_iterable(records)), _ID_KEYS):
        ids = [node.get(keys[0]) for node in records]
        return NodeList(Column.of_values(ids, own_objects), locate, names, positions="possible")
    names_are_ids = all(names) and len(set(names)) == len(names)
    ids = list(names if names_are_ids else range(len(records)))
    return NodeList(Column.of_values(ids, own_objects), locate, names, positions="expected")


def _node(item: Any) -> Mapping[Any, Any]:
    if type(item) is not dict:
        return {"id": item}
    nested = item.get("data", item.get("attributes"))
    return nested | item if type(nested) is dict else item
