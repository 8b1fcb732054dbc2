"""Every engine, formulation and option, against brute force."""

import pytest

from mlclique.solver import solve_graph, steps
from tests.solver.oracle import assert_optimal, random_case

MODELS = [
    {"engine": engine, "formulation": formulation}
    for engine in ("cp-sat", "mip")
    for formulation in ("enhanced", "basic")
]


@pytest.fixture(params=["heuristic", "no heuristic"])
def start(request, monkeypatch):
    """On graphs this small the heuristic finds the optimum, which would hide a lost branch."""
    if request.param == "no heuristic":
        monkeypatch.setattr(steps.Heuristic, "improve", lambda *_: None)


@pytest.mark.parametrize("planner", [False, True])
def test_search_finds_the_optimum(start, planner):
    for seed in range(500):
        case = random_case(seed, planner=planner)
        assert_optimal(case, solve_graph(case.graph, case.parsed(engine="search")))


@pytest.mark.parametrize("planner", [False, True])
@pytest.mark.parametrize("model", MODELS, ids=lambda model: "-".join(model.values()))
def test_models_find_the_optimum(start, planner, model):
    for seed in range(1000, 1080):
        case = random_case(seed, planner=planner, most_nodes=8)
        assert_optimal(case, solve_graph(case.graph, case.parsed(**model)))
