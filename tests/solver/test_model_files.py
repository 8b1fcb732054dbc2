"""Another solver reads the models that we write, and finds the optimum of brute force."""

import ast
import re
from itertools import combinations, cycle

import pytest

import mlclique
from mlclique.errors import OptionError
from mlclique.options import SolveOptions
from mlclique.solver import InfeasibleError, model_file
from tests.solver import oracle
from tests.solver.cases import EVERY_OPTION, random_case
from tests.solver.highs import chosen_in

KINDS = [(format, formulation) for format in ("mps", "lp") for formulation in ("basic", "enhanced")]
NAMES = [
    *("a b", "a_b", "a-b", "a_b_2", "Zürich", "Zurich", "東京", "大阪", "1e5", "End", "MARKER"),
    *("* x", "\\ y", "a\nENDATA", "<= 3", "'", "x" * 300, "x" * 301, 7, (1, 2)),
]


def written(path, graph, options):
    path.write_text("".join(model_file(graph, options, path.suffix[1:])), encoding="ascii")
    return path


def numbers(names, letter):
    return [int(name[2:]) for name in names if name[0] == letter]


@pytest.mark.slow
def test_highs_finds_the_optimum_of_the_first_two_goals(tmp_path):
    asked = {}
    for seed, (format, formulation) in zip(range(240), cycle(KINDS)):
        case = random_case(seed, EVERY_OPTION, 7)
        options = case.parsed(formulation=formulation)
        try:
            asked[written(tmp_path / f"{seed}.{format}", case.graph, options)] = case
        except InfeasibleError:
            assert not oracle.plans_of(case)
    for case, names in zip(asked.values(), chosen_in(asked), strict=True):
        assert (names is not None) == bool(oracle.plans_of(case)), case
        if names:
            plan = oracle.plan_with(case, numbers(names, "x"), numbers(names, "y"))
            assert oracle.rank(case, plan)[:2] == oracle.rank(case, oracle.ranking(case)[0])[:2], (
                case
            )


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_any_names_give_a_file_that_tells_them_apart(format, tmp_path):
    """The first two of the names are not linked, and the second weighs more."""
    pairs = list(combinations(NAMES, 2))[1:]
    graph = mlclique.read([(*pair, label) for pair, label in zip(pairs, cycle(NAMES))])
    options = SolveOptions(budget=len(NAMES), node_weights={"a_b": 2}, formulation="basic")
    path = written(tmp_path / f"model.{format}", graph, options)
    (chosen,) = chosen_in([path])
    assert len([name for name in chosen if name[0] == "x"]) == len(NAMES) - 1
    assert {"x_a_b", "x_a_b_2", "x_Zurich", "x_7"} < set(chosen)
    told = dict(re.findall(r"(?m)^. (x_\w+) is ('.*')$", path.read_text()))
    assert [ast.literal_eval(told[name]) for name in told.keys() - set(chosen)] == ["a b"]


def test_an_objective_that_no_double_holds_is_refused():
    graph = mlclique.read([("a", "b", "x"), ("b", "c", "y")])
    amounts = {"label_costs": {"x": 0.0001, "y": 10**8}, "node_weights": {"a": 0.0001, "c": 10**8}}
    with pytest.raises(OptionError, match="too fine"):
        model_file(graph, SolveOptions(budget=10**9, **amounts), "lp")
