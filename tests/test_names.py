"""An option can name a node or a label in any way that the file spells it."""

import io
import json

import pytest

import mlclique
from mlclique import OptionError


def clique(text, **options):
    return set(mlclique.solve(io.BytesIO(text.encode()), 1, threads=1, **options).clique)


def pair_and_triangle(name):
    """A triangle, and apart from it one link to the named node."""
    return json.dumps([["a", "b", "x"], ["b", "c", "x"], ["a", "c", "x"], [name, "z", "x"]])


@pytest.mark.parametrize(
    ("written", "named"),
    [
        ("Zu\u0308rich", "Zürich"),
        ("Zürich", "Zu\u0308rich"),
        ("New\xa0York", "New York"),
        ("New York", "New\xa0York"),
        (1, "1.0"),
        (1.0, "1.0"),
        ("1.0", 1.0),
    ],
)
def test_equal_names_are_equal_in_options(written, named):
    assert clique(pair_and_triangle(written), required_nodes=[named]) == {written, "z"}


@pytest.mark.parametrize("name", ["Zu\u0308rich", "New\xa0York"])
def test_a_cell_can_be_copied_into_an_option(name):
    text = f"from,to,carrier\na,b,x\nb,c,x\na,c,x\n{name},z,{name}\n"
    assert "z" in clique(text, required_nodes=[name])
    assert "z" in clique(text, label_costs={name: 0.5, "x": 2})


def test_a_column_of_decimals_is_named_as_it_is_written():
    text = "from,to,carrier\n1.0,2.0,x\n2.0,3.0,x\n1.0,3.0,x\n4.0,5.0,x\n"
    assert clique(text, required_nodes=["4.0"]) == {"4", "5"}


def test_the_exact_spelling_comes_first():
    text = json.dumps([["1", "a", "x"], ["1.0", "b", "x"]])
    assert clique(text, required_nodes=["1.0"]) == {"1.0", "b"}
    assert clique(text, required_nodes=["1"]) == {"1", "a"}
    with pytest.raises(OptionError, match="fits several nodes"):
        clique(text, required_nodes=["1.00"])


NAMED = json.dumps(
    {
        "nodes": [
            {"id": id, "name": name}
            for id, name in zip("abcdef", ["Alder", "Elm", "Elm", "a", "Fir", None], strict=True)
        ],
        "edges": [["a", "b", "x"], ["c", "d", "x"], ["e", "f", "x"]],
    }
)


def test_a_display_name_names_its_node():
    assert clique(NAMED, required_nodes=["Fir"]) == {"e", "f"}
    assert clique(NAMED, excluded_nodes=["Alder", "Fir"]) == {"c", "d"}


def test_an_id_outranks_a_display_name():
    assert clique(NAMED, required_nodes=["a"]) == {"a", "b"}


def test_a_display_name_that_two_nodes_have_is_refused_with_their_ids():
    with pytest.raises(OptionError, match="'b', 'c'"):
        clique(NAMED, required_nodes=["Elm"])


def test_nodes_without_a_display_name_are_not_listed_as_called_none():
    with pytest.raises(OptionError, match=r"id: 'b', 'c'\.$"):
        clique(NAMED.replace("Elm", "None"), required_nodes=["None"])
