"""Delimited text in any dialect: finds the delimiter, and reads the table."""

import csv
import re
from collections import Counter
from itertools import combinations

from ..errors import AmbiguousGraphError, Candidate, Fault, OptionError, quote
from ..graph import Graph
from .comments import without_comments
from .csv_rows import CsvRows, opening_rows
from .header import MAX_TITLE_ROWS, Row, is_plain_header
from .reading import Reading
from .table import read_table

_DELIMITERS = {"tab": "\t", "comma": ",", "semicolon": ";", "bar": "|", "space": " "}
_ALIASES = _DELIMITERS | {"\\t": "\t", "pipe": "|", "spaces": " ", "whitespace": " "}
_SEP_LINE = re.compile(r'"?sep=([^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_HEAD = 2**20


def read_delimited(text: str, reading: Reading) -> Graph:
    delimiter = _given_delimiter(reading)
    if declared := _SEP_LINE.match(text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    delimiter = delimiter or _detect_delimiter(text, reading)
    reading.read_as["delimiter"] = delimiter
    rows = CsvRows(without_comments(text, delimiter, reading), delimiter)
    try:
        return read_table(rows, reading)
    except csv.Error:
        for _ in rows.numbered():  # Finds the line, and raises our error.
            pass
        raise


def _given_delimiter(reading: Reading) -> str | None:
    given = reading.options.delimiter
    if given and any(character in given for character in '"\r\n\0'):
        detail = f"{quote(given)} can't be a delimiter. Use a character, or one of: "
        detail += ", ".join(_DELIMITERS) + "."
        raise OptionError(detail, [Fault(detail, "/delimiter")])
    return _ALIASES.get(given.casefold(), given) if given else None


def _detect_delimiter(text: str, reading: Reading) -> str:
    text = re.sub(r"\n[ ]*+[#%]+(?: .*)?(?=\n)", "", "\n" + text[:_HEAD])
    scores: dict[str, tuple[bool, bool, float]] = {}
    for name, delimiter in _DELIMITERS.items():
        rows = opening_rows(text, delimiter)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        for width, count in widths.most_common(1):
            titles = rows[:MAX_TITLE_ROWS]
            header = any(len(row) >= width and is_plain_header(row, reading) for row in titles)
            even = count / len(rows)
            # Spaces are everywhere: in names, in titles and after other delimiters.
            if name == "space" and any(
                row[0][-1:] in (",", ";") or "|" in row for row in rows[-1:]
            ):
                continue
            if header or even >= 0.5:
                shares = _columns_share_values([row for row in rows if len(row) == width])
                scores[name] = (header and (name != "space" or not scores), shares, even)
    if (
        len(scores) > 1
        and "space" in scores
        and not (scores["space"][1] and scores["space"][2] == 1)
    ):
        del scores["space"]
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if not best:  # Let the table say what is wrong with its rows.
        return next((mark for mark in _DELIMITERS.values() if mark in text[:_HEAD]), ",")
    if best[0] == "tab" or len(set(best) - {"space"}) <= 1:
        return _DELIMITERS[best[0]]
    candidates = [
        Candidate(name, tuple(cell[:60] for cell in opening_rows(text, _DELIMITERS[name])[0][:3]))
        for name in best
    ]
    raise AmbiguousGraphError(
        "It is not clear what separates the cells: "
        + " or ".join(f"{c.name} ({', '.join(map(quote, c.samples))})" for c in candidates)
        + f". Choose with delimiter={best[0]}.",
        ["delimiter"],
        candidates,
    )


def _columns_share_values(rows: list[Row]) -> bool:
    columns = [set(column) - {""} for column in zip(*(row[:12] for row in rows), strict=True)]
    return any(one & other for one, other in combinations(columns, 2))
