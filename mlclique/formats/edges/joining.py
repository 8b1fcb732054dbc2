"""Makes one `Graph` of the edges of one table, or of several parts."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ...errors import quote
from ...graph import Graph, Ids
from ...names import keys_of
from ..reading import Reading
from .column import Column
from .direction import apply_direction
from .fields import listed
from .name_checks import warn_of_look_alikes
from .nodes import NumberedNodes
from .pipeline import MAX_UNUSED_LISTED, Edges
from .shapes.presence import link_members

_MAX_WARNINGS = 100


def graph_of(edges: Edges, reading: Reading) -> Graph:
    """Link the members or apply the direction, and make the graph."""
    options, prices = reading.options, edges.prices
    numbered = edges.nodes.sources, edges.nodes.targets, edges.label_ids
    if reading.given("member") is not None:
        numbered = link_members(numbered[0], numbered[2], reading)
    else:
        numbered, prices = apply_direction(numbered, prices, edges.directions, reading)
    if len(reading.units) > 1:
        reading.guess(f"Took prices in {listed(sorted(reading.units), 4)} as in one currency.")
    is_priced = reading.given("link_price") or options.cell_prices
    graph = Graph.build(
        edges.nodes.ids,
        edges.labels,
        *numbered,
        names=edges.nodes.display_names,
        warnings=reading.warnings,
        read_as=reading.read_as | reading.echoed_options(),
        link_prices=[] if is_priced and prices is None else prices,
    )
    lists = reading.read_as_lists | {"header_rows": options.header_rows, "sheets": options.sheets}
    return replace(
        graph,
        read_as_lists={option: items for option, items in lists.items() if items},
        unused_columns=tuple(edges.unused_columns),
        guesses=tuple(reading.guesses),
    )


def joined(parts: Sequence[Edges], own_objects: bool, reading: Reading) -> Edges:
    """The edges of all parts as one list, in which equal names have one number."""
    ids, nodes = _merged([part.nodes.ids for part in parts], own_objects, "node", reading)
    labels, label_ids = _merged([part.labels for part in parts], False, "label", reading)
    names: list[str | None] = [None] * len(ids)
    for part, numbers in zip(parts, nodes, strict=True):
        for number, name in zip(numbers, part.nodes.display_names or (), strict=False):
            names[number] = names[number] or name
    each = list(zip(parts, nodes, label_ids, strict=True))
    sources = np.concatenate([numbers[part.nodes.sources] for part, numbers, _ in each])
    targets = np.concatenate([numbers[part.nodes.targets] for part, numbers, _ in each])
    prices = [part.prices for part in parts if part.prices is not None]
    unused = dict.fromkeys(chain.from_iterable(part.unused_columns for part in parts))
    return Edges(
        NumberedNodes(ids, names if any(names) else None, sources, targets),
        labels,
        np.concatenate([numbers[part.label_ids] for part, _, numbers in each]),
        np.concatenate(prices) if prices else None,
        np.concatenate([part.directions for part in parts]),
        list(unused)[:MAX_UNUSED_LISTED],
        sum(part.rows for part in parts),
    )


def _merged(
    lists: Sequence[list[Hashable]], as_they_are: bool, noun: str, reading: Reading
) -> tuple[list[Hashable], list[Ids]]:
    """The distinct names as first written, and for each list the numbers of its own."""
    written = list(chain(*lists))
    keys = Column.of(written if as_they_are else keys_of(written))
    warn_of_look_alikes(keys.values, noun, reading)
    names = [written[first] for first in keys.first_rows().tolist()]
    return names, np.split(keys.codes, np.cumsum(list(map(len, lists)))[:-1])


def sum_up(parts: Sequence[Reading], whole: Reading) -> None:
    """Report for the whole what all parts were read as, and each warning once, with its parts."""
    first, names = parts[0], [str(part.part) for part in parts]
    whole.read_as = {
        k: v for k, v in first.read_as.items() if all(p.read_as.get(k, v) == v for p in parts)
    }
    whole.read_as_lists = first.read_as_lists | {"parts": list(names)}
    whole.units = set().union(*(part.units for part in parts))
    reports: dict[str, list[Reading]] = {}
    for part in parts:
        for warning in part.warnings:
            reports.setdefault(warning, []).append(part)
    guesses_first = sorted(reports, key=lambda warning: warning not in reports[warning][0].guesses)
    for warning in guesses_first[:_MAX_WARNINGS]:
        part, *others = reports[warning]
        report = whole.guess if warning in part.guesses else whole.warn
        place = quote(part.part) + (f" and {len(others):,} more" if others else "")
        (whole.doubt if warning in part.doubts else report)(f"In {place}: " + warning)
    if len(reports) > _MAX_WARNINGS:
        whole.warn(f"Left out {len(reports) - _MAX_WARNINGS:,} more warnings.")
