"""The option `link_price`, in every format, against a reading by plain loops."""

from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mlclique import GraphError, OptionError

from ..support import advised, read, refusal, warned
from ..writers import (
    ROW_WRITERS,
    as_json,
    by_xlsxwriter,
    delimited,
    multinet,
    pajek,
)

QUOTES = [("a", "b", "x", 900), ("b", "c", "y", 12.5), ("a", "c", "x", 0)]
PRICES = {("a", "b", "x"): 900, ("b", "c", "y"): 12.5, ("a", "c", "x"): 0}


def prices_of(graph):
    nodes = graph.names if graph.names and all(graph.names) else graph.nodes
    rows = zip(graph.sources, graph.targets, graph.label_ids, graph.link_prices, strict=True)
    return {
        (*sorted((nodes[a], nodes[b])), graph.labels[label]): Fraction(int(amount), 10_000)
        for a, b, label, amount in rows
    }


def sheet(*cells):
    rows = [(f"s{row}", f"t{row}", "x", cell) for row, cell in enumerate(cells)]
    return delimited(rows, ";", ("from", "to", "carrier", "monthly"))


@pytest.mark.parametrize("format", ROW_WRITERS)
@settings(max_examples=8)
@given(
    st.lists(
        st.tuples(
            st.sampled_from("abc"),
            st.sampled_from("bcd"),
            st.sampled_from("xy"),
            st.sampled_from([None, 0.0, 0.1, 12.3456, 900.0, 999_999_999.9999]),
        ),
        max_size=12,
    )
)
def test_each_edge_has_the_lowest_price_of_its_rows(format, quotes):
    quotes = [("a", "d", "x", 7.25), *quotes]
    rows = [dict(zip(("source", "target", "carrier", "fee"), q, strict=True)) for q in quotes]
    expected = {}
    for one, other, label, price in quotes:
        if one != other and price is not None:
            edge, exact = (*sorted((one, other)), label), Fraction(str(price))
            expected[edge] = min(exact, expected.get(edge, exact))
    graph = read(ROW_WRITERS[format](rows), link_price="fee", skip_incomplete=True)
    assert prices_of(graph) == expected
    assert (graph.read_as["link_price"], graph.read_as["label"]) == ("fee", "carrier")
    assert "fee" not in graph.unused_columns


@pytest.mark.parametrize(
    ("data", "column"),
    [
        (QUOTES, "price"),
        (QUOTES, 4),
        ([(a, b, label, Decimal(str(price))) for a, b, label, price in QUOTES], "price"),
        ([(a, b, {"label": label, "eur": price}) for a, b, label, price in QUOTES], "eur"),
        (as_json({"edges": QUOTES}), "price"),
        (as_json({"edges": [["from", "to", "carrier", "eur"], *QUOTES]}), "eur"),
        (delimited(QUOTES, header=None), 4),
        (pajek([quote[:3] for quote in QUOTES], [quote[3] for quote in QUOTES]), "weight"),
        (multinet(QUOTES, ["eur"]), "eur"),
        ("".join(f"{a} {b} {{'label': '{x}', 'eur': {p}}}\n" for a, b, x, p in QUOTES), "eur"),
    ],
)
def test_lists_and_formats_of_lines_have_prices_too(data, column):
    assert prices_of(read(data, link_price=column)) == PRICES


def test_a_long_json_list_has_prices():
    rows = [{"source": n, "target": n + 1, "label": "x", "eur": n / 4} for n in range(30_000)]
    graph = read(as_json({"edges": rows}), link_price="eur")
    assert graph.link_prices.tolist() == [n * 2500 for n in range(30_000)]


def test_a_frame_of_single_precision_has_the_prices_that_it_shows():
    frame = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "eur": [12.1, 1234.56]})
    graph = read(frame.astype({"eur": "float32"}), link_price="eur")
    assert graph.link_prices.tolist() == [121_000, 12_345_600]


def test_a_price_is_never_taken_as_the_label():
    graph = read("from,to,label\na,b,5\nb,c,7\n", link_price="label")
    assert prices_of(graph) == {("a", "b", ""): 5, ("b", "c", ""): 7}


@pytest.mark.parametrize(
    ("cells", "prices"),
    [
        (["1,200.50", "1,300"], [1200.5, 1300]),
        (["1.200,50", "1.300"], [1200.5, 1300]),
        (["12,5", "1 200", " 7 "], [12.5, 1200, 7]),
        (["0.30000000000000004", "1e3"], [Fraction(3, 10), 1000]),
    ],
)
def test_the_column_decides_its_decimal_mark(cells, prices):
    assert list(prices_of(read(sheet(*cells), link_price="monthly")).values()) == prices


def test_a_workbook_gives_the_number_behind_a_currency_format():
    def fill(book, page):
        page.write_row(1, 0, ["a", "b", "x"])
        page.write_number(1, 3, 1234.125, book.add_format({"num_format": "[$€-407] #,##0.00"}))

    assert prices_of(read(by_xlsxwriter(fill), link_price="km")) == {("a", "b", "x"): 1234.125}


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("no bid", "'no bid', which is no number"),
        ("", "no price"),
        ("$900", "one currency"),
        ("1,200", "decimal mark"),
        ("-5", "not from 0"),
        ("1e10", "not from 0"),
        ("1e999", "not from 0"),
    ],
)
def test_a_wrong_price_is_refused_with_its_line(cell, words):
    error = refusal(sheet("900", cell), GraphError, link_price="monthly")
    assert (error.faults[0].line, words in str(error)) == (3, True)


def test_the_advice_drops_rows_without_a_price_and_keeps_their_nodes():
    data = sheet("900", "no bid", "$5", "")
    graph = read(data, link_price="monthly", **advised(refusal(data, link_price="monthly")))
    assert prices_of(graph) == {("s0", "t0", "x"): 900}
    assert warned(graph, "Dropped 3 rows whose price is no number, such as '$5'")
    assert graph.node_count == 8


def test_a_row_that_a_condition_drops_needs_no_price():
    graph = read(sheet("900", "no bid"), link_price="monthly", where=["from = s0"])
    assert prices_of(graph) == {("s0", "t0", "x"): 900}


def test_each_label_of_a_row_has_the_rows_price():
    expected = {("a", "b", "x"): 5, ("a", "b", "y"): 5, ("b", "c", "y"): 7}
    joined = "from,to,carrier,eur\na,b,x|y,5\nb,c,y,7\n"
    assert prices_of(read(joined, link_price="eur", label_separator="|")) == expected
    marked = "from,to,x,y,eur\na,b,1,1,5\nb,c,,1,7\n"
    assert prices_of(read(marked, link_price="eur", label_columns=["x", "y"])) == expected


def test_a_mutual_edge_has_the_lower_price_of_its_two_ways():
    rows = [("a", "b", "x", 9), ("b", "a", "x", 4), ("b", "c", "x", 1)]
    assert prices_of(read(rows, link_price="price", mutual=True)) == {("a", "b", "x"): 4}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"link_price": "montly"}, "Did you mean 'monthly'"),
        ({"link_price": "monthly", "member": "from"}, "can't be used with member"),
        ({"link_price": "monthly", "label": "monthly"}, "holds nodes or labels"),
        ({"link_price": "to", "source": "from", "target": "to"}, "holds nodes or labels"),
    ],
)
def test_a_column_that_cannot_hold_the_prices_is_refused(options, words):
    error = refusal(sheet("1", "2"), OptionError, **options)
    assert (error.faults[0].pointer, words in str(error)) == ("/link_price", True)
