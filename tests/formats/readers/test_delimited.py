"""Cells, quotes, comments and broken rows of delimited text."""

import csv

import pytest

from ..support import ROWS, TRIANGLE, links, links_of, read, refusal, warned

HEADER = "source,target,label\n"


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (HEADER + '"a,b","say ""hi""","x\ny"\n', [("a,b", 'say "hi"', "x\ny")]),
        ('from\tto\n5" disk\t"Big" Al\n', [('5" disk', '"Big" Al', "")]),
        (HEADER + "007,7,NA\nnull,NA,nan\n", [("007", "7", "NA"), ("null", "NA", "nan")]),
        (HEADER + "1.0,2,5.0\n2.0,3,5.0\n", [(1, 2, 5), (2, 3, 5)]),
        ("from;to\n1,0;2\n2,0;3\n", [(1, 2, ""), (2, 3, "")]),
        (HEADER + "1.0,1.10,n\n1.1,1.0,n\n", [("1.0", "1.10", "n"), ("1.1", "1.0", "n")]),
        ("from,to\n1.1,1.2\n1.2,1.3\n", [("1.1", "1.2", ""), ("1.2", "1.3", "")]),
        ("#a,#b,n\n#b,#c,n\n#c,#a,n\n", [("#a", "#b", "n"), ("#b", "#c", "n"), ("#a", "#c", "n")]),
        (HEADER + "#AMS,FRA,east\n" + ROWS, TRIANGLE),
        ("AMS FRA north # main\nAMS\tLHR  north\n FRA LHR south\n", TRIANGLE),
        ("# FromNodeId\tToNodeId\n0\t1\n1\t2\n", [(0, 1, ""), (1, 2, "")]),
        ("A, NL;B, FR;n\nB, FR;C, IT;n\n", [("A, NL", "B, FR", "n"), ("B, FR", "C, IT", "n")]),
        (
            "from      to     by\nNew York  Paris  n\nParis     Rome   s\n",
            [("New York", "Paris", "n"), ("Paris", "Rome", "s")],
        ),
        (
            "A B {'weight': np.float64(0.5), 'layer': 1}\nB C {'layer': 'x y'}\nA C {}\n",
            [("A", "B", 1), ("B", "C", "x y"), ("A", "C", "")],
        ),
    ],
)
def test_cells_are_read_as_they_are_meant(text, edges):
    assert links_of(read(text)) == links(edges)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("AMS,CDG", "has 2 cells"),
        ("AMS,CDG,north,extra", "has 4 cells"),
        (",CDG,north", "source is missing"),
        ("CDG,,north", "target is missing"),
        ('AMS,"CDG,north', "quote"),
        ('"AMS,CDG,north\nAMS,BRU,north\nCDG",BRU,south', "stray quote"),
        ("AMS,#N/A,north", "#N/A"),
        ("#REF!,AMS,north", "#REF!"),
        ("1.23457E+11,AMS,north", "lost digits"),
    ],
)
@pytest.mark.parametrize("above", [1, 400])
def test_a_broken_row_is_named_by_its_line(row, words, above):
    good = f'{HEADER}# a note\n\n"two\nlines",AMS,north\n{ROWS * above}'
    error = refusal(f"{good}{row}\n{ROWS}")
    assert error.faults[0].line == good.count("\n") + 1
    assert words in str(error)


def test_a_broken_line_of_attributes_is_named():
    assert refusal("A B {}\nA C {'a': \n").faults[0].line == 2


def test_at_most_twenty_faults_are_listed():
    assert len(refusal(HEADER + ROWS * 50 + "a,b\n" * 50).faults) == 20


def test_a_list_of_nodes_is_not_taken_for_edges():
    assert refusal("Id,Label,age\n1,,10\n2,,11\n").options == ("source", "target")
    assert warned(read("city,people\nRome,28\nOslo,7\n"), "share no values")


@pytest.mark.parametrize(("option", "mark"), [(":", ":"), ("::", "::"), ("tab", "\t")])
def test_any_delimiter_by_option(option, mark):
    assert links_of(read(ROWS.replace(",", mark), delimiter=option)) == links(TRIANGLE)


@pytest.mark.parametrize(
    ("mark", "option", "name"),
    [
        ("::", "::", "a::b"),
        (", ", ", ", "Paris, TX"),
        ("   ", None, "two  spaces"),
        ("\t ", "space", "a\ttab"),
        (",", None, 'say "hi" , then go'),
    ],
)
def test_a_quoted_cell_is_kept_as_it_is_written(mark, option, name):
    quoted = '"' + name.replace('"', '""') + '"'
    other = "Rome" if option else "New York"
    rows = [("from", "to", "label"), (quoted, other, "x"), ("Oslo", quoted, "y")]
    graph = read("".join(mark.join(row) + "\n" for row in rows), delimiter=option)
    assert links_of(graph) == links([(name, other, "x"), ("Oslo", name, "y")])


def test_a_quote_inside_a_name_does_not_change_what_is_a_comment():
    text = HEADER + '5" disk,AMS,x\n# LHR,AMS,x\n"FRA\n# hall 2",AMS,x\n# CDG,"AMS,x\n# a,b,c\n'
    assert links_of(read(text)) == links([('5" disk', "AMS", "x"), ("FRA\n# hall 2", "AMS", "x")])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("AMS,AMS,north", "1 self-loop"),
        ("FRA,AMS,north", "1 repeated edge"),
        ("AMS,CDG,", 'label "" to 1 edge'),
        ("ams,CDG,north", "differ only in case"),
        ("AMS,CDG,North", "differ only in case"),
        ("12,12.0,north", "how they are written"),
        ("12,１２,north", "how they are written"),
        ('1200,"1,200",north', "how they are written"),
    ],
)
def test_what_is_dropped_or_suspect_is_mentioned(row, words):
    assert not read(HEADER + ROWS).warnings
    assert warned(read(f"{HEADER}{ROWS}{row}\n"), words)


@pytest.mark.parametrize("odd", ["", '"quoted",b,c\n', ",,\n", f"{'long' * 30},b,c\n", "Köln,b,c"])
def test_a_long_file_reads_as_the_csv_module_has_it_wherever_it_stops_being_plain(odd):
    plain = "".join(f"site{n}, {'x' * (n // 400 + 1)},l{n % 7}\n" for n in range(6000))
    text = plain + odd + (plain.upper() if odd.endswith("\n") else "")
    rows = [row for row in csv.reader(text.splitlines(), skipinitialspace=True) if any(row)]
    assert links_of(read("from,to,carrier\n" + text)) == links(rows)
