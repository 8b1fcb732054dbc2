"""The search beside parasols, and on two threads beside one."""

from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from mlclique.options import SolveOptions
from mlclique.result import Result
from mlclique.solver import solve_graph

from .instances import Instance, check, made_suite, seconds, suite
from .peer import run_peer
from .tables import Setup, duration, progress, table, times

_TIMED_FROM = 0.05
_OPEN_LIMIT = 20


@dataclass(frozen=True)
class Row:
    name: str
    one: float
    two: float
    peer: float


def paper(setup: Setup) -> str:
    instances = suite(setup.data, "paper_suite.csv") if setup.data else made_suite()
    rows = [_measure(instance, setup.peer) for instance in progress(instances, "paper's rows")]
    groups = {row.name: [r for r in rows if r.name == row.name] for row in rows} | {"**all**": rows}
    text = table(
        ["graph", "rows", "parasols", "one thread", "speed", "two threads"],
        ([name, len(group), *_totals(group)] for name, group in groups.items()),
    )
    if timed := [row.peer / row.one for row in rows if row.peer >= _TIMED_FROM]:
        text += (
            f"\n- On the {len(timed)} rows where parasols needs 50 ms or more, the geometric mean "
            f"is {times(geometric_mean(timed))} and the least is {times(min(timed))}."
        )
        _plot(rows, setup.plot)
    for words, chosen in [
        ("over a second", [row for row in rows if row.one > 1]),
        ("under 10 ms", [row for row in rows if row.one < 0.01]),
    ]:
        if chosen:
            gain = sum(row.one for row in chosen) / sum(row.two for row in chosen)
            text += f"\n- Where one thread takes {words}, two give {times(gain)}."
    return text + "\n"


def _measure(instance: Instance, binary: Path | None) -> Row:
    peer = run_peer(binary, instance) if binary else None
    one, two = instance.solve(), instance.solve(threads=2)
    for result in (one, two):
        check(result, peer.answer if peer else (one.size, one.cost), instance.name)
        if not result.optimal:
            raise SystemExit(f"{instance.name} was not proven.")
    return Row(instance.name, seconds(one), seconds(two), peer.seconds if peer else 0)


def _totals(rows: list[Row]) -> list[str]:
    one, two, peer = (sum(getattr(row, side) for row in rows) for side in ("one", "two", "peer"))
    return [
        duration(peer) if peer else "–",
        duration(one),
        times(peer / one) if peer else "–",
        duration(two),
    ]


def _plot(rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes = figure.subplots()
    for factor, words in ((1, "as fast"), (10, "10 times as fast")):
        axes.plot([factor / 1000, 100], [1 / 1000, 100 / factor], color="0.7", linewidth=1)
        axes.annotate(words, (100, 100 / factor), ha="right", va="bottom", color="0.4")
    for name, marker in zip(dict.fromkeys(row.name for row in rows), "os^Dv<>", strict=False):
        points = [(max(row.peer, 0.001), row.one) for row in rows if row.name == name]
        axes.plot(*zip(*points, strict=True), marker, label=name, markersize=4, alpha=0.8)
    axes.set(xscale="log", yscale="log", xlabel="parasols, seconds", ylabel="mlclique, seconds")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


def larger(setup: Setup) -> str | None:
    if not (setup.data and setup.peer):
        return None
    rows, ours, theirs = [], 0.0, 0.0
    for instance in progress(suite(setup.data, "larger_suite.csv"), "larger rows"):
        peer = run_peer(setup.peer, instance, 600 if instance.proven else _OPEN_LIMIT)
        told: list[Result] = []
        options = SolveOptions(budget=instance.budget, threads=1, time_limit=_OPEN_LIMIT)
        told.append(result := solve_graph(instance.graph(), options, on_progress=told.append))
        if instance.proven and instance.known:
            check(result, instance.known, instance.name)
            ours, theirs = ours + seconds(result), theirs + peer.seconds
        best = max((size, -cost) for size, cost in (peer.answer, instance.known or peer.answer))
        as_good = next((seconds(r) for r in told if (r.size, -r.cost) >= best), None)
        early = [r for r in told if seconds(r) <= 2][-1]
        rows.append(
            [
                f"{instance.name}, {instance.labels}, {instance.budget}",
                duration(peer.seconds) if instance.proven else f"open: {peer.answer}",
                duration(seconds(result))
                if result.optimal
                else f"open: {result.size, result.cost}",
                "never" if as_good is None else duration(as_good),
                " → ".join(str(r.bounds.size.upper) for r in (told[0], early, result)),
            ]
        )
    header = ["graph, labels, budget", "parasols", "search", "as good a clique after"]
    return table([*header, "size bound: first, 2 s, last"], rows) + (
        f"\nOn the rows that parasols proves: {duration(theirs)} against {duration(ours)}, "
        f"or {times(theirs / ours)}.\n"
    )
