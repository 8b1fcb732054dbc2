"""A compact result says exactly what the library's does, in a fraction of the bytes."""

import json
import random
from itertools import combinations

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlclique
from mlclique.graph import Graph
from mlclique.jobs.packing import pack, unpack
from mlclique.jobs.results import StoredClique, compact
from mlclique.jobs.stored import StoredJob
from mlclique.options import SolveOptions
from mlclique.result import Result
from mlclique.solver import solve_graph
from tests.support.jobs import complete

NAMES = [0, 2.5, 10**30, "", "a", 'quote " and \\ and %s', "line\nbreak", "ü€😀"]
EDGES = st.lists(st.tuples(*[st.integers(0, 6)] * 2, st.integers(0, 7)), min_size=1, max_size=60)


def both_forms(graph, **options):
    """The library's result as JSON values, and the stored form of the same solve."""
    options = SolveOptions(threads=1, **options)
    plain = solve_graph(graph, options).model_dump(mode="json", exclude={"stop_reason", "detail"})
    stored = compact(solve_graph(graph, options, compact=True)) | {"timing": plain["timing"]}
    return plain, msgspec.json.encode(stored)


@settings(max_examples=60)
@given(EDGES, st.sampled_from(["any", "all"]), st.booleans(), st.booleans(), st.integers(0, 8))
def test_spelling_out_gives_the_librarys_result(edges, parallel_edges, sweep, named, budget):
    nodes = [name for name in NAMES if name != ""]
    names = [None, *(f"node {number}" for number in range(6))] if named else None
    graph = Graph.build(nodes, NAMES, *map(list, zip(*edges, strict=True)), names=names)
    plain, stored = both_forms(graph, budget=budget, parallel_edges=parallel_edges, sweep=sweep)
    assert b"".join(StoredClique.of_result(stored).pieces(edges=True)) == msgspec.json.encode(plain)


@settings(max_examples=40)
@given(EDGES, st.data(), st.integers(1, 2), st.integers(0, 3))
def test_link_prices_and_alternatives_survive_and_can_be_resumed(edges, data, per_pair, others):
    price = st.sampled_from([0, 0.0001, 2.5, 900, 999_999_999.9999])
    prices = data.draw(st.lists(price, min_size=len(edges), max_size=len(edges)))
    columns = map(list, zip(*edges, strict=True))
    graph = Graph.build(list("abcdefg"), NAMES, *columns, link_prices=prices)
    options = {"budget": 3, "labels_per_pair": per_pair, "alternatives": others}
    plain, stored = both_forms(unpack(pack(graph).data), **options)
    result = StoredClique.of_result(stored)
    assert b"".join(result.pieces(edges=True)) == msgspec.json.encode(plain)
    earlier = Result.model_validate(result.parsed(edges=False))
    resumed = solve_graph(graph, SolveOptions(threads=1, **options), resume=earlier)
    assert (resumed.size, resumed.link_total) == (plain["size"], plain["link_total"])


@pytest.mark.parametrize("is_compact", [True, False], ids=["format 2", "format 1"])
def test_either_format_can_leave_out_its_edges_and_count_its_labels(is_compact):
    graph = mlclique.read(complete(5, label=max)["edges"])
    plain, stored = both_forms(graph, budget=4, sweep=True)
    result = StoredClique.of_result(stored if is_compact else json.dumps(plain).encode())
    points = [point | {"edges": []} for point in plain["frontier"]]
    assert result.parsed(edges=False) == plain | {"edges": [], "frontier": points}
    assert result.parsed(edges=True) == plain
    assert msgspec.to_builtins(list(result.edges())) == plain["edges"]
    assert result.label_uses() == plain["labels"]  # The label n links node n with the n below it.


@pytest.mark.parametrize(
    ("version", "prices", "is_proven"), [(2, [5], False), (2, None, True), (3, [5], True)]
)
def test_an_inherited_point_is_optimal_only_where_its_release_proved_that(
    version, prices, is_proven
):
    graph = Graph.build("ab", "x", [0], [1], [0], link_prices=prices)
    stored = both_forms(graph, budget=1, sweep=True)[1]
    job = StoredJob({"result": stored, "format": b"%d" % version, "resumed_from": b"j_1"})
    result = job.result().parsed(edges=True)
    assert result["frontier_complete"] == result["frontier"][0]["optimal"] == is_proven


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "has_prices"),
    [({}, False), ({"labels_per_pair": 2}, True), ({"parallel_edges": "all"}, False)],
)
def test_large_alternatives_keep_their_own_links_in_a_few_bytes(options, has_prices):
    # Of each of the pairs 0 and 1, 2 and 3, 4 and 5, either node completes a clique of 207.
    chance, left_out = random.Random(1), {(0, 1), (2, 3), (4, 5)}
    offers = {
        (*pair, label): chance.randrange(1000) if has_prices else None
        for pair in combinations(range(210), 2)
        if pair not in left_out
        for label in chance.sample(range(3), chance.choice([2, 2, 3]))
    }
    prices = list(offers.values()) if has_prices else None
    graph = Graph.build(range(210), range(3), *zip(*offers, strict=True), link_prices=prices)
    plain, stored = both_forms(graph, budget=3, alternatives=7, **options)
    assert b"".join(StoredClique.of_result(stored).pieces(edges=True)) == msgspec.json.encode(plain)
    assert len(plain["alternatives"]) == 7
    for clique in plain["alternatives"]:
        links = {(e["source"], e["target"], e["label"]): e["price"] for e in clique["edges"]}
        assert links.items() <= offers.items()
        assert {link[:2] for link in links} == set(combinations(clique["clique"], 2))
    columns = json.loads(stored)["alternatives"][0]["edges"], json.loads(stored)["edges"]
    assert len(columns[0]["labels"][2]) < len(columns[1]["labels"][2]) / 4


def test_a_clique_of_300_takes_less_than_a_tenth_of_its_json():
    edges = complete(300, label=lambda one, other: hash((one, other)) % 200)["edges"]
    plain, stored = both_forms(mlclique.read(edges), budget=200)
    assert plain["size"] == 300
    assert len(stored) < len(msgspec.json.encode(plain)) / 10
