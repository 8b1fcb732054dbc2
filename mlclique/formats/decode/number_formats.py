"""A workbook's styles (ECMA-376, 18.8), as far as they change what a cell means.

A cell that holds 7 under the format `000` shows `007`, and that is the id that its user knows.
"""

import re

from ...limits import Limits
from .xml_text import XmlReader

_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|([-+()/: A-CF-GI-LN-RT-XZ])|([0#])|\[[^\]]*\]|_.|(.)', re.DOTALL
)
_MAX_LENGTH = 255
_BUILT_IN_DATES = ("14", "15", "16", "17", "22")

Code = list[str | None]
"""A format's pieces: literal text, or None for a digit that is shown even if it is 0."""


class Styles(XmlReader):
    """By a style's index: the formats that pad with zeros, the dates, and what is struck out."""

    def __init__(self, limits: Limits) -> None:
        super().__init__(limits)
        self.codes: dict[str, Code] = {}
        self.dates: set[str] = set()
        self.struck: set[str] = set()
        self._formats = dict.fromkeys(_BUILT_IN_DATES, "d")
        self._struck_fonts: set[str] = set()
        self._styles = self._fonts = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        id, place = attributes.get("numFmtId", ""), [*self.path[1:], tag]
        if place == ["numFmts", "numFmt"]:
            self._formats[id] = attributes.get("formatCode", "")[:_MAX_LENGTH]
        elif place == ["fonts", "font"]:
            self._fonts += 1
        elif place == ["fonts", "font", "strike"] and attributes.get("val") not in ("0", "false"):
            self._struck_fonts.add(str(self._fonts - 1))
        elif place == ["cellXfs", "xf"]:
            style, format = str(self._styles), self._formats.get(id, "")
            self._styles += 1
            if code := _code_of(format):
                self.codes[style] = code
            elif any(token[5] in ("d", "y") for token in _TOKEN.finditer(format.lower())):
                self.dates.add(style)
            if attributes.get("fontId") in self._struck_fonts:
                self.struck.add(style)


def _code_of(format: str) -> Code | None:
    """The format's pieces, if it has several zeros, and otherwise only text."""
    pieces: Code = []
    for token in _TOKEN.finditer(format):
        if token[5] == ";":  # The sections for negative numbers and for text follow.
            break
        if token[5]:  # A decimal point, a date, a percentage or the like.
            return None
        if token[4] != "#":
            pieces.append(None if token[4] else token[1] or token[2] or token[3] or "")
    return pieces if pieces.count(None) > 1 else None


def shown_as(digits: str, code: Code) -> str:
    """A whole number as the format shows it. Digits beyond its zeros go before the first."""
    width = code.count(None)
    digits = digits.zfill(width)
    places = iter([digits[: len(digits) - width + 1], *digits[len(digits) - width + 1 :]])
    return "".join(next(places) if piece is None else piece for piece in code)
