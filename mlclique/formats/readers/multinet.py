"""The format of the multinet library (`.mpx`), in which each layer is a label.

A line such as `#EDGES` opens a section, whose lines have values with commas between.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator

from ...errors import ParseError, quote
from ...graph import count_of
from ..decode.text import numbered_lines
from ..edges.column import Column
from ..edges.cut_off import last_cell_of
from ..edges.table import EdgeTable, NodeList
from ..reading import Reading, error_at
from .builders.elements import typed
from .builders.lines import EdgeLines

_SECTION = re.compile(
    r"(?i)#\s*(version|type|layers|actors|vertices|nodes|edges"
    r"|(?:actor|vertex|node|edge) attributes)"
    r"(?:[ \t]+(multiplex|multilayer|[0-9.]+))?[ \t,]*"
)
_NUMERIC = {"numeric", "double", "integer"}

_Layers = tuple[str, ...]
"""The layers of an edge's two ends, sorted. The empty tuple stands for every layer."""


def read_multinet(text: str, reading: Reading) -> EdgeTable:
    """Read the declarations, which may stand anywhere, and then the actors and the edges."""
    declared = _Declarations(text)
    found = EdgeLines(reading)
    actors: dict[str, int] = {}
    between_layers = 0
    for section, line, cells in _rows(text):
        if section in ("actors", "vertices", "nodes"):
            actors.setdefault(cells[0], line)
        elif section == "edges":
            source, target, layers, values = declared.split_edge(cells, line)
            attributes = declared.attributes_of(layers, values, line)
            attributes["direction"] = declared.directions.get(layers, "undirected")
            if layers[0] != layers[1] and source != target:
                between_layers += 1
            found.add(line, source, target, "-".join(dict.fromkeys(layers)), attributes)
    if between_layers:
        reading.guess(
            f"Labelled {count_of(between_layers, 'edge')} between two layers with both of their "
            "names, as a label of its own."
        )
    table = found.table_with_attributes("layer")
    table.listed_labels = [one for one, other in declared.directions if one == other]
    table.nodes = NodeList(Column.of(actors).trimmed(), list(actors.values()).__getitem__)
    table.last_cell = last_cell_of(text, ",")
    return table


def _rows(text: str) -> Iterator[tuple[str, int, list[str]]]:
    """Each line that is no comment, with its section and its number, as cells."""
    section = "edges"  # A file may be a bare list of them.
    for number, line in numbered_lines(text):
        line = line.strip()
        if heading := line.startswith("#") and _SECTION.fullmatch(line):
            section, line = heading[1].lower(), heading[2] or ""
        elif line.startswith("#") and "," not in line.rstrip(","):
            cause = f"multinet has no section {quote(line)}. To make it a comment, start with --."
            raise error_at(number, cause, ParseError)
        if line.strip(", \t") and not line.startswith("--"):
            yield section, number, _cells(line, number)


def _cells(line: str, number: int) -> list[str]:
    try:
        quoted = csv.reader([line], skipinitialspace=True, strict=True) if '"' in line else None
        return [cell.strip() for cell in (next(quoted) if quoted else line.split(","))]
    except csv.Error:
        cause = "a quote is not closed where its value ends, or the file is cut off. Close it."
        raise error_at(number, cause, ParseError) from None


class _Declarations:
    """What a file says about its edges: their form, their layers and their attributes."""

    def __init__(self, text: str) -> None:
        self.directions: dict[_Layers, str] = {}
        self._attributes: defaultdict[_Layers, list[tuple[str, str]]] = defaultdict(list)
        self._is_multilayer = False
        for section, line, row in _rows(text):
            cells = list(filter(None, row))
            if section == "type":
                self._is_multilayer = self._is_multilayer_type(cells, line)
            elif section == "layers" and cells:
                self._declare_layer(cells)
            elif section == "edge attributes":
                if not 2 <= len(cells) <= 4:
                    cause = "an edge attribute should be `NAME,TYPE` or `LAYER,NAME,TYPE`."
                    raise error_at(line, cause, ParseError)
                *layers, name, type = cells
                kind = "double" if type.lower() in _NUMERIC else "string"
                self._attributes[_pair(layers)].append((name, kind))

    @staticmethod
    def _is_multilayer_type(cells: list[str], line: int) -> bool:
        if (kind := ",".join(cells).lower()) not in ("multiplex", "multilayer"):
            cause = f"the type is {quote(kind)}, and must be multiplex or multilayer."
            raise error_at(line, cause, ParseError)
        return kind == "multilayer"

    def _declare_layer(self, cells: list[str]) -> None:
        """Read `work,DIRECTED`, or `work,gym,DIRECTED` for the edges between two layers."""
        for count, word in enumerate(map(str.lower, cells[1:3]), 1):
            if word in ("directed", "undirected"):
                self.directions[_pair(cells[:count])] = word
                return
        self.directions[_pair(cells[:1])] = "undirected"

    def split_edge(self, cells: list[str], line: int) -> tuple[str, str, _Layers, list[str]]:
        """An edge's two actors, its layers, and the values of its attributes."""
        width = 4 if self._is_multilayer else 3
        if len(cells) < width:
            form = "ACTOR,LAYER,ACTOR,LAYER" if self._is_multilayer else "ACTOR,ACTOR,LAYER"
            cause = f"{quote(','.join(cells))} should have the form `{form}`, or is cut off."
            raise error_at(line, cause, ParseError)
        if self._is_multilayer:
            return cells[0], cells[2], _pair([cells[1], cells[3]]), cells[4:]
        return cells[0], cells[1], _pair([cells[2]]), cells[3:]

    def attributes_of(self, layers: _Layers, values: list[str], line: int) -> dict[str, object]:
        """The values by name: first those of the edge's layer, and then those of all layers."""
        declared = [*self._attributes.get(layers, ()), *self._attributes.get((), ())]
        if len(values) < len(declared) or any(values[len(declared) :]):
            raise error_at(
                line,
                f"the edge has {count_of(len(values), 'further value')}, and #EDGE ATTRIBUTES "
                f"declares {len(declared):,}. Correct one of them or, if the edge names two "
                "layers, set #TYPE to multilayer.",
                ParseError,
            )
        named = zip(declared, values, strict=False)
        return {name: typed(value, kind) for (name, kind), value in named}


def _pair(layers: list[str]) -> _Layers:
    """One layer as a pair with itself, and two in order."""
    return tuple(sorted(layers * 2 if len(layers) == 1 else layers))
