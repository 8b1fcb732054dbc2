"""Drops the rows that `skip_hidden`, `where` and `skip_incomplete` ask to, in that order."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....errors import quote
from ....graph import count_of
from ....messages import mention
from ....names import key_of, keys_of
from ...reading import Reading, in_words
from ..cells.missing import is_blank, is_placeholder
from ..column import Column, Mask
from ..prices import PriceColumn
from ..table import EdgeRows, EdgeTable, NodeList
from .conditions import Condition, meets

NO_PRICE = "Correct it, or drop it with " + mention("skip_incomplete", True) + "."


def drop_rows(
    edges: EdgeRows,
    conditions: Sequence[Condition],
    prices: PriceColumn | None,
    table: EdgeTable,
    reading: Reading,
) -> EdgeRows:
    """The rows that stay. Where an option is not set but seems needed, a warning names it."""
    count, stand_ins = len(edges.rows), _nodes_named_by_placeholders(table.nodes)
    if reading.options.skip_incomplete:
        edges = _without_footnotes(edges, table, reading)
    edges = _without_hidden(edges, table, reading)
    for condition in conditions:
        holds = meets(condition, edges, table, reading)
        edges = _keep(edges, holds, f"where {quote(condition.text)} does not hold", reading)
    edges = _without_incomplete(edges, stand_ins, reading)
    if prices and reading.options.skip_incomplete:
        edges = _without_unpriced(edges, prices, reading)
    if table.nodes and len(edges.rows) < count:
        table.nodes = _without_unlinked_placeholders(table.nodes, edges, stand_ins)
    if not stand_ins:
        return edges
    sources = edges.sources.without_unused(lambda end: key_of(end) in stand_ins)
    targets = edges.targets.without_unused(lambda end: key_of(end) in stand_ins)
    return replace(edges, sources=sources, targets=targets)


def _keep(edges: EdgeRows, kept: Mask, reason: str, reading: Reading) -> EdgeRows:
    if kept.all():
        return edges
    rows = np.flatnonzero(kept)
    outcome = "." if len(rows) else ". No row is left."
    reading.warn(f"Dropped {count_of(len(kept) - len(rows), 'row')} {reason}{outcome}")
    return replace(edges.take(rows), keeps_unused_labels=True)


def _without_footnotes(edges: EdgeRows, table: EdgeTable, reading: Reading) -> EdgeRows:
    """The rows but those that lack an end and have one filled cell, which then names nothing."""
    lone = edges.sources.mask(is_blank) | edges.targets.mask(is_blank) | table.is_matrix
    if not lone.any() or table.fields[0].number is None:
        return edges
    cells = table.load(table.fields)
    lone &= sum(~column.take(edges.rows).mask(is_blank) for column in cells) <= 1
    return _keep(edges, ~lone, "with only one cell", reading).compact() if lone.any() else edges


def _without_hidden(edges: EdgeRows, table: EdgeTable, reading: Reading) -> EdgeRows:
    if table.hidden is None or not (hidden := table.hidden[edges.rows]).any():
        return edges
    if reading.options.skip_hidden:
        return _keep(edges, ~hidden, "that the sheet hides", reading)
    reading.guess(
        f"Read {count_of(int(hidden.sum()), 'row')} that the sheet hides, from "
        f"{in_words(edges.locate(int(hidden.argmax())))} on. To leave hidden rows out, set "
        + (mention("skip_hidden", True) + ".")
    )
    return edges


def _without_incomplete(edges: EdgeRows, stand_ins: dict[str, str], reading: Reading) -> EdgeRows:
    sources, targets = (_is_missing(end, stand_ins) for end in (edges.sources, edges.targets))
    if not (incomplete := sources | targets).any():
        return edges
    if reading.options.skip_incomplete:
        return _keep(edges, ~incomplete, "with an end that is empty or a placeholder", reading)
    row = int(incomplete.argmax())
    end = (edges.sources if sources[row] else edges.targets)[row]
    if not is_blank(end):  # A blank end is refused later.
        reading.guess(
            f"Took the placeholder {quote(stand_ins.get(key_of(end), end))} as a node "
            f"({in_words(edges.locate(row))}). To drop the {count_of(int(incomplete.sum()), 'row')}"
            " with such an end, set " + mention("skip_incomplete", True) + "."
        )
    return edges


def _without_unpriced(edges: EdgeRows, prices: PriceColumn, reading: Reading) -> EdgeRows:
    if (priced := prices.are_numbers(edges.rows)).all():
        return edges
    cells = prices.cells.take(edges.rows[~priced]).compact().values
    texts = [cell for cell in cells if isinstance(cell, str) and not is_blank(cell)]
    # A cell with a digit, such as `$900`, is the likeliest to have been meant as a price.
    example = min(texts, key=lambda text: not any(map(str.isdigit, text)), default=None)
    reason = "whose price is no number" + (f", such as {quote(example)}" if example else "")
    return _keep(edges, priced, reason, reading)


def _without_unlinked_placeholders(
    nodes: NodeList, edges: EdgeRows, stand_ins: dict[str, str]
) -> NodeList:
    """The listed nodes, without the placeholders that no edge has as an end any more."""
    if not (missing := _is_missing(nodes.ids, stand_ins)).any():
        return nodes
    ends = {*map(key_of, edges.sources.compact().values + edges.targets.compact().values)}
    return nodes.take(np.flatnonzero(~missing | nodes.ids.mask(lambda id: key_of(id) in ends)))


def _is_missing(ends: Column, stand_ins: dict[str, str]) -> Mask:
    """Whether each end is blank, a placeholder, or a node whose display name is a placeholder."""
    if not stand_ins:
        return ends.missing
    return ends.missing | ends.mask(lambda end: key_of(end) in stand_ins)


def _nodes_named_by_placeholders(nodes: NodeList | None) -> dict[str, str]:
    """By id, the display names that are placeholders, as where GML numbers a node called `—`.

    Several nodes with one such name are real ones that only lack a name.
    """
    if not nodes or not nodes.display_names:
        return {}
    uses = Counter(filter(is_placeholder, nodes.display_names))
    if 1 not in uses.values():
        return {}
    keys = keys_of(nodes.ids.values)
    named = zip(nodes.ids.codes.tolist(), nodes.display_names, strict=True)
    return {str(keys[code]): name for code, name in named if name and uses[name] == 1}
