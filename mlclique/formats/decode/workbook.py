"""The parts of an xlsx file (ECMA-376), read as a stream and within the limits.

The libraries for it build every cell up to the farthest one, and take no limit on size or depth.
"""

import io
import posixpath
import re
import zipfile

from ...errors import InputError, ParseError, quote
from ...limits import Limits
from .archives import ZIP_ERRORS, blocks_of_member
from .number_formats import Styles
from .xml_text import XmlReader

_ESCAPES = re.compile(r"(?:_x(?!0000)[0-9A-Fa-f]{4}_)+")
_DAMAGED = "The workbook is damaged or cut off. Save it again as xlsx, or as CSV."


class Workbook:
    """An open xlsx file.

    `sheets` maps each worksheet's name to its part, `hidden` names the hidden ones, and `strings`
    are the shared strings to which cells refer. `awaits_calculation` says that the formulas are to
    be calculated when it is opened.
    """

    def __init__(self, data: bytes, limits: Limits) -> None:
        self.limits = limits
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except ZIP_ERRORS:
            raise ParseError(_DAMAGED) from None
        self._parts = {part.filename.lower(): part for part in self._archive.infolist()}
        roots = self._related("") if "_rels/.rels" in self._parts else {}
        book = next((path for kind, path in roots.values() if kind == "officeDocument"), "")
        if not book.lower().endswith("workbook.xml"):
            raise ParseError(
                "The file is an Office document, but no xlsx workbook. If it is another kind of "
                "spreadsheet, save it as xlsx or CSV."
            )
        related = self._related(book)
        self.sheets: dict[str, str] = {}
        self.hidden: set[str] = set()
        for sheet in self._elements(book, "sheet"):
            id = next((value for key, value in sheet.items() if key.endswith(":id")), "")
            kind, path = related.get(id, ("", ""))
            if kind == "worksheet":
                name = sheet.get("name", "")
                self.sheets[name] = path
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(name)
        parts, strings, formats = dict(related.values()), _Strings(limits), Styles(limits)
        for kind, reader in (("sharedStrings", strings), ("styles", formats)):
            if kind in parts:
                self.read(parts[kind], reader)
        self.strings, self.styles = strings.found, formats
        settings = self._elements(book, "calcPr")
        self.awaits_calculation = any(s.get("fullCalcOnLoad") in ("1", "true") for s in settings)

    def read(self, path: str, reader: XmlReader) -> None:
        """Parse one part with this reader."""
        try:
            reader.read(blocks_of_member(self._archive, self._parts[path.lower()]))
        except ParseError as error:
            raise ParseError(f"{_DAMAGED} In {quote(path)}: {error}") from None
        except InputError:
            raise
        except (*ZIP_ERRORS, LookupError, RuntimeError):
            raise ParseError(_DAMAGED) from None

    def _elements(self, path: str, tag: str) -> list[dict[str, str]]:
        reader = _Elements(self.limits, tag)
        self.read(path, reader)
        return reader.found

    def _related(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that a part refers to, by id."""
        folder, name = posixpath.split(path)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in links
        }


def unescaped(text: str) -> str:
    """The text with its escapes resolved: `_x00FC_` is `ü`, and `_x005F_` a plain underscore."""

    def characters(escapes: re.Match[str]) -> str:
        # Each is a unit of UTF-16, so two may make one character.
        return bytes.fromhex(re.sub("_x|_", "", escapes[0])).decode("utf-16-be", "replace")

    return _ESCAPES.sub(characters, text) if "_x" in text else text


class _Elements(XmlReader):
    """Collects the attributes of each element with one tag."""

    def __init__(self, limits: Limits, tag: str) -> None:
        super().__init__(limits)
        self._tag = tag
        self.found: list[dict[str, str]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == self._tag and attributes:
            self.found.append(attributes)


class _Strings(XmlReader):
    """Collects the shared strings."""

    def __init__(self, limits: Limits) -> None:
        super().__init__(limits)
        self.found: list[str] = []
        self._runs: list[str] = []

    def end(self, tag: str, text: str) -> None:
        if tag == "t" and "rPh" not in self.path:  # `rPh` is a guide to pronunciation.
            self._runs.append(text)
        elif tag == "si":
            self.found.append(unescaped("".join(self._runs)))
            self._runs.clear()
