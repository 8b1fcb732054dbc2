"""From a file or a Python object to a `Graph`.

All input takes one road: `decode` turns bytes into text, one of the `readers` turns that into an
`EdgeTable` for each of the `parts`, and `edges` makes the graph of them. `tables` serves the
readers of rows and cells.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..graph import Graph
from ..limits import Limits
from ..options import ReadOptions
from .parts import Part, parts_of_files, read_parts
from .readers.objects import read_python_object
from .reading import Reading

__all__ = ["read_files", "read_graph", "read_named", "read_object"]

Files = Sequence[tuple[str, bytes]]
"""The name and the bytes of each file."""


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
    return read_files([(filename or "", bytes(data))], options or ReadOptions(), limits, pointer)


def read_files(files: Files, options: ReadOptions, limits: Limits, pointer: str = "") -> Graph:
    """Read one file, or several as the parts of one graph."""
    reading = Reading(options, limits, pointer)
    return read_parts(parts_of_files(files, reading), reading)


def read_object(graph: Any, options: ReadOptions, limits: Limits) -> Graph:
    """Read a Python caller's graph, frame or list of edges."""
    reading = Reading(options, limits, own_objects=True)
    return read_parts([Part(reading, partial(read_python_object, graph))], reading)


def read_named(
    objects: Mapping[Hashable, Any],
    files: Mapping[Hashable, Files],
    options: ReadOptions,
    limits: Limits,
) -> Graph:
    """Read a caller's graphs by name, as the parts of one. `files` has those that are files."""
    whole = Reading(options, limits)

    def parts() -> Iterator[Part]:
        for name, graph in objects.items():
            if name in files:
                yield from parts_of_files(files[name], whole, name)
            else:
                reading = replace(whole.for_part(name), own_objects=True)
                yield Part(reading, partial(read_python_object, graph))

    return read_parts(parts(), whole)
