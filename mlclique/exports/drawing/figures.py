"""Draws a clique's nodes: on a ring or in a grid with their links, or in columns without them."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable
from html import escape

from ...result import Clique
from .labels import Label, link_group
from .panels import Panel
from .text import FONT_SIZE, Text, shortened, text_width, tooltip

_GRID_HINT = "A cell links the name above it and the name to its right."

Pairs = dict[tuple[int, int], list[int]]
"""For each pair of places in the ring, the ranks of its labels: 0 is the most used."""


def arrange(clique: Clique, ranks: dict[Hashable, int]) -> tuple[list[Text], Pairs]:
    """Order the nodes around the ring, and return their names and the labels of each pair.

    Nodes that use the same labels stand side by side, so that a label's links form a bundle.
    """
    uses: dict[Hashable, Counter[int]] = {node: Counter() for node in clique.clique}
    for edge in clique.edges:
        for end in (edge.source, edge.target):
            uses[end][ranks[edge.label]] += 1
    order = sorted(uses, key=lambda node: [(rank, -n) for rank, n in uses[node].most_common(2)])
    places = {node: place for place, node in enumerate(order)}
    pairs: Pairs = defaultdict(list)
    for edge in clique.edges:
        low, high = sorted((places[edge.source], places[edge.target]))
        pairs[low, high].append(ranks[edge.label])
    return _node_texts(clique, order), pairs


def _node_texts(clique: Clique, order: list[Hashable]) -> list[Text]:
    """The texts of these nodes: each one's display name, with its id where that is needed."""
    display = dict(zip(clique.clique, clique.names or (), strict=False))
    name_counts = Counter(display.values())
    names, wholes = [], []
    for node in order:
        name = display.get(node) or str(node)
        wholes.append(name if name == str(node) else f"{name} ({node})")
        names.append(wholes[-1] if name_counts[name] > 1 else name)
    return shortened(names, wholes)


def draw_ring(names: list[Text], pairs: Pairs, labels: list[Label]) -> Panel:
    """Draw the nodes on a circle, with a line for each link."""
    count = len(names)
    radius = min(count - 1, 1) * (95 + 9 * count)
    start = -math.pi / 2 - (math.pi / count if count in (2, 4) else 0)
    angles = [start + math.tau * place / count for place in range(count)]
    points = [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]
    pen, dot = min(3.0, 9 / count**0.6, 28 / count), max(4.0, min(9.0, 24 / count**0.45))

    lines: list[list[str]] = [[] for _ in labels]
    for (low, high), ranks in pairs.items():
        (x1, y1), (x2, y2) = points[low], points[high]
        step = min(pen + 1, 2 * dot / len(ranks)) / math.hypot(x2 - x1, y2 - y1)
        for lane, rank in enumerate(sorted(ranks)):  # A pair's labels run side by side.
            shift = (lane - (len(ranks) - 1) / 2) * step
            dx, dy = (y1 - y2) * shift, (x2 - x1) * shift
            lines[rank].append(
                f'<line x1="{x1 + dx:.1f}" y1="{y1 + dy:.1f}" '
                f'x2="{x2 + dx:.1f}" y2="{y2 + dy:.1f}"/>'
            )
    parts = [link_group(rank, label, pen, lines[rank]) for rank, label in enumerate(labels)]

    xs, ys = [-dot, dot], [-dot, dot]
    for name, angle, (x, y) in zip(names, angles, points, strict=True):
        cos, sin, length = math.cos(angle), math.sin(angle), text_width(name.shown)
        at_x, at_y = x + (dot + 6) * cos, y + (dot + 13) * sin
        anchor = "middle" if abs(cos) < 0.01 else "start" if cos > 0 else "end"
        left = at_x - length * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        xs += [left, left + length]
        ys += [at_y - 10, at_y + 10]
        parts.append(
            f'<g class="node">{tooltip(name)}<circle cx="{x:.1f}" cy="{y:.1f}" r="{dot:.1f}"/>'
            f'<text x="{at_x:.1f}" y="{at_y:.1f}" dy="0.35em" text-anchor="{anchor}">'
            f"{escape(name.shown)}</text></g>"
        )
    half = max(map(abs, xs))
    markup = "\n".join([f'<g transform="translate({half:.0f} {-min(ys):.0f})">', *parts, "</g>"])
    return Panel(2 * half, max(ys) - min(ys), markup)


def draw_grid(names: list[Text], pairs: Pairs, labels: list[Label]) -> Panel:
    """Draw the lower half of the adjacency matrix. A name heads both its row and its column."""
    cell = max(12, min(24, 560 // len(names)))
    bands: list[dict[int, list[str]]] = [defaultdict(list) for _ in labels]
    for (column, row), ranks in pairs.items():
        for lane, rank in enumerate(sorted(ranks)):  # A pair's labels share its cell.
            y = round(row * cell + (lane + 0.5) * (cell - 1) / len(ranks), 2)
            bands[rank][len(ranks)].append(f"M{column * cell} {y:g}h{cell - 1}")
    parts = []
    for rank, label in enumerate(labels):
        paths = [
            f'<path stroke-width="{(cell - 1) / share:.3g}" d="{"".join(cells)}"/>'
            for share, cells in bands[rank].items()
        ]
        parts.append(link_group(rank, label, cell - 1, paths, as_cells=True))
    font, right = cell - 1 if cell < 15 else 13, 0.0
    for place, name in enumerate(names):
        x, y = place * cell + 2, place * cell + (cell - 1) / 2
        right = max(right, x + text_width(name.shown) * font / FONT_SIZE)
        parts.append(
            f'<g class="heading">{tooltip(name)}<text x="{x}" y="{y:g}" dy="0.35em" '
            f'font-size="{font}">{escape(name.shown)}</text></g>'
        )
    bottom = len(names) * cell + 24
    parts.append(f'<text y="{bottom}" font-size="13" fill-opacity="0.65">{_GRID_HINT}</text>')
    return Panel(max(right, text_width(_GRID_HINT)), bottom + 8, "\n".join(parts))


def draw_columns(clique: Clique, room: float) -> Panel:
    """List the nodes in as many columns as fit into the width `room`, without their links."""
    names = _node_texts(clique, clique.clique)
    pitch = max(text_width(name.shown) for name in names) + 24
    rows = math.ceil(len(names) / max(1, room // pitch))
    cells = [
        f'<g class="heading">{tooltip(name)}<text x="{place // rows * pitch:.0f}" '
        f'y="{place % rows * 20 + 14}">{escape(name.shown)}</text></g>'
        for place, name in enumerate(names)
    ]
    return Panel(math.ceil(len(names) / rows) * pitch, rows * 20, "\n".join(cells))
