"""Which columns are the ends and the label."""

import pytest

from mlclique import AmbiguousGraphError, OptionError

from ..support import ROWS, TRIANGLE, advised, links, links_of, read, refusal, warned


def table(header, row):
    """The triangle, with `a`, `b`, `label` and the number `n` put into each row."""
    rows = (row.format(a=a, b=b, label=x, n=n) for n, (a, b, x) in enumerate(TRIANGLE, 1))
    return "\n".join([header, *rows, ""]).lstrip("\n")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{a},{b},{label}"),
        ("", "{a}\t{label}\t{b}"),
        ("", "{label} {a} {b}"),
        ("", "{a} {b} {label} 0.{n}"),
        ("head,relation,tail", "{a},{label},{b}"),
        ("V1,V2,V3", "{a},{label},{b}"),
        (",0,1,2", "{n},{label},{a},{b}"),
        (",source,target,label", "{n},{a},{b},{label}"),
        ("Source,Target,Type,Id,Label,Weight", "{a},{b},Undirected,{n},{label},1.0"),
        ("Source,Target,Type,Id,Label,Weight,carrier", "{a},{b},Directed,{n},,1,{label}"),
        ("SUID,interaction,name,selected", "{n},{label},{a} ({label}) {b},false"),
        ('"from" "to" "carrier"', '"{n}" "{a}" "{b}" "{label}"'),
        ("from\tto\tcarrier", "{n}\t{a}\t{b}\t{label}"),
        ("from,to,mode,weight", "{a},{b},{label},{n}"),
        ("from,to,carrier,speed", "{a},{b},{label},{n}0G"),
        ("from,to,from_port,to_port,carrier", "{a},{b},e{n},e1,{label}"),
        ("origin,destination,start,end,carrier", "{a},{b},202{n},2023,{label}"),
        ("site,peer,from,to,carrier", "{a},{b},2024-01-0{n},2024-01-03,{label}"),
        ("site,peer,from,to,carrier", "{a},{b},0{n}:00,03:00,{label}"),
        ("Links, by site, 2024\nSite A,Site B,Operator", "{a},{b},{label}"),
        ("Links,,\nMade,today,\nperson,friend,topic", "{a},{b},{label}"),
        ("Links of 2024\nperson friend topic", "{a} {b} {label}"),
        ("Links from A to B\nfrom to carrier", "{a} {b} {label}"),
        ("| from | to | label |\n|:--|---|---|", "| {a} | {b} | {label} |"),
    ],
)
def test_tables_that_leave_no_doubt(header, row):
    graph = read(table(header, row))
    assert (links_of(graph), graph.node_count) == (links(TRIANGLE), 3)


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("from,to,carrier,type", "{a},{b},{label},t{n}", {"label": "carrier"}),
        ("from,to,colourway,speed", "{a},{b},{label},{n}G", {"label": "3"}),
        ("site,peer,start,end,carrier", "{a},{b},202{n},2023,{label}", {"source": 1, "target": 2}),
        ("x,y,src_port,dst_port,carrier", "{a},{b},{n},2,{label}", {"source": "X", "target": "y"}),
    ],
)
def test_doubt_is_refused_and_the_named_options_settle_it(header, row, options):
    doubt = refusal(table(header, row), AmbiguousGraphError)
    assert doubt.options == tuple(options)
    assert any(candidate.samples == ("north", "south") for candidate in doubt.candidates)
    assert "(north, south)" in str(doubt)
    assert links_of(read(table(header, row), **options)) == links(TRIANGLE)


def test_columns_of_small_numbers_are_not_guessed():
    assert refusal("1 2 1\n1 3 1\n2 3 2\n3 4 2\n").options == ("source", "target")


@pytest.mark.parametrize(
    ("header", "row", "advice"),
    [
        ("from,to,mode", "{a},{b},{label}", "Took mode"),
        ("Ann,type,Bo", "{a},{label},{b}", "header=false"),
        ("from,to,weight", "{a},{b},{n}", "label=weight"),
        ("from,to,label,carrier", "{a},{b},{a}-{b},{label}", "label=carrier"),
        ("gene,target,source,type", "{a},{b},db,{label}", "source=gene"),
    ],
)
def test_no_guess_is_silent(header, row, advice):
    assert warned(read(table(header, row)), advice)


def test_the_direction_is_not_a_label():
    assert list(read(table("Source,Target,Type", "{a},{b},Directed")).labels) == [""]


def test_a_label_that_starts_far_down_is_found():
    rows = "".join(f"{n},{n + 1},\n" for n in range(2000))
    assert set(read(f"from,to,carrier\n{rows}0,2,north\n").labels) == {"", "north"}


def test_labels_can_be_declined():
    assert list(read(f"from,to,carrier\n{ROWS}", label="none").labels) == [""]


def test_read_as_tells_what_was_used():
    assert read(table("", "{a};{label};{b}")).read_as == {
        "format": "csv",
        "encoding": "utf-8",
        "delimiter": ";",
        "header": False,
        "source": 1,
        "target": 3,
        "label": 2,
    }


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"label": "carier"}, "Did you mean 'carrier'?"),
        ({"label": 9}, "no column 9"),
        ({"source": 1, "target": "FROM"}, "both name"),
        ({"source": 1, "target": 2, "label": 2}, "names an end"),
        ({"delimiter": '"'}, "can't be a delimiter"),
    ],
)
def test_wrong_options_are_explained(options, words):
    assert words in str(refusal(f"from,to,carrier\n{ROWS}", OptionError, **options))


def test_nodes_called_0_and_1_are_no_marks():
    assert links_of(read("p,q,carrier\n0,1,x\n2,1,y\n")) == links([(0, 1, "x"), (2, 1, "y")])


def test_two_columns_of_marks_are_not_the_ends():
    doubt = refusal("site,north,south\na,1,0\nb,0,1\nc,1,1\n", AmbiguousGraphError)
    assert advised(doubt) == {"member": "site", "label_columns": ["north", "south"]}
