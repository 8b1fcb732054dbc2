"""Questions with weights and money, beside a baseline that tries the sets of labels one by one."""

import importlib
import json
import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import mlclique
from mlclique.graph import Graph
from mlclique.result import Result

from .instances import seconds
from .tables import Setup, duration, progress, table, times

_LIMIT = 20
Row = dict[str, Any]


def tenders(setup: Setup) -> str | None:
    """The rows that the baseline proves."""
    if not (setup.data and setup.baseline):
        return None
    baseline, by_graph = _tool(setup, "each_subset"), defaultdict(list)
    for row, edges, graph, fields in _questions(setup, "tenders", proven=True):
        theirs = baseline.solve(edges, **fields)[2]
        results = [
            mlclique.solve(graph, threads=1, **fields) for _ in range(3 if theirs < 1 else 1)
        ]
        if not results[0].optimal or _figures(results[0], row) != row["answer"]:
            raise SystemExit(f"Wrong answer on {row}: {results[0]}.")
        by_graph[row["graph"]].append((theirs, min(map(seconds, results))))
    every = [pair for pairs in by_graph.values() for pair in pairs]
    rows = []
    for name, pairs in [*by_graph.items(), ("**all**", every)]:
        theirs, ours = map(sum, zip(*pairs, strict=True))
        rows.append([name, len(pairs), duration(theirs), duration(ours), times(theirs / ours)])
    worst = max(ours - theirs for theirs, ours in every)
    header = ["graph", "questions", "baseline", "search", "speed"]
    return f"{table(header, rows)}\nAt worst, the search takes {duration(worst)} longer.\n"


def open_tenders(setup: Setup) -> str | None:
    """The rows that the baseline leaves open after 45 s."""
    if not (setup.data and setup.baseline):
        return None
    rows = []
    for row, _, graph, fields in _questions(setup, "open tenders", proven=False):
        goal = "bill" if "bill" in row["answer"] else "weight"
        early = mlclique.solve(graph, threads=1, time_limit=1, **fields)
        final = mlclique.solve(graph, threads=1, time_limit=_LIMIT, **fields)
        values = row["answer"][goal], getattr(early, goal), getattr(final, goal)
        rows.append([_words(row), goal, *(f"{value:,}" for value in values), plan_outcome(final)])
    return table(["question", "goal", "baseline", "after 1 s", "at the end", "proof"], rows)


def regions(setup: Setup) -> str | None:
    """The carriers' rows again, with quotas on three strips of the map."""
    if not (setup.data and setup.baseline):
        return None
    by_graph, still_open = defaultdict(list), []
    for row, _, graph, fields in _questions(setup, "regions", proven=None):
        if row["graph"].startswith("carriers"):
            quotas = _quotas(row["graph"], graph)
            result = mlclique.solve(graph, threads=1, time_limit=_LIMIT, quotas=quotas, **fields)
            by_graph[row["graph"]].append(result)
            if result.stop_reason == "time_limit":
                still_open.append(f"- {_words(row)} is {plan_outcome(result)}.\n")
    rows = []
    for name, results in by_graph.items():
        proven = sorted(seconds(each) for each in results if each.stop_reason != "time_limit")
        middle, slowest = proven[len(proven) // 2], proven[-1]
        rows.append([name, f"{len(proven)} of {len(results)}", duration(middle), duration(slowest)])
    return table(["graph", "proven", "median", "slowest"], rows) + "\n" + "".join(still_open)


def _tool(setup: Setup, name: str) -> ModuleType:
    """A module from the baseline's folder, where they import each other."""
    assert setup.baseline
    if (folder := str(setup.baseline.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    return importlib.import_module(name)


def _questions(
    setup: Setup, title: str, *, proven: bool | None
) -> Iterator[tuple[Row, list[Any], Graph, dict[str, Any]]]:
    """Each row of the suite with its edges, their graph and its options."""
    assert setup.data
    suite = json.loads((setup.data / "answers" / "tender_suite.json").read_text())
    for row in progress([row for row in suite if proven in (None, row["proven"])], title):
        edges, fields = _tool(setup, "tenders").question(row)
        price = 4 if row["link_prices"] else None
        yield (
            row,
            edges,
            mlclique.read(edges, source=1, target=2, label=3, link_price=price),
            fields,
        )


def _quotas(name: str, graph: Graph) -> list[Any]:
    """At least two sites in the west and two in the east, and at most five between them."""
    sites, _, seed = map(int, name.split()[1:])
    draw = random.Random(seed).random
    strips: list[list[str]] = [[], [], []]
    for site, (east, _) in enumerate((draw(), draw()) for _ in range(sites)):
        if f"s{site}" in graph.nodes:
            strips[int(3 * east)].append(f"s{site}")
    limits = {"min": 2}, {"max": 5}, {"min": 2}
    return [{"nodes": nodes, **limit} for nodes, limit in zip(strips, limits, strict=True)]


def _figures(result: Result, row: Row) -> Row:
    return {name: getattr(result, name) for name in row["answer"]}


def _words(row: Row) -> str:
    asked = [f"{name}={value}" for name, value in row["ask"].items() if name != "minimize"]
    return f"`{row['graph']}`, `{', '.join(asked)}`{' with fees' if row['fees'] else ''}"


def plan_outcome(result: Result) -> str:
    """The time of the proof, or the bounds on the first goal that is open."""
    if result.stop_reason != "time_limit":
        return duration(seconds(result))
    in_order = ("weight", "size", "bill", "cost", "link_total")
    bounds = ((goal.replace("_", " "), getattr(result.bounds, goal)) for goal in in_order)
    goal, ends = next((goal, ends) for goal, ends in bounds if ends and ends.lower != ends.upper)
    return f"open: {goal} {ends.lower:,} to {ends.upper:,}"
