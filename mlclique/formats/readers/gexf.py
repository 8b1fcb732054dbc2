"""GEXF, Gephi's format. Time is ignored: an edge that ever exists is an edge."""

import re
from typing import Any

from ..decode.xml_text import XmlReader
from ..edges.table import EdgeTable
from ..reading import Reading
from .builders.elements import DIRECTION, KINDS, Attribute, Elements, identify, put, typed
from .builders.records import Record

_BUILT_IN = {"label": "string", "kind": "string", "weight": "double"}
_LIST_ITEM = re.compile(
    r"""\s*+(?:"((?:[^"\\]|\\.)*+)"|'((?:[^'\\]|\\.)*+)'|([^,]*+))\s*+(?:,|\Z)"""
)


def read_gexf(text: str, reading: Reading) -> EdgeTable:
    """Read the nodes and edges, each with its attributes and their declared defaults."""
    reader = _Gexf(reading)
    reader.read_text(text)
    reader.elements.apply_declarations(reader.attributes.values())
    return reader.elements.table()


def _value(text: str, type: str) -> Any:
    """A value of a declared type. A list is `[a, b]` since version 1.3, and was `a|b` before."""
    if not type.startswith("list"):
        return typed(text, type)
    text = text.strip()
    if text.startswith("[") and text.endswith("]"):
        quoted = _LIST_ITEM.findall(text[1:-1])
        items = [re.sub(r"\\(.)", r"\1", one or other) or bare for one, other, bare in quoted]
    else:  # Version 1.2 allows any of these separators.
        items = text.split(next((mark for mark in "|;" if mark in text), ","))
    return [typed(item, type.removeprefix("list")) for item in items if item.strip()]


class _Gexf(XmlReader):
    """Gathers the elements as the document is parsed."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading.limits, root="gexf")
        self.elements = Elements(reading)
        self.attributes: dict[tuple[str, str], Attribute] = {}
        self._class = ""
        self._attribute = Attribute("")
        self._open: list[tuple[str, Record, dict[str, str]]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in KINDS:
            self._open.append((tag, {}, attributes))
            self.elements.add(tag, self._open[-1][1], self.line)
        elif tag == "attvalue" and self._open:
            kind, record, _ = self._open[-1]
            id = attributes.get("for", attributes.get("id", ""))  # Version 1.0 says `id`.
            attribute = self.attributes.get((kind, id)) or Attribute(id)
            put(record, attribute.name, _value(attributes.get("value", ""), attribute.type))
        elif tag == "attributes":
            self._class = attributes.get("class", "")
        elif tag == "attribute":
            id = attributes.get("id", "")
            name, type = attributes.get("title", id), attributes.get("type", "")
            self._attribute = Attribute(name, type, self._class)
            self.attributes[self._class, id] = self._attribute
        elif tag == "graph":
            self.elements.open_graph(self.line)
            # The specification's default is undirected. A `mutual` edge goes both ways too.
            self.elements.directed = attributes.get("defaultedgetype") == "directed"

    def end(self, tag: str, text: str) -> None:
        if tag in KINDS:
            _, record, attributes = self._open.pop()
            identify(tag, record, attributes)
            for name in _BUILT_IN:
                if name in attributes:
                    record.setdefault(name, typed(attributes[name], _BUILT_IN[name]))
            # `type` is the direction, but NetworkX writes an attribute of that name here too.
            if tag == "edge" and "type" in attributes:
                is_direction = attributes["type"] in ("directed", "undirected", "mutual")
                record.setdefault(DIRECTION if is_direction else "type", typed(attributes["type"]))
        elif tag == "default":
            self._attribute.default = _value(text, self._attribute.type)
