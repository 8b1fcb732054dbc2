"""Finds what separates the cells of delimited text."""

import re
from collections import Counter
from itertools import combinations
from typing import NamedTuple

from ...errors import AmbiguousGraphError, Candidate, OptionError, quote
from ...messages import mention
from ..reading import Reading
from .comments import without_comments
from .header import MAX_TITLE_ROWS, is_plain_header, needs_one_column
from .rows import ALIGNED, Row, opening_rows

_DELIMITERS = {"tab": "\t", "comma": ",", "semicolon": ";", "bar": "|", "space": " "}
_ALIASES = _DELIMITERS | {"\\t": "\t", "pipe": "|", "spaces": " ", "whitespace": " "}
_CHARACTERS_READ = 2**20
_COLUMNS_COMPARED = 12


class _Score(NamedTuple):
    """What speaks for a delimiter, the weightiest first."""

    header: bool
    shares_values: bool
    evenness: float
    """The share of the rows that have the usual number of cells."""


def is_aligned(text: str, reading: Reading) -> bool:
    """Whether the rows are even only if a single space belongs to a name."""
    text = without_comments(text[:_CHARACTERS_READ], " ", Reading(reading.options, reading.limits))
    by_word, by_gap = (set(map(len, opening_rows(text, mark))) for mark in (" ", ALIGNED))
    return len(by_word) > 1 and len(by_gap) == 1 and by_gap != {1}


def given_delimiter(reading: Reading) -> str | None:
    """The option's delimiter, which may be given by its name."""
    given = reading.options.delimiter
    if given and any(character in given for character in '"\r\n\0'):
        detail = f"{quote(given)} can't be a delimiter. Use a character, or one of: "
        detail += ", ".join(_DELIMITERS) + "."
        raise OptionError.at("/delimiter", detail)
    return _ALIASES.get(given.casefold(), given) if given else None


def detect_delimiter(text: str, reading: Reading) -> str:
    """The delimiter under which the opening rows look most like a table of edges."""
    text = re.sub(r"\n[ ]*+(?:[#%]+|//)(?: .*)?(?=\n)", "", "\n" + text[:_CHARACTERS_READ])
    lines = ([line] for line in text.split("\n", MAX_TITLE_ROWS)[:MAX_TITLE_ROWS])
    if needs_one_column(reading) and any(is_plain_header(line, reading) for line in lines):
        return "\t"
    scores = {
        name: score
        for name, delimiter in _DELIMITERS.items()
        if (score := _score(opening_rows(text, delimiter), delimiter, reading))
    }
    # Spaces are everywhere, in names and in titles, so they need more to count.
    if len(scores) > 1 and (space := scores.pop("space", None)) and space.evenness == 1:
        only_header = space.header and not any(score.header for score in scores.values())
        if only_header or space.shares_values:
            scores["space"] = space._replace(header=only_header)
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if not best:  # Let the table say what is wrong with its rows.
        return next((mark for mark in _DELIMITERS.values() if mark in text[:_CHARACTERS_READ]), ",")
    if best[0] == "tab" or len(set(best) - {"space"}) <= 1:
        return _DELIMITERS[best[0]]
    candidates = [
        Candidate(name, tuple(cell[:60] for cell in opening_rows(text, _DELIMITERS[name])[0][:3]))
        for name in best
    ]
    raise AmbiguousGraphError(
        "It is not clear what separates the cells: "
        + " or ".join(f"{c.name} ({', '.join(map(quote, c.samples))})" for c in candidates)
        + (". Choose with " + mention("delimiter", best[0]) + "."),
        ["delimiter"],
        candidates,
    )


def _score(rows: list[Row], delimiter: str, reading: Reading) -> _Score | None:
    """The score of rows that were split at this delimiter, or None if it can't be the one."""
    if not (widths := Counter(len(row) for row in rows if len(row) > 1)):
        return None
    ((width, count),) = widths.most_common(1)
    titles = [row for row in rows[:MAX_TITLE_ROWS] if len(row) >= width]
    header = any(is_plain_header(row, reading) for row in titles)
    if delimiter == " ":  # They may only pad another delimiter.
        telling = rows[0] if header else rows[-1]
        if telling[0][-1:] in (",", ";") or {",", ";", "|"}.intersection(telling):
            return None
    most_rows_are_even = 2 * count >= len(rows)
    if not header and not most_rows_are_even:
        return None
    shares = _columns_share_values([row for row in rows if len(row) == width])
    return _Score(header, shares, count / len(rows))


def _columns_share_values(rows: list[Row]) -> bool:
    columns = [
        set(column) - {""}
        for column in zip(*(row[:_COLUMNS_COMPARED] for row in rows), strict=True)
    ]
    return any(one & other for one, other in combinations(columns, 2))
