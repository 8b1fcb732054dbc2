"""The parts of an input: its files, its sheets or its graphs by name, each read as a table."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath

from ..errors import GraphError, OptionError, quote
from ..graph import Graph
from ..names import key_of
from ..options import Format
from .decode.archives import ZIP_MAGIC, File, unpacked
from .decode.census import refuse_too_many_edges
from .decode.detect import binary_format, text_format
from .decode.text import decode_text
from .decode.workbook import Workbook
from .edges.column import Column
from .edges.joining import graph_of, joined, sum_up
from .edges.pipeline import Edges, edges_of
from .edges.table import EdgeTable
from .readers.delimited import read_delimited
from .readers.dimacs import read_dimacs
from .readers.gexf import read_gexf
from .readers.gml import read_gml
from .readers.graphml import read_graphml
from .readers.json.document import read_json
from .readers.multinet import read_multinet
from .readers.pajek import read_pajek
from .readers.sif import read_sif
from .readers.xlsx import SheetTable, read_xlsx, sheets_of
from .reading import NO_LABEL, NoRows, Reading, collector_paused, faults_in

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


@dataclass(eq=False)
class Part:
    """One table of the input, not read yet. `reading.part` is its name, unless it is alone."""

    reading: Reading
    read: Callable[[Reading], EdgeTable]


def read_parts(parts: Iterable[Part], whole: Reading) -> Graph:
    """Read each part with the same options, and make one graph of them."""
    found: list[Edges] = []
    readings: dict[str, Reading] = {}
    own_objects, count = True, 0
    with collector_paused():
        for part in parts:
            reading = part.reading
            if reading.part is None:
                return graph_of(edges_of(part.read(reading), reading), reading)
            if readings.setdefault(key_of(reading.part), reading) is not reading:
                raise GraphError(f"Two parts are called {quote(reading.part)}. Rename one of them.")
            reading.earlier_edges = count
            with faults_in(reading.part):
                found.append(edges_of(table := _table_of(part), reading))
            own_objects &= table.cells == "objects"
            count += max(found[-1].rows, len(found[-1].label_ids))
        if not found:
            raise GraphError("There are no cells to read. Give a row for each edge.")
        sum_up(list(readings.values()), whole)
        return graph_of(joined(found, own_objects, whole), whole)


def _table_of(part: Part) -> EdgeTable:
    try:
        return part.read(part.reading)
    except NoRows:  # A carrier may have quoted for nothing.
        part.reading.warn("Found a header, and no rows.")
        names = [name for name in part.reading.role_names() if name.casefold() != NO_LABEL]
        return EdgeTable.of_columns(names, [Column.of([])] * len(names), int)


def parts_of_files(
    files: Sequence[tuple[str, bytes]], whole: Reading, name: Hashable | None = None
) -> Iterator[Part]:
    """A part for each file, also inside an archive, or for each of `sheets`.

    `name` is what a caller has called the file, if it is a lone one.
    """
    watch = partial(refuse_too_many_edges, whole)
    with faults_in(name):
        found = unpacked(files, whole.limits.max_body_bytes, watch, whole.earlier_bytes)
    whole.earlier_bytes += sum(len(file.data) for file in found)
    is_lone, has_sheets = len(found) == 1, False
    found.reverse()
    while found:
        own = name if is_lone else PurePosixPath(found[-1].name.replace("\\", "/")).stem
        if whole.options.sheets and found[-1].data.startswith(ZIP_MAGIC):
            with faults_in(own):
                sheets = sheets_of(Workbook(found.pop().data, whole.limits), whole)
            has_sheets = True
            for title, sheet in sheets.items():
                if sheet.height:
                    yield Part(whole.for_part(title), partial(SheetTable, title, sheet))
        elif whole.options.sheets and not (found[1:] or has_sheets):
            raise OptionError.about("sheets", "is for a workbook, and there is none. Leave it out.")
        else:
            yield Part(whole.for_part(own), partial(_read_file, [found.pop()]))


def _read_file(files: list[File], reading: Reading) -> EdgeTable:
    """Read the list's one file. It is taken out, so that its bytes are freed once they are text."""
    _, filename, data = files.pop()
    format = reading.read_as["format"] = reading.options.format or binary_format(data)
    if format == "xlsx":
        reading.refuse_edges_at("xlsx")
        return read_xlsx(Workbook(data, reading.limits), reading)
    text = decode_text(data, reading)
    del data
    if not text or text.isspace():
        raise GraphError("The file is empty. Check that the export or the upload finished.")
    format = reading.read_as["format"] = format or text_format(text, filename)
    if format != "json":
        reading.refuse_edges_at(format)
    return _TEXT_READERS[format](text, reading)
