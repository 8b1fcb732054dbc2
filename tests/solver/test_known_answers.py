"""Optima that other programs found. benchmarks/ checks the rows that are too slow for here.

Those of graphs that can be made here are in benchmarks/answers, and the rest in the reference data.
"""

import json

import numpy as np
import pytest

import mlclique
from benchmarks import instances, multiplex
from benchmarks.carriers import carriers
from tests.support.data import DATA, needs_data


@pytest.fixture(scope="module")
def flights():
    return mlclique.read(DATA / "real" / "openflights_routes.dat", source=3, target=5, label=1)


def answer(result):
    return result.size, result.cost, result.optimal


def assert_proven(rows):
    assert rows
    for row in rows:
        assert answer(mlclique.solve(row.graph(), row.budget)) == (*row.known, True), row


@pytest.mark.slow
def test_the_papers_hamming_and_johnson_graphs():
    rows = instances.made_suite()
    assert_proven([row for row in rows if row.name != "hamming6-2" or row.budget <= 15])


@needs_data
def test_the_papers_other_graphs():
    rows = instances.suite(DATA, "paper_suite.csv")
    assert_proven([row for row in rows if row.seed == 1 and row.name in ("MANN_a9", "keller4")])


@pytest.mark.slow
def test_the_carriers_quotes():
    questions = multiplex.suite(instances.OWN_DATA)
    assert len(questions) == 27
    for question in questions:
        assert answer(question.solve(threads=2)) == (*question.optimum, True), question.options


@needs_data
@pytest.mark.parametrize("engine", ["auto", "cp-sat"])
def test_the_questions_on_a_sheet_of_quotes(engine):
    graph, _ = carriers(24, 10, 1, link_prices=True)
    for case in json.loads((DATA / "answers" / "quotes_questions.json").read_text()):
        if "where" not in case["request"]:  # That one is for a reader.
            result = mlclique.solve(graph, engine=engine, alternatives=2, **case["request"])
            assert answer(result) == (case["size"], case["cost"], True), case
            totals = [tie.link_total for tie in [result, *result.alternatives]]
            assert totals == case["least_link_totals"]
            assert result.alternatives_complete == (case["optimal_node_sets"] <= 3)


@needs_data
def test_the_kinship_network():
    questions = [each for each in multiplex.suite(DATA) if each.name == "kinship.txt"]
    assert len(questions) == 14
    for question in questions:
        assert answer(question.solve()) == (*question.optimum, True), question.options


@needs_data
@pytest.mark.parametrize("engine", ["search", "cp-sat"])
def test_three_airlines_join_twenty_airports(flights, engine):
    assert answer(mlclique.solve(flights, 3, engine=engine, time_limit=300)) == (20, 3, True)


@needs_data
def test_no_order_of_the_airports_makes_the_proof_long(flights):
    for seed in range(8):
        places = np.random.default_rng(seed).permutation(flights.node_count)
        ends = places[flights.sources], places[flights.targets]
        graph = mlclique.Graph.build(range(len(places)), flights.labels, *ends, flights.label_ids)
        result = mlclique.solve(graph, 8, threads=1)
        assert answer(result) == (24, 6, True)
        assert result.search_nodes < 20_000


@needs_data
def test_the_planners_questions(flights):
    for case in json.loads((DATA / "answers" / "openflights_questions.json").read_text()):
        result = mlclique.solve(flights, **case["request"])
        assert answer(result) == (case["size"], case["cost"], True), case


@needs_data
def test_the_sweep_of_the_flight_routes(flights):
    result = mlclique.solve(flights, 8, sweep=True)
    sizes = [12, 16, 20, 22, 23, 24]
    assert list(map(answer, result.frontier)) == [(s, c, True) for c, s in enumerate(sizes, 1)]
    assert result.frontier_complete


@needs_data
@pytest.mark.parametrize("engine", ["search", "cp-sat"])
def test_large_prices_with_decimals(engine):
    job = json.loads((DATA / "answers" / "large_prices_job.json").read_text())
    result = mlclique.solve(**job | {"engine": engine})
    assert (result.size, result.link_total, result.optimal) == (3, 261_254.9443, True)
