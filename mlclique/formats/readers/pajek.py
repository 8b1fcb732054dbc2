"""Pajek's networks (`.net`, `.paj`), in which each relation is a label.

A line that starts with `*` opens a section: the vertices, or links as pairs, lists or a matrix.
"""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from ...errors import ParseError, quote
from ...graph import count_of
from ..decode.text import numbered_lines
from ..edges.column import Column
from ..edges.table import EdgeTable, NodeList
from ..reading import Reading, error_at
from .builders.elements import typed
from .builders.lines import EdgeLines, check_declared_nodes

_SECTION = re.compile(r"\*\s*+([a-zA-Z]++)(.*)")
_RELATION = re.compile(r'\s*+:\s*+([0-9]{1,9})(?![0-9])\s*+(?:"([^"]*+)"|(.*))')
_OWN_RELATION = re.compile(r"([0-9]{1,9})\s*+:")
_WORD = re.compile(r'"([^"]*+)"|(\[[-0-9*, ]*+\])|(\S++)')
_VERTEX = re.compile(r'(\S++)\s*+(?:"([^"]*+)|(\S*+))')
_BARE_WORD = re.compile(r"\S++")
_MAX_LINK_LENGTH = 2**14
_NUMBER = re.compile(r"[-+]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})([eE][-+]?[0-9]{1,3})?")
# A project file also holds these, each with a *Vertices line of its own.
_OTHER_OBJECTS = {"partition", "vector", "permutation", "cluster", "hierarchy"}
_DRAWING = {"w", "p", "s", "a", "ap", "lp", "lr", "lphi", "lc", "la", "fos", "font"}
_DRAWING |= {"h1", "h2", "a1", "a2", "k1", "k2"}


def read_pajek(text: str, reading: Reading) -> EdgeTable:
    """Read the one network of the file. A vertex's number is its id, and its label its name."""
    network = _Network(len(text), reading)
    for number, line in numbered_lines(text):
        if (line := line.strip()) and line[0] not in "%#":
            network.read_line(number, line)
    return network.table()


