"""This checkout beside an earlier release, to see that a change has lost nothing."""

import pickle
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from mlclique.graph import Graph

from .carriers import carriers
from .graphs import planted_sparse, random_labelled
from .instances import Answer, answers, suite
from .planner import GRAPHS, QUESTIONS
from .real_graphs import FLIGHTS, graph_of_row
from .shapes import LIMIT, SHAPES
from .tables import Setup, duration, progress, table, times

Work = list[tuple[Graph, dict[str, Any]]]


class _Solver:
    """A process of one installation. Each kind of work gets a new one, for its peak of memory."""

    def __init__(self, python: Path) -> None:
        command = [str(python), "-P", str(Path(__file__).with_name("solve_loop.py"))]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.peak = 0

    def solve(self, graph: Graph, options: dict[str, Any]) -> tuple[Answer | None, float]:
        assert self.process.stdin
        assert self.process.stdout
        arrays = graph.nodes, graph.labels, graph.sources, graph.targets, graph.label_ids
        pickle.dump((arrays, graph.link_prices, options), self.process.stdin)
        self.process.stdin.flush()
        answer, taken, self.peak = pickle.load(self.process.stdout)
        return answer, taken


def earlier(setup: Setup) -> str | None:
    if not (setup.data and setup.earlier):
        return None
    header = ["work", "questions", "earlier", "now", "speed", "geometric mean", "peak memory"]
    return table(header, [_compare(*each, setup.earlier) for each in _kinds_of_work(setup.data)])


def _kinds_of_work(data: Path) -> Iterable[tuple[str, Work, int]]:
    """Each with its name, and how often it is repeated. The best time counts."""
    real = [
        (
            row["file"],
            graph_of_row(data, row),
            {"budget": int(row["budget"]), "parallel_edges": row["parallel_edges"]},
        )
        for row in answers(data, "real.csv")
    ]
    yield "real graphs", [(graph, options) for _, graph, options in real], 3
    yield (
        "the flights alone",
        [(graph, options) for file, graph, options in real if file == FLIGHTS],
        3,
    )
    paper = [(each.graph(), {"budget": each.budget}) for each in suite(data, "paper_suite.csv")]
    yield "the paper's suite", paper, 1
    planted = planted_sparse(1_000_000)
    yield "a million edges", [(planted.graph, {"budget": planted.budget})], 3
    priced_or_parallel = [
        (random_labelled(*size, 1, **drawing), {"engine": "search", "time_limit": LIMIT, **options})
        for _, size, drawing, options in SHAPES
        if "per_pair" in drawing or "label_costs" in options
    ]
    yield "other kinds, with prices or several labels", priced_or_parallel, 1
    quotes = [
        (carriers(*size, 1, link_prices=priced)[0], {"time_limit": LIMIT, **options})
        for _, priced, options in QUESTIONS
        for size in GRAPHS
    ]
    yield "a planner's questions", quotes, 1
    ties = [(graph, options | {"alternatives": 10}) for _, graph, options in real]
    yield "ten alternatives on the real graphs", ties, 1
    ties = [
        (graph, options | {"alternatives": 10, "time_limit": LIMIT}) for graph, options in paper
    ]
    yield "ten alternatives on the paper's graphs", ties[::9], 1


def _compare(name: str, work: Work, repeats: int, python: Path) -> list[object]:
    old, new = _Solver(python), _Solver(Path(sys.executable))
    rows = []
    with old.process, new.process:
        for graph, options in progress(work, name):
            runs = [(old.solve(graph, options), new.solve(graph, options)) for _ in range(repeats)]
            if len({answer for pair in runs for answer, _ in pair} - {None}) > 1:
                raise SystemExit(f"The two disagree on {name}, with {options}.")
            rows.append([min(taken for _, taken in side) for side in zip(*runs, strict=True)])
    before, now = map(sum, zip(*rows, strict=True))
    mean = geometric_mean(one / other for one, other in rows)
    memory = f"{old.peak >> 10} → {new.peak >> 10} MiB"
    return [
        name,
        len(work),
        duration(before),
        duration(now),
        times(before / now),
        times(mean),
        memory,
    ]
