"""Which format a file is in: by its content where that is telling, and else by its name."""

import re
from pathlib import PurePath

from ...errors import ParseError
from ...options import Format
from .archives import ZIP_MAGIC

_SUPPORTED = "Save it as CSV, xlsx, JSON, GraphML, GEXF, GML, SIF, DIMACS, Pajek or multinet."
_FOREIGN_BYTES = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password",
    b"%PDF-": "a PDF",
    **dict.fromkeys([b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0"], "an image"),
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a\x07": "a RAR archive",
    b"PK\x05\x06": "an empty zip archive",
    b"SQLite format": "an SQLite database",
    b"PAR1\x15": "in Parquet",
}
_FOREIGN_TEXT = {
    r"(?i)dl[\s,]++(n|nr|nc|nm|format)\s*+(=|\d|\s\d)": "in UCINET's DL format",
    r"(#.*\n\s*+)*+\?SNDlib ": "in SNDlib's native format",
    r"(?s:<\?.{0,200}?\?>\s*+)?<network\s[^>]*sndlib": "in SNDlib's XML format",
    r"(strict\s+)?(di)?graph\s+(\w+\s*|\"[^\"]*\"\s*)?\{": "in Graphviz's DOT language",
    r"%%MatrixMarket": "in the Matrix Market format",
    r"nodedef>": "in the GDF format",
}
_BY_CONTENT: dict[Format, str] = {
    "json": r'\{\s*+(["}]|\Z)|\[\s*+([\[{\]]|\Z)',
    "gml": r'(#.*\n\s*+|\w++[ \t]++("[^"]*+"|[\d.]++)\s++)*+(?i:graph)\s*+\[',
    "pajek": r"([%#].*\n\s*+)*+\*(?i:vertices[ \t]++\d|(network|partition)\b.*\n\s*+[*%])",
    "dimacs": r"(c([ \t].*)?\n\s*+)*+p[ \t]++[a-zA-Z]++[ \t]++\d++[ \t]++\d++[ \t]*+(\n|\Z)",
}
_XML_ROOT = (
    r"(?s:<\?.*?\?>\s*+|<!--.*?-->\s*+|<!DOCTYPE[^>\[]*+(?:\[.*?\]\s*+)?>\s*+)*+<(?:\w+:)?(\w+)"
)
_BY_SUFFIX: dict[str, Format] = {
    ".json": "json",
    ".cyjs": "json",
    ".geojson": "json",
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".gml": "gml",
    ".sif": "sif",
    ".clq": "dimacs",
    ".col": "dimacs",
    ".dimacs": "dimacs",
    ".paj": "pajek",
}
# A comment in delimited text may look like one of these, but hardly like two.
_MULTINET_SECTION = re.compile(
    r"(?im)^#(version|type|layers|actors|vertices|edges|\w+ attributes)"
    r"(?: multiplex| multilayer| [0-9.]+)?[ \t,]*$"
)
_TAR_MAGIC, _TAR_MAGIC_AT = (b"ustar\0", b"ustar  \0"), 257


def binary_format(data: bytes) -> Format | None:
    """The format that the first bytes show, or None for text. One that we don't read is named."""
    for magic, what in _FOREIGN_BYTES.items():
        if data.startswith(magic):
            raise ParseError(f"The file is {what}, which is not read. {_SUPPORTED}")
    if data.startswith(_TAR_MAGIC, _TAR_MAGIC_AT):
        raise ParseError("The file is a tar archive, which is not read. Send the file inside it.")
    return "xlsx" if data.startswith(ZIP_MAGIC) else None


def text_format(text: str, filename: str) -> Format:
    """The format of a text. Delimited text has no mark, so it is what remains."""
    head = text[: 2**20].lstrip()
    for format, pattern in _BY_CONTENT.items():
        if re.match(pattern, head):
            return format
    for pattern, what in _FOREIGN_TEXT.items():
        if re.match(pattern, head):
            raise ParseError(f"The file is {what}, which is not read. {_SUPPORTED}")
    suffix = PurePath(filename.lower()).suffix
    if suffix == ".mpx" or _is_multinet(head):
        return "multinet"
    if root := re.match(_XML_ROOT, head):
        if root[1] == "graphml":
            return "graphml"
        if root[1] == "gexf":
            return "gexf"
        if head.startswith(("<?", "<!")) or root[1].lower() == "html" or suffix == ".xml":
            raise ParseError(
                f"The file is XML or HTML that starts with <{root[1][:40]}>, and neither GraphML "
                f"nor GEXF. {_SUPPORTED}"
            )
    return _BY_SUFFIX.get(suffix, "graphml" if head.startswith(("<?xml", "<!")) else "csv")


def _is_multinet(head: str) -> bool:
    opening = re.match(r"(--.*\n\s*+)*+", head)
    if not (opening and _MULTINET_SECTION.match(head, opening.end())):
        return False
    return len({name.lower() for name in _MULTINET_SECTION.findall(head)}) > 1
