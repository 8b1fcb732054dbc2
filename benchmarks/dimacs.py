"""The search beside parasols on every DIMACS row that parasols proves in 20 s."""

import functools
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from .graphs import read_dimacs
from .instances import OWN_DATA, Instance, answers, instances_of, seconds
from .peer import run_peer
from .tables import Setup, duration, progress, table, times

_TIMED_FROM = 0.05
_TRIES = 3
_CLEAR_LEAD = 1.5
"""A row of over a second is run only once if the search is that many times as fast."""


@dataclass(frozen=True)
class _Row:
    instance: Instance
    ours: float
    peer: float

    @property
    def is_lost(self) -> bool:
        return self.ours > 1.1 * self.peer + 0.01

    def __str__(self) -> str:
        each = self.instance
        name = f"{each.name} with {each.labels} labels and a budget of {each.budget}"
        name = name if each.labels > 1 else f"{each.name} with one label"
        return f"{name} ({duration(self.ours)} against {duration(self.peer)})"


def dimacs(setup: Setup) -> str | None:
    folder, peer = setup.dimacs, setup.peer
    if not (folder and peer):
        return None
    read = functools.cache(lambda graph: read_dimacs(folder / f"{graph}.clq"))
    instances = instances_of(answers(OWN_DATA, "dimacs_suite.csv"), read)
    rows = [_measure(instance, peer) for instance in progress(instances, "DIMACS rows")]
    kinds = {
        "one": [row for row in rows if row.instance.labels == 1],
        "the paper's recipe": [row for row in rows if row.instance.labels > 1],
    }
    header = ["labels", "rows", "parasols", "search", "speed", "geometric mean", "least", "lost"]
    text = table(header, ([name, *_summary(kind)] for name, kind in kinds.items()))
    lost = [row for row in rows if row.is_lost]
    if lost:
        return text + f"\nLost: {'; '.join(map(str, lost))}.\n"
    closest = max(rows, key=lambda row: row.ours / (1.1 * row.peer + 0.01))
    return text + f"\nThe closest row is {closest}.\n"


def _measure(instance: Instance, binary: Path) -> _Row:
    ours = peer = float("inf")
    for _ in range(_TRIES):
        peer = min(peer, run_peer(binary, instance).seconds)
        result = instance.solve()
        if not result.optimal:
            raise SystemExit(f"{instance.name} was not proven.")
        ours = min(ours, seconds(result))
        if peer > max(1, _CLEAR_LEAD * ours):
            break
    return _Row(instance, ours, peer)


def _summary(rows: list[_Row]) -> list[object]:
    ours, peer = sum(row.ours for row in rows), sum(row.peer for row in rows)
    speeds = [row.peer / row.ours for row in rows if row.peer >= _TIMED_FROM]
    return [
        len(rows),
        duration(peer),
        duration(ours),
        times(peer / ours),
        times(geometric_mean(speeds)),
        times(min(speeds)),
        sum(row.is_lost for row in rows),
    ]
