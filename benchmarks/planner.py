"""A planner's questions, each alone, on made-up quotes of two sizes."""

from typing import Any

import mlclique
from mlclique.result import Result

from .carriers import carriers
from .instances import seconds
from .tables import Setup, duration, progress, table

_LIMIT = 10
GRAPHS = [(80, 20), (150, 40)]

# The words, whether links have prices, and the options.
QUESTIONS: list[tuple[str, bool, dict[str, Any]]] = [
    ("The fewest carriers for 30 sites", False, {"target_size": 30}),
    ("Two of 5 carriers on each pair", False, {"budget": 5, "labels_per_pair": 2}),
    ("100 alternatives, with 3 carriers", False, {"budget": 3, "alternatives": 100}),
    ("The least link total, with 3 carriers", True, {"budget": 3}),
    ("The least link total for 12 sites", True, {"target_size": 12}),
    ("The least link total for 25 sites", True, {"target_size": 25}),
]


def planner(_: Setup) -> str:
    rows = []
    for words, priced, options in progress(QUESTIONS, "a planner's questions"):
        graphs = [carriers(*size, 1, link_prices=priced)[0] for size in GRAPHS]
        results = [mlclique.solve(g, threads=1, time_limit=_LIMIT, **options) for g in graphs]
        rows.append([words, *map(_outcome, results)])
    return table(["question", *(f"`carriers {sites} {count} 1`" for sites, count in GRAPHS)], rows)


def _outcome(result: Result) -> str:
    if result.stop_reason == "optimal":
        return duration(seconds(result))
    total = result.bounds.link_total
    return f"open: {total.lower:,} to {total.upper:,}" if total else "open"
