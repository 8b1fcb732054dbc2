"""What the options mean, and how wrong ones are refused."""

import random
import threading
from dataclasses import replace
from itertools import combinations

import pytest

import mlclique
from benchmarks.graphs import planted_sparse, random_labelled
from mlclique.errors import OptionError, VerificationError
from mlclique.graph import Graph
from mlclique.options import SolveOptions
from mlclique.result import Edge
from mlclique.solver import solve_graph
from mlclique.solver.problem.cover import solution_of
from mlclique.solver.problem.plain import Solution
from mlclique.solver.problem.question import Question
from mlclique.solver.state.limits import SolveLimits
from mlclique.solver.state.verify import verify
from tests.solver import large
from tests.solver.cases import StopAfter
from tests.solver.oracle import assert_true_bounds

ENGINES = ["search", "cp-sat", "mip"]
TRIANGLE = [("a", "b", "x"), ("a", "c", "y"), ("b", "c", "y"), ("c", "d", "z")]
HARD = random_labelled(120, 0.9, 60, 1)


@pytest.mark.parametrize("engine", ["cp-sat", "mip"])
def test_an_edge_beats_a_lone_node_when_there_is_one_label(engine, no_heuristics):
    result = mlclique.solve([("a", "b", "x")], 1, engine=engine, formulation="basic")
    assert (result.size, result.cost, result.optimal) == (2, 1, True)
    assert result.model.e1_max_size is None


@pytest.mark.parametrize("engine", ENGINES)
def test_prices_add_exactly(engine):
    prices = {"x": 0.1, "y": 0.2}
    assert mlclique.solve(TRIANGLE, 0.3, label_costs=prices, engine=engine).cost == 0.3
    assert mlclique.solve(TRIANGLE, 0.29999, label_costs=prices, engine=engine).size == 2


@pytest.mark.parametrize("engine", ["search", "cp-sat"])
def test_the_least_step_counts_beside_the_largest_price(engine):
    edges = [("a", "b", "x"), ("c", "d", "y"), ("e", "f", "z")]
    prices = {"x": 10**9, "y": 999_999_999.9998, "z": 999_999_999.9999}
    result = mlclique.solve(edges, 10**9, label_costs=prices, engine=engine)
    assert (result.clique, result.cost, result.optimal) == (["c", "d"], 999_999_999.9998, True)


@pytest.mark.parametrize(
    ("options", "pointer", "words"),
    [
        ({"required_nodes": ["a", "B"]}, "/required_nodes/1", "Did you mean 'b'"),
        ({"label_costs": {"X": 1}}, "/label_costs/X", "Did you mean 'x'"),
        ({"label_costs": {"x": 1, " x": 2}}, "/label_costs/ x", "second price"),
        ({"initial_clique": ["a", "c", "d"]}, "/initial_clique", "'a' and 'd' are not linked"),
        ({"required_nodes": ["a"], "excluded_nodes": ["a"]}, "/excluded_nodes", "also required"),
        ({"budget": 1.5}, "/budget", "whole number"),
        (
            {"budget": 500, "label_costs": {"x": 400.0001}, "engine": "mip"},
            "/label_costs",
            "too fine",
        ),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(options, pointer, words):
    with pytest.raises(OptionError, match=words) as refusal:
        mlclique.solve(TRIANGLE, **{"budget": 2, **options})
    assert refusal.value.faults[0].pointer == pointer


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"required_nodes": ["a", "d"]}, "'a' and 'd' are not linked"),
        ({"required_nodes": ["a", "b", "c"]}, "alone cost 2, and the budget is 1"),
        ({"required_nodes": ["a", "b"], "excluded_labels": ["x"]}, "without an excluded label"),
        ({"excluded_nodes": list("abcd")}, "Every node is excluded"),
    ],
)
def test_an_infeasible_question_says_why(options, why):
    result = mlclique.solve(TRIANGLE, 1, **options)
    assert (result.stop_reason, result.size, result.optimal) == ("infeasible", 0, False)
    assert why in result.detail


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("options", "why"),
    [
        (
            {"quotas": [{"nodes": ["a", "d"], "min": 2, "name": "ends"}, {"nodes": "b", "max": 0}]},
            "No clique meets all the rules. Without the quota 'ends', there is one.",
        ),
        (
            {"quotas": [{"nodes": list("abc"), "min": 3}], "max_labels": 1},
            "No clique meets all the rules. Without any one of max_labels, quota 1, there is one.",
        ),
        ({"quotas": [{"nodes": "a", "min": 2}]}, "Quota 1 needs 2 nodes, and lists only 1."),
        (
            {"quotas": [{"nodes": list("ab"), "max": 1}], "required_nodes": list("ab")},
            "Quota 1 allows 1 node, and required_nodes has 2 of its nodes.",
        ),
        (
            {"quotas": [{"nodes": list("ad"), "min": 2}, {"nodes": list("bd"), "min": 2}]},
            "No clique meets all the rules.",
        ),
    ],
)
def test_an_infeasible_question_names_the_rule_that_is_to_blame(options, why, engine):
    result = mlclique.solve(TRIANGLE, 3, engine=engine, **options)
    assert (result.stop_reason, result.detail) == ("infeasible", why)


