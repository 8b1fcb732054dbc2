import bz2
import gzip
import json
import lzma
import tracemalloc

import pytest

from mlclique import LimitError, Limits

from .support import read, refusal
from .writers import COMPRESSIONS, WRITERS, dimacs, zipped

EVERY = WRITERS | {"graph.clq": dimacs}
PATH = [(n, n + 1, "x") for n in range(1, 41)]


@pytest.mark.parametrize("name", EVERY)
def test_the_number_of_edges(name):
    data = EVERY[name](PATH)
    assert read(data, name, Limits(max_edges=40)).edge_count == 40
    assert "max_edges" in str(refusal(data, filename=name, limits=Limits(max_edges=39)))


@pytest.mark.parametrize("name", ["comma.csv", "graph.sif", "graph.net", "graph.mpx", "graph.gml"])
def test_far_too_many_edges_are_refused_before_the_rest_is_unpacked(name):
    data = gzip.compress(EVERY[name](PATH))
    edge = {"gml": b"edge [ ]\n", "csv": b"1,2,x\n", "mpx": b"1,2,x\n"}.get(name[-3:], b"1 2 3\n")
    cut_off = data + gzip.compress(edge * 10**6)[:-20]
    error = refusal(cut_off, LimitError, filename=name, limits=Limits(max_edges=1000))
    assert "max_edges" in str(error)


LINE = b'{"type": "Feature", "geometry": {"type": "LineString"}, "properties": {"a": 1, "b": 2}},'


@pytest.mark.parametrize(
    ("head", "edge", "options"),
    [
        (b'{"type": "FeatureCollection", "features": [', LINE, {"format": "json"}),
        (b"Quotes\nfrom,to,carrier\n", b"1,2,x\n", {"header_rows": [2]}),
    ],
    ids=["GeoJSON", "header_rows"],
)
def test_other_layouts_are_refused_as_early(head, edge, options):
    cut_off = gzip.compress(head + edge * 10**6)[:-20]
    error = refusal(cut_off, LimitError, limits=Limits(max_edges=1000), **options)
    assert "max_edges" in str(error)


@pytest.mark.parametrize("name", EVERY)
def test_the_size(name):
    data = EVERY[name](PATH)
    for sent in (data, *(compress(data) for compress in COMPRESSIONS.values())):
        error = refusal(sent, LimitError, filename=name, limits=Limits(len(data) - 1))
        assert "max_body_bytes" in str(error)


@pytest.mark.parametrize("name", EVERY)
def test_the_length_of_a_label(name):
    assert read(EVERY[name]([(1, 2, "x" * 1024)]), name).labels == ["x" * 1024]
    error = refusal(EVERY[name]([(1, 2, "x" * 1025)]), LimitError, filename=name)
    assert "max_name_length" in str(error)
    assert len(str(error)) < 300


@pytest.mark.parametrize(
    "name", sorted(WRITERS.keys() - {"graph.gml", "graph.net"})
)  # Ids are numbers.
def test_the_length_of_an_id(name):
    refusal(WRITERS[name]([("a", "b" * 1025, "x")]), LimitError, filename=name)


NESTED = {
    "JSON": lambda n: '{"edges": [[1, 2]], "x": ' + "[" * (n - 1) + "]" * (n - 1) + "}",
    "long JSON": lambda n: (
        '{"edges": [' + '{"source": 1, "target": 2, "label": 3},' * 3000
        + '{"source": 1, "target": 2, "label": 3, "x": ' + "[" * (n - 3) + "]" * (n - 3) + "}]}"
    ),
    "GraphML": lambda n: (
        '<graphml><graph><node id="1"/>' + "<a>" * (n - 2) + "</a>" * (n - 2) + "</graph></graphml>"
    ),
    "GEXF": lambda n: '<gexf><node id="1"/>' + "<a>" * (n - 1) + "</a>" * (n - 1) + "</gexf>",
    "GML": lambda n: "graph [ node [ id 1 ] " + "a [ " * (n - 1) + "] " * n,
}  # fmt: skip


@pytest.mark.parametrize("name", NESTED)
def test_the_depth(name):
    assert read(NESTED[name](64)).node_count
    for depth in (65, 100_000):
        assert "max_depth" in str(refusal(NESTED[name](depth), LimitError))


def test_brackets_in_names_are_no_nesting():
    assert read(json.dumps([['\\"' + "[" * 99, "\\", "{" * 99]])).edge_count == 1


DEFAULTS = "".join(f'<key id="{n}"><default>x</default></key>' for n in range(3000))
SWELLING = {
    "gzip": gzip.compress(bytes(2**20)) * 500,
    "bzip2": bz2.compress(bytes(2**20)) * 500,
    "xz": lzma.compress(bytes(2**20), preset=0) * 500,
    "zip": zipped({"links.csv": bytes(2**25)}),
    "gzip in zip": zipped({"links.csv.gz": gzip.compress(bytes(2**20)) * 500}),
    "Pajek nodes": b"*Vertices 2000000000\n",
    "Pajek lists": b"*Vertices 2\n*Edgeslist\n" + (b"1" + b" 2" * 500 + b"\n") * 500,
    "Pajek matrix": b"*Vertices 600\n*Matrix\n" + (b"1 " * 600 + b"\n") * 600,
    "DIMACS nodes": b"p edge 2000000000 0\n",
    "DIMACS edges": b"p edge 2 2000000000\n",
    "defaults": f"<graphml>{DEFAULTS}<graph>{'<node/>' * 3000}</graph></graphml>",
    "long JSON": json.dumps({"edges": [[1, 2, 3]] * 150_000}),
}


@pytest.mark.parametrize("name", SWELLING)
def test_a_file_that_would_swell_is_refused_in_little_memory(name):
    tracemalloc.start()
    try:
        refusal(SWELLING[name], LimitError, limits=Limits(max_body_bytes=2**21, max_edges=1000))
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


MANY = range(900)
SHAPES = {
    "member": ("site,carrier\n" + "".join(f"s{n},x\n" for n in MANY), {"member": "site"}),
    "label_separator": (
        "from,to,carrier\n" + "".join(f"a,{n},{';'.join(map(str, range(99)))}\n" for n in MANY),
        {"label_separator": ";"},
    ),
    "label_columns": (
        "from,to,"
        + ",".join(f"c{n}" for n in range(99))
        + "".join(f"\na,{n}" + ",x" * 99 for n in MANY),
        {"label_columns": [f"c{n}" for n in range(99)]},
    ),
    "lists": (json.dumps([["a", n, list(range(99))] for n in MANY]), {}),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_makes_no_more_edges_than_the_limit(name):
    text, options = SHAPES[name]
    count = 900 * 899 // 2 if name == "member" else 900 * 99
    assert read(text, limits=Limits(max_edges=count), **options).edge_count == count
    error = refusal(text, LimitError, limits=Limits(max_edges=count - 1), **options)
    assert "max_edges" in str(error)


def test_members_are_counted_before_they_are_linked():
    text = "site,carrier\n" + "".join(f"s{n},x\n" for n in range(70_000))
    tracemalloc.start()
    try:
        error = refusal(text, LimitError, member="site")
        assert tracemalloc.get_traced_memory()[1] < 2**26
    finally:
        tracemalloc.stop()
    assert f"{70_000 * 69_999 // 2:,} edges" in str(error)
