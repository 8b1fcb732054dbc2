"""The search on graphs with several labels on a pair, beside a baseline that branches on labels."""

import functools
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mlclique
from mlclique.graph import Graph
from mlclique.result import Result

from .carriers import carriers
from .instances import Answer, answers, check, seconds
from .tables import Setup, duration, progress, table, times

_REPEATS = 3
_LONG = 0.2
"""Seconds. A second thread is judged on the questions that take one thread longer."""


@dataclass(frozen=True)
class Question:
    name: str
    graph: Graph
    options: dict[str, Any]
    optimum: Answer | None = None

    def solve(self, **more: Any) -> Result:
        result = mlclique.solve(self.graph, **{"threads": 1, **self.options, **more})
        if self.optimum:
            check(result, self.optimum, self.name)
        return result

    def time_to_prove(self, **more: Any) -> float:
        if not (result := self.solve(**more)).optimal:
            raise SystemExit(f"{self.name} was not proven.")
        return seconds(result)


@functools.cache
def _graph(data: Path, name: str) -> tuple[Graph, dict[str, int]]:
    if name.startswith("carriers"):
        return carriers(*map(int, name.split()[1:]))
    return mlclique.read(data / "real" / name, source=2, target=3, label=1), {}


def suite(data: Path) -> list[Question]:
    """The questions of `multiplex_suite.csv`, with their optima."""
    questions = []
    for row in answers(data, "multiplex_suite.csv"):
        graph, fees = _graph(data, row["graph"])
        options = {"budget": int(row["budget"]), "parallel_edges": row["parallel_edges"]}
        if row["priced"] == "true":
            options["label_costs"] = fees
        questions.append(
            Question(row["graph"], graph, options, (int(row["size"]), int(row["cost"])))
        )
    return questions


def _time_baseline(solve: Callable[..., tuple[int, int, bool, float]], question: Question) -> float:
    graph, options = question.graph, question.options
    labels = [graph.labels[label] for label in graph.label_ids]
    rows = list(zip(graph.sources.tolist(), graph.targets.tolist(), labels, strict=True))
    size, cost, proven, taken = solve(
        rows, options["budget"], options["parallel_edges"], options.get("label_costs")
    )
    if not proven or (size, cost) != question.optimum:
        raise SystemExit(f"The baseline disagrees with the known optimum of {question.name}.")
    return taken


@dataclass(frozen=True)
class _Times:
    question: Question
    baseline: float
    one_thread: float
    two_threads: float


def multiplex(setup: Setup) -> str | None:
    if not (setup.data and setup.baseline):
        return None
    baseline = runpy.run_path(str(setup.baseline))["solve"]
    rows = []
    for question in progress(suite(setup.data), "multiplex graphs"):
        repeats = [
            (
                _time_baseline(baseline, question),
                question.time_to_prove(),
                question.time_to_prove(threads=2),
            )
            for _ in range(_REPEATS)
        ]
        rows.append(_Times(question, *map(min, zip(*repeats, strict=True))))
    names = dict.fromkeys(row.question.name for row in rows)
    lines = [_line(name, [row for row in rows if row.question.name == name]) for name in names]
    header = ["graph", "questions", "baseline", "one thread", "speed", "two threads"]
    notes = [_slowest_note(rows), _threads_note(rows), _early_note(rows), *_further_notes()]
    return (
        table(header, [*lines, _line("**all**", rows)])
        + "\n"
        + "".join(f"- {note}\n" for note in notes)
    )


def _line(name: str, rows: list[_Times]) -> list[object]:
    theirs, ours = sum(row.baseline for row in rows), sum(row.one_thread for row in rows)
    two = sum(row.two_threads for row in rows)
    return [name, len(rows), duration(theirs), duration(ours), times(theirs / ours), duration(two)]


def _slowest_note(rows: list[_Times]) -> str:
    excess = max(row.one_thread - 2 * row.baseline for row in rows)
    return f"No question takes longer than twice the baseline's time plus {duration(excess)}."


def _threads_note(rows: list[_Times]) -> str:
    long = [row for row in rows if row.one_thread > _LONG] or rows
    gain = sum(row.one_thread for row in long) / sum(row.two_threads for row in long)
    return f"On the longest questions, two threads give {times(gain)}."


def _early_note(rows: list[_Times]) -> str:
    found = 0
    for row in rows:
        result = row.question.solve(time_limit=max(0.1, row.baseline / 10))
        found += row.question.optimum is not None and result.size == row.question.optimum[0]
    return (
        "Stopped at a tenth of the baseline's time, or at 100 ms if that is more, the search has "
        f"the optimal size on {found} of the {len(rows)}."
    )


def _further_notes() -> list[str]:
    graph, _ = carriers(200, 25, 1)
    stalls = [
        Question("carriers 200 25 1", graph, {"budget": budget}, (size, budget)).time_to_prove()
        for budget, size in [(2, 82), (3, 94), (5, 116)]
    ]
    graph, fees = carriers(80, 20, 1)
    priced = Question("carriers 80 20 1", graph, {"label_costs": fees})
    sweep = priced.solve(budget=sum(fees.values()), sweep=True)
    if not (sweep.frontier and sweep.frontier_complete):
        raise SystemExit("The sweep is not complete.")
    separate = sum(priced.time_to_prove(budget=point.cost) for point in sweep.frontier)
    return [
        "On `carriers 200 25 1` without fees the baseline stalls. Budgets of 2, 3 and 5 are proven "
        f"in {', '.join(map(duration, stalls[:2]))} and {duration(stalls[2])}.",
        f"A sweep of `carriers 80 20 1`, up to the sum of its fees, proves all "
        f"{len(sweep.frontier)} points in {duration(seconds(sweep))}. "
        f"Solved one by one they take {duration(separate)}.",
    ]