def test_required_nodes_far_over_the_budget_are_infeasible_though_their_cost_is_open():
    graph = random_labelled(40, 1, 100, 1, per_pair=3)
    result = solve_graph(graph, SolveOptions(budget=3, required_nodes=list(range(40))))
    assert result.stop_reason == "infeasible"
    assert "alone cost between 4 and" in result.detail


@pytest.mark.parametrize("nodes", [120, 270])
def test_nodes_that_conflict_with_nothing_are_not_branched_on(nodes):
    costly = {(2 * index, 2 * index + 1): index + 1 for index in range(6)}
    edges = [(*pair, costly.get(pair, 0)) for pair in combinations(range(nodes), 2)]
    result = mlclique.solve(edges, 3, engine="search")
    assert (result.size, result.cost, result.optimal) == (nodes - 4, 3, True)


def test_the_size_is_proven_early_where_the_cost_takes_far_longer():
    """Nodes of one group are not linked, so the largest cliques take one from each of the 16."""
    rng = random.Random(1)
    pairs = [(one, other) for one, other in combinations(range(160), 2) if one % 16 != other % 16]
    graph = mlclique.read([(*pair, rng.randrange(200)) for pair in pairs])
    options = SolveOptions(budget=110, engine="search", threads=1)
    result = solve_graph(graph, options, stop=StopAfter(12))
    assert (result.size, result.bounds.size.upper, result.optimal) == (16, 16, False)


def test_a_large_clique_among_nodes_of_low_degree_is_found_early():
    """Seven groups of unlinked nodes make many cliques of 7, and only the hidden one is larger."""
    rng = random.Random(1)
    hidden = set(rng.sample(range(300), 11))
    edges = [
        (one, other, rng.randrange(50))
        for one, other in combinations(range(300), 2)
        if {one, other} <= hidden
        or (one % 7 != other % 7 and rng.random() < (0.4 if {one, other} & hidden else 0.6))
    ]
    result = mlclique.solve(edges, 42, engine="search", threads=1)
    assert (set(result.clique), result.optimal) == (hidden, True)
    assert result.search_nodes < 50_000


def test_a_proof_ends_where_the_forecast_wrongly_favours_labels():
    """Each node but the first brings a label of its own, so there are far too many sets of them."""
    edges = [(one, other, other) for one, other in combinations(range(200), 2)]
    options = SolveOptions(budget=190, engine="search", threads=1)
    result = solve_graph(mlclique.read(edges), options, stop=StopAfter(500))
    assert (result.size, result.cost, result.optimal) == (191, 190, True)


