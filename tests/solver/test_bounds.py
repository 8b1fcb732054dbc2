"""No reduction and no bound cuts off an optimum, even where a solve is stopped early."""

from itertools import combinations

import pytest

from mlclique.solver import solve_graph
from mlclique.solver.presolve import bounds
from mlclique.solver.presolve.reductions import peeled, plain_problem
from mlclique.solver.problem.question import Question
from mlclique.solver.search import engine as search
from mlclique.solver.search import proof
from tests.solver import large
from tests.solver.cases import SIZE_AND_COST, Case, StopAfter, exact, random_case
from tests.solver.oracle import assert_true_bounds, least_costs


def problems():
    for seed in range(2000, 2400):
        case = random_case(seed, SIZE_AND_COST if seed % 2 else ())
        if cliques := least_costs(case):
            question = Question(case.graph, case.parsed())
            yield question, plain_problem(question, question.edges, question.budget), cliques


@pytest.mark.parametrize("triangles", [False, True])
def test_peeling_keeps_every_clique_of_the_size(triangles):
    for _, problem, cliques in problems():
        for size in set(map(len, cliques)):
            edges = peeled(problem, size, triangles=triangles).edges
            kept = set(zip(edges.sources.tolist(), edges.targets.tolist(), strict=True))
            assert all(kept >= set(combinations(c, 2)) for c in cliques if len(c) >= size)


def test_e1_e3_and_e4_hold_for_every_clique():
    for question, problem, cliques in problems():
        assert bounds.max_size(problem)[0] >= max(map(len, cliques))
        for size in set(map(len, cliques)):
            unaffordable = bounds.unaffordable_nodes(problem, size)
            least = exact(question.amount(bounds.min_cost(problem, size)))
            for clique, cost in cliques.items():
                if len(clique) >= size:
                    assert cost >= least
                    assert not unaffordable[list(clique)].any()


def test_a_busy_node_with_weak_neighbours_does_not_lower_e1():
    star = {(4, leaf): {0} for leaf in range(5, 20)}
    case = Case(20, 1, {pair: {0} for pair in combinations(range(4), 2)} | star, {"budget": 1})
    result = solve_graph(case.graph, case.parsed(engine="cp-sat"))
    assert (result.size, result.model.e1_max_size, result.model.variables) == (4, 4, 5)
    assert (result.model.e2_min_objective, result.model.e3_fixed_nodes) == (2 * 4 - 1, 15)
    assert result.model.e4_min_cost == 1


@pytest.mark.slow
def test_a_search_that_is_stopped_early_has_true_bounds_that_tighten(
    build, branching, no_heuristics, monkeypatch
):
    monkeypatch.setattr(proof, "FIRST_SLICE", 1)
    for module in (search, proof):
        monkeypatch.setattr(module, "SLICE", 20)
    monkeypatch.setattr(search, "SIDE_WORK_EVERY", 1)
    tightened = 0
    cases = [large.multiplex(seed) for seed in range(20)]
    cases += [large.few_labels(seed) for seed in range(15)]
    if branching != "LABELS":
        cases += [large.many_labels(seed) for seed in range(15)]
    for case, least in cases:
        results = [
            solve_graph(case.graph, case.parsed(), stop=StopAfter(checks))
            for checks in (1, 3, 8, 20, 10**9)
        ]
        for result in results:
            assert_true_bounds(case, result, least)
        assert results[-1].optimal
        tightened += len({result.bounds.size.upper for result in results}) > 2
    assert tightened
