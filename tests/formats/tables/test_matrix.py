import io

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from ..support import links, links_of, read, refusal, warned

LARGE = "\n".join(" ".join(str(int(a != b)) for b in range(600)) for a in range(600))


FULL = "site,a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n"
STAR = links([("a", "b", ""), ("a", "c", "")])


@pytest.mark.parametrize(
    "data",
    [
        FULL,
        ",a,b,c\nc,1,0,0\nb,1,0,0\na,0,1,1\n",
        '"a" "b" "c"\n"a" 0 1 1\n"b" 1 0 0\n"c" 1 0 0\n',
        "Distances;;;\nDate;1.3.2025;;\n;a;b;c\na;-;7 km;9 km\nb;7 km;-;\nc;9 km;;-\n",
        ",,,,\n,,a,b,c\n,a,\\,x,x\n,b,,\\,\n,c,,,\\\n",
        '[["", "a", "b", "c"], ["a", 0, 1, 1], ["b", 1, 0, 0], ["c", 1, 0, 0]]',
        nx.to_pandas_adjacency(nx.star_graph("abc")),
        pd.read_csv(io.StringIO(FULL)),
        pl.read_csv(FULL.encode()),
    ],
    ids=range(9),
)
def test_a_matrix_is_detected_and_the_option_ends_the_doubt(data):
    graph = read(data)
    assert (links_of(graph), graph.node_count) == (STAR, 3)
    assert "matrix=true" in graph.guesses[0]
    graph = read(data, matrix=True)
    assert (links_of(graph), warned(graph, "matrix"), warned(graph, "Merged")) == (STAR, 0, 0)


@pytest.mark.parametrize(
    "text",
    [",a,b,c\na\nb,1\nc,1,0\n", ",b,c\na,1,1\n", ",a,b\nb,1,\nc,1,0\n", ",,b,c\nwest,a,1,1\n"],
    ids=["triangle", "rectangle", "without its diagonal", "after a caption"],
)
def test_the_option_reads_a_part_of_a_matrix(text):
    assert links_of(read(text, matrix=True)) == STAR


def test_a_name_that_differs_between_its_row_and_its_column_is_told():
    assert "'c'" in read(FULL.replace("\nc,", "\nsee,"), matrix=True).guesses[0]


def test_nodes_may_be_numbered_from_0_and_have_no_link():
    graph = read(",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n")
    assert (links_of(graph), graph.node_count) == (links([(0, 1, "")]), 3)


def test_cells_that_differ_from_their_mirror_are_told():
    text = ",a,b,c\na,0,5,7\nb,4,0,\nc,,,0\n"
    graph = read(text, matrix=True, cell_prices=True)
    assert graph.link_prices.tolist() == [40_000, 70_000]
    assert [warned(graph, words) for words in ("mutual", "lower price", "Took 0")] == [1, 1, 0]
    assert read(text, matrix=True, mutual=True).edge_count == 1


@pytest.mark.parametrize(
    "data",
    [
        "site,a,b,c\na,,north,south\nb,north,,\nc,south,,\n",
        "0 1 1\n1 0 0\n1 0 0\n",
        "0,2.5,3,0\n1,0,0,0\n1,0,0,9\n0,0,0,0\n",
        "[[0, 1, 1, 0], [1, 0, 0, 0], [1, 0, 0, 1], [0, 0, 1, 0]]",
        LARGE,
        np.ones((5, 5)),
    ],
    ids=range(6),
)
def test_a_matrix_of_words_or_without_names_is_refused_as_one(data):
    assert "matrix" in str(refusal(data))


def test_three_edges_of_small_numbers_are_no_matrix():
    assert read("[[0, 1, 0], [1, 2, 0], [0, 2, 0]]").edge_count == 3
    assert read("0 1 1\n1 0 0\n1 0 0\n", source=1, target=2).edge_count == 2


def test_three_lists_of_three_stay_edges_with_a_warning():
    assert warned(read("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]"), "look like a matrix")
