"""The graph that every reader makes and every engine takes."""

from collections.abc import Hashable, Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import GraphError
from .limits import MAX_AMOUNT, PRICE_DECIMALS

Ids = NDArray[np.int32]
Amounts = NDArray[np.int64]

PRICE_SCALE: int = 10**PRICE_DECIMALS
"""Prices have up to four decimals, and are kept as whole ten-thousandths so that sums are exact."""


@dataclass(frozen=True, eq=False)
class Graph:
    """An undirected graph with labelled edges, as integer arrays and two name tables.

    Edge `i` joins `nodes[sources[i]]` and `nodes[targets[i]]` with `labels[label_ids[i]]`.
    Edges are distinct, have `source < target`, and are sorted by source, target and label.
    Any others are brought into that form; `Graph.build` also warns of what that dropped.
    """

    nodes: Sequence[Hashable]
    labels: Sequence[Hashable]
    sources: Ids
    targets: Ids
    label_ids: Ids
    names: Sequence[str | None] | None = None
    """A display name for each node, where the file has them beside its ids."""
    warnings: tuple[str, ...] = ()
    read_as: Mapping[str, str | int | bool | None] = field(default_factory=dict)
    """The reading options that were given or detected."""
    link_prices: Amounts | None = None
    """Each edge's own price, times `PRICE_SCALE`, where the graph has link prices."""
    read_as_lists: Mapping[str, Sequence[str | int]] = field(default_factory=dict)
    """Like `read_as`, for the options that are lists, such as `where`."""
    unused_columns: tuple[str | int, ...] = ()
    """The columns or attributes that had no part in the reading, by name or else by number."""
    guesses: tuple[str, ...] = ()
    """Those of `warnings` that are guesses about the file, and could change the answer."""

    def __post_init__(self) -> None:
        """Check the indices, which the native code follows, and put the edges in order."""
        if isinstance(self.names, np.ndarray):  # An array has no truth value to test.
            object.__setattr__(self, "names", self.names.tolist())
        if self.names and len(self.names) != self.node_count:
            raise GraphError(
                f"The graph has {count_of(self.node_count, 'node')} and "
                f"{count_of(len(self.names), 'display name')}. Give each node a name, or None."
            )
        edges = _checked(self.nodes, self.labels, self.sources, self.targets, self.label_ids)
        prices = _checked_amounts(self.link_prices, len(edges[0]))
        if not _are_in_order(*edges):
            prices = _lowest_prices(*edges, prices)
            edges = _in_order(*edges, self.node_count, self.label_count)
        for name, ids in zip(("sources", "targets", "label_ids"), edges, strict=True):
            object.__setattr__(self, name, ids)
        object.__setattr__(self, "link_prices", prices)

    @classmethod
    def build(
        cls,
        nodes: Sequence[Hashable],
        labels: Sequence[Hashable],
        sources: ArrayLike,
        targets: ArrayLike,
        label_ids: ArrayLike,
        *,
        names: Sequence[str | None] | None = None,
        warnings: Sequence[str] = (),
        read_as: Mapping[str, str | int | bool | None] | None = None,
        link_prices: ArrayLike | None = None,
    ) -> Self:
        """Make a graph from edges in any order, given as indices into `nodes` and `labels`.

        Direction is ignored. Self-loops are dropped and repeats merged, each with a warning that
        counts them. An index that is out of range raises `GraphError`; they count from 0.

        `link_prices` has each edge's own price, with up to four decimals. A repeated edge keeps its
        lowest.
        """
        if not len(nodes):
            raise GraphError("The graph has no nodes. Give at least one node or edge.")
        given = _checked(nodes, labels, sources, targets, label_ids)
        edges = _in_order(*given, len(nodes), len(labels))
        notes = list(warnings)
        if loops := int(np.count_nonzero(given[0] == given[1])):
            notes.append(f"Dropped {count_of(loops, 'self-loop')}.")
        if repeats := len(given[0]) - loops - len(edges[0]):
            notes.append(f"Merged {count_of(repeats, 'repeated edge')} (direction is ignored).")
        prices = _lowest_prices(*given, _checked_amounts(_scaled(link_prices), len(given[0])))
        return cls(nodes, labels, *edges, names, tuple(notes), read_as or {}, prices)

    @property
    def node_count(self) -> int:
        return len(self.nodes)

    @property
    def label_count(self) -> int:
        return len(self.labels)

    @property
    def edge_count(self) -> int:
        return len(self.sources)

    @cached_property
    def pair_count(self) -> int:
        """The number of linked pairs: parallel edges count once."""
        changes = (self.sources[1:] != self.sources[:-1]) | (self.targets[1:] != self.targets[:-1])
        return int(changes.sum()) + min(self.edge_count, 1)


