"""igraph, polars, and a Series of prices."""

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pytest

import mlclique

from ..support import TRIANGLE, links, links_of, read, refusal


def test_an_igraph_vertex_goes_by_its_name_if_each_has_its_own():
    graph = igraph.Graph.TupleList(TRIANGLE, edge_attrs="carrier")
    graph.add_vertex("CDG")
    assert (read(graph).nodes, links_of(read(graph))) == (graph.vs["name"], links(TRIANGLE))
    graph.add_vertex("CDG")
    assert (read(graph).nodes, links_of(read(graph))) == ([0, 1, 2, 3, 4], links(TRIANGLE))


@pytest.mark.parametrize("schema", [["from", "to", "carrier"], None])
def test_a_polars_frame_is_read_eager_or_lazy(schema):
    frame = pl.DataFrame(TRIANGLE, schema, orient="row")
    assert links_of(read(frame)) == links_of(read(frame.lazy())) == links(TRIANGLE)


@pytest.mark.parametrize("make", [np.array, pd.DataFrame])
def test_a_dicts_edges_must_be_a_list(make):
    assert "must be a list" in str(refusal({"edges": make(TRIANGLE)}, mlclique.GraphError))


def test_prices_may_be_a_series():
    prices = pd.Series({"north": 0.5, "south": 2})
    result = mlclique.solve(TRIANGLE, 2.5, label_costs=prices)
    assert (result.size, result.cost) == (3, 2.5)


@pytest.mark.parametrize(
    ("prices", "words"),
    [
        (pd.Series([1, 2], ["north", "north"]), "two prices"),
        (pd.Series({"north": None}, dtype="Int64"), "'north' has none"),
        (pd.Series({"north": float("nan")}), "/label_costs/north"),
    ],
)
def test_a_series_with_a_wrong_price_is_refused(prices, words):
    with pytest.raises(mlclique.OptionError, match=words):
        mlclique.solve(TRIANGLE, 2, label_costs=prices)


def test_a_name_that_a_header_list_repeats_is_warned_of():
    graph = mlclique.read([["source", "target", "label", "label"], ["a", "b", "x", "y"]])
    assert graph.labels == ["y"]
    assert any("repeats 'label'" in warning for warning in graph.warnings)
