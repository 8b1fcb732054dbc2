"""Numbers the nodes: merges equal ids, and matches the edges' ends with the list of nodes."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import filterfalse
from typing import Any, NamedTuple

import numpy as np

from ...errors import quote
from ...graph import Ids, count_of
from ...names import PLAIN_TYPES, POINT_ZERO, key_of, keys_of, without_point_zero
from ..reading import Locator, Reading, error_at
from .cells.missing import is_missing
from .column import Column, NotAName
from .name_checks import (
    refuse_blank,
    refuse_long,
    refuse_non_names,
    warn_of_look_alikes,
    without_unused_non_names,
)
from .table import EdgeRows, EdgeTable, NodeList, Roles

_FRACTION = re.compile("-?[0-9]+[.,][0-9]+")
_POSITION = re.compile("0|[1-9][0-9]{0,9}")


class NumberedNodes(NamedTuple):
    """The distinct nodes as first written, and each edge's ends as indices into them."""

    ids: list[Hashable]
    display_names: list[str | None] | None
    sources: Ids
    targets: Ids


def with_ends_as_ids(edges: EdgeRows, roles: Roles, table: EdgeTable, reading: Reading) -> EdgeRows:
    """The edges, with ids for ends that are written as positions, or as `12.0` for `12`."""
    if table.cells == "text" and _are_written_as_decimals(edges):
        if table.nodes:
            table.nodes = replace(table.nodes, ids=table.nodes.ids.mapped(without_point_zero))
        sources, targets = (
            end.mapped(without_point_zero) for end in (edges.sources, edges.targets)
        )
        return replace(edges, sources=sources, targets=targets)
    if table.nodes and table.nodes.positions != "never" and roles.shape != "member":
        return _with_positions_as_ids(edges, table.nodes, reading)
    return edges


def _are_written_as_decimals(edges: EdgeRows) -> bool:
    """Whether a program wrote whole numbers as `12.0`, in one column of ends or in both.

    Every row then has such an end. The answer holds for both columns, so that a node has one id
    whichever end it is.
    """

    def fits(end: str) -> bool:
        return bool(POINT_ZERO.fullmatch(end)) or is_missing(end)

    if not len(edges.rows) or not (fits(edges.sources[0]) or fits(edges.targets[0])):
        return False
    if not (edges.sources.mask(fits) | edges.targets.mask(fits)).all():
        return False
    ends = {*edges.sources.values, *edges.targets.values}
    others = set(filterfalse(POINT_ZERO.fullmatch, ends))
    # Beside `1.5`, `1.0` is an id as it stands, unless the file also writes it as `1`.
    has_twins = not others.isdisjoint(map(without_point_zero, ends - others))
    return has_twins or not any(map(_FRACTION.fullmatch, others))


def number_nodes(edges: EdgeRows, table: EdgeTable, reading: Reading) -> NumberedNodes:
    """Number the listed nodes, and then the others in the order in which edges name them."""
    nodes, own_objects = table.nodes, table.cells == "objects"
    listed = nodes.ids if nodes else Column.of([])
    sources = without_unused_non_names(edges.sources, reading)
    targets = without_unused_non_names(edges.targets, reading)
    written = listed.values + sources.values + targets.values
    types = set(map(type, written))
    # Integers are equal exactly when their texts are.
    as_they_are = own_objects or (types == {int} and _are_short(written, reading))
    keys = written if as_they_are else keys_of(written)
    first_uses = [
        np.arange(-len(listed.values), 0),
        2 * sources.first_rows(),
        2 * targets.first_rows() + 1,
    ]
    order = np.argsort(np.concatenate(first_uses), kind="stable")
    merged = Column.of(list(map(keys.__getitem__, order.tolist())))
    are_sound = NotAName not in types and None not in merged.values
    if not (are_sound and (as_they_are or _are_fit_texts(merged.values, reading))):
        _refuse_wrong_ids(replace(edges, sources=sources, targets=targets), table, reading)

    index = np.empty(len(keys), np.int32)
    index[order] = merged.codes
    of_listed, of_sources, of_targets = np.split(index, np.cumsum([*map(len, first_uses[:2])]))
    ids = list(map(written.__getitem__, order[merged.first_rows()].tolist()))
    names = None
    if nodes:
        _warn_of_disagreement(nodes, ids, of_listed, reading)
        names = _display_names(nodes, ids, of_listed[listed.codes], reading)
    warn_of_look_alikes(merged.values, "node", reading)
    return NumberedNodes(ids, names, of_sources[sources.codes], of_targets[targets.codes])


