"""The stages from an `EdgeTable` to its numbered edges, in order."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import OptionError
from ...graph import Ids
from ..reading import Reading
from .cells.numbers import Floats
from .column import Column
from .cut_off import check_last_cell
from .direction import Directions, direction_fields, stated_directions
from .fields import MAX_ADVISED_LENGTH, Field, describe, find
from .filters.conditions import parse_conditions
from .filters.doubtful_rows import warn_of_doubtful_rows, warn_of_placeholder_labels
from .filters.dropping import NO_PRICE, drop_rows
from .filters.units_and_totals import without_units_and_totals
from .labels import number_labels
from .nodes import NumberedNodes, number_nodes, with_ends_as_ids
from .prices import PriceColumn
from .roles.choice import choose_roles
from .shapes.joined import split_ends, split_labels
from .shapes.label_columns import link_by_cells
from .shapes.presence import members_among, without_absent
from .table import EdgeRows, EdgeTable, Roles

MAX_UNUSED_LISTED = 100


@dataclass
class Edges:
    """The edges of one table, with its nodes and labels numbered. A member is an edge to itself."""

    nodes: NumberedNodes
    labels: list[Hashable]
    label_ids: Ids
    prices: Floats | None
    directions: Directions
    unused_columns: list[str | int]
    rows: int
    """How many rows the table had, before any was dropped."""


def edges_of(table: EdgeTable, reading: Reading) -> Edges:
    """Choose the columns, drop rows, give each label its edge, and number the names."""
    if table.has_rows:
        _apply_layout(table, reading)
    roles = choose_roles(table, reading)
    conditions = parse_conditions(table.fields, reading) if table.has_rows else []
    reading.read_as_lists["where"] = [condition.text for condition in conditions]
    used = {*roles.fields, *direction_fields(table)}
    others = [field for field in table.fields if field not in used]
    compared = {condition.field for condition in conditions}
    unused = [field for field in others if field.samples and field not in compared]
    if table.warns_of_unused and unused:
        reading.guess(f"Took no further target from the unread column {describe(unused)}.")

    price_column = None
    if roles.price:
        cells = table.load([roles.price])
        price_column = PriceColumn([roles.price], cells, table.stored_numbers, reading)
    edges = _load_rows(roles, table, reading)
    table.note_rows(edges, "skipped")
    row_count, edges = len(edges.rows), drop_rows(edges, conditions, price_column, table, reading)
    table.note_rows(edges, "dropped")
    table.check_cells(edges, roles)
    warn_of_doubtful_rows(edges, others, conditions, table, reading)
    edges, prices = _with_one_label_each(edges, roles, table, reading)

    if roles.shape == "member":
        table.nodes = table.nodes and members_among(table.nodes, edges)
    nodes = number_nodes(edges, table, reading)
    proper = nodes.sources != nodes.targets
    if roles.shape == "member":
        edges = without_absent(replace(edges, sources=Column(nodes.ids, nodes.sources)), reading)
        nodes = nodes._replace(sources=edges.sources.codes, targets=edges.sources.codes)
        proper = np.ones(len(edges.rows), bool)
    labels, label_ids = number_labels(edges, proper, table, reading)
    if price_column:
        prices = price_column.of_rows(edges.rows, edges.locate, NO_PRICE)
    directions = stated_directions(edges, nodes.sources, nodes.targets, table)
    unused_columns = _as_options(unused) if table.has_rows else []
    return Edges(nodes, labels, label_ids, prices, directions, unused_columns, row_count)


def _apply_layout(table: EdgeTable, reading: Reading) -> None:
    """Apply `fill_down`. The readers of rows and cells have applied the other layout options."""
    for option in ("header_rows", "last_row", "matrix"):
        if getattr(reading.options, option) and not table.is_grid:
            cause = "is for a table of rows and cells, which this is not. Leave it out."
            raise OptionError.about(option, cause)
    fields = [find(table.fields, "fill_down", choice) for choice in reading.options.fill_down or ()]
    for field, cells in zip(fields, table.load(fields), strict=True):
        table.set_cells(field, cells.filled_down())
    reading.read_as_lists["fill_down"] = [field.option for field in fields]


def _load_rows(roles: Roles, table: EdgeTable, reading: Reading) -> EdgeRows:
    """The rows that are meant as edges, with their ends as ids."""
    options, edges = reading.options, table.edge_rows(roles)
    reading.check_edge_count(len(edges.rows))
    if roles.shape == "matrix":
        return edges
    if options.ends_separator:
        edges = split_ends(edges, options.ends_separator)
    has_ends = roles.shape != "edges" or (reading.given("source") and reading.given("target"))
    has_label = not roles.label or reading.given("label")
    is_open = not (has_ends and has_label and (options.header is not None or options.header_rows))
    edges = without_units_and_totals(edges, table, reading, finds_totals=is_open)
    if table.last_cell and is_open and not options.last_row:
        check_last_cell(*table.last_cell, edges, reading)
    return with_ends_as_ids(edges, roles, table, reading)


def _with_one_label_each(
    edges: EdgeRows, roles: Roles, table: EdgeTable, reading: Reading
) -> tuple[EdgeRows, Floats | None]:
    """An edge for each label of each row, and the prices where those are the cells' own."""
    prices = None
    if roles.label_columns:
        edges, prices = link_by_cells(edges, roles.label_columns, table, reading)
    elif edges.labels and roles.label:
        if roles.shape != "member":
            warn_of_placeholder_labels(edges, roles.label, reading)
        edges = split_labels(edges, reading)
        if table.cells == "text" and edges.labels:
            edges = replace(edges, labels=edges.labels.with_whole_numbers())
    if not edges.labels and reading.part is not None:
        labels = Column([reading.part], np.zeros(len(edges.rows), np.int32))
        edges = replace(edges, labels=labels, keeps_unused_labels=True)
    return edges, prices


def _as_options(fields: Sequence[Field]) -> list[str | int]:
    options = [field.option for field in fields[:MAX_UNUSED_LISTED]]
    return [name[:MAX_ADVISED_LENGTH] if isinstance(name, str) else name for name in options]
