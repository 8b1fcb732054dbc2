"""From a file or a Python object to a `Graph`.

All input takes one road: `decode` turns bytes into text, one of the `readers` turns that into an
`EdgeTable`, and `edges` makes the graph of it. `tables` serves the two readers of rows and cells.
"""

from collections.abc import Callable
from typing import Any

from ..errors import GraphError
from ..graph import Graph
from ..limits import Limits
from ..options import Format, ReadOptions
from .decode.archives import unpacked
from .decode.detect import binary_format, text_format
from .decode.text import decode_text
from .edges.pipeline import build_graph
from .edges.table import EdgeTable
from .readers.delimited import read_delimited
from .readers.dimacs import read_dimacs
from .readers.gexf import read_gexf
from .readers.gml import read_gml
from .readers.graphml import read_graphml
from .readers.json.document import read_json
from .readers.multinet import read_multinet
from .readers.objects import read_python_object
from .readers.pajek import read_pajek
from .readers.sif import read_sif
from .readers.xlsx import read_xlsx
from .reading import Reading, collector_paused

__all__ = ["read_graph", "read_object"]

_TEXT_READERS: dict[Format, Callable[[str, Reading], EdgeTable]] = {
    "csv": read_delimited,
    "json": read_json,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "gml": read_gml,
    "sif": read_sif,
    "dimacs": read_dimacs,
    "pajek": read_pajek,
    "multinet": read_multinet,
}


def read_graph(
    data: bytes,
    options: ReadOptions | None = None,
    *,
    filename: str | None = None,
    limits: Limits = Limits(),
    pointer: str = "",
) -> Graph:
    """Read a file, compressed or not, or raise an `InputError`.

    `filename` is a hint at the format. `pointer` is the graph's place in a larger JSON document.
    """
    reading = Reading(options or ReadOptions(), limits, pointer)
    with collector_paused():
        return build_graph(_read_file(bytes(data), filename, reading), reading)


def read_object(graph: Any, options: ReadOptions, limits: Limits) -> Graph:
    """Read a Python caller's graph, frame or list of edges, or raise an `InputError`."""
    reading = Reading(options, limits, own_objects=True)
    with collector_paused():
        return build_graph(read_python_object(graph, reading), reading)


def _read_file(data: bytes, filename: str | None, reading: Reading) -> EdgeTable:
    data, filename = unpacked(data, filename or "", reading.limits.max_body_bytes)
    format = reading.read_as["format"] = reading.options.format or binary_format(data)
    if format == "xlsx":
        reading.refuse_edges_at("xlsx")
        return read_xlsx(data, reading)
    text = decode_text(data, reading)
    if not text or text.isspace():
        raise GraphError("The file is empty. Check that the export or the upload finished.")
    format = reading.read_as["format"] = format or text_format(text, filename)
    if format != "json":
        reading.refuse_edges_at(format)
    return _TEXT_READERS[format](text, reading)
