"""The options that say how a table is laid out, in each kind of table."""

import csv
import io
import json

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mlclique import OptionError
from mlclique.limits import Limits
from mlclique.options import ReadOptions
from mlclique.preview import preview_of

from .readers.test_xlsx import saved, workbook
from .support import ROWS, TRIANGLE, links, links_of, read, refusal, warned


def as_text(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


TABLES = {
    "csv": lambda rows: as_text(rows, ","),
    "utf-16 with tabs": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "sep line": lambda rows: "sep=;\n" + as_text(rows, ";"),
    "xlsx": lambda rows: saved(workbook(Quotes=[[cell or None for cell in row] for row in rows])),
    "json": json.dumps,
    "frame": pd.DataFrame,
}
each_table = pytest.mark.parametrize("save", TABLES.values(), ids=TABLES)


def prices_of(graph):
    edges = zip(graph.sources, graph.targets, graph.label_ids, graph.link_prices, strict=True)
    return {(graph.nodes[a], graph.nodes[b], graph.labels[x]): p / 10**4 for a, b, x, p in edges}


@each_table
def test_all_stages_together(save):
    rows = [
        ["from", "sales", "to"],
        ["", "", ""],
        ["Carrier", "Route", "Monthly\nprice"],
        ["", "", "(net)"],
        ["north", "AMS - FRA", "1.070 €"],
        ["", "AMS - LHR", "400 €"],
        ["south", "FRA - LHR", "600 €"],
        ["Total", "a - b - c", "2.070"],
    ]
    layout = {"header_rows": [3, 4], "last_row": 7, "fill_down": ["Carrier"], "decimal": "comma"}
    roles = {"source": "Route", "ends_separator": " - ", "link_price": "monthly price (net)"}
    graph = read(save(rows), **layout, **roles)
    assert prices_of(graph) == dict(zip(TRIANGLE, [1070, 400, 600], strict=True))
    assert graph.warnings == ()


@each_table
def test_a_caption_names_the_columns_below_it_also_where_no_cell_is_merged(save):
    rows = [
        ["", "", "north", "", "south", ""],
        ["From", "To", "Setup", "Monthly", "Setup", "Monthly"],
        ["AMS", "FRA", "9", "1.200", "9", "2,5"],
        ["AMS", "LHR", "9", "0", "9", "-"],
    ]
    columns = ["north Monthly", "south Monthly"]
    graph = read(save(rows), header_rows=[1, 2], label_columns=columns, cell_prices=True)
    assert prices_of(graph) == {("AMS", "FRA", "north"): 1200, ("AMS", "FRA", "south"): 2.5}
    assert warned(graph, "Took 0 as no link in 1 cell")


def test_a_fault_names_its_line_and_options_count_rows():
    text = 'from,to,"car\nrier"\nAMS,FRA,north\nAMS,,north\n"never closed\n'
    assert read(text, last_row=2).edge_count == 1
    assert refusal(text, last_row=3).faults[0].line == 4
    assert refusal(text).faults[0].line == 5


@pytest.mark.parametrize("header", ["# one other kind", "#one other kind"])
def test_a_comment_can_be_the_header(header):
    text = f"# A note\n{header}\n# Another\n" + ROWS.replace(",", " ")
    graph = read(text, header_rows=[2], source="one", target="other", label="kind")
    assert (links_of(graph), graph.warnings) == (links(TRIANGLE), ())


def test_a_count_in_the_first_row_is_no_columns_name():
    graph = read("3 1 2\n1 2 7\n2 3 8\n", header_rows=[1], source="1", target="2", label="3")
    assert links_of(graph) == links([(1, 2, 7), (2, 3, 8)])


def test_sif_with_a_header_or_further_columns_is_a_table():
    text = "source\tkind\ttarget\tprice\nAMS\tnorth\tFRA\t4\nLHR\nAMS\tsouth\tFRA\t5\n"
    graph = read(text, "g.sif", link_price="price", where=["kind = north"])
    assert (prices_of(graph), graph.node_count) == ({("AMS", "FRA", "north"): 4}, 3)
    assert warned(read(text, "g.sif"), "unread column price")
    assert read(text, "g.sif", last_row=2).edge_count == 1
    assert read("a pp b 0.9\nb pp c 0.4\n", "g.sif").guesses


def test_fill_down_and_ends_separator_also_serve_attributes():
    edges = [{"route": "AMS>FRA", "carrier": "north"}, {"route": "AMS>LHR"}]
    graph = read(json.dumps(edges), source="route", ends_separator=">", fill_down=["carrier"])
    assert links_of(graph) == links(TRIANGLE[:2])


def test_a_footnote_names_no_node_whatever_drops_it():
    text = f"from,to,carrier\n{ROWS}Prices exclude VAT\n"
    assert read(text, skip_incomplete=True, where=["carrier = north"]).node_count == 3


def test_prices_in_two_currencies_are_not_added_in_silence():
    text = "from,to,north,south\nAMS,FRA,$4,5 €\n"
    assert "currency" in read(text, label_columns=["north", "south"], cell_prices=True).guesses[0]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("route\nSaint-Denis-Paris\n", {"source": "route", "ends_separator": "-"}, "Line 2"),
        ("from,to,north\na,b,x\n", {"label_columns": ["north"], "cell_prices": True}, "'x'"),
        ("from,to,fee\na,b,2k\n", {"link_price": "fee"}, "'2k'"),
        ("from,to,fee\na,b,1.5\n", {"link_price": "fee", "decimal": "comma"}, "'1.5'"),
        ("a,b,x\nc,d\n", {"source": 1, "target": 2, "label": 3}, "Line 2"),
        (ROWS, {"cell_prices": True}, "needs label_columns"),
        (ROWS, {"header_rows": [9]}, "row 9"),
        ("p edge 2 1\ne 1 2\n", {"last_row": 2}, "rows and cells"),
    ],
)
def test_what_a_stage_cannot_read_is_refused(text, options, words):
    assert words in str(refusal(text, **options))


