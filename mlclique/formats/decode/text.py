"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs
import io
import re
from collections.abc import Iterator

from ...errors import OptionError, ParseError, quote
from ...messages import mention
from ..reading import Reading, error_at

BLOCK = 2**16
"""About how many characters of a text are split into lines at a time."""

# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
# Python lists these as text encodings, but no file is saved in one, and some take quadratic time.
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "utf-7"}
_ADVICE = "Name the right one, as in " + mention("encoding", "cp1250") + "."
_BYTES_SNIFFED = 400


def decode_text(data: bytes, reading: Reading) -> str:
    """The text, without a byte-order mark and with every line end as a line feed."""
    given, marked = _given(reading), next((e for m, e in _MARKS if data.startswith(m)), None)
    if given and marked and not given.startswith(marked):
        reading.warn("Ignored " + mention("encoding", given) + f": the file's mark says {marked}.")
    encoding = marked or given or _evident(data) or _guessed(data, reading)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, "replace")
        cause = f"the text is not valid {encoding}: it is damaged, or in another encoding. "
        line = _with_line_feeds(before).count("\n") + 1
        raise error_at(line, cause + _ADVICE, ParseError) from None
    reading.read_as["encoding"] = encoding
    # Files that were joined keep their marks; old DOS programs end a file with Ctrl-Z.
    text = _with_line_feeds(text.replace("\n\ufeff", "\n").lstrip("\ufeff").removesuffix("\x1a"))
    if (zero := text.find("\0")) >= 0:
        cause = "there is a zero byte, so the file is damaged or is no text. Export it again."
        raise error_at(line_at(text, zero), cause, ParseError)
    return text


def line_at(text: str, offset: int) -> int:
    """The number of the line that holds this offset, from 1."""
    return text.count("\n", 0, offset) + 1


def blocks_of(text: str, start: int = 0) -> Iterator[str]:
    """The text in runs of whole lines: one StringIO of it all would take four bytes a character."""
    while start < len(text):
        end = text.find("\n", start + BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, from 1."""
    return enumerate((line for block in blocks_of(text) for line in io.StringIO(block)), 1)


def _with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _codec(name: str) -> str | None:
    try:
        codec = codecs.lookup(name).name
        "a".encode(codec)  # Refuses codecs such as zlib, which are not for text.
    except (LookupError, ValueError):
        return None
    return None if codec in _NOT_FOR_FILES else codec


def _given(reading: Reading) -> str | None:
    if not (name := reading.given("encoding")):
        return None
    if codec := _codec(str(name)):
        return codec
    detail = f"There is no encoding {quote(name)}. Use a name such as utf-8, cp1250 or shift_jis."
    raise OptionError.at("/encoding", detail)


def _evident(data: bytes) -> str | None:
    """The encoding that the bytes show: UTF-16 by its zeros, or what an XML declaration says."""
    head = data[:_BYTES_SNIFFED]
    even, odd = head[::2].count(0), head[1::2].count(0)
    mostly_zero, hardly_zero = max(even, odd) > len(head) / 4, min(even, odd) <= len(head) / 40
    if mostly_zero and hardly_zero:
        return "utf-16-le" if odd > even else "utf-16-be"
    if not (declared := _DECLARED.match(head)):
        return None
    name = declared[1].decode()
    if not (codec := _codec(name)):
        cause = f"the declared encoding {quote(name)} is unknown. "
        raise error_at(1, cause + _ADVICE, ParseError)
    # A declaration that reads as ASCII is not in UTF-16, whatever it says.
    return None if codec.startswith("utf-") else codec


def _guessed(data: bytes, reading: Reading) -> str:
    """UTF-8, unless the bytes are plainly in a legacy code page."""
    if data.isascii():
        return "utf-8"
    try:
        data.decode()
    except UnicodeDecodeError:
        if not _is_partly_utf8(data):
            reading.warn(
                "The file is not UTF-8, so it was read as Windows-1252. If names look wrong, "
                "name its encoding, as in " + mention("encoding", "cp1250") + "."
            )
            return "cp1252"
    return "utf-8"


def _is_partly_utf8(data: bytes) -> bool:
    """Whether bytes that are not valid UTF-8 are damaged UTF-8, rather than legacy text.

    Legacy text forms a UTF-8 sequence by rare chance, and then hardly that of a Latin letter.
    """
    valid = data.decode(errors="ignore")
    if valid.isascii():
        return False
    invalid_bytes = len(data) - len(valid.encode())
    sequences = len(valid) - len(valid.encode("ascii", "ignore"))
    return sequences > invalid_bytes or bool(re.search("[À-ž]", valid))
