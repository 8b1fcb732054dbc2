"""The nodes and edges of GraphML, GEXF and GML, gathered as they are parsed."""

import math
import unicodedata
from typing import Any

from ..graph import Graph
from .assemble import Nodes, assemble
from .reading import Reading, error_at
from .records import Record, column_of, display_names, edges_from

_NUMERIC = {"int", "integer", "long", "short", "byte", "float", "double"}


class Elements:
    """Each node and edge is a record of attributes, with its `id` or its `source` and `target`."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._graphs = 0
        self.records: dict[str, list[Record]] = {"node": [], "edge": []}
        self._lines: dict[str, list[int]] = {"node": [], "edge": []}

    def open_graph(self, line: int) -> None:
        self._graphs += 1
        if self._graphs > 1:
            raise error_at(line, "a second graph starts here. Save each graph in its own file.")

    def add(self, kind: str, record: Record, line: int) -> None:
        self.records[kind].append(record)
        self._lines[kind].append(line)
        self._reading.check_edge_count(len(self.records["edge"]))

    def graph(self) -> Graph:
        edges = edges_from(self.records["edge"], self._lines["edge"].__getitem__, self._reading)
        records, locate = self.records["node"], self._lines["node"].__getitem__
        ids = [record.get("id") for record in records]
        column_of(ids, "id", locate)
        return assemble(edges, Nodes(ids, display_names(records), locate), self._reading)


def put(record: Record, key: str, value: Any) -> None:
    """Set an attribute. One that is given several values becomes a list, which is no label."""
    known = record.setdefault(key, value)
    if isinstance(known, list):
        known.append(value)
    elif known != value:
        record[key] = [known, value]


def typed(text: str, type: str = "string") -> str | int | float | None:
    """A value as its declared type has it. NaN is a missing number."""
    text = text.strip() if text.isascii() else unicodedata.normalize("NFC", text.strip())
    if type in _NUMERIC and len(text) < 100 and "_" not in text:
        try:
            if text.lstrip("+-").isdigit():
                return int(text)
            number = float(text)
        except ValueError:
            return text
        if not math.isfinite(number):
            return None if math.isnan(number) else text
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    return text
