"""The nodes and edges of GraphML, GEXF and GML, gathered as they are parsed."""

import math
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ...edges.column import Column
from ...edges.table import EdgeTable, NodeList
from ...reading import Reading, error_at, too_large
from .records import Record, display_names, table_of_records, with_ends

KINDS = ("node", "edge")
DIRECTION = "_direction"
"""The attribute that holds what an edge's own element says of its direction."""

_MIN_BYTES_PER_ATTRIBUTE = 16
_NUMERIC = {"int", "integer", "long", "short", "byte", "float", "double"}


@dataclass
class Attribute:
    """The declaration of an attribute in GraphML or GEXF."""

    name: str
    type: str = "string"
    domain: str = "all"
    """Which elements have it: `node`, `edge` or `all`."""
    default: Any = None


class Elements:
    """Each node and edge is a record of attributes, with its `id` or its `source` and `target`."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.directed: bool | None = None
        """What the file says of the whole graph's direction."""
        self._graphs = 0
        self.records: dict[str, list[Record]] = {"node": [], "edge": []}
        self._lines: dict[str, list[int]] = {"node": [], "edge": []}

    def open_graph(self, line: int) -> None:
        """Note that a graph starts. A file may hold only one."""
        self._graphs += 1
        if self._graphs > 1:
            raise error_at(line, "a second graph starts here. Save each graph in its own file.")

    def add(self, kind: str, record: Record, line: int) -> None:
        """Add a `node` or an `edge`, whose record may still be filled in."""
        self.records[kind].append(record)
        self._lines[kind].append(line)
        self._reading.check_edge_count(len(self.records["edge"]))

    def apply_declarations(self, attributes: Collection[Attribute]) -> None:
        """Fill in the declared defaults, and unify the spelling of the boolean attributes."""
        for kind in KINDS:
            own = [each for each in attributes if each.domain in (kind, "all")]
            self._set_defaults(kind, {each.name: each.default for each in own})
        for name in {each.name for each in attributes if each.type == "boolean"}:
            self._unify_booleans(name)

    def _set_defaults(self, kind: str, defaults: dict[str, Any]) -> None:
        """Give each `node` or `edge` the default of each attribute that it lacks."""
        defaults = {name: value for name, value in defaults.items() if value not in (None, "")}
        written_out = _MIN_BYTES_PER_ATTRIBUTE * len(defaults) * len(self.records[kind])
        if written_out > self._reading.limits.max_body_bytes:
            raise too_large(self._reading.limits.max_body_bytes)
        for name, value in defaults.items():
            for record in self.records[kind]:
                record.setdefault(name, value)

    def _unify_booleans(self, name: str) -> None:
        """Write `true` where the edges mix spellings such as `1` and `True`, and `false` alike."""
        edges = [edge for edge in self.records["edge"] if type(edge.get(name)) is str]
        for word, digit in (("true", "1"), ("false", "0")):
            alike = [edge for edge in edges if edge[name].lower() in (word, digit)]
            if len({edge[name] for edge in alike}) > 1:
                for edge in alike:
                    edge[name] = word

    def table(self) -> EdgeTable:
        """All that was gathered."""
        nodes, edges = self.records["node"], self.records["edge"]
        if edges:  # Both fields must exist, so that a missing end is refused with its line.
            edges[0] |= {"source": edges[0].get("source"), "target": edges[0].get("target")}
        table = table_of_records(edges, self._lines["edge"].__getitem__, self._reading)
        table.fix_ends()
        table.directed = self.directed
        ids = Column.of_values([node.get("id") for node in nodes], own_objects=False)
        table.nodes = NodeList(ids, self._lines["node"].__getitem__, display_names(nodes))
        return table


def identify(kind: str, record: Record, attributes: dict[str, str]) -> None:
    """Give a node its id, or an edge its ends, from the attributes of its XML element."""
    if kind == "node":
        record["id"] = typed(attributes.get("id", ""))
    else:
        source, target = typed(attributes.get("source", "")), typed(attributes.get("target", ""))
        record.update(with_ends(record, source, target))


def put(record: Record, key: str, value: Any) -> None:
    """Set an attribute. One that is given several values, or a list of them, becomes a list."""
    if (known := record.setdefault(key, value)) is value or known == value:
        return
    record[key] = known = known if isinstance(known, list) else [known]
    known += value if isinstance(value, list) else [value]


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
