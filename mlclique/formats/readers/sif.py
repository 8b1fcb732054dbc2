"""SIF, Cytoscape's simple interaction format: `source relation target [more targets]`."""

from collections.abc import Iterator
from itertools import chain, islice

from ...errors import MAX_FAULTS, ParseError, quote
from ...graph import count_of
from ...messages import mention
from ..decode.text import numbered_lines
from ..edges.column import Column
from ..edges.cut_off import last_cell_of
from ..edges.roles.vocabulary import are_numbers, end_pairs, names_a_label, names_a_node
from ..edges.table import EdgeTable, NodeList
from ..reading import Reading, errors_at
from ..tables.header import is_plain_header
from ..tables.layout import OPENING_ROWS
from ..tables.rows import SHOWN_ROWS, ListedRows, Row, show
from ..tables.table import CellTable
from .builders.lines import EdgeLines


def read_sif(text: str, reading: Reading) -> EdgeTable:
    """Read each line as edges from its first node, or as a node alone.

    Where the options or a header give further columns, it is a table like any other.
    """
    # The specification: where the file has any tab, tabs delimit and names may hold spaces.
    tabs = "\t" in text and any("\t" in line.strip() for _, line in numbered_lines(text))
    lines = ((n, line.rstrip().split("\t" if tabs else None)) for n, line in numbered_lines(text))
    opening = list(islice(lines, SHOWN_ROWS))
    show(ListedRows(dict(opening)), reading)
    lone: dict[str, int] = {}
    rest = _rows(chain(opening, lines), lone, reading)
    first = dict(islice(rest, OPENING_ROWS))
    header, *body = list(first.values()) or [[]]
    options, rows = reading.options, chain(first.items(), rest)
    is_named = options.header is not False and _is_header(header, body, reading)
    columns = options.link_price or options.label_columns or options.ends_separator
    says_columns = columns or reading.numbered_roles() or options.header_rows or options.matrix
    if first and (says_columns or options.header or (is_named and len(header) > 3)):
        reading.options = options.model_copy(update={"header": options.header or is_named})
        table: EdgeTable = _table(dict(rows), reading)
        reading.options = options
    else:
        if is_named:
            reading.guess(f"Skipped line {next(rows)[0]}, {quote(' '.join(header))}, as a header.")
        table = _edges(rows, reading)
        if reading.grid:
            reading.grid.roles = dict.fromkeys(first, "data")
            reading.grid.roles |= dict.fromkeys(list(first)[:1] if is_named else (), "header")
        if body and all(
            len(r) > 3 and are_numbers(r[3:]) and not are_numbers(r[2:3]) for r in body
        ):
            reading.doubt(
                "Took the numbers after the third column as further targets. If they are not, set "
                + (mention("source", 1) + " " + mention("target", 3) + " " + mention("label", 2))
                + "."
            )
    if spaced := [(number, name) for name, number in lone.items() if len(name.split()) > 2]:
        reading.guess(
            f"Took line {spaced[0][0]}, {quote(spaced[0][1])}, as the name of one node, because "
            "other lines are separated by tabs. If it is an edge, use tabs there too."
        )
    table.cells, table.last_cell, table.is_grid = "text", last_cell_of(text), True
    table.nodes = NodeList(
        Column.of(lone).trimmed(), list(lone.values()).__getitem__, complete=False
    )
    return table


def _rows(
    lines: Iterator[tuple[int, Row]], lone: dict[str, int], reading: Reading
) -> Iterator[tuple[int, Row]]:
    """The lines with several cells. Comments are passed over, and lone nodes put into `lone`."""
    header, comments = reading.options.header_rows or [0], 0
    for number, cells in lines:
        if number > (reading.options.last_row or number):
            break
        if number < max(header) and number not in header:
            continue
        if cells and number not in header and f"{cells[0]} ".startswith(("# ", "##")):
            comments += 1
        elif len(cells) > 1:
            yield number, cells
        elif cells and cells[0].strip():
            lone.setdefault(cells[0].strip(), number)
    if comments:
        reading.warn(f"Skipped {count_of(comments, 'line')} after a #, as comments.")


def _edges(rows: Iterator[tuple[int, Row]], reading: Reading) -> EdgeTable:
    found = EdgeLines(reading)
    broken: list[tuple[int, str]] = []
    for number, cells in rows:
        if len(cells) > 2 or reading.options.skip_incomplete:
            for target in filter(str.strip, cells[2:]) if len(cells) > 2 else [""]:
                found.add(number, cells[0], target, cells[1])
        elif len(broken) < MAX_FAULTS:
            cause = f"{quote(' '.join(cells))} has no target. Write `source relation target`, or "
            cause += "drop such lines with " + mention("skip_incomplete", True) + "."
            broken.append((number, cause))
    if broken:
        raise errors_at(broken, ParseError)
    label = str(reading.given("label")).casefold()
    return found.table(label if label in ("interaction", "relation") else "label", (1, 3, 2))


def _table(rows: dict[int, Row], reading: Reading) -> CellTable:
    table = CellTable(ListedRows(rows), reading)
    names = [field.name for field in table.fields]
    if len(names) > 2 and end_pairs(names) in ([], [(0, 2)]):
        table.ends, table.label = (table.fields[0], table.fields[2]), table.fields[1]
    table.warns_of_unused = True
    return table


def _is_header(row: Row, body: list[Row], reading: Reading) -> bool:
    if len(row) > 2 and (0, 2) in end_pairs(row) and names_a_label(row[1]) and len(row[0]) > 2:
        return True
    is_alone = set(row).isdisjoint(chain(*body)) and all(len(r) == len(row) for r in body[:1])
    stem = row[0][:-1] if (0, 2) in end_pairs(row) else ""  # As in `gene1` and `gene2`.
    is_numbered = names_a_node(stem) and not any(other[0].startswith(stem) for other in body)
    return bool(body) and is_alone and (is_numbered or is_plain_header(row, reading))
