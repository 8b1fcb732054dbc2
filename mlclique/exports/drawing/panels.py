"""The rectangular parts of a drawing, and the SVG document in which they are stacked."""

import math
from typing import NamedTuple

from .text import FONT_SIZE

_MARGIN = 20


class Panel(NamedTuple):
    """A part of the drawing. The panels are stacked, and centred."""

    width: float
    height: float
    markup: str


def heading(text: str, room: float) -> Panel:
    """One centred line of text, which must need no escaping."""
    return Panel(room, 14, f'<text x="{room / 2:.0f}" y="12" text-anchor="middle">{text}</text>')


def document(caption: str, panels: list[Panel]) -> str:
    """Stack the panels into an SVG document."""
    width, top, parts = math.ceil(max(p.width for p in panels)) + 2 * _MARGIN, _MARGIN, []
    for panel in panels:
        left = (width - panel.width) / 2
        parts.append(f'<g transform="translate({left:.0f} {top})">\n{panel.markup}\n</g>\n')
        top += math.ceil(panel.height) + 12
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{top}" '
        f'viewBox="0 0 {width} {top}" role="img" fill="#1c2430" font-size="{FONT_SIZE}" '
        'font-family="system-ui, Helvetica, Arial, sans-serif">\n'
        f"<title>{caption}</title>\n"
        f'<rect class="paper" width="{width}" height="{top}" fill="#ffffff"/>\n'
        f"{''.join(parts)}</svg>\n"
    )
