"""SIF, Cytoscape's simple interaction format: `source relation target [more targets]`."""

from ...errors import MAX_FAULTS, ParseError, quote
from ...graph import count_of
from ...messages import mention
from ..decode.text import numbered_lines
from ..edges.column import Column
from ..edges.cut_off import last_cell_of
from ..edges.roles.vocabulary import end_pairs, names_a_label
from ..edges.table import EdgeTable, NodeList
from ..reading import Reading, errors_at
from .builders.lines import EdgeLines


def read_sif(text: str, reading: Reading) -> EdgeTable:
    """Read each line as edges from its first node, or as a node alone."""
    found = EdgeLines(reading)
    # The specification: where the file has any tab, tabs delimit and names may hold spaces.
    tabs = "\t" in text and any("\t" in line.strip() for _, line in numbered_lines(text))
    lone: dict[str, int] = {}
    broken: list[tuple[int, str]] = []
    comments = 0
    for number, line in numbered_lines(text):
        cells = line.rstrip().split("\t") if tabs else line.split()
        if line.startswith(("# ", "#\t", "##")) or line.strip() == "#":
            comments += 1
        elif not len(found) and len(cells) == 3 and _is_header(cells):
            reading.guess(f"Skipped line {number}, {quote(line.strip())}, as a header.")
        elif len(cells) > 2:
            for target in filter(str.strip, cells[2:]):
                found.add(number, cells[0], target, cells[1])
        elif len(cells) == 2 and reading.options.skip_incomplete:
            found.add(number, cells[0], "", cells[1])
        elif len(cells) == 2:
            cause = f"{quote(line.strip())} has no target. Write `source relation target`, or "
            cause += "drop such lines with " + mention("skip_incomplete", True) + "."
            broken.append((number, cause))
            if len(broken) == MAX_FAULTS:
                break
        elif line.strip():
            lone.setdefault(line.strip(), number)
    if broken:
        raise errors_at(broken, ParseError)
    if comments:
        reading.warn(f"Skipped {count_of(comments, 'line')} after a #, as comments.")
    if spaced := [(number, name) for name, number in lone.items() if len(name.split()) > 2]:
        reading.guess(
            f"Took line {spaced[0][0]}, {quote(spaced[0][1])}, as the name of one node, because "
            "other lines are separated by tabs. If it is an edge, use tabs there too."
        )
    label = str(reading.given("label")).casefold()
    table = found.table(label if label in ("interaction", "relation") else "label", (1, 3, 2))
    table.cells, table.last_cell = "text", last_cell_of(text)
    ids = Column.of(lone).trimmed()
    table.nodes = NodeList(ids, list(lone.values()).__getitem__, complete=False)
    return table


def _is_header(cells: list[str]) -> bool:
    return (0, 2) in end_pairs(cells) and names_a_label(cells[1]) and len(cells[0]) > 2
