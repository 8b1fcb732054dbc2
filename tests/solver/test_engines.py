"""Every engine, formulation and option, against brute force."""

import functools
import random
from collections import defaultdict
from itertools import count, islice
from typing import get_args

import numpy as np
import pytest

from mlclique.errors import OptionError
from mlclique.graph import Graph
from mlclique.options import SolveOptions
from mlclique.solver import check_options, entry, solve_graph
from mlclique.solver.plans import tasks
from mlclique.solver.problem.objective import Goal
from mlclique.solver.search import cp_sat_turns, proof
from mlclique.solver.search import engine as search
from mlclique.solver.stages.order import stages_of
from tests.solver import cases, fuzz
from tests.solver.cases import EVERY_OPTION, SIZE_AND_COST, Case
from tests.solver.oracle import assert_optimal

random_case = functools.cache(cases.random_case)
wide_case = functools.cache(cases.wide_case)
MODELS = [
    {"engine": engine, "formulation": formulation}
    for engine in ("cp-sat", "mip")
    for formulation in ("enhanced", "basic")
]


def mixed(seeds, most_nodes=9):
    """Of every five questions, one has a budget alone, and one no goal but size and cost."""
    mixes = [frozenset(), SIZE_AND_COST, EVERY_OPTION, EVERY_OPTION, EVERY_OPTION]
    return [random_case(seed, mixes[seed % 5], most_nodes) for seed in seeds]


@pytest.mark.parametrize("engine", ["auto", "search"])
def test_search_finds_the_optimum(engine):
    for case in mixed(range(600)):
        assert_optimal(case, solve_graph(case.graph, case.parsed(engine=engine)))


@pytest.mark.slow
def test_each_way_of_branching_finds_the_optimum_unaided(build, branching, no_heuristics):
    for case in [*mixed(range(600)), *map(wide_case, range(40))]:
        if branching != "LABELS" or case.labels <= 12:
            assert_optimal(case, solve_graph(case.graph, case.parsed(engine="search")))


@pytest.mark.slow
def test_ties_are_found_through_their_sets_of_labels(branching, no_heuristics, monkeypatch):
    monkeypatch.setattr(tasks, "MANY_LABELS", 1)
    monkeypatch.setattr(proof, "FIRST_SLICE", 1)
    mix = SIZE_AND_COST | {"alternatives", "link_price", "labels_per_pair", "target_size"}
    for case in [
        *(random_case(seed, mix) for seed in range(300)),
        *map(wide_case, range(30), [mix] * 30),
    ]:
        if branching != "LABELS" or case.labels <= 12:
            fuzz.check_stopped(case, "search")


@pytest.mark.slow
def test_parallel_threads_in_thin_slices_find_the_optimum(branching, monkeypatch):
    monkeypatch.setattr(proof, "FIRST_SLICE", 1)
    for module in (search, proof):
        monkeypatch.setattr(module, "SLICE", 100_000)
    for case in map(wide_case, range(40)):
        assert_optimal(case, solve_graph(case.graph, case.parsed(engine="search", threads=2)))


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS, ids=lambda model: "-".join(model.values()))
def test_models_find_the_optimum(model, request):
    if (model["engine"] == "mip") == (model["formulation"] == "enhanced"):  # Half go unaided.
        request.getfixturevalue("no_heuristics")
    for case in mixed(range(1000, 1150), most_nodes=7):
        assert_optimal(case, result := solve_graph(case.graph, case.parsed(**model)))
        assert result.search_nodes is None


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["cp-sat", "mip"])
def test_a_model_that_is_stopped_has_true_bounds_and_goes_on_to_the_optimum(engine):
    for case in mixed(range(2000, 2060), most_nodes=7):
        fuzz.check_stopped(case, engine)