class _Network:
    """Gathers the vertices and the links, a line at a time."""

    def __init__(self, text_length: int, reading: Reading) -> None:
        self._text_length, self._reading = text_length, reading
        self._links = EdgeLines(reading)
        self._read: Callable[[str], None] = self._refuse_line
        self._line = 0
        self._has_vertices, self._size = False, 0
        self._first_mode = 0
        """In a two-mode network, how many vertices are of the first kind."""
        self._names: dict[int, str | None] = {}
        self._relation_names: dict[str, str] = {}
        self._relation, self._direction = "", ""
        self._matrix_cells: int | None = None
        """How many cells of a matrix have been read, if one is open."""
        self._in_other_object = False
        self._has_links = False

    def read_line(self, number: int, line: str) -> None:
        """Read a line that is neither blank nor a comment."""
        self._line = number
        if section := _SECTION.match(line):
            self._close_matrix()
            self._open(section[1].lower(), section[2])
        elif not self._in_other_object:
            self._read(line)

    def table(self) -> EdgeTable:
        """All that was read."""
        self._close_matrix()
        if not self._has_vertices:
            raise ParseError("The file has no line `*Vertices COUNT`. Check that it is Pajek's.")
        if not self._has_links and 0 < len(self._names) < self._size:
            listed = count_of(len(self._names), "vertex line")
            raise self._error(f"the file ends after {listed} of {self._size:,}. Send all of it.")
        labels = self._relation_labels()
        table = self._links.table_with_attributes(
            "relation", lambda label: labels.get(label, label)
        )
        table.listed_labels = list(labels.values())
        ids = range(self._lowest_id, self._lowest_id + self._size)
        names = list(map(self._names.get, ids))
        table.nodes = NodeList(Column.of(list(ids)), lambda _: 1, names)
        return table

    @property
    def _lowest_id(self) -> int:
        """Pajek counts from 1, but other programs write its format with a vertex 0."""
        return 0 if 0 in self._names and self._size not in self._names else 1

    def _open(self, keyword: str, rest: str) -> None:
        readers = {"matrix": self._read_matrix_row, "arcs": self._read_pair}
        readers |= {"edges": self._read_pair, "arcslist": self._read_list}
        readers |= {"edgeslist": self._read_list}
        if keyword == "network" or keyword in _OTHER_OBJECTS:
            self._in_other_object, self._read = keyword != "network", self._refuse_line
        elif keyword == "vertices":
            if not self._in_other_object:
                self._open_vertices(rest.split())
        elif keyword not in readers:
            raise self._error(
                f"Pajek has no section *{keyword[:40]}. Give the links under *Edges, *Arcs, "
                "*Edgeslist, *Arcslist or *Matrix."
            )
        elif not self._has_vertices:
            raise self._error("the links come before `*Vertices COUNT`. Add that line above them.")
        else:
            self._read, self._has_links, self._in_other_object = readers[keyword], True, False
            self._matrix_cells = 0 if keyword == "matrix" else None
            is_two_mode_matrix = keyword == "matrix" and self._first_mode
            is_undirected = keyword.startswith("edges") or is_two_mode_matrix
            self._direction = "undirected" if is_undirected else "directed"
            self._open_relation(rest)

    def _open_vertices(self, counts: list[str]) -> None:
        if self._has_vertices:
            raise self._error("a second network starts here. Save each network in its own file.")
        if not counts or not _is_whole(counts[0]):
            raise self._error("*Vertices lacks their number. Write it as in `*Vertices 12`.")
        self._has_vertices, self._size, self._read = True, int(counts[0]), self._read_vertex
        if len(counts) > 1 and _is_whole(counts[1]) and int(counts[1]) < self._size:
            self._first_mode = int(counts[1])
        check_declared_nodes(self._size, self._text_length, self._line)

    def _open_relation(self, rest: str) -> None:
        """Read the `:2 "friends"` that may follow a section's keyword."""
        self._relation = ""
        if relation := _RELATION.match(rest):
            self._relation = str(int(relation[1]))
            name = (relation[2] or relation[3] or "").strip()
            known = self._relation_names.get(self._relation)
            if name and known and name != known:
                cause = f"the relation {self._relation} is both {quote(known)} and {quote(name)}."
                raise self._error(f"{cause} Give each name its own number.")
            self._relation_names[self._relation] = known or name
        elif ":" in rest:
            raise self._error('the relation lacks its number. Write it as in `*Arcs :1 "name"`.')

    def _relation_labels(self) -> dict[str, str]:
        """Each relation's label, by number: its name, with the number if it is shared or absent."""
        names = self._relation_names
        uses = Counter(names.values())
        return {
            number: f"{name} ({number})" if name and uses[name] > 1 else name or number
            for number, name in names.items()
        }

    def _read_vertex(self, line: str) -> None:
        vertex = _VERTEX.match(line)
        assert vertex
        id, name = vertex[1], vertex[2] or vertex[3]
        if not _is_whole(id) or int(id) > self._size:
            cause = f"{quote(line)} should start with a vertex's number, from 1 to {self._size:,}."
            raise self._error(f"{cause} Correct it, or the *Vertices line.")
        if int(id) in self._names:
            raise self._error(f"the vertex {id} is listed twice. Give each its own number.")
        self._names[int(id)] = str(typed(name)) if name else None

    def _read_pair(self, line: str) -> None:
        relation, line = self._own_relation(line)
        words = self._words(line)
        if len(words) < 2:
            raise self._error(f"{quote(line)} should be two vertices' numbers, or is cut off.")
        attributes: dict[str, Any] = {}
        rest = words[2:]
        if rest and _NUMBER.fullmatch(rest[0].replace(",", ".")):
            attributes["weight"] = typed(rest.pop(0).replace(",", "."), "double")
        if rest and _NUMBER.fullmatch(rest[0]):
            raise self._error(
                f"{quote(rest[0])} has no place in the link. After the two vertices come a "
                'weight and pairs such as l "caption".'
            )
        if len(rest) % 2:  # Pajek passes over words that it does not know.
            attributes["remark"], rest = " ".join(rest), []
        for key, value in zip(rest[::2], rest[1::2], strict=True):
            if key.lower() not in _DRAWING:
                attributes["label" if key.lower() == "l" else key] = typed(value)
        self._add(self._vertex(words[0]), self._vertex(words[1]), relation, attributes)

    def _read_list(self, line: str) -> None:
        relation, line = self._own_relation(line)
        # A minus sign only asks for the line to be drawn dotted.
        vertices = (self._vertex(word[0].removeprefix("-")) for word in _BARE_WORD.finditer(line))
        source = next(vertices, 0)
        for target in vertices:
            self._add(source, target, relation, {})

    def _read_matrix_row(self, line: str) -> None:
        """Read cells, of which a long row's may run over several lines."""
        assert self._matrix_cells is not None
        height, width = self._matrix_shape()
        for word in _BARE_WORD.finditer(line):
            at, cell = self._matrix_cells, word[0]
            self._matrix_cells += 1
            if at >= height * width or not (cell == "0" or _NUMBER.fullmatch(cell)):
                cause = f"{quote(cell)} is no cell of a matrix of {height:,} by {width:,} numbers."
                raise self._error(f"{cause} Correct it, or the *Vertices line.")
            if weight := cell != "0" and typed(cell, "double"):
                row, column = divmod(at, width)
                ends = self._lowest_id + row, self._lowest_id + self._first_mode + column
                self._add(*ends, self._relation, {"weight": weight})

    def _matrix_shape(self) -> tuple[int, int]:
        return self._first_mode or self._size, self._size - self._first_mode

    def _close_matrix(self) -> None:
        if self._matrix_cells is not None:
            height, width = self._matrix_shape()
            if self._matrix_cells < height * width:
                raise self._error(
                    f"the matrix ends after {count_of(self._matrix_cells, 'cell')} of "
                    f"{height:,} by {width:,}. If it is not cut off, correct the *Vertices line."
                )
        self._matrix_cells = None

    def _own_relation(self, line: str) -> tuple[str, str]:
        """The link's relation, which a `2:` before it may set, and the rest of its line."""
        if ":" in line and (own := _OWN_RELATION.match(line)):
            return str(int(own[1])), line[own.end() :]
        return self._relation, line

    def _words(self, line: str) -> list[str]:
        """The line's words, without their quotes, and without the times at which it holds."""
        if len(line) > _MAX_LINK_LENGTH:
            raise self._error("the line is far too long for one link. Give each link its own line.")
        if '"' not in line and "[" not in line:
            return line.split()
        words = [word for word in _WORD.finditer(line) if not word[2]]
        if not words or any(word[0][0] == '"' and word[3] for word in words):
            raise self._error(f"a quote is not closed in {quote(line)}, or it is cut off.")
        return [word[3] or word[1] for word in words]

    def _vertex(self, word: str) -> int:
        lowest = self._lowest_id
        if not _is_whole(word) or not lowest <= int(word) < lowest + self._size:
            cause = (
                f"{quote(word)} is no vertex's number from {lowest} to {lowest + self._size - 1:,}."
            )
            raise self._error(f"{cause} Correct the link, or the *Vertices line.")
        return int(word)

    def _add(self, source: int, target: int, relation: str, attributes: dict[str, Any]) -> None:
        attributes["direction"] = self._direction
        self._links.add(self._line, source, target, relation, attributes)

    def _refuse_line(self, line: str) -> None:
        raise self._error(f"{quote(line)} stands before `*Vertices COUNT`. Put a % before it.")

    def _error(self, cause: str) -> Exception:
        return error_at(self._line, cause, ParseError)


def _is_whole(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19
