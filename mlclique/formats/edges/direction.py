"""The direction of edges: the option `mutual`, and the warning that a direction is ignored."""

import numpy as np
from numpy.typing import NDArray

from ...graph import Ids, count_of
from ...messages import mention
from ..reading import Reading
from .cells.directions import is_direction, says_directed
from .cells.numbers import Floats
from .column import Mask
from .factorize import factorize
from .fields import Field
from .roles.vocabulary import MAX_COLUMNS
from .table import EdgeRows, EdgeTable

Directions = NDArray[np.int8]
_MIRRORED, _DIRECTED, _UNKNOWN, _UNDIRECTED = 2, 1, 0, -1
"""A cell of a full matrix is directed, and is expected to have its reverse."""
_MAX_FIELDS = 4
_CODES = {True: _DIRECTED, None: _UNKNOWN, False: _UNDIRECTED}


def direction_fields(table: EdgeTable) -> list[Field]:
    """The fields that say whether each edge is directed, such as Gephi's `Type`."""
    fields = table.fields[:MAX_COLUMNS]
    found = [field for field in fields if is_direction(field.name, field.samples)]
    return found[:_MAX_FIELDS]


def apply_direction(
    numbered: tuple[Ids, Ids, Ids], prices: Floats | None, stated: Directions, reading: Reading
) -> tuple[tuple[Ids, Ids, Ids], Floats | None]:
    """The edges that stay, and their prices: with `mutual`, those that go both ways."""
    sources, targets, labels = numbered
    if not reading.options.mutual and not (stated >= _DIRECTED).any():
        return numbered, prices
    undirected = (stated == _UNDIRECTED) | (sources == targets)
    links = _link_numbers(sources, targets, labels)
    one_way = _have_no_reverse(sources, targets, links, undirected)
    # One of the two ways is enough, and the other would be reported as a repeat.
    kept = ~one_way & (undirected | (sources < targets))
    if not reading.options.mutual:
        if count := int((one_way & (stated >= _DIRECTED)).sum()):
            reading.guess(
                f"The graph is directed, and {count_of(count, 'edge')} without a reverse counted "
                "for both ways. To keep only the edges that go both ways, set "
                + (mention("mutual", True) + ".")
            )
        kept |= one_way | (stated != _MIRRORED)
    elif count := int(one_way.sum()):
        reading.warn(f"Dropped {count_of(count, 'edge')} without a reverse of the same label.")
    if prices is not None:
        lowest = np.full(len(links), np.inf)
        np.minimum.at(lowest, links, prices)
        if count := int(((lowest[links] != prices) & (stated == _MIRRORED)).sum()):
            reading.guess(f"Took the lower price for {count_of(count, 'link')} with two of them.")
        prices = lowest[links[kept]]
    return (sources[kept], targets[kept], labels[kept]), prices


def stated_directions(edges: EdgeRows, sources: Ids, targets: Ids, table: EdgeTable) -> Directions:
    """What the file says of each edge: in the edge's own cell, or else of the whole graph."""
    stated = np.full(len(edges.rows), _CODES[table.directed], np.int8)
    if table.is_matrix:  # In a triangle, no cell has its reverse.
        links = _link_numbers(sources, targets, np.zeros_like(sources))
        stated[:] = _MIRRORED if links.max(initial=-1) + 1 < len(links) else _UNKNOWN
    for field in direction_fields(table):
        cells = table.cells_of(field, edges).with_flags_as_text()
        codes = [_CODES[says_directed(field.name, str(v))] for v in cells.values]
        own = np.array(codes, np.int8)[cells.codes]
        stated = np.where(own == _UNKNOWN, stated, own)
    return stated


def _link_numbers(sources: Ids, targets: Ids, labels: Ids) -> Ids:
    """A number for each edge, which it shares with its repeats in either direction."""
    pairs = np.minimum(sources, targets).astype(np.int64) << 32 | np.maximum(sources, targets)
    return factorize(np.stack([pairs, labels]).view(np.uint64))[1]


def _have_no_reverse(sources: Ids, targets: Ids, links: Ids, undirected: Mask) -> Mask:
    """Whether each edge lacks one in the other direction with the same label."""
    upwards, downwards = np.zeros((2, len(links)), bool)
    upwards[links[undirected | (sources < targets)]] = True
    downwards[links[undirected | (sources > targets)]] = True
    one_way: Mask = ~(upwards & downwards)[links]
    return one_way