def test_a_large_initial_clique_with_a_label_for_each_pair_is_trimmed():
    edges = [(*pair, label) for label, pair in enumerate(combinations(range(500), 2))]
    options = SolveOptions(budget=10, initial_clique=list(range(500)))
    result = solve_graph(mlclique.read(edges), options, stop=StopAfter(20))
    assert (result.size, result.cost) == (5, 10)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_time_limit_leaves_a_clique_and_a_gap(engine, monkeypatch):
    told = []

    def seconds_left(_):
        """The time runs out once there is progress, however slow the machine."""
        return 0 if told and told[-1].size >= 8 else 60

    monkeypatch.setattr(SolveLimits, "seconds_left", seconds_left)
    result = solve_graph(HARD, SolveOptions(budget=30, engine=engine), on_progress=told.append)
    assert (result.stop_reason, result.optimal) == ("time_limit", False)
    assert 8 <= result.size < result.bounds.size.upper  # Any 8 linked nodes have only 28 edges.
    ranks = [(r.size, -r.cost, -r.bounds.size.upper) for r in [*told, result]]
    assert len(ranks) > 1
    assert ranks == sorted(ranks)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_clock_ends_a_solve(engine):
    result = solve_graph(HARD, SolveOptions(budget=30, engine=engine, time_limit=0.5))
    assert (result.stop_reason, result.optimal) == ("time_limit", False)
    assert result.timing.total >= 0.4


def test_a_sweep_that_is_cut_short_has_points_down_to_the_lowest():
    result = solve_graph(HARD, SolveOptions(budget=30, sweep=True), stop=StopAfter(40))
    assert (result.stop_reason, result.frontier_complete) == ("cancelled", False)
    assert (result.frontier[0].cost, result.frontier[-1].clique) == (1, result.clique)


def test_an_initial_clique_that_fits_is_kept_though_no_time_is_left():
    stopped = threading.Event()
    stopped.set()
    for seed in range(10):
        case, least = large.few_labels(seed)
        known = solve_graph(case.graph, case.parsed())
        result = solve_graph(case.graph, case.parsed(initial_clique=known.clique), stop=stopped)
        assert result.size == max(least)


def test_a_resumed_solve_is_no_worse_and_goes_on_to_the_end():
    stopped = threading.Event()
    stopped.set()
    case, least = large.few_labels(3)
    options = case.parsed(sweep=True)
    early = solve_graph(case.graph, options, stop=stopped)
    done = solve_graph(case.graph, options, resume=early)
    assert done.frontier_complete
    assert_true_bounds(case, done, least)
    again = solve_graph(case.graph, options, resume=done, stop=stopped)
    assert (again.bounds, again.frontier) == (done.bounds, done.frontier)


def test_a_model_that_cannot_fit_is_not_built():
    planted = planted_sparse(100_000)
    options = SolveOptions(budget=planted.budget, formulation="basic")
    result = solve_graph(planted.graph, options, memory_limit=2**30)
    assert (result.stop_reason, result.model) == ("memory_limit", None)
    assert result.size >= 2
    assert "MiB" in result.detail


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_a_clique_planted_in_a_sparse_graph_is_found(engine):
    planted = planted_sparse(200_000)
    result = solve_graph(planted.graph, SolveOptions(budget=planted.budget, engine=engine))
    assert (result.size, result.cost, result.optimal) == (planted.size, planted.cost, True)


def test_ties_beyond_counting_are_bounded_and_not_listed():
    """Any 20 of 60 nodes tie. Those on a line are cheapest where they are neighbours."""
    ones, others = zip(*combinations(range(60), 2), strict=True)
    prices = [other**2 - one**2 for one, other in zip(ones, others, strict=True)]
    graph = Graph.build(range(60), "x", ones, others, [0] * len(ones), link_prices=prices)
    result = mlclique.solve(graph, target_size=20, alternatives=1)
    assert (result.clique, result.stop_reason) == (list(range(20)), "optimal")
    assert result.alternatives[0].clique == [*range(19), 20]
    assert result.alternatives_complete is False


def test_a_repeated_edge_keeps_its_lowest_price():
    graph = Graph.build("ab", "x", [0, 1, 0, 0], [1, 0, 0, 1], [0] * 4, link_prices=[5, 0.1, 0, 7])
    assert mlclique.solve(graph, 1).edges == [Edge("a", "b", "x", 0.1)]


