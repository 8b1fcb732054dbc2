"""Questions with weights or a bill that are too large for the oracle, against a baseline solver."""

import importlib
import json
import random

import pytest

import mlclique
from tests.support.data import DATA, needs_data

pytestmark = [needs_data, pytest.mark.slow]

SUITE = DATA / "answers" / "tender_suite.json"
ROWS = json.loads(SUITE.read_text()) if SUITE.exists() else []
QUICK = ("carriers 40 10 1", "gsa_city_pairs_2014.csv", "kinship.txt")
"""benchmarks/ checks the rows on the other graphs."""


@pytest.fixture
def tools(monkeypatch):
    """Imports a module of the reference data's tools."""
    monkeypatch.syspath_prepend(DATA.parent / "tools")
    return importlib.import_module


def assert_answer(edges, fields, answer, **more):
    reading = {"link_price": "price"} if len(edges[0]) > 3 else {}
    result = mlclique.solve(edges, **fields, **reading, **more, time_limit=200)
    assert result.optimal
    assert {name: getattr(result, name) for name in answer} == answer


@pytest.mark.parametrize(
    "row",
    [row for row in ROWS if row["proven"] and row["graph"] in QUICK],
    ids=lambda row: f"{row['graph']} {row['answer']}",
)
def test_a_known_tender(tools, row):
    assert_answer(*tools("tenders").question(row), row["answer"])


def random_tender(tenders, seed, most_sites=36):
    """Made-up quotes, and a question on them that the baseline can take."""
    rng = random.Random(seed)
    name = f"carriers {rng.randint(most_sites // 2, most_sites)} {rng.randint(4, 9)} {seed}"
    rows, fees, weights = tenders.tender(name)
    has_prices, has_fees = rng.random() < 0.8, rng.random() < 0.6
    limits = {
        "budget": rng.randint(1500, 9000) if has_fees else rng.randint(1, 4),
        "target_size": rng.randint(3, 9),
        "max_labels": rng.randint(1, 4),
    }
    fields = {"label_costs": fees} if has_fees else {}
    if has_prices or has_fees:
        limits["max_bill"] = rng.randint(5_000, 40_000)
        fields["minimize"] = rng.choice(["cost", "bill", "bill"])
    if rng.random() < 0.5:
        fields["node_weights"] = weights
    fields |= dict(rng.sample(sorted(limits.items()), rng.randint(1, 2)))
    return (rows if has_prices else [row[:3] for row in rows]), fields


def check_against_baseline(tools, seed, most_sites, **more):
    edges, fields = random_tender(tools("tenders"), seed, most_sites)
    answer, proven, _ = tools("each_subset").solve(edges, **fields)
    assert proven
    assert_answer(edges, fields, answer, **more)


@pytest.mark.parametrize(
    ("engine", "count", "most_sites"), [("search", 100, 36), ("cp-sat", 8, 14), ("mip", 8, 14)]
)
def test_mid_sized_questions_get_the_baselines_answer(tools, engine, count, most_sites):
    for seed in range(count):
        check_against_baseline(tools, seed, most_sites, engine=engine, threads=1 + seed % 2)
