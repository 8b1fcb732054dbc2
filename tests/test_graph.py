"""A graph that a caller makes from indices."""

import numpy as np
import pytest

import mlclique
from mlclique import Graph, GraphError

MAKERS = pytest.mark.parametrize("make", [Graph.build, Graph], ids=["built", "constructed"])


def edges_of(graph):
    columns = (graph.sources, graph.targets, graph.label_ids)
    return list(zip(*(column.tolist() for column in columns), strict=True))


@MAKERS
@pytest.mark.parametrize(
    ("sources", "targets", "label_ids", "words"),
    [
        ([1, 2, 3], [2, 3, 4], [0, 0, 0], r"targets\[2\] is 4, but the graph has 4 nodes"),
        ([0], [9], [0], r"targets\[0\] is 9"),
        ([9], [9], [0], r"sources\[0\] is 9"),
        ([-1], [1], [0], r"sources\[0\] is -1"),
        ([0], np.array([2**32 + 1]), [0], r"targets\[0\] is 4294967297"),
        ([0], [2**70], [0], r"targets\[0\]"),
        ([0], [1], [2], r"label_ids\[0\] is 2, but the graph has 2 labels"),
        ([0], [1.5], [0], "whole numbers"),
        ([0], [float("nan")], [0], "whole numbers"),
        (["a"], ["b"], [0], "whole numbers"),
        ([[0]], [[1]], [[0]], "flat list"),
        ([0, 1], [1], [0], "2, 1 and 1 items"),
    ],
)
def test_a_wrong_index_is_refused(make, sources, targets, label_ids, words):
    with pytest.raises(GraphError, match=words):
        make("abcd", "xy", sources, targets, label_ids)


@MAKERS
def test_edges_are_put_in_order(make):
    graph = make("abcd", "xy", [2, 3, 1, 0, 1, 0], [0, 3, 0, 1, 2, 1], [0, 0, 1, 0, 0, 1])
    assert edges_of(graph) == [(0, 1, 0), (0, 1, 1), (0, 2, 0), (1, 2, 0)]
    assert sorted(mlclique.solve(graph, 1, threads=1).clique) == ["a", "b", "c"]


@MAKERS
def test_a_graph_may_have_no_edges(make):
    assert make("a", [], [], [], []).edge_count == 0


@MAKERS
def test_each_node_needs_its_display_name(make):
    with pytest.raises(GraphError, match="2 nodes and 1 display name"):
        make("ab", "x", [0], [1], [0], names=["Alder"])


@MAKERS
def test_display_names_may_be_an_array(make):
    graph = make("ab", "x", [0], [1], [0], names=np.array(["Alder", "Birch"]))
    assert sorted(mlclique.solve(graph, 1).names) == ["Alder", "Birch"]
