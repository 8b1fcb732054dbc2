"""SIF, Cytoscape's simple interaction format: `source relation target [more targets]`."""

from ..errors import MAX_FAULTS, ParseError, quote
from ..graph import Graph
from .assemble import Nodes, assemble
from .column import Column
from .lines import EdgeLines, numbered_lines
from .reading import Reading, errors_at


def read_sif(text: str, reading: Reading) -> Graph:
    found = EdgeLines(reading, (("1",), ("3",), ("2", "interaction", "relation")))
    # The specification: where the file has any tab, tabs delimit and names may hold spaces.
    tabs = "\t" in text and any("\t" in line.strip() for _, line in numbered_lines(text))
    lone: dict[str, int] = {}
    broken: list[tuple[int, str]] = []
    for number, line in numbered_lines(text):
        cells = line.rstrip().split("\t") if tabs else line.split()
        if len(cells) > 2:
            for target in filter(str.strip, cells[2:]):
                found.add(number, cells[0], target, cells[1])
        elif len(cells) == 2:
            cause = f"{quote(line.strip())} has no target. Write: source relation target."
            broken.append((number, cause))
            if len(broken) == MAX_FAULTS:
                break
        elif line.strip():
            lone.setdefault(line.strip(), number)
    if broken:
        raise errors_at(broken, ParseError)
    if spaced := [(number, name) for name, number in lone.items() if len(name.split()) > 2]:
        reading.warnings.append(
            f"Took line {spaced[0][0]}, {quote(spaced[0][1])}, as the name of one node, because "
            "other lines are separated by tabs. If it is an edge, use tabs there too."
        )
    ids = Column.of(lone).as_text().values
    nodes = Nodes(ids, None, list(lone.values()).__getitem__, complete=False)
    return assemble(found.edges(text_ends=True), nodes, reading)
