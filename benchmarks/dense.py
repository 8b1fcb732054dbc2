"""Large dense networks: a thousand labels, a thousand sites and more, and very dense leaves."""

import functools
import lzma
import random
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import mlclique
from mlclique.graph import Graph
from mlclique.result import Result

from .carriers import carriers
from .graphs import labelled_as_parasols, read_dimacs
from .instances import answers, check, seconds
from .tables import Setup, duration, progress, table, times
from .tenders import plan_outcome

_LIMIT, _PLAN_LIMIT = 10, 20
_SEEDS = (1, 2, 3)
_PEAK_MEMORY = """
import re, sys, mlclique
mlclique.solve(mlclique.read(sys.argv[1]), 2, threads=1)
print(re.findall(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[0])
"""


def _outcome(result: Result) -> str:
    if result.optimal:
        return f"{result.size} in {duration(seconds(result))}"
    if result.size == result.bounds.size.upper:
        return f"{result.size}, cost open"
    return f"open: {result.size} to {result.bounds.size.upper}"


def _keeping(graph: Graph, kept: NDArray[np.bool_]) -> Graph:
    columns = graph.sources[kept], graph.targets[kept], graph.label_ids[kept]
    return Graph.build(graph.nodes, graph.labels, *columns)


@functools.cache
def _decagon_rows(data: Path) -> NDArray[np.int32]:
    with lzma.open(data / "real" / "decagon.csv.xz", "rt") as file:
        return np.loadtxt(file, np.int32, delimiter=",", skiprows=1)


def _decagon(data: Path, labels: int) -> Graph:
    rows = _decagon_rows(data)
    sources, targets, label_ids = rows[rows[:, 2] < labels].T
    return Graph.build(range(rows[:, :2].max() + 1), range(labels), sources, targets, label_ids)


def decagon(setup: Setup) -> str | None:
    """Each known optimum, beside the baseline that tries every set of labels on the whole graph."""
    if not (setup.data and setup.baseline):
        return None
    baseline, rows = runpy.run_path(str(setup.baseline))["solve"], []
    known = answers(setup.data, "decagon.csv")
    all_labels = max(int(row["labels"]) for row in known)
    for row in progress(known, "Decagon"):
        labels, budget, size, cost = (int(row[key]) for key in ("labels", "budget", "size", "cost"))
        result = mlclique.solve(_decagon(setup.data, labels), budget, threads=1, time_limit=60)
        check(result, (size, cost), f"Decagon with {labels} labels")
        compared = ["", ""]
        if labels == all_labels:
            *_, taken = baseline(_decagon_rows(setup.data).tolist(), budget, every_set=True)
            compared = [duration(taken), times(taken / seconds(result))]
        rows.append([f"{labels:,}", budget, _outcome(result), *compared])
    text = table(["labels", "budget", "search", "every set", "speed"], rows)
    return text + f"\nReading it and solving a budget of 2 peak at {_peak(setup.data)} MiB.\n"


def _peak(data: Path) -> int:
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        file.write(lzma.decompress((data / "real" / "decagon.csv.xz").read_bytes()))
        file.flush()
        return int(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY, file.name])) >> 10


def decagon_three(setup: Setup) -> str | None:
    """The one row that may take ten minutes."""
    if not setup.data:
        return None
    graph = _decagon(setup.data, _decagon_rows(setup.data)[:, 2].max() + 1)
    result = mlclique.solve(graph, 3, threads=2, time_limit=600)
    return f"All of Decagon with a budget of 3, on two threads: {_outcome(result)}.\n"


def cliff(_: Setup) -> str:
    """`carriers 1100 30 SEED` with a budget of 3, beside its first 1,000 sites."""
    rows = []
    for seed in progress(range(1, 9), "1,000 and 1,100 sites"):
        graph, _fees = carriers(1100, 30, seed)
        part = _keeping(graph, graph.targets < 1000)
        first = mlclique.solve(part, 3, threads=1, time_limit=_LIMIT)
        cells = ["", ""]
        if first.optimal:
            whole = mlclique.solve(graph, 3, threads=1, time_limit=max(_LIMIT, 4 * seconds(first)))
            ratio = times(seconds(whole) / seconds(first))
            cells = [_outcome(whole), ratio if whole.optimal else f"over {ratio}"]
        rows.append([seed, _outcome(first), *cells])
    return table(["seed", "1,000 sites", "1,100 sites", "time"], rows)


