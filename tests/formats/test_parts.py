"""Several files, sheets or graphs as the parts of one graph."""

import gzip

import networkx as nx
import pandas as pd
import pytest

import mlclique
from mlclique import AmbiguousGraphError, InputError, LimitError
from mlclique.limits import Limits

from .decode.test_archives import zipped
from .readers.test_xlsx import saved, workbook
from .support import TRIANGLE, links, links_of, read, refusal, warned

NORTH, SOUTH = "from,to\nAMS,FRA\nAMS,LHR\n", "Source;Target\nLHR;FRA\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "north.csv").write_text(NORTH)
    (tmp_path / "south.csv.gz").write_bytes(gzip.compress(SOUTH.encode()))
    (tmp_path / "~$north.xlsx").write_text("?")
    (tmp_path / ".DS_Store").write_text("?")
    return tmp_path


def test_each_parts_name_is_its_label(folder):
    north, south = folder / "north.csv", folder / "south.csv.gz"
    frame = pd.DataFrame({"from": ["FRA"], "to": ["LHR"]})
    for parts in (
        folder,
        [north, str(south)],
        {"north": str(north), "south": south},
        {"north": nx.star_graph(["AMS", "FRA", "LHR"]), "south": frame},
        {"north": mlclique.read(north), "south": {"edges": [["FRA", "LHR"]]}},
    ):
        graph = mlclique.read(parts)
        assert (links_of(graph), graph.guesses) == (links(TRIANGLE), ())
        assert graph.read_as_lists["parts"] == ["north", "south"]


def test_a_callers_own_objects_stay_its_nodes_and_labels():
    graph = mlclique.read({1: [((0, 1), 2)], "links": nx.path_graph([2, "2"])})
    assert (graph.nodes, graph.labels) == ([(0, 1), 2, "2"], [1, "links"])


def test_a_column_named_like_a_label_needs_a_choice():
    archive = zipped({"a.csv": "from,to,type\nx,y,fibre\n", "b.csv": "from,to,type\ny,x,fibre\n"})
    assert refusal(archive, AmbiguousGraphError).options == ("label",)
    assert list(read(archive, label="none").labels) == ["a", "b"]
    assert links_of(read(archive, label="type", mutual=True)) == links([("x", "y", "fibre")])


def test_members_are_linked_across_parts_or_by_their_part():
    archive = zipped({"a.csv": "site,carrier\nx,north\n", "b.csv": "site,carrier\ny,north\n"})
    assert read(archive, member="site", label="carrier").edge_count == 1
    archive = zipped({"a.csv": "site\nNew York\nSan Jose\n", "b.csv": "site\nNew York\n"})
    assert links_of(read(archive, member="site")) == links([("New York", "San Jose", "a")])


def test_sheets_may_be_matrices_blank_hidden_or_without_rows():
    matrix = [(None, "a", "b"), ("a", None, 4), ("b", 4, None)]
    book = workbook(north=matrix, south=matrix[:1], Sheet3=[], old=matrix)
    book["old"].sheet_state = "hidden"
    graph = read(saved(book), sheets=["*"], matrix=True, cell_prices=True)
    assert (graph.labels, graph.link_prices.tolist()) == (["north", "south"], [40_000])
    assert graph.warnings == ("In 'south': Found a header, and no rows.",)


def test_parts_are_compared_with_each_other():
    files = {"a.csv": "from,to,fee\nAMS,FRA,$4\n", "b.csv": "from,to,fee\nams,FRA,4 €\n"}
    graph = read(zipped(files), link_price="fee")
    assert (warned(graph, "differ only in case"), warned(graph, "one currency")) == (True, True)


def test_a_warning_is_given_once_for_all_parts():
    graph = read(zipped({f"{n}.csv": "Title\n" + NORTH for n in range(3)}))
    assert [guess.partition(":")[0] for guess in graph.guesses] == ["In '0' and 2 more"]


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({"a.csv": NORTH, "b.csv": NORTH + "x\n"}, {}, "In 'b': Line 4"),
        ({"a.csv": NORTH, "b.gz": b"\x1f\x8b"}, {}, "In 'b.gz'"),
        ({"2024/a.csv": NORTH, "2025/a.tsv": NORTH}, {}, "Two parts are called 'a'"),
        ({"a.csv": NORTH}, {"sheets": ["*"]}, "for a workbook"),
        ({"a.csv": NORTH, "b.csv": NORTH}, {"sheets": ["*"]}, "for a workbook"),
    ],
)
def test_a_fault_names_its_part(files, options, words):
    assert words in str(refusal(zipped(files), InputError, **options))


def test_the_limits_hold_for_all_parts_together():
    text = "from,to\n" + "".join(f"site{n},hub\n" for n in range(200))
    archive = zipped({name: gzip.compress(text.encode()) for name in "abc"})
    for limits in (Limits(max_edges=599), Limits(max_body_bytes=3 * len(text) - 1)):
        refusal(archive, LimitError, limits=limits)
    assert read(archive, limits=Limits(3 * len(text), 600)).edge_count == 600