def test_required_nodes_that_lack_links_are_all_listed_up_to_a_limit():
    detail = mlclique.solve(TRIANGLE, 3, required_nodes=list("abcd")).detail
    assert detail == "The required nodes 'a' and 'd'; 'b' and 'd' are not linked."
    star = [(0, leaf, "x") for leaf in range(1, 8)]
    assert (
        "; and 11 more pairs are" in mlclique.solve(star, 1, required_nodes=list(range(8))).detail
    )
    detail = mlclique.solve(TRIANGLE, 3, required_nodes=list("ab"), labels_per_pair=2).detail
    assert detail == "The required nodes 'a' and 'b' have fewer than 2 labels."


def test_a_chosen_label_that_the_price_list_leaves_out_gets_a_warning():
    assert "leaves out 'y'," in mlclique.solve(TRIANGLE, 5, label_costs={"x": 2}).warnings[0]
    assert mlclique.solve(TRIANGLE, 5, label_costs={"x": 2, "y": 1}).warnings == []
    assert mlclique.solve(TRIANGLE, 5).warnings == []


def test_a_target_that_the_highest_budget_may_have_cut_short_gets_a_warning():
    prices = dict.fromkeys("xyz", 10**9)
    result = mlclique.solve(TRIANGLE, target_size=3, label_costs=prices)
    assert result.size == 2
    assert "larger unit" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "budget is required"),
        ({"target_size": 1, "required_nodes": ["a", "b"]}, "2 nodes are required"),
        ({"budget": 1, "labels_per_pair": 2, "parallel_edges": "all"}, "every label counts"),
        ({"budget": 1, "engine": "mip"}, "too fine"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(options, words):
    graph = Graph.build("abc", "x", [0, 1], [1, 2], [0, 0], link_prices=[0.0001, 5000])
    with pytest.raises(OptionError, match=words):
        mlclique.solve(graph, **options)


@pytest.mark.parametrize(
    ("meaning", "rows", "fault"),
    [
        ("any", [0, 2, 3], "spare"),
        ("any", [0, 1, 2, 3], "each pair once"),
        ("any", [1, 2], "each pair once"),
        ("all", [1, 2, 3], "not all those"),
    ],
)
def test_the_check_refuses_a_wrong_choice_of_parallel_edges(meaning, rows, fault):
    graph = mlclique.read([("a", "b", "x"), ("a", "b", "y"), ("a", "c", "y"), ("b", "c", "y")])
    question = Question(graph, SolveOptions(budget=2, parallel_edges=meaning))
    edges = question.edges[rows]
    labels = sorted(set(edges.labels.tolist()))
    with pytest.raises(VerificationError, match=fault):
        verify(question, Solution([0, 1, 2], edges, labels, len(labels)), {})


@pytest.mark.parametrize(
    ("options", "change", "cost", "fault"),
    [
        ({}, {"nodes": [0, 1, 2, 3]}, 2, "not linked"),
        ({}, {"labels": [0]}, 1, "not those of its edges"),
        ({}, {}, 1, "its cost is 2"),
        ({"budget": 1}, {}, 2, "over the budget"),
        ({"required_nodes": ["d"]}, {}, 2, "lacks a required node"),
        ({"excluded_nodes": ["a"]}, {}, 2, "excluded node"),
        ({"excluded_labels": ["x"]}, {}, 2, "excluded label"),
        ({"target_size": 2}, {}, 2, "over the target"),
        ({"max_labels": 1, "label_costs": {"x": 0}}, {}, 1, "too many labels"),
        ({"max_bill": 1.9999, "label_costs": {"x": 1}}, {}, 2, "bill is too high"),
        ({"quotas": [{"nodes": ["a", "b"], "max": 1}]}, {}, 2, "breaks quota 1"),
        ({"quotas": [{"nodes": ["d"], "min": 1, "name": "east"}]}, {}, 2, "the quota 'east'"),
        ({"node_weights": {"a": 0}}, {}, 2, "weight 0"),
    ],
)
def test_the_check_refuses_a_wrong_clique(options, change, cost, fault):
    graph = mlclique.read(TRIANGLE)
    right = solution_of(Question(graph, SolveOptions(budget=2)), [0, 1, 2], [0, 1])
    question = Question(graph, SolveOptions.parse({"budget": 2, **options}))
    with pytest.raises(VerificationError, match=fault):
        verify(question, replace(right, **change), {"cost": cost})
