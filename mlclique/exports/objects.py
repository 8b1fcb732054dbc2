"""Turns cliques into the objects of NetworkX and pandas, which mlclique does not itself need."""

from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from ..result import Clique


def networkx_graph(clique: Clique) -> Any:
    """The clique as a `networkx.MultiGraph`, in which an edge's key is its label."""
    figures = {"optimal", "weight", "cost", "link_total", "bill"}
    facts = clique.model_dump(include=figures, exclude_none=True)
    graph = _library("networkx").MultiGraph(**facts)
    for node, name in zip(clique.clique, clique.names or [None] * clique.size, strict=True):
        graph.add_node(node, **({"name": name} if name else {}))
    for node, weight in zip(clique.clique, clique.weights or (), strict=False):
        graph.nodes[node]["weight"] = weight
    for edge in clique.edges:
        price = {} if edge.price is None else {"price": edge.price}
        graph.add_edge(edge.source, edge.target, key=edge.label, label=edge.label, **price)
    return graph


def frame_of_edges(clique: Clique) -> Any:
    """A pandas frame with a row for each link, and the columns that the CSV has."""
    fields = ["source", "target", "label"]
    if clique.link_total is not None:
        fields.append("price")
    columns = {field: [getattr(edge, field) for edge in clique.edges] for field in fields}
    if clique.names:
        names = dict(zip(clique.clique, clique.names, strict=True))
        for end in ("source", "target"):
            columns[f"{end}_name"] = [names[node] for node in columns[end]]
    return _library("pandas").DataFrame(columns)


def frame_of_cliques(cliques: Sequence[Clique], *, like: Clique) -> Any:
    """A pandas frame with a row for each clique, and a column for each figure that `like` has."""
    fields = ["size", "cost", "link_total", "optimal", "labels", "clique", "weight", "bill"]
    fields = [field for field in fields if getattr(like, field) is not None]
    columns = {field: [getattr(clique, field) for clique in cliques] for field in fields}
    return _library("pandas").DataFrame(columns)


def _library(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        error.add_note(f"This method needs {name}. Install it with: pip install {name}")
        raise
