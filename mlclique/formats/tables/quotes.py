"""Finds the quoted cells of delimited text, so that a change to the text can leave them alone."""

import re
from itertools import chain

_CONTENT = r'(?:[^"]++|"")*+'


def quoted_cell(delimiter: str) -> str:
    """A pattern for a quoted cell, from the line end or the delimiter before it."""
    return rf'{_opening(delimiter)}{_CONTENT}"?'


def replace_outside_quotes(pattern: str, replacement: str, text: str, delimiter: str) -> str:
    """Like `re.sub`, but what stands inside a quoted cell is not changed."""
    if '"' not in text or not re.search(pattern, text):
        return re.sub(pattern, replacement, text)
    parts = re.split(f"({_opening(delimiter)})({_CONTENT})", "\n" + text)
    # A zero byte, which no decoded text has, holds each content's place meanwhile.
    contents = parts[2::3]
    parts[2::3] = "\0" * len(contents)
    outside = re.sub(pattern, replacement, "".join(parts)).split("\0")
    return "".join(chain.from_iterable(zip(outside, [*contents, ""], strict=True)))[1:]


def _opening(delimiter: str) -> str:
    """A pattern for a quote that starts a cell. Any other, as in `5" disk`, is plain text."""
    if not delimiter.strip(" "):
        return rf'(?:\n[ \t]*+|[ \t]{{{len(delimiter)}}})"'
    return rf'(?:\n|{re.escape(delimiter)}) *+"'
