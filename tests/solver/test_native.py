"""The native code on graphs that reach every kernel, in each build, whole and in slices."""

import random

import numpy as np
import pytest

from mlclique.graph import Graph
from mlclique.options import SolveOptions
from mlclique.solver import native, solve_graph
from mlclique.solver.presolve.reductions import plain_problem
from mlclique.solver.problem.question import Question
from tests.solver import large
from tests.solver.conftest import BUILDS
from tests.solver.oracle import assert_true_bounds, exact

pytestmark = pytest.mark.slow


def cases(branching="AUTOMATIC"):
    """The cases that this way of branching ends soon. Hundreds of labels have too many sets."""
    found = [large.few_labels(seed) for seed in range(30)]
    found += [large.multiplex(seed) for seed in range(60)]
    found += [large.scanned(seed) for seed in range(12 if branching != "VERTICES" else 0)]
    many = [large.many_labels(seed) for seed in range(80)]
    if branching == "LABELS":
        many = [(case, least) for case, least in many if case.labels == 12 and case.nodes < 100]
    return found + many


def problem_of(case):
    question = Question(case.graph, case.parsed())
    return question, plain_problem(question, question.edges, question.budget)


def search_to_the_end(problem, size, budget, minimise_cost, branching, work, threads):
    search = new_search(problem, size, budget, minimise_cost, branching)
    while not search.run(work, threads):
        pass
    return search.best


in_every_way = pytest.mark.parametrize(
    ("work", "threads"),
    [(10**12, 1), (1, 1), (10**12, 4), (200_000, 3)],
    ids=["whole", "sliced", "parallel", "parallel-sliced"],
)


@in_every_way
def test_search_alone_finds_the_size_and_the_cost(build, branching, work, threads):
    how = branching, work, threads
    for case, least in cases(branching):
        if (size := max(least)) < 2:
            continue
        question, problem = problem_of(case)
        # Starting at the optimum leaves the bounds no room for error; starting low moves the goal.
        for first in (2, size):
            found = search_to_the_end(problem, first, problem.budget, False, *how)
            assert len(found.clique) == size
        for first in (problem.budget, question.counted("cost", int(least[size]))):
            found = search_to_the_end(problem, size, first, True, *how)
            assert exact(question.amount(found.cost)) == least[size]


@in_every_way
def test_a_merged_search_finds_the_size_and_the_cost(build, work, threads):
    merged = 0
    for case, least in [*cases(), *map(large.dense, range(8))]:
        question, problem = problem_of(case)
        size, graph = max(least), native.graph_of(problem)
        if size < 2:
            continue
        cheapest = question.counted("cost", int(least[size]))
        # From a smaller clique, the size rises while the cheaper cliques are being searched.
        starts = [(1, 0), (size - 1, problem.budget), (size, problem.budget), (size, cheapest)]
        for known, cost in starts:
            how = native.code.Branching.VERTICES
            search = native.code.Search(
                graph, problem.required, known + 1, problem.budget, False, how
            )
            if not search.merge(cost + 1):
                continue
            merged += 1
            while not search.run(work, threads):
                pass
            assert search.size == size + 1
            search.turn_to_cost()
            while not search.run(work, threads):
                pass
            assert (len(search.best.clique) >= size, search.best.cost) == (True, cheapest)
    assert merged > 300


def new_search(problem, size, budget, minimise_cost, branching="AUTOMATIC", **memory):
    graph, how = native.graph_of(problem), native.code.Branching[branching]
    return native.code.Search(graph, problem.required, size, budget, minimise_cost, how, **memory)


def run_with_restarts(search, problem, branching, rng):
    """Ends the search in ever new ones, which know only what the last saved. Counts the stops."""
    stops = 0
    while not search.run(rng.choice([1, 100_000, 1_000_000]), rng.randint(1, 3)):
        state, search = search.save(), new_search(problem, 1, 0, rng.random() < 0.5, branching)
        search.restore(state)
        assert search.save() == state
        stops += 1
    return search, stops


def test_a_search_that_is_saved_and_restored_finds_the_size_and_the_cost(build, branching):
    rng, stops = random.Random(0), 0
    for case, least in cases(branching):
        if (size := max(least)) < 2:
            continue
        question, problem = problem_of(case)
        search = new_search(problem, rng.choice([2, size]), problem.budget, False, branching)
        search, count = run_with_restarts(search, problem, branching, rng)
        assert (search.size, search.minimises_cost) == (size + 1, False)
        search = new_search(problem, size, problem.budget, True, branching)
        search, more = run_with_restarts(search, problem, branching, rng)
        assert exact(question.amount(search.budget + 1)) == least[size]
        stops += count + more
    assert stops > 100


