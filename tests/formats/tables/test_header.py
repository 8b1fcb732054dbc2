"""Which row is the header."""

import pytest

from mlclique import AmbiguousGraphError

from ..support import ROWS, TRIANGLE, links, links_of, read, refusal


@pytest.mark.parametrize(
    "header",
    [
        *("from,to,carrier", "Von,Nach,Anbieter", "Site A,Site B,Operator", "node1,node2,layer"),
        *("A-End,Z-End,Supplier", "From City,To City,Airline", ":START_ID,:END_ID,:TYPE"),
        *("origin,destination,mode", "person,friend,topic", "départ,arrivée,opérateur"),
        *("起点,终点,运营商", "u,v,l", "a,b,c", "V1,V2,V3", "0,1,2", "src,dst,"),
    ],
)
def test_headers_by_other_names(header):
    assert links_of(read(f"{header}\n{ROWS}")) == links(TRIANGLE)


@pytest.mark.parametrize(
    "text",
    [
        "Ann,Bo,kin\nCy,Di,pal\nDi,Ed,pal\nEd,Cy,pal\n",
        "start,end,antonym\nup,down,antonym\ndown,low,synonym\n",
        "3 3\n1 2\n2 3\n1 3\n",
    ],
)
def test_a_first_row_that_may_be_either_is_asked_about(text):
    assert refusal(text, AmbiguousGraphError).options == ("header",)
    ends = {"source": 1, "target": 2}
    assert set(text.replace(",", " ").split()[:2]) <= set(read(text, header=False, **ends).nodes)
    assert read(text, header=True, **ends).edge_count == text.count("\n") - 1


def test_a_header_may_have_the_names_of_nodes():
    assert links_of(read("A,B,Carrier\nA,B,n\nB,C,s\n")) == {("A", "B", "n"), ("B", "C", "s")}


def test_nodes_may_be_called_source_and_target():
    graph = read("source,target,label\nsource,A,n\nA,target,s\n")
    assert links_of(graph) == {("A", "source", "n"), ("A", "target", "s")}


@pytest.mark.parametrize("header", ["Site A;Site B;Company", "Standort;Gegenstelle;Firma"])
@pytest.mark.parametrize(
    "titles",
    [
        "Quotes;;\nPrepared by;Ann;",
        "Date;March 2025;Draft",
        "From:;north;To:",
        "Valid from;Valid to;\n2025-01-01;2025-12-31;\n",
    ],
)
def test_a_title_with_something_beside_it_is_no_header(titles, header):
    graph = read(f"{titles}\n{header}\n" + ROWS.replace(",", ";"))
    assert links_of(graph) == links(TRIANGLE)
