"""A Python caller's own graph: NetworkX, igraph, pandas, polars, edge tuples or a dict.

None of those libraries is imported.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...errors import GraphError
from ...graph import PRICE_SCALE, Graph
from ..edges.column import Column
from ..edges.fields import Field, columns_named, sample
from ..edges.table import EdgeTable, NodeList
from ..reading import Reading
from ..tables.matrix import is_matrix
from ..tables.table import CellTable
from .builders.records import Record, display_names, table_of_records, with_ends
from .json.document import table_of_document
from .json.edge_list import table_of_items

_SAMPLED_CELLS = 1000
_NUMBERED_BY_POLARS = re.compile(r"column_\d+")


def read_python_object(graph: Any, reading: Reading) -> EdgeTable:
    """Tell the kind of object by its attributes, and read it."""
    if isinstance(graph, Mapping) or (isinstance(graph, list) and reading.given("edges_at")):
        table = table_of_document(graph, reading)
        table.cells = "typed"  # A dict is the JSON form, and compares its ids as text.
        return table
    reading.refuse_edges_at(f"a {type(graph).__name__}")
    if isinstance(graph, Graph):
        return _read_before(graph, reading)
    if hasattr(graph, "is_multigraph"):
        return _networkx(graph, reading)
    if hasattr(graph, "iloc") and hasattr(graph, "columns"):
        return _pandas(graph, reading)
    if hasattr(graph, "get_edgelist"):
        return _igraph(graph, reading)
    if hasattr(graph, "collect_schema"):
        return _polars(graph.lazy().collect(), reading)
    if isinstance(graph, Iterable):
        items = graph.tolist() if hasattr(graph, "tolist") else list(graph)
        return table_of_items(items, _edge_at, reading)
    raise GraphError(
        f"An object of type {type(graph).__name__} is no graph that can be read. Give a path, a "
        "NetworkX or igraph graph, a frame, (source, target, label) tuples, or a dict with edges."
    )


def _edge_at(row: int) -> str:
    return f"/edges/{row}"


def _node_at(row: int) -> str:
    return f"/nodes/{row}"


def _read_before(graph: Graph, reading: Reading) -> EdgeTable:
    """A graph that `read` returned, as one of several parts. Any link prices are its `price`."""
    nodes, labels = list(graph.nodes), [label if label != "" else None for label in graph.labels]
    columns = [
        Column(nodes, graph.sources),
        Column(nodes, graph.targets),
        Column(labels, graph.label_ids),
    ]
    if graph.link_prices is not None:
        columns.append(Column.of((graph.link_prices / PRICE_SCALE).tolist()))
    table = EdgeTable.of_columns(
        ["source", "target", "label", "price"], columns, _edge_at, [None] * 4
    )
    table.cells, table.nodes = "objects", NodeList(Column.of(nodes), _node_at, graph.names)
    for guess in graph.guesses:
        reading.guess(guess)
    return table


def _networkx(graph: Any, reading: Reading) -> EdgeTable:
    if graph.is_multigraph():
        view = graph.edges(keys=True, data=True)
        records = [with_ends({"key": key, **data}, u, v) for u, v, key, data in view]
    else:
        records = [with_ends(data, u, v) for u, v, data in graph.edges(data=True)]
    nodes = NodeList(Column.of(iter(graph)), _node_at, display_names(graph.nodes.values()))
    return _graph(records, nodes, graph.is_directed(), reading)


def _igraph(graph: Any, reading: Reading) -> EdgeTable:
    """A vertex's id is its `name`, if each has its own, and else its index."""
    reading.check_edge_count(graph.ecount())
    vertices = [vertex.attributes() for vertex in graph.vs]
    ids = Column.of_values([vertex.get("name") for vertex in vertices], own_objects=True)
    if None in ids.values or len(ids.values) < len(vertices):
        ids = Column.of(list(range(len(vertices))))
    else:
        vertices = [vertex | {"name": None} for vertex in vertices]
    records = [with_ends(e.attributes(), ids[e.source], ids[e.target]) for e in graph.es]
    nodes = NodeList(ids, _node_at, display_names(vertices))
    return _graph(records, nodes, graph.is_directed(), reading)


def _graph(edges: list[Record], nodes: NodeList, directed: bool, reading: Reading) -> EdgeTable:
    table = table_of_records(edges, _edge_at, reading)
    table.fix_ends()
    table.nodes, table.directed = nodes, directed
    return table


def _pandas(frame: Any, reading: Reading) -> EdgeTable:
    reading.check_edge_count(len(frame))
    series = [frame.iloc[:, index] for index in range(len(frame.columns))]
    # Columns that pandas numbered have no names, and count from 1 like those of any file.
    unnamed = list(frame.columns) == list(range(len(series)))
    has_index = frame.index.name is not None or list(frame.index[:2]) != [0, 1][: len(frame)]
    if reading.says_layout() or len(series) - len(frame) in (0, 1):
        # A matrix has its nodes in the index, unless they are its first column.
        is_indexed = bool(reading.options.matrix and unnamed) or (
            has_index and not reading.options.header_rows
        )
        cells = frame.astype(object).where(frame.notna(), None).itertuples(is_indexed, None)
        header = (
            []
            if unnamed and not is_indexed
            else [[None, *frame.columns] if is_indexed else list(frame.columns)]
        )
        if table := _as_grid([*header, *cells], len(header), reading):
            return table
    names = ["" if unnamed else str(name) for name in frame.columns]
    samples = [sample(_spread(cells.dropna().to_numpy(object))) for cells in series]
    return _frame(columns_named(names, samples), lambda index: series[index].tolist())


def _polars(frame: Any, reading: Reading) -> EdgeTable:
    reading.check_edge_count(frame.height)
    series = frame.get_columns()
    # Columns that polars numbered have no names either.
    unnamed = all(_NUMBERED_BY_POLARS.fullmatch(name) for name in frame.columns)
    names = [""] * frame.width if unnamed else frame.columns
    if reading.says_layout() or frame.width - frame.height in (0, 1):
        header = [] if unnamed else [frame.columns]
        if table := _as_grid([*header, *frame.fill_nan(None).iter_rows()], len(header), reading):
            return table
    present = [cells.drop_nans() if cells.dtype.is_float() else cells for cells in series]
    samples = [sample(_spread(cells.drop_nulls()).to_list()) for cells in present]
    return _frame(columns_named(names, samples), lambda index: series[index].to_list())


def _as_grid(rows: list[Any], headers: int, reading: Reading) -> EdgeTable | None:
    """A frame as rows of cells, if it is a matrix or the options number its rows."""
    if reading.says_layout() or (rows and len(rows) == len(rows[0]) and is_matrix(rows, reading)):
        return CellTable.of_values(rows, lambda row: _edge_at(row - headers), reading)
    return None


def _spread(cells: Any) -> Any:
    """Some cells from all over a column, whose rows may be sorted."""
    return cells[:: len(cells) // _SAMPLED_CELLS + 1]


def _frame(fields: list[Field], cells_of: Callable[[int], list[Any]]) -> EdgeTable:
    def read_columns(some: Sequence[Field]) -> Iterator[Column]:
        for field in some:
            yield Column.of_values(cells_of(fields.index(field)), own_objects=True)

    return EdgeTable(fields, read_columns, _edge_at, "objects")
