import gzip
import lzma
import zipfile
import zlib

import pytest

from mlclique import ParseError

from ..support import SITES, links, links_of, read, refusal
from ..writers import COMPRESSIONS, WRITERS, zipped

TEXT = WRITERS["comma.csv"](SITES)


@pytest.mark.parametrize("method", COMPRESSIONS)
@pytest.mark.parametrize("name", ["comma.csv", "book.xlsx", "graph.net"])
def test_a_compressed_file_is_read_even_if_a_client_gzips_it_again(method, name):
    data = COMPRESSIONS[method](WRITERS[name](SITES))
    assert links_of(read(data)) == links_of(read(gzip.compress(data))) == links(SITES)


@pytest.mark.parametrize("method", ["gz", "bz2", "xz"])
def test_every_stream_counts_and_none_may_be_damaged(method):
    first, second = map(COMPRESSIONS[method], (TEXT[:30], TEXT[30:]))
    assert links_of(read(first + second + bytes(4))) == links(SITES)
    assert "cut off" in str(refusal(first + second[:-5], ParseError))
    assert "damaged" in str(refusal(first + b"?" + second[1:], ParseError))


def test_the_inner_name_tells_the_format():
    sif = b"a pp b c\n"
    archive = zipped({"out/": "", "out/g.sif": sif, "__MACOSX/out/._g.sif": "?", ".DS_Store": "?"})
    assert read(archive, "g.zip").edge_count == 2
    assert read(COMPRESSIONS["xz"](sif), "g.SIF.xz").edge_count == 2


def with_a_huge_dictionary():
    data = bytearray(lzma.compress(TEXT, preset=0))
    data[16] = 40  # The size in the first block's header, which a checksum follows.
    data[20:24] = zlib.crc32(data[12:20]).to_bytes(4, "little")
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped({".DS_Store": "?"}), "holds no file"),
        (zipped({"mimetype": "", "content.xml": ""}), "OpenDocument"),
        (zipped({"a.csv": TEXT}, zipfile.ZIP_BZIP2), "another method"),
        (zipped({"a.csv": TEXT})[:-9], "cut off"),
        (zipped({"a.csv": TEXT}, zipfile.ZIP_STORED).replace(b"north", b"nerth"), "damaged"),
        (zipped({}), "empty"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(TEXT)))), "times over"),
        (with_a_huge_dictionary(), "too much memory"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_that_is_not_read_is_explained(data, words):
    assert words in str(refusal(data, ParseError))
