"""Names as a drawing shows them: shortened, free of control characters, and measured."""

import re
import unicodedata
from collections import defaultdict
from html import escape
from typing import NamedTuple

FONT_SIZE = 14
_LONGEST_NAME = 32
# Characters that XML can't hold, or that would hide or reorder the text around it.
_CONTROLS = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


class Text(NamedTuple):
    """A name as it is shown, which may be shortened, and the whole name for its tooltip."""

    shown: str
    whole: str


def shortened(names: list[str], wholes: list[str]) -> list[Text]:
    """Shorten the names so that they stay distinct, and pair each with its tooltip's text."""
    names = [_visible(name) for name in names]
    alike = defaultdict(list)
    for name in names:
        alike[_cut(name)].append(name)
    # Names that differ only in the part that is cut lose their common start instead.
    starts = {cut: _common_start(group) - 4 for cut, group in alike.items() if len(group) > 1}
    texts = []
    for name, whole in zip(names, wholes, strict=True):
        start = starts.get(_cut(name), 0) if len(name) > _LONGEST_NAME else 0
        texts.append(Text(_cut(f"…{name[start:]}" if start else name), _visible(whole)))
    return texts


def _common_start(names: list[str]) -> int:
    """The length of the prefix that these names share."""
    columns = enumerate(zip(*names, strict=False))
    return next((at for at, letters in columns if len(set(letters)) > 1), min(map(len, names)))


def _visible(text: str) -> str:
    """Spell out control characters as escapes."""
    return _CONTROLS.sub(lambda control: repr(control[0])[1:-1], text)


def _cut(text: str) -> str:
    """Shorten a long name in the middle, since names such as URLs often differ only at the end."""
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 13]}…{text[-12:]}"


def tooltip(text: Text) -> str:
    return f"<title>{escape(text.whole)}</title>"


def text_width(text: str) -> float:
    """Estimate a text's width in pixels, erring on the wide side as the viewer chooses the font."""
    return FONT_SIZE * sum(map(_ems, text))


def _ems(character: str) -> float:
    """Estimate a character's width, as a multiple of the font size."""
    if unicodedata.east_asian_width(character) in "WF":
        return 1.25
    if character in "MWmw@%…—ЖМШЩЮжшщю":
        return 1.05
    if character in " .,:;'|!ijlIft":
        return 0.38
    return 0.78 if character.isupper() or character in "<>=+&#~×" else 0.64
