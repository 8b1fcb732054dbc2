"""The stages from an `EdgeTable` to a `Graph`, in order."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from ...graph import Graph, Ids
from ...messages import mention
from ..reading import Reading
from .column import Column
from .cut_off import check_last_cell
from .direction import apply_direction, direction_fields
from .fields import MAX_ADVISED_LENGTH, Field
from .filters.conditions import Condition, parse_conditions
from .filters.doubtful_rows import warn_of_doubtful_rows, warn_of_placeholder_labels
from .filters.dropping import drop_rows
from .filters.units_and_totals import without_units_and_totals
from .labels import number_labels
from .nodes import NumberedNodes, number_nodes, with_ends_as_ids
from .prices import PriceColumn
from .roles.choice import choose_roles
from .shapes.joined_labels import split_labels
from .shapes.label_columns import label_by_columns
from .shapes.presence import link_members, members_among, without_absent
from .table import EdgeRows, EdgeTable, Roles

_MAX_UNUSED_LISTED = 100

_Numbered = tuple[NumberedNodes, list[Hashable], tuple[Ids, Ids, Ids]]
"""The nodes, the labels, and the edges' sources, targets and labels as indices into them."""


def build_graph(table: EdgeTable, reading: Reading) -> Graph:
    """Choose the columns, drop rows, give each label its edge, and number the names."""
    roles = choose_roles(table, reading)
    if roles.price:
        reading.read_as["link_price"] = roles.price.option
    conditions = parse_conditions(table.fields, reading) if table.has_rows else []
    used = {*roles.fields, *direction_fields(table)}
    others = [field for field in table.fields if field not in used]

    price_column = None
    if roles.price:
        cells = table.load([roles.price])
        price_column = PriceColumn([roles.price], cells, table.stored_numbers, reading)
    edges = drop_rows(_load_rows(roles, table, reading), conditions, price_column, table, reading)
    table.refuse_broken_cells(edges)
    warn_of_doubtful_rows(edges, others, conditions, table, reading)
    edges = _with_one_label_each(edges, roles, table, reading)
    if roles.is_presence:
        nodes, labels, numbered = _number_presence(edges, table, reading)
        prices = None
    else:
        nodes, labels, numbered = _number_edges(edges, table, reading)
        advice = "Correct it, or drop such rows with " + mention("skip_incomplete", True) + "."
        prices = price_column.of_rows(edges.rows, edges.locate, advice) if price_column else None
        numbered, prices = apply_direction(numbered, prices, edges, table, reading)
    graph = Graph.build(
        nodes.ids,
        labels,
        *numbered,
        names=nodes.display_names,
        warnings=reading.warnings,
        read_as=reading.read_as | reading.echoed_options(),
        link_prices=[] if reading.given("link_price") and not table.has_rows else prices,
    )
    lists: dict[str, Sequence[str | int]] = {
        "where": [condition.text for condition in conditions],
        "label_columns": [field.option for field in roles.label_columns],
    }
    return replace(
        graph,
        guesses=tuple(reading.guesses),
        read_as_lists={option: items for option, items in lists.items() if items},
        unused_columns=_unused(others, conditions) if table.has_rows else (),
    )


def _load_rows(roles: Roles, table: EdgeTable, reading: Reading) -> EdgeRows:
    """The rows that are meant as edges, with their ends as ids."""
    edges = table.edge_rows(roles)
    reading.check_edge_count(len(edges.rows))
    edges = without_units_and_totals(edges, table, reading)
    if table.last_cell:
        check_last_cell(*table.last_cell, edges, reading)
    return with_ends_as_ids(edges, roles, table, reading)


def _with_one_label_each(
    edges: EdgeRows, roles: Roles, table: EdgeTable, reading: Reading
) -> EdgeRows:
    if roles.label_columns:
        return label_by_columns(edges, roles.label_columns, table, reading)
    if roles.label and not roles.is_presence:
        warn_of_placeholder_labels(edges, roles.label, reading)
    edges = split_labels(edges, reading)
    if table.cells == "text" and edges.labels:
        return replace(edges, labels=edges.labels.with_whole_numbers())
    return edges


def _number_edges(edges: EdgeRows, table: EdgeTable, reading: Reading) -> _Numbered:
    nodes = number_nodes(edges, table, reading)
    labels, label_ids = number_labels(edges, nodes.sources != nodes.targets, table, reading)
    return nodes, labels, (nodes.sources, nodes.targets, label_ids)


def _number_presence(rows: EdgeRows, table: EdgeTable, reading: Reading) -> _Numbered:
    table.nodes = table.nodes and members_among(table.nodes, rows)
    nodes = number_nodes(rows, table, reading)
    rows = without_absent(replace(rows, sources=Column(nodes.ids, nodes.sources)), reading)
    labels, label_ids = number_labels(rows, np.ones(len(rows.rows), bool), table, reading)
    return nodes, labels, link_members(rows.sources.codes, label_ids, reading)


def _unused(others: Sequence[Field], conditions: Sequence[Condition]) -> tuple[str | int, ...]:
    """The unused columns that hold something, as an option would name them."""
    compared = {condition.field for condition in conditions}
    unused = [field for field in others if field.samples and field not in compared]
    options = [field.option for field in unused[:_MAX_UNUSED_LISTED]]
    return tuple(name[:MAX_ADVISED_LENGTH] if isinstance(name, str) else name for name in options)
