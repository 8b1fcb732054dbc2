"""Quotas on dense tenders, where the bounds on regions decide. Brute force tries every plan."""

import random
from itertools import combinations

import numpy as np
import pytest

import mlclique

NODES, LABELS, UNLINKED = 14, 6, 10**7
HOLDS = np.arange(2**NODES)[:, None] >> np.arange(NODES) & 1
"""For each set of nodes, which nodes it holds."""


def tender(seed):
    rng = random.Random(seed)
    places = [rng.random() for _ in range(NODES)]
    rows = [
        (
            one,
            other,
            label,
            round((20 + 300 * abs(places[one] - places[other])) * rng.uniform(1, 2)),
        )
        for one, other in combinations(range(NODES), 2)
        for label in range(LABELS)
        if rng.random() < 0.45 or (other == one + 1 and label == one % LABELS)
    ]
    count, quotas = rng.randint(2, 4), []
    for region in range(count):
        least = rng.choice([0, 1, 2, 2, 3])
        nodes = [node for node in range(NODES) if int(places[node] * (count + 0.5)) == region]
        quotas.append(
            {"nodes": nodes, "min": min(least, len(nodes)), "max": least + rng.randint(0, 4)}
        )
    options = {"quotas": [quota for quota in quotas if quota["nodes"]], "minimize": "bill"}
    options["label_costs"] = {label: rng.choice([0, 30, 100, 400]) for label in range(LABELS)}
    options |= rng.choice(
        [{"target_size": rng.randint(5, 9)}, {"max_bill": rng.randint(1500, 6000)}]
    )
    if rng.random() < 0.4:
        options["node_weights"] = {node: rng.randint(1, 30) for node in range(NODES)}
    if rng.random() < 0.4:
        options["max_labels"] = rng.randint(2, 4)
    return rows, options


def best_of(rows, options):
    """The greatest weight and its least bill, or None."""
    prices = np.full((LABELS, NODES, NODES), UNLINKED)
    for one, other, label, price in rows:
        prices[label, one, other] = price
    bills = np.full(len(HOLDS), UNLINKED)
    for count in range(options.get("max_labels", LABELS) + 1):
        for labels in combinations(range(LABELS), count):
            cheapest = np.triu(prices[list(labels)].min(axis=0, initial=UNLINKED), 1)
            links = (HOLDS @ cheapest.astype(float) * HOLDS).sum(axis=1).astype(int)
            bills = np.minimum(bills, links + sum(map(options["label_costs"].get, labels)))
    sizes = HOLDS.sum(axis=1)
    allowed = (sizes > 0) & (sizes <= options.get("target_size", NODES))
    allowed &= bills <= options.get("max_bill", UNLINKED - 1)
    for quota in options["quotas"]:
        held = HOLDS[:, quota["nodes"]].sum(axis=1)
        allowed &= (quota["min"] <= held) & (held <= quota["max"])
    if not allowed.any():
        return None
    weights = HOLDS @ [options.get("node_weights", {}).get(node, 1) for node in range(NODES)]
    heaviest = weights[allowed].max()
    return heaviest, bills[allowed & (weights == heaviest)].min()


def check(seed):
    rows, options = tender(seed)
    columns = {"source": 1, "target": 2, "label": 3, "link_price": 4}
    result = mlclique.solve(rows, threads=1, **columns, **options)
    found = (result.weight or result.size, result.bill) if result.optimal else None
    assert result.stop_reason in ("optimal", "infeasible"), seed
    assert found == best_of(rows, options), seed


@pytest.mark.slow
def test_the_search_finds_the_best_plan_within_the_quotas(branching, no_heuristics):
    for seed in range(12):
        check(seed)
