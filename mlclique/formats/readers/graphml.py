"""GraphML, with yEd's labels. Nested graphs are read as one."""

import re

from ..decode.xml_text import XmlReader
from ..edges.table import EdgeTable
from ..reading import Reading, error_at
from .builders.elements import DIRECTION, KINDS, Attribute, Elements, identify, typed
from .builders.records import Record

_DIRECTIONS = {"true": "directed", "1": "directed", "false": "undirected", "0": "undirected"}
_IS_DIRECTED = {"directed": True, "undirected": False}
_CAPTIONS = ("NodeLabel", "EdgeLabel")
_AT_AN_END = re.compile(r"source|target|[st](head|tail|center)$")


def read_graphml(text: str, reading: Reading) -> EdgeTable:
    """Read the nodes and edges, each with its attributes and their declared defaults."""
    reader = _GraphML(reading)
    reader.read_text(text)
    reader.elements.apply_declarations(reader.keys.values())
    return reader.elements.table()


class _GraphML(XmlReader):
    """Gathers the elements as the document is parsed."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading.limits, root="graphml")
        self.elements = Elements(reading)
        self.keys: dict[str, Attribute] = {}
        self._key = Attribute("")
        self._open: list[tuple[Record, dict[str, str]]] = []
        self._default_directions: list[str] = []
        """The `edgedefault` of each open graph, the outermost first."""
        self._caption: tuple[str, list[str]] = ("", [])
        """The text of the caption that yEd drew last, and the words for its place."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "data":
            id = attributes.get("key", "")
            self._key = self.keys.get(id) or Attribute(id)
        elif tag in KINDS and self.path[-1] == "graph":
            self._open.append(({}, attributes))
            self.elements.add(tag, self._open[-1][0], self.line)
        elif tag == "key":
            id = attributes.get("id", "")
            name = attributes.get("attr.name", "_drawing" if "yfiles.type" in attributes else id)
            type, domain = attributes.get("attr.type", ""), attributes.get("for", "all")
            self._key = self.keys[id] = Attribute(name, type, domain)
        elif tag == "graph":
            self._default_directions.append(attributes.get("edgedefault", ""))
            if len(self.path) == 1:
                self.elements.open_graph(self.line)
                self.elements.directed = _IS_DIRECTED.get(self._default_directions[0])
        elif tag in ("hyperedge", "locator"):
            what = "a hyperedge" if tag == "hyperedge" else "a link to another file"
            raise error_at(self.line, f"{what} is not read. Replace it by plain nodes and edges.")
        self._start_in_caption(tag, attributes)

    def end(self, tag: str, text: str) -> None:
        if tag == "data":
            if self._open and self.path[-1] in KINDS:
                record, value = self._open[-1][0], typed(text, self._key.type)
                if record.setdefault(self._key.name, value) != value:
                    record[self._key.name] = (value,)  # A tuple is refused as given twice.
        elif tag in KINDS and self.path[-1] == "graph":
            record, attributes = self._open.pop()
            identify(tag, record, attributes)
            if "label" in attributes:  # Neo4j puts it here.
                record.setdefault("label", typed(attributes["label"]))
            if tag == "edge":
                self._note_direction(record, attributes)
        elif tag == "graph":
            self._default_directions.pop()
        elif tag == "default":
            self._key.default = typed(text, self._key.type)
        elif tag in _CAPTIONS:
            self._note_caption(self._caption[0] or text.strip(), self._caption[1], tag)

    def _note_direction(self, record: Record, attributes: dict[str, str]) -> None:
        """Record the edge's own direction, or else that of the nested graph in which it stands."""
        direction = _DIRECTIONS.get(attributes.get("directed", "").lower())
        if direction is None and len(self._default_directions) > 1:
            direction = self._default_directions[-1]
        if direction in _IS_DIRECTED:
            record[DIRECTION] = direction

    def _start_in_caption(self, tag: str, attributes: dict[str, str]) -> None:
        """Note a caption's text, which stands before its children, and where yEd places it."""
        if tag in _CAPTIONS:
            places = [attributes.get(name, "") for name in ("preferredPlacement", "modelPosition")]
            self._caption = ("", places)
        elif self.path and self.path[-1] in _CAPTIONS:
            text, places = self._caption
            if tag == "PreferredPlacementDescriptor":
                places.append(attributes.get("placement", ""))
            self._caption = (text or self.text.strip(), places)

    def _note_caption(self, text: str, places: list[str], tag: str) -> None:
        """A caption is the label, unless it stands at one end of an edge, as a port's name does."""
        if not (self._open and text):
            return
        record = self._open[-1][0]
        ends = [found[0][0] for place in places if (found := _AT_AN_END.match(place))]
        if tag == "EdgeLabel" and ends and not any(place.startswith("center") for place in places):
            record.setdefault("source_caption" if ends[0] == "s" else "target_caption", typed(text))
        elif record.setdefault("label", typed(text)) != typed(text) and tag == "EdgeLabel":
            record.setdefault("second label", typed(text))
