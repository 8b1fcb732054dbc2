"""A result in Python: as a NetworkX graph, as frames, and as a notebook shows it."""

import sys
from xml.etree import ElementTree

import pytest

import mlclique
from tests.support.data import EXAMPLE
from tests.support.jobs import complete
from tests.support.quotes import QUOTES, READING, cheapest

TWO_WAYS = [((0, 0), 1, "x", 2.5), ((0, 0), 1, "y", 4), ((0, 0), 1, "z", 9)]


def test_networkx_gets_the_callers_nodes_and_every_link():
    result = mlclique.solve(TWO_WAYS, 2, link_price="price", labels_per_pair=2)
    graph = result.to_networkx()
    assert graph.graph == {"optimal": True, "cost": 2, "link_total": 6.5, "bill": 6.5}
    assert dict(graph[0, 0][1]) == {
        "x": {"label": "x", "price": 2.5},
        "y": {"label": "y", "price": 4},
    }
    assert mlclique.solve(graph, 2, link_price="price", labels_per_pair=2).edges == result.edges


def test_display_names_reach_the_graph_and_the_frame():
    result = mlclique.solve({"nodes": [{"id": 1, "name": "One"}, 2], "edges": [[1, 2, "x"]]}, 1)
    assert dict(result.to_networkx().nodes(data="name")) == {1: "One", 2: None}
    frame = result.edges_frame()
    assert list(frame) == ["source", "target", "label", "source_name", "target_name"]
    assert frame.iloc[0, :4].tolist() == [1, 2, "x", "One"]


def test_frames_hold_the_links_and_the_alternatives():
    result = mlclique.solve(QUOTES, target_size=6, alternatives=2, **READING)
    bills = [bill for bill, _ in cheapest(6)[1]]
    assert (len(result.edges_frame()), result.edges_frame().price.sum()) == (15, bills[0])
    assert result.alternatives_frame().link_total.tolist() == bills[1:3]


def test_the_frontiers_frame_has_a_row_for_each_point():
    frame = mlclique.solve(EXAMPLE, 4, sweep=True).frontier_frame()
    assert list(frame) == ["size", "cost", "optimal", "labels", "clique"]
    assert frame[["cost", "size"]].to_numpy().tolist() == [[1, 3], [2, 4], [4, 5]]
    with pytest.raises(mlclique.OptionError, match="sweep=True"):
        mlclique.solve(EXAMPLE, 4).frontier_frame()


def test_a_result_without_a_clique_gives_empty_objects():
    result = mlclique.solve(EXAMPLE, 2, required_nodes=["AMS", "MAD"])
    assert (len(result.to_networkx()), len(result.edges_frame())) == (0, 0)
    assert result._repr_svg_() is None
    assert "stop_reason='infeasible'" in repr(result)


def test_a_missing_library_is_named(monkeypatch):
    result = mlclique.solve(EXAMPLE, 2)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.edges_frame()


def test_the_repr_is_short_at_any_size():
    assert repr(mlclique.solve(EXAMPLE, 2)) == (
        "Result(size=4, cost=2, optimal=True, clique=['AMS', 'FRA', 'LHR', 'CDG'], "
        "labels=['north', 'south'])"
    )
    graph = complete(40, lambda one, other: other % 3, lambda node: f"{node:0200}")
    large = mlclique.solve(graph, 3, sweep=True)
    assert max(len(repr(large)), len(str(large))) < 500


def test_a_notebook_gets_the_drawing():
    drawing = ElementTree.fromstring(mlclique.solve(EXAMPLE, 2)._repr_svg_())
    assert drawing.findtext("{*}title") == "4 nodes, 2 labels, proven optimal"