def _refuse_wrong_ids(edges: EdgeRows, table: EdgeTable, reading: Reading) -> None:
    """Raise, with its place, for any id that is not a name, is blank, or is too long."""
    nodes, own_objects = table.nodes, table.cells == "objects"
    parts: list[tuple[str, Column, Locator]] = [("id", nodes.ids, nodes.locate)] if nodes else []
    first_role = "member" if reading.given("member") else "source"
    parts += [(first_role, edges.sources, edges.locate), ("target", edges.targets, edges.locate)]
    for role, column, locate in parts:
        refuse_non_names(column, role, locate)
    for role, column, locate in parts:
        refuse_blank(column, role, locate, own_objects)
        if not own_objects:
            refuse_long(column, role, locate, reading)


def _are_short(integers: list[int], reading: Reading) -> bool:
    return max(len(str(min(integers))), len(str(max(integers)))) <= reading.limits.max_name_length


def _are_fit_texts(keys: Sequence[Any], reading: Reading) -> bool:
    """A quick test that passes nearly every file: all keys are texts, not blank and not long."""
    if set(map(type, keys)) - {str}:
        return False
    return "" not in keys and max(map(len, keys), default=0) <= reading.limits.max_name_length


def _warn_of_disagreement(
    nodes: NodeList, ids: Sequence[Hashable], listed: Ids, reading: Reading
) -> None:
    """Warn of nodes that are listed twice, and of nodes that the list lacks."""
    known = int(listed.max(initial=-1)) + 1
    if repeats := len(nodes.ids.codes) - known:
        reading.warn(f"Merged {count_of(repeats, 'repeated node')}.")
    if nodes.complete and 0 < known < len(ids):
        added = count_of(len(ids) - known, "node")
        reading.warn(f"Added {added} that only edges name, such as {quote(ids[known])}.")


def _display_names(
    nodes: NodeList, ids: Sequence[Hashable], listed: Ids, reading: Reading
) -> list[str | None] | None:
    """Each node's display name, or None if they tell no more than the ids do."""
    if not nodes.display_names or not any(nodes.display_names):
        return None
    names: list[str | None] = [None] * len(ids)
    for node, name in zip(listed.tolist(), nodes.display_names, strict=True):
        if name and names[node] is None:
            names[node] = name[: reading.limits.max_name_length]
    tells_more = any(name and name != str(node) for node, name in zip(ids, names, strict=True))
    return names if tells_more else None


def _with_positions_as_ids(edges: EdgeRows, nodes: NodeList, reading: Reading) -> EdgeRows:
    """Resolve D3's ends: integers that are not the nodes' ids, but fit as positions in the list."""
    ids = list(map(nodes.ids.values.__getitem__, nodes.ids.codes.tolist()))
    # A missing end is left as it is, to be dropped or refused.
    ends = [end for end in edges.sources.values + edges.targets.values if not is_missing(end)]
    if NotAName in set(map(type, [*ids, *ends])):
        return edges
    expected = nodes.positions == "expected" and any(type(end) is int for end in ends)
    if not ends or not (expected or _position(ends[0], len(ids)) is not None):
        return edges
    known = set(ids).issuperset(ends) or set(keys_of(ids)).issuperset(keys_of(ends))
    # Where the nodes have no ids, an integer is a position even if a node has it as its name.
    if known and (not expected or ids == list(range(len(ids)))):
        return edges
    columns = []
    for column in (edges.sources, edges.targets):
        positions = [_position(end, len(ids)) for end in column.values]
        found = list(zip(positions, column.values, strict=True))
        misfits = (
            code for code, (at, end) in enumerate(found) if at is None and not is_missing(end)
        )
        if (code := next(misfits, None)) is not None:
            if known or not expected:
                return edges
            cause = (
                f"the nodes have no ids, and {quote(column.values[code])} is no position among "
                f"them (0 to {len(ids) - 1}). Correct it, or give each node an id."
            )
            raise error_at(edges.locate(column.first_rows()[code]), cause)
        columns.append(Column([end if at is None else ids[at] for at, end in found], column.codes))
    reading.guess("Took the ends of the edges as positions in the list of nodes.")
    return replace(edges, sources=columns[0], targets=columns[1])


def _position(end: Any, count: int) -> int | None:
    text = key_of(end) if type(end) in PLAIN_TYPES else ""
    return int(text) if _POSITION.fullmatch(text) and int(text) < count else None
