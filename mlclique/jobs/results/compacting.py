"""Puts a result into the compact form."""

from collections.abc import Hashable
from typing import Any
from weakref import WeakKeyDictionary

from ...result import Clique, CompactClique, EdgeColumns, Result
from .layout import CLIQUE_LISTS, NAME_LISTS, Column, Links

_LEAST_SHARING_NODES = 20
"""The alternatives of a smaller answer are stored whole."""

_packed_edges: WeakKeyDictionary[EdgeColumns, tuple[object, dict[str, Column]]]
_packed_edges = WeakKeyDictionary()
"""Most cliques are the same from one report to the next, and are compressed only once. Beside an
alternative's columns are those of the answer from which they differ."""


def compact(result: Result) -> dict[str, Any]:
    """The stored form of a result that the solver gave with `compact=True`, for msgspec to encode.

    Its stop reason and detail are left out, as the store keeps those with the job.
    """
    # The type is part of the key, since 1 and 1.0 are equal and are written differently.
    table: dict[tuple[type, Hashable], int] = {}

    def fields_of(clique: Clique, answer: tuple[EdgeColumns, Links] | None) -> dict[str, Any]:
        assert isinstance(clique, CompactClique)
        fields = clique.model_dump(mode="json", exclude={"stop_reason", "detail", *CLIQUE_LISTS})
        for name in NAME_LISTS:
            values = fields[name]
            fields[name] = values and [table.setdefault((type(v), v), len(table)) for v in values]
        edges, differs_from = clique.edge_columns, answer and answer[0]
        if edges not in _packed_edges or _packed_edges[edges][0] is not differs_from:
            links = _links_of(fields, edges)
            columns = links.difference_from(answer[1]) if answer else links.columns
            packed = {name: Column.of(values, bool(answer)) for name, values in columns.items()}
            _packed_edges[edges] = differs_from, packed
        return fields | {"edges": _packed_edges[edges][1]}

    assert isinstance(result, CompactClique)
    fields = fields_of(result, None)
    own = result.edge_columns, _links_of(fields, result.edge_columns)
    for name in CLIQUE_LISTS:
        cliques = getattr(result, name)
        answer = own if name == "alternatives" and result.size >= _LEAST_SHARING_NODES else None
        fields[name] = cliques and [fields_of(clique, answer) for clique in cliques]
    order = [name for name in Result.model_fields if name in fields]
    return {name: fields[name] for name in order} | {"table": [value for _, value in table]}


def _links_of(fields: dict[str, Any], edges: EdgeColumns) -> Links:
    columns = {name: values for name, values in vars(edges).items() if values is not None}
    return Links(fields["clique"], fields["labels"], columns)
