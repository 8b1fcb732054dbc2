import json

import pytest

from mlclique import AmbiguousGraphError, GraphError, ParseError
from mlclique.formats import read_graph

from ..support import links, links_of, read, refusal, warned
from ..writers import records

AB = {("A", "B", "x")}
NAMED = [{"name": "A"}, {"name": "B"}]


def read_json(document, **options):
    return read(json.dumps(document), **options)


@pytest.mark.parametrize(
    "document",
    [
        [["A", "B", "x"]],
        {"graph": {"edges": [["A", "B", "x"]]}},
        {"edges": [["A", "B", {"carrier": "x"}]]},
        {"edges": [["from", "to", "carrier"], ["A", "B", "x"]]},
        {"Nodes": [{"ID": 1, "Name": "A"}, {"ID": 2, "Name": "B"}], "Edges": [[1, 2, "x"]]},
        {"edges": [{"From": "A", "To": "B", "Type": "x"}]},
        {"edges": [{"source": "A", "target": "B", "label": "x", "km": float("nan")}]},
        {"nodes": NAMED, "links": [[0, 1, "x"]]},
        {"nodes": NAMED, "links": [["0", "1", "x"]]},
        {"nodes": NAMED, "links": [["A", "B", "x"]]},
        {"nodes": ["A", "B"], "links": [[0, 1.0, "x"]]},
        {"links": [{"source": {"id": "A"}, "target": {"id": "B"}, "label": "x"}]},
        {"graph": {"nodes": {"1": {"label": "A"}, "2": {"label": "B"}}, "edges": [[1, 2, "x"]]}},
        {"elements": [{"data": {"source": "A", "target": "B", "interaction": "x", "SUID": 3}}]},
    ],
)
def test_shapes(document):
    graph = read_json(document)
    assert (links_of(graph), graph.node_count) == (AB, 2)


def test_ids_are_compared_as_text_and_returned_as_first_written():
    graph = read_json([[1, "2", 5], [" 1 ", 3.0, "5"], [2.0, "003", 5.0], ["3", 1, 5]])
    assert (list(graph.nodes), list(graph.labels)) == ([1, "2", 3.0, "003"], [5])
    assert graph.edge_count == 3


def test_ends_that_are_ids_are_no_positions():
    graph = read_json({"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [[0, 1, "x"]]})
    assert links_of(graph) == {("0", "1", "x")}


def test_names_that_are_numbers_are_no_ids():
    graph = read_json({"nodes": [{"name": n} for n in "201"], "links": [[0, 1, "x"]]})
    assert links_of(graph) == {("0", "2", "x")}


def test_a_position_outside_the_nodes_is_refused():
    error = refusal(json.dumps({"nodes": NAMED, "links": [[0, 1], [1, 2]]}), GraphError)
    assert error.faults[0].pointer == "/links/1"


def test_listed_and_unlisted_nodes_are_kept():
    graph = read_json({"nodes": ["Z", {"id": "A"}], "edges": [["A", "B", "x"]]})
    assert list(graph.nodes) == ["Z", "A", "B"]
    assert warned(graph, "Added 1 node")
    assert read_json({"nodes": ["Z"]}).node_count == 1


def test_the_label_among_several_attributes_is_asked_for():
    document = {"edges": [{"source": "A", "target": "B", "net": "x", "speed": "1G"}]}
    assert refusal(json.dumps(document), AmbiguousGraphError).options == ("label",)
    assert links_of(read_json(document, label="NET")) == AB


@pytest.mark.parametrize(
    "edge",
    [["A"], "A-B", ["A", None, "x"], ["A", " ", "x"], ["A", True, "x"], ["A", "B", [["x"]]], {}],
)
@pytest.mark.parametrize("above", [1, 9000])
def test_a_wrong_edge_is_named_by_its_pointer(edge, above):
    data = json.dumps({"edges": [*[["A", "B", "x"]] * above, edge]}).encode()
    with pytest.raises(GraphError) as caught:
        read_graph(data, pointer="/graph")
    assert caught.value.faults[0].pointer == f"/graph/edges/{above}"


@pytest.mark.parametrize(
    "document",
    [{}, [], {"A": ["B"]}, {"nodes": ["A"], "adjacency": [[]]}, {"edges": 3}, {"edges": []}],
)
def test_json_that_is_no_graph_is_refused(document):
    refusal(json.dumps(document), GraphError)


@pytest.mark.parametrize("line", ['["A",]]}', "// note", '["\\ud800", "B"]]}', '["A", "B"]]}{}'])
def test_bad_syntax_is_named_by_its_line(line):
    assert refusal('{"edges": [\n' + line, ParseError).faults[0].line == 2


ODD = [
    None,
    ("a],", "b},", "{["),
    (1.0, "2", 3),
    ("a\0", "a", ""),
    (2**70, -1, 0),
    ("é" * 99, 1, 2),
]


@pytest.mark.parametrize("odd", ODD)
@pytest.mark.parametrize("kind", [int, str])
@pytest.mark.parametrize("shape", [list, records])
def test_a_long_list_is_read_like_a_short_one(shape, kind, odd):
    edges = [(kind(n % 97), kind(n % 101), kind(n % 7)) for n in range(8000)]
    edges[5000:5000] = [odd] if odd else []
    graph = read_json({"nodes": ["lone"], "edges": shape(edges)})
    assert links_of(graph) == links((1 if a == 1.0 else a, b, x) for a, b, x in edges)
    assert list(graph.nodes[:3]) == ["lone", kind(0), kind(1)]


@pytest.mark.parametrize("blank", [None, "", " "])
def test_an_attribute_counts_in_a_long_list_whose_first_edges_leave_it_blank(blank):
    edges = [
        {"source": n, "target": n + 1, "label": "x", "weight": blank, "directed": blank}
        for n in range(5000)
    ]
    edges[3000]["weight"], edges[4000]["directed"] = 0, False
    assert warned(read_json({"edges": edges}), "1 row with 0 in weight")
    assert links_of(read_json({"edges": edges}, mutual=True)) == {("4000", "4001", "x")}


def test_a_long_list_may_be_cut_where_names_look_like_structure():
    edges = [(f"{n}], [", f"{n + 1}], [", "],") for n in range(8000)]
    assert links_of(read_json({"edges": edges})) == links(edges)
