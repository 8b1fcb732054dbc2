"""Gzip, bzip2, xz, and zip, all within a size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ...errors import InputError, LimitError, ParseError, quote
from ...options.reading import MAX_PARTS
from ..reading import faults_in, too_large

GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)

_BZIP2_MAGIC = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")
_XZ_MAGIC = b"\xfd7zXZ\0"
_PADDING = re.compile(rb"\0+")
_STEP = 2**20
_INPUT_STEP = 2**12
_MAX_LAYERS = 3
"""A client may gzip a zip archive, whose one file is compressed in turn."""
_MAX_XZ_MEMORY = 2**27
"""Twice what `xz -9` needs. A file's header could ask for gigabytes."""
SYSTEM_FILE = re.compile(r"(?i)(.*/)?(__MACOSX/.*|\.[^./].*|~\$[^/]*|Thumbs\.db|desktop\.ini)")
"""The paths of the hidden files that systems and spreadsheets leave in a folder."""
_SUFFIX = re.compile(r"(?i)\.(gz|bz2|xz)\Z")
_HAS_PASSWORD = 0x1

Watch = Callable[[bytes, str], None]
"""Sees the bytes of a file as they grow, with its name, and may refuse it early."""


class File(NamedTuple):
    """An unpacked file. `name` is the one that its user sees, and `inner` hints at its format."""

    name: str
    inner: str
    data: bytes


def unpacked(
    files: Sequence[tuple[str, bytes]],
    max_bytes: int,
    watch: Watch | None = None,
    used: int = 0,
) -> list[File]:
    """The files inside any compression and archives, within one limit. A workbook is kept."""
    found: list[File] = []

    def add(name: str, inner: str, data: bytes, layers: int) -> None:
        nonlocal used
        if layers > _MAX_LAYERS:
            raise ParseError(f"The file is packed more than {_MAX_LAYERS} times over. Unpack it.")
        name, inner, size = _SUFFIX.sub("", name), _SUFFIX.sub("", inner), len(data)
        if stream := _decompressed(data):
            plain = _joined(*stream, max_bytes, used, watch, inner)
            return add(name, inner, plain, layers + 1)
        if data.startswith(ZIP_MAGIC):
            archive, members = _opened(data)
            for member in members:
                path, blocks = member.filename, blocks_of_member(archive, member)
                with faults_in(path if members[1:] else None):
                    plain = _joined(blocks, "zip", max_bytes, used, watch, path)
                    add(path if members[1:] else name, path, plain, layers + 1)
            if members:
                return None
            # The zip module gives no more of a workbook's part than its declared size.
            size = sum(member.file_size for member in archive.infolist())
        if (used := used + size) > max_bytes:
            raise too_large(max_bytes)
        if len(found) == MAX_PARTS:
            raise LimitError(f"There are over {MAX_PARTS:,} files. Join some, with a label column.")
        if watch:
            watch(data, inner)
        return found.append(File(name, inner, data))

    for name, data in files:
        with faults_in(name if files[1:] else None):
            if len(data) > max_bytes:
                raise too_large(max_bytes)
            add(name, name, data, 0)
    return found


def gunzip(data: bytes, max_bytes: int) -> bytes:
    """Decompress every member of a gzip stream, and stop as soon as it passes `max_bytes`."""
    return _joined(_gzip_blocks(data), "gzip", max_bytes)


def _gzip_blocks(data: bytes) -> Iterator[bytes]:
    return iter(partial(gzip.GzipFile(fileobj=io.BytesIO(data)).read, _STEP), b"")


def _decompressed(data: bytes) -> tuple[Iterator[bytes], str] | None:
    """The blocks of compressed data, and the name of its method."""
    if data.startswith(GZIP_MAGIC):
        return _gzip_blocks(data), "gzip"
    if _BZIP2_MAGIC.match(data):
        return _streams(data, bz2.BZ2Decompressor), "bzip2"
    if data.startswith(_XZ_MAGIC):
        return _streams(data, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ, _MAX_XZ_MEMORY)), "xz"
    return None


def blocks_of_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A file of a zip archive, a block at a time."""
    # The zip module unpacks the other methods without any bound on a block.
    is_bounded = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if member.flag_bits & _HAS_PASSWORD or not is_bounded:
        raise ParseError(
            f"{quote(member.filename)} has a password, or is zipped by another method than Deflate."
            " Unzip it, and send the file itself."
        )
    with archive.open(member) as stream:
        yield from iter(partial(stream.read, _STEP), b"")


def _joined(
    blocks: Iterator[bytes],
    method: str,
    max_bytes: int,
    used: int = 0,
    watch: Watch | None = None,
    name: str = "",
) -> bytes:
    """The unpacked blocks as one, within what is left of the limit. An error names `method`."""
    plain, watched, advice = io.BytesIO(), 0, "Copy or compress the file again."
    try:
        for block in blocks:
            plain.write(block)
            if used + plain.tell() > max_bytes:
                raise too_large(max_bytes)
            if watch and plain.tell() > watched * 1.25:
                watch(plain.getvalue(), name)
                watched = plain.tell()
    except InputError:
        raise
    except EOFError:
        raise ParseError(f"The {method} data is cut off. {advice}") from None
    except (*ZIP_ERRORS, lzma.LZMAError) as error:
        fault = "needs too much memory to unpack" if "Memory" in str(error) else "is damaged"
        raise ParseError(f"The {method} data {fault}. {advice}") from None
    return plain.getvalue()


def _streams(
    data: bytes, start: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]
) -> Iterator[bytes]:
    """The blocks of every stream. The standard library's files would ignore a damaged later one."""
    at = 0
    while at < len(data):
        stream = start()
        while not stream.eof:
            chunk = data[at : at + _INPUT_STEP] if stream.needs_input else b""
            if stream.needs_input and not chunk:
                raise EOFError
            at += len(chunk)
            yield stream.decompress(chunk, _STEP)
        at -= len(stream.unused_data)
        if padding := _PADDING.match(data, at):
            at = padding.end()


def _opened(data: bytes) -> tuple[zipfile.ZipFile, list[zipfile.ZipInfo]]:
    """The archive, and its files. An Office document has none of its own."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except ZIP_ERRORS:
        advice = "Save it again, or copy all of it."
        raise ParseError(f"The workbook or zip archive is damaged or cut off. {advice}") from None
    names = archive.namelist()
    if "_rels/.rels" in map(str.lower, names):
        return archive, []
    if "mimetype" in names and "content.xml" in names:
        raise ParseError("The file is an OpenDocument, which is not read. Save it as xlsx or CSV.")
    files = [each for each in archive.infolist() if not each.filename.endswith("/")]
    if not (files := [each for each in files if not SYSTEM_FILE.fullmatch(each.filename)]):
        raise ParseError("The zip archive holds no file. Send the one with the edges.")
    return archive, files
