"""Translates between the caller's nodes and labels, which are any objects, and JSON's."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ..graph import PRICE_SCALE, Graph
from ..limits import Limits
from ..names import key_of, keys_of
from ..options import Quota, SolveOptions
from ..result import Clique, Edge

_CliqueT = TypeVar("_CliqueT", bound=Clique)
_MAX_ALIAS_LENGTH = 100


@dataclass(init=False)
class Aliases:
    """The JSON names of a graph's nodes, or of its labels.

    A string or a number is sent as itself, unless the service would take it for another one, as
    with `1` and `"1"`. Every other object gets a unique text as its alias. `blank` allows the empty
    name, which a label may have and a node may not.
    """

    _own: dict[Hashable, Hashable]

    def __init__(self, objects: Sequence[Hashable] = (), blank: bool = False) -> None:
        self.sent: list[Any] = list(objects)
        self._sent_as: dict[Hashable, str] = {}
        taken: set[Hashable] = set() if blank else {""}
        need_alias = []
        for index, (value, key) in enumerate(zip(objects, keys_of(objects), strict=True)):
            if _is_plain(value) and key not in taken:
                taken.add(key)
            else:
                need_alias.append(index)
        for index in need_alias:
            text = str(objects[index])[:_MAX_ALIAS_LENGTH].encode(errors="replace").decode()
            alias = key_of(text)
            while alias in taken:
                alias = f"{alias} #{index}".strip()
            taken.add(alias)
            self.sent[index] = self._sent_as[objects[index]] = alias
        self._own = {alias: value for value, alias in self._sent_as.items()}

    def out(self, value: Hashable) -> Any:
        """The name under which an object is sent."""
        return self._sent_as.get(value) or (value if _is_plain(value) else key_of(value))

    def back(self, value: Hashable) -> Hashable:
        """The caller's object for a name in a result."""
        return self._own.get(value, value)


@dataclass(init=False)
class Wire:
    """The aliases of one graph, applied to the graph itself, to options and to results."""

    _nodes: Aliases
    _labels: Aliases

    def __init__(self, graph: Graph | None = None) -> None:
        self._nodes = Aliases(graph.nodes if graph else ())
        self._labels = Aliases(graph.labels if graph else (), blank=True)

    def graph(self, graph: Graph) -> dict[str, Any]:
        """The graph in the JSON form. An edge's link price is its fourth item."""
        nodes, labels = self._nodes.sent, self._labels.sent
        columns: list[Iterable[Any]] = [
            map(nodes.__getitem__, graph.sources.tolist()),
            map(nodes.__getitem__, graph.targets.tolist()),
            map(labels.__getitem__, graph.label_ids.tolist()),
        ]
        if graph.link_prices is not None:
            columns.append((graph.link_prices / PRICE_SCALE).tolist())
        edges = zip(*columns, strict=True)
        if graph.names:
            nodes = [{"id": id, "name": name} for id, name in zip(nodes, graph.names, strict=True)]
        document = {"nodes": nodes, "edges": list(edges)}
        # The labels of rows that a filter dropped may still be priced or excluded.
        if unused := sorted(set(range(len(labels))).difference(graph.label_ids.tolist())):
            document["known_labels"] = [labels[label] for label in unused]
        if graph.guesses:
            document["guesses"] = list(map(str, graph.guesses))
        return document

    def options(self, options: SolveOptions) -> dict[str, Any]:
        """The options that the caller set, with aliases for the nodes and labels in them."""
        fields = {}
        for name in sorted(options.model_fields_set):
            if (value := getattr(options, name)) is None:
                continue
            if refers_to := options.declarations()[name].hint.refers_to:
                aliases = self._nodes if refers_to == "node" else self._labels
                if isinstance(value, dict):
                    value = {key_of(aliases.out(key)): item for key, item in value.items()}
                else:
                    value = [_sent_item(item, aliases) for item in value]
            fields[name] = value
        return fields

    def restore(self, clique: _CliqueT) -> _CliqueT:
        """A copy of a clique or a result that holds the caller's own objects."""
        node, label = self._nodes.back, self._labels.back
        own: dict[str, Any] = {
            "clique": list(map(node, clique.clique)),
            "labels": list(map(label, clique.labels)),
            "edges": [
                Edge(node(edge.source), node(edge.target), label(edge.label), edge.price)
                for edge in clique.edges
            ],
        }
        for field in ("frontier", "alternatives"):
            if cliques := getattr(clique, field, None):
                own[field] = list(map(self.restore, cliques))
        return clique.model_copy(update=own)


def _sent_item(item: Hashable, aliases: Aliases) -> Any:
    """An item of a list option as JSON: a name, or a quota with names in it."""
    if not isinstance(item, Quota):
        return aliases.out(item)
    limits = item.model_dump(exclude={"nodes"}, exclude_none=True)
    return {"nodes": list(map(aliases.out, item.nodes)), **limits}


def _is_plain(value: Any) -> bool:
    """Whether JSON and the service's readers carry this value unchanged."""
    if type(value) is str:
        return len(value) <= Limits.max_name_length and value.isprintable()
    if type(value) is int:
        return abs(value) < 2**63
    return type(value) is float and math.isfinite(value)