CELLS = [
    "",
    "a",
    "b",
    "c",
    "a-b",
    "from",
    "to",
    "0",
    "1",
    "2,5",
    "1.200 €",
    "x",
    "-",
    "#",
    '"',
    "Total",
]
COLUMN = st.sampled_from([1, 2, 3, 4, "a", "from", "to"])
OPTIONS = {
    **dict.fromkeys(["source", "target", "label", "link_price", "member"], COLUMN),
    **dict.fromkeys(["fill_down", "label_columns"], st.lists(COLUMN, max_size=2)),
    **dict.fromkeys(
        ["matrix", "cell_prices", "skip_incomplete", "header", "mutual"], st.booleans()
    ),
    "header_rows": st.lists(st.integers(1, 3), max_size=2),
    "last_row": st.integers(1, 6),
    "decimal": st.just("comma"),
    "ends_separator": st.just("-"),
}


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.data())
def test_any_table_with_any_options_gives_a_graph_or_a_fault_and_its_preview_agrees(data):
    width = data.draw(st.integers(1, 4))
    row = st.lists(
        st.sampled_from(CELLS), min_size=width, max_size=width + data.draw(st.booleans())
    )
    text = as_text(
        data.draw(st.lists(row, min_size=1, max_size=6)), data.draw(st.sampled_from("\t; "))
    )
    names = data.draw(st.lists(st.sampled_from(list(OPTIONS)), max_size=4, unique=True))
    values = {name: data.draw(OPTIONS[name]) for name in names}
    filename = data.draw(st.sampled_from(["g.csv", "g.sif"]))
    try:
        options = ReadOptions.parse(values)
    except OptionError:
        return
    preview = preview_of([(filename, text.encode())], options, Limits())
    if preview.fault:
        assert str(refusal(text, filename=filename, **values)) == str(preview.fault)
    else:
        assert links_of(read(text, filename, **values)) == links_of(preview.graph)