@pytest.mark.slow
def test_a_search_that_is_stopped_in_any_stage_goes_on_to_the_optimum(monkeypatch):
    stopped_in, run_stages = set(), entry.run_stages

    def noting_the_stage(progress, engine):
        run_stages(progress, engine)
        if not progress.findings.settled:
            stage = next(islice(stages_of(progress.findings), progress.stages_over, None))
            stopped_in.add(stage.kind if stage.best is progress.findings.best else "a point")

    monkeypatch.setattr(entry, "run_stages", noting_the_stage)
    for case in [*mixed(range(300)), *map(wide_case, range(10))]:
        fuzz.check_stopped(case, "search")
    assert stopped_in >= {*get_args(Goal), "sketch", "alternatives", "a point"}


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["search", "cp-sat", "mip"])
def test_amounts_of_many_digits_are_added_exactly(engine):
    for case in mixed(range(1000, 1100), most_nodes=7):
        fuzz.check_fine(case, engine)


@pytest.mark.parametrize("engine", ["search", "cp-sat"])
def test_prices_of_a_trillion_steps(engine):
    """CP-SAT's presolve loses the optimum of the first case."""
    pairs = {(0, 1): {0}, (0, 2): {10, 3}, (0, 3): {2, 4, 5}, (0, 4): {2, 11, 5}, (0, 5): {0, 2}}
    pairs |= {(1, 3): {3, 5}, (1, 4): {9, 2}, (1, 5): {0}, (2, 3): {11}, (2, 4): {2, 10}}
    pairs |= {(3, 4): {10, 3, 5}, (3, 5): {0}, (4, 5): {2, 5}}
    prices = {0: 77734371.9274, 2: 199174854.0751, 3: 159809197.6927, 4: 161942424.5675}
    prices |= {5: 170109147.2567, 9: 69613781.1635, 10: 167083758.8792, 11: 68132343.0256}
    options = {"budget": 10**9, "sweep": True, "required_nodes": [0, 4, 3], "label_costs": prices}
    questions = [Case(6, 12, pairs, options)]
    for seed in range(5000, 5060):
        case, rng = cases.random_case(seed, SIZE_AND_COST, 7), random.Random(seed)
        prices = {label: rng.randrange(2 * 10**12) / 10**4 for label in range(case.labels)}
        case.options |= {"budget": 10**9, "label_costs": prices}
        questions.append(case)
    for case in questions:
        assert_optimal(case, solve_graph(case.graph, case.parsed(engine=engine)))


def test_auto_takes_turns_with_cp_sat_and_finds_the_optimum(no_heuristics, monkeypatch):
    monkeypatch.setattr(cp_sat_turns, "suits_lp", lambda *_: True)
    for name in ("SIDE_WORK_EVERY", "FIRST_CP_SAT_TURN"):
        monkeypatch.setattr(search, name, 1)
    monkeypatch.setattr(proof, "FIRST_SLICE", 1)
    for module in (search, proof):
        monkeypatch.setattr(module, "SLICE", 20_000)
    monkeypatch.setattr(search.Proof, "advance", stalling(search.Proof.advance))
    engines = set()
    for seed in range(4000, 4100):
        case = random_case(seed, SIZE_AND_COST - {"required_nodes"}, 8)
        assert_optimal(case, result := solve_graph(case.graph, case.parsed()))
        assert (result.model is None) == (result.engine == "search")
        engines.add(result.engine)
    assert engines == {"search", "cp-sat"}


def stalling(advance):
    """Makes each proof slow enough for CP-SAT to get a few turns."""
    calls = defaultdict(count)
    return lambda proof, *work: next(calls[proof]) > 40 and advance(proof, *work)


def test_mip_refuses_fine_prices_whose_sum_passes_64_bits():
    ones = np.arange(1_000_000)
    prices = 10**9 - ones % 2
    graph = Graph.build(range(len(ones) + 1), ["x"], ones, ones + 1, 0 * ones, link_prices=prices)
    with pytest.raises(OptionError, match="too fine"):
        check_options(graph, SolveOptions(budget=1, engine="mip"))
