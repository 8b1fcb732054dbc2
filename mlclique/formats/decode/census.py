"""Counts a file's edges in its bytes, so that one far past the limit is refused before it is read.

The count errs low, and the readers make the exact one. A workbook is read as a stream.
"""

import re
from contextlib import suppress
from itertools import islice

from ...errors import ParseError
from ..reading import Reading
from .detect import binary_format, text_format

_SPARE = 100  # Titles and a header look like edges.
_JSON_EDGES = rb'"(edges|links)":\s*+\[\s*+[\[{]|\A\s*+\[\s*+(\[|\{[^{}]*?"(source|from)")'
_EDGES = {
    "csv": (b"\n", b"", b"", rb'\n(?=[^\n#%/\w]*+\w)[^"\n]*+(?:"[^"]*+"[^"\n]*+)*+'),
    "sif": (b"\n", b"", b"", rb"\n[^\s#]++[ \t]++\S++[ \t]++\S"),
    "dimacs": (b"\n", b"", b"", rb"\ne[ \t]"),
    "pajek": (b"\n", rb"\*(?i:arcs|edges)\b", rb"\n\*", rb"\n[ \t]*+\d"),
    "multinet": (b"\n", rb"#(?i:edges)", rb"\n#", rb"\n[^\s,-]"),
    "graphml": (b"<edge", b"", b"", rb"<edge\s"),
    "gexf": (b"<edge", b"", b"", rb"<edge\s"),
    "gml": (b"edge", b"", b"", rb"edge\s*+\["),
    "json": (b",", _JSON_EDGES, rb"[\]}]\s*+\]", rb"[\]}],\s*+[\[{]"),
    "geojson": (b"LineString", b"", b"", rb'"type":\s*+"(?:Multi)?LineString"'),
}
"""By format: what each edge has, what opens a run of edges, what closes it, and an edge."""


def refuse_too_many_edges(reading: Reading, data: bytes, filename: str) -> None:
    """Raise if these bytes, which may be only the start of a file, hold too many edges."""
    options = reading.options
    spare = _SPARE + max(options.header_rows or [0])
    most = reading.limits.max_edges + spare
    head = data[: 2**16].decode("utf-8-sig", "ignore") if len(data) > 4 * most else ""
    # With these options, most of the file may be no part of the graph.
    if not head or "\0" in head or options.last_row or options.matrix or options.edges_at:
        return
    with suppress(ParseError):  # The reader names any other fault.
        format: str = options.format or binary_format(data) or text_format(head, filename)
        if format == "json" and '"FeatureCollection"' in head:
            format = "geojson"
        if format not in _EDGES or data.count(_EDGES[format][0]) < most:
            return
        opening, closing, edge = map(re.compile, _EDGES[format][1:])
        count = end = 0
        while end < len(data) and (start := opening.search(data, end)):
            stop = closing.pattern and closing.search(data, start.end())
            end = stop.start() if stop else len(data)
            count += sum(1 for _ in islice(edge.finditer(data, start.end(), end), most + 1))
            reading.check_edge_count(count - spare)
