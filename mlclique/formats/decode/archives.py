"""Gzip, bzip2, xz, and zip with one file, all within a size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial

from ...errors import InputError, ParseError, quote
from ..reading import too_large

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
_SYSTEM_FILE = re.compile(r"(?i)(.*/)?(__MACOSX/.*|\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini)")
_SUFFIX = re.compile(r"(?i)\.(gz|bz2|xz)\Z")
_HAS_PASSWORD = 0x1
_NAMES_SHOWN = 5


def unpacked(data: bytes, filename: str, max_bytes: int) -> tuple[bytes, str]:
    """The bytes and the name of the file inside any compression. A workbook stays as it is."""
    for _ in range(_MAX_LAYERS + 1):
        if len(data) > max_bytes:
            raise too_large(max_bytes)
        if data.startswith(GZIP_MAGIC):
            data = gunzip(data, max_bytes)
        elif _BZIP2_MAGIC.match(data):
            data = _joined(_streams(data, bz2.BZ2Decompressor), "bzip2", max_bytes)
        elif data.startswith(_XZ_MAGIC):
            start = partial(lzma.LZMADecompressor, lzma.FORMAT_XZ, _MAX_XZ_MEMORY)
            data = _joined(_streams(data, start), "xz", max_bytes)
        elif data.startswith(ZIP_MAGIC) and (file := _only_file(data, max_bytes)):
            data, filename = file
            continue
        else:
            return data, _SUFFIX.sub("", filename)
        filename = _SUFFIX.sub("", filename)
    raise ParseError(f"The file is compressed more than {_MAX_LAYERS} times over. Unpack it.")


def gunzip(data: bytes, max_bytes: int) -> bytes:
    """Decompress every member of a gzip stream, and stop as soon as it passes `max_bytes`."""
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        return _joined(iter(partial(stream.read, _STEP), b""), "gzip", max_bytes)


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


def _joined(blocks: Iterator[bytes], method: str, max_bytes: int) -> bytes:
    """The unpacked blocks as one, within the limit. `method` names the compression in an error."""
    plain, advice = io.BytesIO(), "Copy or compress the file again."
    try:
        for block in blocks:
            plain.write(block)
            if plain.tell() > max_bytes:
                raise too_large(max_bytes)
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


def _only_file(data: bytes, max_bytes: int) -> tuple[bytes, str] | None:
    """The bytes and the name of the archive's one file, or None if it is an Office document."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except ZIP_ERRORS:
        advice = "Save it again, or copy all of it."
        raise ParseError(f"The workbook or zip archive is damaged or cut off. {advice}") from None
    files = [each for each in archive.infolist() if not each.filename.endswith("/")]
    files = [each for each in files if not _SYSTEM_FILE.fullmatch(each.filename)]
    names = [each.filename for each in files]
    if "_rels/.rels" in map(str.lower, names):
        return None
    if "mimetype" in names and "content.xml" in names:
        raise ParseError("The file is an OpenDocument, which is not read. Save it as xlsx or CSV.")
    if len(files) != 1:
        shown = ", ".join(map(quote, names[:_NAMES_SHOWN]))
        if len(names) > _NAMES_SHOWN:
            shown += ", …"
        raise ParseError(
            f"The zip archive holds {len(files):,} files{f' ({shown})' if names else ''}, and must "
            "hold one. Unzip it, and send the one with the edges."
        )
    return _joined(blocks_of_member(archive, files[0]), "zip", max_bytes), names[0]