def count_of(count: int, noun: str) -> str:
    """`1 edge`, `2,000 edges`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _checked(
    nodes: Sized, labels: Sized, sources: ArrayLike, targets: ArrayLike, label_ids: ArrayLike
) -> tuple[Ids, Ids, Ids]:
    """The edges as arrays of indices, once each is known to be in range."""
    one, other = _whole_numbers(sources, "sources"), _whole_numbers(targets, "targets")
    label = _whole_numbers(label_ids, "label_ids")
    if not len(one) == len(other) == len(label):
        raise GraphError(
            f"sources, targets and label_ids have {len(one):,}, {len(other):,} and "
            f"{len(label):,} items. Give each of them one item for each edge."
        )
    return (
        _indices(one, "sources", len(nodes), "node"),
        _indices(other, "targets", len(nodes), "node"),
        # A self-loop is dropped, and needs no label.
        _indices(label, "label_ids", len(labels), "label", used=one != other),
    )


def _whole_numbers(values: ArrayLike, field: str) -> NDArray[Any]:
    with suppress(TypeError, ValueError, OverflowError):
        array = np.asarray(values)
        if array.dtype.kind not in "iu":
            array = array.astype(np.float64)
        if array.ndim == 1 and (array.dtype.kind != "f" or (array == np.floor(array)).all()):
            return array
    raise GraphError(f"{field} must be a flat list of whole numbers: indices, which count from 0.")


def _indices(
    values: NDArray[Any], field: str, count: int, noun: str, used: NDArray[np.bool_] | bool = True
) -> Ids:
    if len(outside := np.flatnonzero(((values < 0) | (values >= count)) & used)):
        raise GraphError(
            f"{field}[{outside[0]}] is {values[outside[0]]}, but the graph has "
            f"{count_of(count, noun)}. Give indices into {noun}s, which count from 0."
        )
    return np.ascontiguousarray(values, np.int32)


def _scaled(prices: ArrayLike | None) -> NDArray[Any] | None:
    """Link prices in ten-thousandths."""
    if prices is None:
        return None
    try:
        given = np.asarray(prices, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise GraphError("link_prices must be a flat list of numbers.") from None
    scaled: NDArray[Any] = np.rint(given * PRICE_SCALE)
    if len(wrong := np.flatnonzero(scaled / PRICE_SCALE != given)):
        raise GraphError(
            f"link_prices[{wrong[0]}] is {given.flat[wrong[0]]}. "
            "Give a number with at most four decimals."
        )
    return scaled


def _checked_amounts(values: ArrayLike | None, edge_count: int) -> Amounts | None:
    if values is None:
        return None
    amounts = _whole_numbers(values, "link_prices")
    if len(amounts) != edge_count:
        raise GraphError(
            f"link_prices has {count_of(len(amounts), 'item')}, for "
            f"{count_of(edge_count, 'edge')}. Give one price for each edge."
        )
    if len(wrong := np.flatnonzero((amounts < 0) | (amounts > MAX_AMOUNT * PRICE_SCALE))):
        raise GraphError(f"link_prices[{wrong[0]}] is not from 0 to {MAX_AMOUNT:,}.")
    return np.ascontiguousarray(amounts, np.int64)


def _lowest_prices(one: Ids, other: Ids, label: Ids, prices: Amounts | None) -> Amounts | None:
    """The lowest price of each edge that `_in_order` keeps, in its order."""
    if prices is None:
        return None
    keys = np.stack([label, np.maximum(one, other), np.minimum(one, other)])[:, one != other]
    order = np.lexsort(keys)
    starts = np.flatnonzero(np.diff(keys[:, order], prepend=-1).any(axis=0))
    lowest: Amounts = np.minimum.reduceat(prices[one != other][order], starts)
    return lowest


def _are_in_order(sources: Ids, targets: Ids, label_ids: Ids) -> bool:
    """Whether the edges are as `Graph` keeps them: lower end first, sorted and distinct."""
    ascending = label_ids[1:] > label_ids[:-1]
    for ids in (targets, sources):
        ascending = (ids[1:] > ids[:-1]) | ((ids[1:] == ids[:-1]) & ascending)
    return bool(ascending.all() and (sources < targets).all())


def _in_order(
    one: Ids, other: Ids, label: Ids, node_count: int, label_count: int
) -> tuple[Ids, Ids, Ids]:
    """The edges with their lower end first, sorted, and without self-loops or repeats."""
    proper = one != other
    low, high, label = np.minimum(one, other)[proper], np.maximum(one, other)[proper], label[proper]
    node_bits, label_bits = node_count.bit_length(), label_count.bit_length()
    if 2 * node_bits + label_bits > 63:
        rows = np.unique(np.stack([low, high, label], axis=1), axis=0)
        return rows[:, 0].copy(), rows[:, 1].copy(), rows[:, 2].copy()
    # One packed key sorts many times faster than three columns.
    keys = (low.astype(np.int64) << node_bits | high) << label_bits | label
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return (
        (keys >> node_bits + label_bits).astype(np.int32),
        (keys >> label_bits & (1 << node_bits) - 1).astype(np.int32),
        (keys & (1 << label_bits) - 1).astype(np.int32),
    )