def test_a_merged_search_that_is_saved_and_restored_finds_the_size_and_the_cost(build):
    rng, stops = random.Random(0), 0
    for case, least in [*cases(), *map(large.dense, range(8))]:
        question, problem = problem_of(case)
        size = max(least)
        search = new_search(problem, rng.choice([2, size + 1]), problem.budget, False, "VERTICES")
        if size < 2 or not search.merge(problem.budget + 1):
            continue
        search, count = run_with_restarts(search, problem, "VERTICES", rng)
        assert (search.size, search.is_merged) == (size + 1, True)
        search.turn_to_cost()
        search, more = run_with_restarts(search, problem, "VERTICES", rng)
        assert exact(question.amount(search.budget + 1)) == least[size]
        stops += count + more
    assert stops > 100


@pytest.mark.parametrize("memory", [0, 3_000, 20_000])
def test_too_little_memory_for_the_labels_changes_no_answer(build, memory):
    for case, least in [*map(large.multiplex, range(30)), *map(large.scanned, range(1, 12, 2))]:
        _, problem = problem_of(case)
        search = new_search(problem, 2, problem.budget, False, "LABELS", memory=memory)
        while not search.run(1, 2):
            pass
        assert search.size == max(least) + 1


@pytest.mark.parametrize(
    ("groups", "size", "density", "seeds"),
    [(4, 20, 0.97, 8), (8, 12, 0.95, 8), (3, 24, 0.8, 8), (215, 5, 1, 1)],
    ids=["folds", "many folds", "conflicts", "over 1,024 nodes"],
)
def test_very_dense_leaves_are_searched_whole_and_in_slices(build, groups, size, density, seeds):
    for seed in range(seeds):
        graph, largest = large.joined(seed, groups, size, density)
        question = Question(graph, SolveOptions(budget=3))
        problem = plain_problem(question, question.edges, question.budget)
        for first, work, threads in [(largest - 2, 10**12, 1), (largest, 1, 1), (largest, 1, 3)]:
            found = search_to_the_end(problem, first, 3, False, "LABELS", work, threads)
            inside = problem.edges.among(found.clique)
            paid = inside[np.isin(inside.labels, found.labels)]
            assert (len(found.clique), found.cost) == (largest, len(found.labels))
            assert paid.opens_pair().sum() == largest * (largest - 1) // 2
        if groups < 10:
            search = new_search(problem, largest, 3, False, "LABELS")
            search, _ = run_with_restarts(search, problem, "LABELS", random.Random(seed))
            assert search.size == largest + 1


def test_the_tabu_search_on_fixed_labels_finds_their_largest_clique(build):
    for case, least in map(large.multiplex, range(60)):
        _, problem = problem_of(case)
        if max(least) > 1:
            optimum = search_to_the_end(problem, 2, problem.budget, False, "LABELS", 10**12, 1)
            graph, labels = native.graph_of(problem), optimum.labels
            tabu = native.code.LeafTabu(graph, problem.required, [], labels, optimum.cost)
            tabu.run(1_000_000)
            assert len(set(tabu.best.clique)) == max(least)
            assert set(problem.required) <= set(tabu.best.clique)
            assert case.cost(tabu.best.clique) <= case.budget


def damaged(state, rng):
    state, at = list(state), rng.randrange(len(state))
    wild = [0, 1, 2, -1, state[at] + 1, state[at] - 1, rng.choice(state), 2**31, 2**61, -(2**63)]
    state[at : at + rng.choice([0, 1, 1, 1, 1, 1, len(state)])] = [rng.choice(wild)]
    return state


def test_a_damaged_state_is_refused_or_else_safe_to_search(build, branching):
    rng, refused, searched = random.Random(0), 0, 0
    for case, least in cases(branching)[::2]:
        _, problem = problem_of(case)
        search = new_search(problem, max(*least, 2), problem.budget, False, branching)
        if rng.random() < 0.5:
            search.merge(problem.budget)
        search.run(1, 1)
        state = search.save()
        for _ in range(30):
            search.restore(state)
            try:
                search.restore(damaged(state, rng))
            except ValueError:
                assert search.save() == state
                refused += 1
            else:
                search.run(200_000, 1)
                searched += 1
    assert min(refused, searched) > 200


@pytest.mark.parametrize(
    ("subproblem", "fault"),
    [
        ([[1, 0], [2, 2], [], []], "repeated"),
        ([[1, 0], [0], [], []], "repeated"),
        ([[1], [0], [0], [0]], "repeated"),
        ([[0], [2], [], []], "required"),
        ([[1, 0, 3], [], [], []], "not linked"),
        ([[1, 0], [3], [], []], "not linked"),
        ([[1], [4], [], []], "without links"),
        ([[1], [5], [], []], "out of range"),
        ([[1], [0], [2], []], "out of range"),
    ],
)
def test_a_saved_subproblem_is_checked_as_input(build, subproblem, fault):
    graph = native_graph(5, [(0, 1, 0), (0, 2, 0), (1, 2, 0), (1, 3, 1)])
    search = native.code.Search(graph, [1], 2, 1, False, native.code.Branching.AUTOMATIC)

    def flat(lists):
        return [number for each in lists for number in (len(each), *each)] + [0]

    state, whole = search.save(), flat([[1], [0, 2, 3], [], []])
    assert state[-len(whole) :] == whole
    with pytest.raises(ValueError, match=fault):
        search.restore(state[: -len(whole)] + flat(subproblem))


