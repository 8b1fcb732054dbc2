"""Comment lines in delimited text, told apart from a header or an edge that starts with `#`."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ...graph import count_of
from ..decode.text import line_at
from ..edges.cells.missing import SPREADSHEET_ERRORS
from ..reading import Reading
from .header import MAX_TITLE_ROWS, is_plain_header
from .quotes import quoted_cell
from .rows import filled_width, opening_rows

_ERROR = "|".join(map(re.escape, SPREADSHEET_ERRORS))
_MARKED_LINE = re.compile(rf"\n *+(?!{_ERROR})((?:[#%]|// ).*)")
_AFTER_CELLS = re.compile(r'(?m)(?<=\S)[ \t]++# [^"\n]*+$')
_MAX_LINES_JUDGED = 20
_MAX_OPENING_COMMENTS = 1000


def without_comments(text: str, delimiter: str, reading: Reading) -> str:
    """The text with its comment lines left empty, so that lines keep their numbers."""
    if "#" not in text and "%" not in text and "// " not in text:
        return text
    if delimiter == " ":
        text = _AFTER_CELLS.sub("", text)
    text = "\n" + text
    plain = _blanked(text, _marked_lines(text, delimiter))
    if len(plain) == len(text):
        return text[1:]
    rows = opening_rows(plain, delimiter)
    widths = {len(rows[-1]), filled_width(rows[-1])} if rows else set()
    has_header = any(is_plain_header(row, reading) for row in rows[:MAX_TITLE_ROWS])
    if not (has_header or reading.options.header_rows):
        text = _with_header(text, delimiter, widths, reading)

    def like_a_row(line: str) -> bool:
        if line[1:2] in ("", " ", "\t", line[0]) or delimiter not in line.replace("\t", delimiter):
            return False
        return not widths or any(len(row) in widths for row in opening_rows(line, delimiter, 1))

    comments = _marked_lines(text, delimiter)
    suspects = (match for match in _marked_lines(text, delimiter) if like_a_row(match[1]))
    if _are_rows(suspects, plain, delimiter, reading):
        comments = (match for match in comments if not like_a_row(match[1]))
    return _blanked(text, comments)[1:]


def _are_rows(
    suspects: Iterator[re.Match[str]], plain: str, delimiter: str, reading: Reading
) -> bool:
    """Whether the marked lines that have a row's shape are rows. It warns unless that is certain.

    `plain` is the text without any marked line.
    """
    if not (judged := list(islice(suspects, _MAX_LINES_JUDGED))):
        return False
    text = judged[0].string
    firsts = {row[0] for match in judged for row in opening_rows(match[1], delimiter, 1)}
    if _has_cell(text, delimiter, firsts, at_start=False):  # A node such as `#python`.
        return True
    line = line_at(text, judged[0].start()) + max(reading.options.header_rows or [0])
    commented_out = _has_cell(plain, delimiter, {cell[1:] for cell in firsts}, at_start=True)
    if commented_out or (delimiter == " " and opening_rows(plain, delimiter, 1)):
        count = count_of(len(judged) + sum(1 for _ in suspects), "comment")
        reading.guess(
            f"Skipped {count} with as many cells as an edge, from line {line} on. "
            "If one is an edge, put its first cell in quotes."
        )
        return False
    reading.guess(
        f"Read line {line}, and any like it, as a row. To make it a comment, put a space "
        f"after the {judged[0][1][0]}."
    )
    return True


def _marked_lines(text: str, delimiter: str) -> Iterator[re.Match[str]]:
    """The lines that start with a comment mark, outside quoted cells."""
    if '"' not in text:
        return _MARKED_LINE.finditer(text)
    end = max((match.end() for match in _MARKED_LINE.finditer(text)), default=0)
    line_or_cells = re.compile(f"{_MARKED_LINE.pattern}|(?:{quoted_cell(delimiter)})++")
    return (match for match in line_or_cells.finditer(text, 0, end) if match[1])


def _blanked(text: str, lines: Iterable[re.Match[str]]) -> str:
    """The text with these lines left empty."""
    kept, start = [], 0
    for match in lines:
        kept.append(text[start : match.start() + 1])
        start = match.end()
    return "".join([*kept, text[start:]])


def _with_header(text: str, delimiter: str, widths: set[int], reading: Reading) -> str:
    """Take the mark off a header that stands in the opening comment, as in `# from to`."""
    end = 0
    for match in islice(_marked_lines(text, delimiter), _MAX_OPENING_COMMENTS):
        if text[end : match.start()].strip():
            break
        end, line = match.end(), match[1].lstrip("#%/ ")
        for row in opening_rows(line, delimiter, 1):
            if (not widths or len(row) in widths) and is_plain_header(row, reading):
                return text[: match.start(1)] + line + text[end:]
    return text


def _has_cell(text: str, delimiter: str, cells: set[str], *, at_start: bool) -> bool:
    """Whether one of the cells stands after a delimiter or, if `at_start`, begins a line."""
    mark = r"[ \t]" if delimiter == " " else re.escape(delimiter)
    before = rf"(?:{mark}|\n)" if at_start else mark
    names = "|".join(re.escape(cell[:100]) for cell in cells if cell)
    return bool(names and re.search(rf'{before} ?"?(?:{names})"? ?(?:{mark}|\n|\Z)', text))
