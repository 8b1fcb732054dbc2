"""What it costs to save a proof, and to stop it and go on."""

import time
from typing import Any

from mlclique.graph import Graph
from mlclique.options import SolveOptions
from mlclique.solver import solve_graph
from mlclique.solver.stages.saving import Saver

from .carriers import carriers
from .graphs import random_labelled
from .instances import seconds
from .tables import Setup, duration, progress, table, times

_STOPS = 5


def resuming(_: Setup) -> str:
    quotes, fees = carriers(80, 20, 1, link_prices=True)
    bill = {"minimize": "bill", "label_costs": {label: 100 * fee for label, fee in fees.items()}}
    questions: list[tuple[str, Graph, dict[str, Any]]] = [
        ("Size and cost", random_labelled(90, 0.9, 45, 1), {"budget": 12}),
        ("A sweep", random_labelled(80, 0.9, 45, 1), {"budget": 12, "sweep": True}),
        ("The lowest bill", quotes, {"target_size": 20, "max_labels": 4, **bill}),
    ]
    header = ["question", "one run", f"search nodes with {_STOPS} stops", "one save", "its size"]
    return table(header, [_row(*each) for each in progress(questions, "resuming")])


def _row(name: str, graph: Graph, given: dict[str, Any]) -> list[object]:
    options = SolveOptions.parse({"engine": "search", "threads": 1, "time_limit": 600, **given})
    whole = solve_graph(graph, options)
    brief = options.model_copy(update={"time_limit": seconds(whole) / (_STOPS + 2)})
    proofs: list[bytes] = []
    saves: list[float] = []
    save = Saver.save

    def timed_save(saver: Saver) -> None:
        began = time.perf_counter()
        save(saver)
        saves.append(time.perf_counter() - began)

    Saver.save = timed_save  # type: ignore[method-assign, assignment]
    try:
        for each in [brief] * _STOPS + [options]:
            result = solve_graph(
                graph, each, proof=proofs[-1] if proofs else None, on_proof=proofs.append
            )
    finally:
        Saver.save = save  # type: ignore[method-assign]
    if result.bounds != whole.bounds or not (result.search_nodes and whole.search_nodes):
        raise SystemExit(f"{name} ends differently when it is resumed.")
    ratio = times(result.search_nodes / whole.search_nodes)
    size = f"{max(map(len, proofs)) / 1000:.1f} KB"
    return [name, duration(seconds(whole)), ratio, f"{1000 * max(saves):.1f} ms", size]