@pytest.mark.parametrize("state", [[], None, "1", [1.0], [2**64], [[1]], [0] * 15])
def test_what_is_no_saved_search_is_refused(build, state):
    graph = native_graph(2, [(0, 1, 0)])
    with pytest.raises(ValueError, match="saved search"):
        native.code.Search(graph, [], 2, 1, False, native.code.Branching.AUTOMATIC).restore(state)


def test_solve_proves_the_optimum(build):
    for case, least in cases():
        result = solve_graph(case.graph, case.parsed(threads=2))
        assert result.optimal
        assert_true_bounds(case, result, least)


def test_peeling_proves_what_no_branching_would():
    """Each node but the lowest of a clique brings a label of its own, so 11 nodes cost 10."""
    ones, others = np.triu_indices(100, 1)
    graph = Graph.build(range(100), range(100), ones, others, others)
    result = solve_graph(graph, SolveOptions(budget=10, engine="search", threads=1))
    assert (result.size, result.cost, result.optimal) == (11, 10, True)


def test_a_sweep_finds_the_least_cost_of_every_size(build, branching, no_heuristics):
    for case, least in map(large.multiplex, range(60)):
        result = solve_graph(case.graph, case.parsed(sweep=True))
        points = [(s, least[s]) for s in sorted(least) if s > 1 and least.get(s + 1) != least[s]]
        assert [(point.size, point.cost) for point in result.frontier] == points
        assert result.frontier_complete


def test_one_thread_gives_one_clique_and_one_count_of_nodes_in_every_run_and_build(use_build):
    answers = []
    for name in [*BUILDS, *BUILDS]:
        use_build(name)
        results = [solve_graph(case.graph, case.parsed()) for case, _ in cases()[::3]]
        answers.append([(result.edges, result.search_nodes) for result in results])
    assert all(answer == answers[0] for answer in answers)
    assert any(nodes > 100 for _, nodes in answers[0])


def test_the_label_annealing_alone_finds_the_largest_clique(build):
    for case, least in map(large.multiplex, range(60)):
        question, problem = problem_of(case)
        graph = native.graph_of(problem)
        annealing = native.code.LabelAnnealing(graph, problem.budget, problem.required, [], [])
        annealing.run(5_000_000)
        found = annealing.best
        if max(least) > 1:
            assert len(found.clique) == max(least)
            assert set(problem.required) <= set(found.clique)
            assert case.cost(found.clique) <= exact(question.amount(found.cost)) <= case.budget


def native_graph(nodes, edges, prices=(1, 1)):
    columns = [np.array(column, np.int32) for column in zip(*edges, strict=True)]
    return native.code.Graph(
        nodes, *columns, np.array(prices, np.int64), True, np.zeros(0, np.int32)
    )


@pytest.mark.parametrize(
    ("edges", "fault"),
    [
        ([(0, 9, 0)], "not two nodes"),
        ([(-1, 2, 0)], "not two nodes"),
        ([(2, 2, 0)], "not two nodes"),
        ([(0, 1, 2)], "no positive price"),
        ([(1, 2, 0), (0, 1, 0)], "not sorted"),
        ([(0, 1, 0), (0, 1, 0)], "repeated"),
    ],
)
def test_edges_are_checked_where_they_enter_the_native_code(build, edges, fault):
    with pytest.raises(ValueError, match=fault):
        native_graph(4, edges)


@pytest.mark.parametrize(
    ("required", "fault"), [([4], "not in the graph"), ([1, 1], "repeated"), ([0], "not linked")]
)
def test_required_nodes_are_checked_where_they_enter_the_native_code(build, required, fault):
    graph = native_graph(4, [(0, 1, 0), (1, 2, 0)])
    with pytest.raises(ValueError, match=fault):
        native.code.Search(graph, required, 2, 1, False, native.code.Branching.AUTOMATIC)
    with pytest.raises(ValueError, match=fault):
        native.code.VertexTabu(graph, 1, required, [])
    with pytest.raises(ValueError, match=fault):
        native.code.LabelAnnealing(graph, 1, required, [], [])


def test_an_array_that_changes_after_its_graph_was_checked_is_refused(build):
    ends = [np.array(nodes, np.int32) for nodes in ([0, 0, 1], [1, 2, 2])]
    graph = Graph("abcd", "x", *ends, np.zeros(3, np.int32))
    graph.targets[2] = 10**8
    with pytest.raises(ValueError, match="not two nodes"):
        solve_graph(graph, SolveOptions(budget=1))