def sites(_: Setup) -> str:
    return _over_seeds([(1000, 30), (1500, 30)])


def edge(_: Setup) -> str:
    return _over_seeds([(600, 30), (200, 60), (300, 100)])


def _over_seeds(sizes: Sequence[tuple[int, int]]) -> str:
    """Carrier graphs on one thread. An open row is checked against what its own labels hold."""
    rows, missed = [], 0
    for size, seed in progress([(size, seed) for size in sizes for seed in _SEEDS], "carriers"):
        graph, _fees = carriers(*size, seed)
        results = [mlclique.solve(graph, budget, threads=1, time_limit=_LIMIT) for budget in (3, 8)]
        missed += sum(not each.optimal and each.size < _held(graph, each) for each in results)
        rows.append([*size, seed, f"{graph.edge_count:,}", *map(_outcome, results)])
    text = table(["sites", "carriers", "seed", "quotes", "budget 3", "budget 8"], rows)
    if not missed:
        return text + "\nIn no open cell does a search of its labels alone find a larger clique.\n"
    return text + f"\nOpen cells where a search of the labels alone finds more: {missed}.\n"


def _held(graph: Graph, result: Result) -> int:
    """The largest clique that a second, on the result's labels taken as one, finds from nothing."""
    kept = np.isin(graph.label_ids, [graph.labels.index(label) for label in result.labels])
    sources, targets = graph.sources[kept], graph.targets[kept]
    plain = Graph.build(graph.nodes, [0], sources, targets, np.zeros_like(sources))
    return mlclique.solve(plain, 1, threads=1, time_limit=1).size


def dense_plans(setup: Setup) -> str:
    """Large dense networks with weights from 1 to 100, and with link prices."""
    rows = []
    for count, seed in progress([(n, seed) for n in (400, 1100) for seed in _SEEDS], "dense plans"):
        graph, _fees = carriers(count, 30, seed, link_prices=True)
        unpriced = _keeping(graph, graph.sources >= 0)
        results = [
            mlclique.solve(unpriced, 3, threads=1, time_limit=_PLAN_LIMIT),
            mlclique.solve(unpriced, 3, **_weighted(graph)),
            mlclique.solve(graph, 3, threads=1, time_limit=_PLAN_LIMIT),
        ]
        rows.append([f"`carriers {count} 30 {seed}`", 3, *map(plan_outcome, results)])
    if setup.data:
        graph = _decagon(setup.data, _decagon_rows(setup.data)[:, 2].max() + 1)
        for budget in (1, 2):
            result = mlclique.solve(graph, budget, **_weighted(graph))
            rows.append(["Decagon", budget, "", plan_outcome(result), ""])
    return table(["graph", "budget", "size", "weight", "link total"], rows)


def _weighted(graph: Graph) -> dict[str, Any]:
    draw = random.Random(1).randint
    weights = {node: draw(1, 100) for node in graph.nodes}
    return {"node_weights": weights, "threads": 1, "time_limit": _PLAN_LIMIT}


def structured(setup: Setup) -> str:
    """Graphs whose structure defeats the plain bounds."""
    ones, others = np.triu_indices(100, 1)
    stars = Graph.build(range(100), range(100), ones, others, others)
    cases = [("100 nodes, all linked, with the label max(u, v)", stars, 10, (11, 10))]
    if setup.dimacs:
        ends = read_dimacs(setup.dimacs / "gen400_p0.9_55.clq")
        cases.append(("gen400_p0.9_55, one label", labelled_as_parasols(*ends, 1, 1), 1, (55, 1)))
    rows = []
    for name, graph, budget, optimum in cases:
        result = mlclique.solve(graph, budget, threads=1, time_limit=_LIMIT)
        check(result, optimum, name)
        rows.append([name, budget, _outcome(result)])
    return table(["graph", "budget", "search"], rows)
