"""XML as a stream of elements, with no entity resolved and nothing fetched."""

import re
from collections.abc import Iterable
from xml.parsers import expat

from ...errors import ParseError
from ...limits import Limits
from ..reading import error_at, too_deep

# The text is decoded already, and a DTD that lies elsewhere is never read. Without these two,
# blank lines may open the file, and the parser refuses any entity that it does not know.
_DECLARATION = re.compile(r"\A\s*+<\?xml[^>]*+>")
_EXTERNAL_DTD = re.compile(r"<!DOCTYPE[^>\[]*+>")
_PROLOG = 4096
_CUT_OFF = {"no element found", "unclosed token", "unclosed CDATA section", "partial character"}


class XmlReader:
    """Calls `start` and `end` for each element. `path` holds the open ones, without prefixes."""

    def __init__(self, limits: Limits, root: str | None = None) -> None:
        """`root` is the tag that the outermost element must have, if any."""
        self.path: list[str] = []
        self._limits, self._root = limits, root
        self._text: list[str] = []
        self._parser = expat.ParserCreate()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Called where an element opens. `path` does not hold it yet."""

    def end(self, tag: str, text: str) -> None:
        """Called where an element closes, with the text after its last child."""

    @property
    def line(self) -> int:
        """The line that is being parsed."""
        return self._parser.CurrentLineNumber

    @property
    def text(self) -> str:
        """The text since the last tag."""
        return "".join(self._text)

    def read_text(self, text: str) -> None:
        """Parse a whole document that is decoded already."""

        def line_ends(match: re.Match[str]) -> str:
            return "\n" * match[0].count("\n")

        head = _EXTERNAL_DTD.sub(line_ends, _DECLARATION.sub(line_ends, text[:_PROLOG]), count=1)
        self.read([head, text[_PROLOG:]])

    def read(self, blocks: Iterable[str | bytes]) -> None:
        """Parse a document that comes in blocks."""
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        try:
            for block in blocks:
                parser.Parse(block, False)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            problem = expat.ErrorString(error.code)
            cause = (
                "the XML ends early. The file may be cut off: send all of it."
                if problem in _CUT_OFF
                else f"the XML is not valid at column {error.offset + 1} ({problem}). Correct it."
            )
            raise error_at(error.lineno, cause, ParseError) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.path) >= self._limits.max_depth:
            raise too_deep(self._limits)
        tag = name.rpartition(":")[2]
        if not self.path and self._root not in (None, tag):
            cause = f"the root is <{tag[:40]}>, not <{self._root}>. Check the format."
            raise error_at(self.line, cause, ParseError)
        self.start(tag, attributes)
        self._text.clear()
        self.path.append(tag)

    def _end(self, _: str) -> None:
        self.end(self.path.pop(), self.text)
        self._text.clear()

    def _refuse_doctype(self, *_: object) -> None:
        cause = "the DOCTYPE may declare entities, which are never resolved. Remove it."
        raise error_at(self.line, cause, ParseError)
