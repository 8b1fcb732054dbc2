"""Draws a clique as an SVG: a ring of nodes or, if they are many, a grid of pairs; and a legend."""

from collections import Counter

from ..result import Clique
from .drawing.figures import arrange, draw_columns, draw_grid, draw_ring
from .drawing.labels import draw_legend, ranked_labels
from .drawing.panels import Panel, document, heading
from .drawing.text import text_width
from .summary import amount_text, claim_of, figures_of

_GRID_FROM = 12
"""From this many nodes on, the lines of a ring are a tangle."""
_OUTLINE_HINT = "The links are too many to draw. Every two of these nodes are linked."
_MIN_WIDTH, _OUTLINE_WIDTH = 340, 1000


def draw_clique(clique: Clique, claim: str | None = None) -> str:
    """Draw the clique as an SVG document that needs no style sheet, script or other file.

    `claim` says what is proven about it, where it is not a result's own.
    """
    uses = Counter(edge.label for edge in clique.edges)
    labels = ranked_labels(clique, [uses[name] for name in clique.labels])
    ranks = {clique.labels[label.position]: rank for rank, label in enumerate(labels)}
    names, pairs = arrange(clique, ranks)
    caption = _caption(clique, claim)
    is_grid = len(names) >= _GRID_FROM
    draw_figure = draw_grid if is_grid else draw_ring
    figure = [draw_figure(names, pairs, labels)] if names else []
    room = max([_MIN_WIDTH, text_width(caption), *(panel.width for panel in figure)])
    legend = draw_legend(labels, room, with_cells=is_grid)
    return document(caption, [*figure, *_captions(clique, caption, room), legend])


def draw_outline(clique: Clique, uses: list[int], claim: str | None = None) -> str:
    """Draw a clique that has too many edges to show: its legend, and its nodes in columns.

    `uses` has the number of edges for each of its labels. Its `edges` are not read.
    """
    caption, room = _caption(clique, claim), _OUTLINE_WIDTH
    legend = draw_legend(ranked_labels(clique, uses), room, with_cells=False)
    nodes = draw_columns(clique, room)
    panels = [*_captions(clique, caption, room), legend, heading(_OUTLINE_HINT, room), nodes]
    return document(caption, panels)


def _captions(clique: Clique, caption: str, room: float) -> list[Panel]:
    """The caption, and under it any other figures, which would make it too wide for a phone."""
    others = [
        f"{field.replace('_', ' ')} {amount_text(getattr(clique, field))}"
        for field in figures_of(clique)
        if field not in ("size", "cost")
    ]
    return [heading(line, room) for line in [caption, *others]]


def _caption(clique: Clique, claim: str | None) -> str:
    if not clique.clique:
        return "No clique"
    counts = ((len(clique.clique), "node"), (len(clique.labels), "label"))
    facts = [f"{count:,} {noun}{'' if count == 1 else 's'}" for count, noun in counts]
    if clique.cost != len(clique.labels):
        facts.append(f"cost {amount_text(clique.cost)}")
    return ", ".join(filter(None, [*facts, claim_of(clique) if claim is None else claim]))
