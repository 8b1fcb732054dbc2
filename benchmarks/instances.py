"""The benchmark rows: from the reference data where it is present, else made here."""

import csv
import functools
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from mlclique.graph import Graph
from mlclique.options import SolveOptions
from mlclique.result import Result
from mlclique.solver import solve_graph

from .graphs import Ends, labelled_as_parasols, read_dimacs

Answer = tuple[int, float]

OWN_DATA = Path(__file__).parent
"""Holds `answers/`: the DIMACS rows, and the reference rows whose graphs can be made here."""


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    nodes: int
    ends: Ends
    labels: int
    budget: int
    seed: int
    known: Answer | None = None
    proven: bool = True

    def graph(self) -> Graph:
        return labelled_as_parasols(self.nodes, self.ends, self.labels, self.seed)

    def solve(self, **options: Any) -> Result:
        options = {"budget": self.budget, "threads": 1, "time_limit": 600, **options}
        result = solve_graph(self.graph(), SolveOptions(**options))
        if self.known and self.proven:
            check(result, self.known, f"{self.name} {self.labels} {self.budget} {self.seed}")
        return result


def check(result: Result, optimum: Answer, name: str) -> None:
    """Ends the benchmark unless the result's bounds hold the optimum."""
    size, cost = optimum
    bounds = result.bounds
    if not bounds.size.lower <= size <= bounds.size.upper or (
        result.size == size and not bounds.cost.lower <= cost <= bounds.cost.upper
    ):
        raise SystemExit(f"Wrong answer on {name}: {bounds}, but the optimum is {optimum}.")


def seconds(result: Result) -> float:
    return result.timing.prepare + result.timing.solve


def answers(data: Path, name: str) -> list[dict[str, str]]:
    with (data / "answers" / name).open(newline="") as file:
        return list(csv.DictReader(file))


def suite(data: Path, name: str) -> list[Instance]:
    read = functools.cache(lambda graph: read_dimacs(data / "dimacs" / f"{graph}.clq"))
    return instances_of(answers(data, name), read)


def instances_of(
    rows: list[dict[str, str]], graph_of: Callable[[str], tuple[int, Ends]]
) -> list[Instance]:
    return [
        Instance(
            row["graph"],
            *graph_of(row["graph"]),
            int(row["labels"]),
            int(row["budget"]),
            int(row["seed"]),
            (int(row["size"]), int(row["cost"])),
            row.get("proven", "true") == "true",
        )
        for row in rows
    ]


def made_suite() -> list[Instance]:
    """Five of the paper's seven graphs follow from their definitions, so any clone has them."""
    codes = {
        "johnson8-2-4": _code(8, 4, weight=2),
        "hamming6-4": _code(6, 4),
        "hamming6-2": _code(6, 2),
        "johnson8-4-4": _code(8, 4, weight=4),
        "johnson16-2-4": _code(16, 4, weight=2),
    }
    return instances_of(answers(OWN_DATA, "paper_suite.csv"), codes.__getitem__)


def _code(length: int, distance: int, weight: int | None = None) -> tuple[int, Ends]:
    """Binary words, linked where they differ in at least `distance` places."""
    words = [word for word in range(2**length) if weight in (None, word.bit_count())]
    pairs = combinations(range(len(words)), 2)
    ends = np.array([(a, b) for a, b in pairs if (words[a] ^ words[b]).bit_count() >= distance])
    return len(words), (ends[:, 0], ends[:, 1])
