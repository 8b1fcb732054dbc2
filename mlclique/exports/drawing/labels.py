"""How a drawing tells labels apart: a stroke for each, and the legend that explains them."""

import math
from html import escape
from typing import NamedTuple

from ...result import Clique
from .panels import Panel
from .text import Text, shortened, text_width, tooltip

# Okabe and Ito's palette for colour-blind readers, without the yellow that is lost on white.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#000000", "#cc79a7", "#56b4e9", "#d55e00")
_DASHES = ((9, 4), (2, 3), (13, 3, 2, 3), (2, 3, 2, 9), (6, 11))


class Label(NamedTuple):
    """A label of the clique, and the number of links that it serves."""

    text: Text
    links: int
    position: int
    """Its index in the clique's `labels`, which the SVG gives as `data-label`."""


def ranked_labels(clique: Clique, uses: list[int]) -> list[Label]:
    """The clique's labels, the most used first."""
    positions = sorted(range(len(uses)), key=lambda position: -uses[position])
    words = [str(clique.labels[position]) or "(no label)" for position in positions]
    return [
        Label(text, uses[position], position)
        for text, position in zip(shortened(words, words), positions, strict=True)
    ]


def draw_legend(labels: list[Label], room: float, with_cells: bool) -> Panel:
    """List the labels in columns, each with a sample of its line and its number of links."""
    indent = 74 if with_cells else 52
    widths = [indent + text_width(f"{label.text.shown} ×{label.links:,}") + 24 for label in labels]
    pitch = max(widths, default=room)
    rows = math.ceil(len(labels) / max(1, room // pitch))
    parts, right = [], 0.0
    for rank, label in enumerate(labels):
        x, y = rank // rows * pitch, rank % rows * 24 + 10
        right = max(right, x + widths[rank] - 24)
        cell = f'<path d="M50 0h16" {_stroke(rank, 16, as_cells=True)}/>' if with_cells else ""
        parts.append(
            f'<g class="key" data-label="{label.position}" transform="translate({x:.0f} {y})">'
            f'{tooltip(label.text)}<path d="M0 0h44" {_stroke(rank, 3)}/>{cell}'
            f'<text x="{indent}" dy="0.35em">{escape(label.text.shown)}'
            f'<tspan dx="6" fill-opacity="0.65">×{label.links:,}</tspan></text></g>'
        )
    return Panel(right, rows * 24, "\n".join(parts))


def link_group(
    rank: int, label: Label, pen: float, shapes: list[str], as_cells: bool = False
) -> str:
    """Group one label's shapes, so that they share a stroke and the page can dim them together."""
    return (
        f'<g class="links" data-label="{label.position}" {_stroke(rank, pen, as_cells)}>'
        f"{tooltip(label.text)}{''.join(shapes)}</g>"
    )


def _stroke(rank: int, pen: float, as_cells: bool = False) -> str:
    """The colour and dashes of a label, unique to its rank. On a cell, dashes show as stripes."""
    turn, colour = divmod(rank, len(_COLOURS))
    stroke = f'fill="none" stroke="{_COLOURS[colour]}" stroke-width="{pen:.3g}"'
    if not turn:
        return stroke
    dashes = _DASHES[turn - 1] if turn <= len(_DASHES) else (turn, 3, 2, 3, 2, 3)
    scale = pen / max(23, sum(dashes)) if as_cells else 1
    return f'{stroke} stroke-dasharray="{" ".join(f"{d * scale:.3g}" for d in dashes)}"'
