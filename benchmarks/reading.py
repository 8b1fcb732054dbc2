"""How fast a large graph is read, beside the standard library's bare parsers.

    python -m benchmarks.reading [--edges N]

Both sides start from the same bytes, run with the collector off, and take turns.
"""

import argparse
import csv
import gc
import io
import json
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mlclique.formats import read_graph

Edges = list[tuple[Any, Any, Any]]
Parser = Callable[[bytes], object]


def random_edges(count: int, nodes: int) -> Edges:
    """Ends and 1,000 labels drawn evenly, in no order: the worst case for a cache."""
    random = np.random.default_rng(1)
    ends = random.integers(nodes, size=(2, count)).tolist()
    return list(zip(*ends, random.integers(1000, size=count).tolist(), strict=True))


def csv_pass(data: bytes, delimiter: str = ",") -> None:
    """It keeps no row."""
    file = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    for _ in csv.reader(file, delimiter=delimiter):
        pass


def cases(numbers: Edges) -> Iterator[tuple[str, bytes, Parser]]:
    names = [(f"site{a}", f"site{b}", f"carrier{label}") for a, b, label in numbers]
    for kind, edges in (("numbers", numbers), ("names", names)):
        rows = "".join(f"{a},{b},{label}\n" for a, b, label in edges)
        yield f"CSV, {kind}", f"source,target,label\n{rows}".encode(), csv_pass
        yield f"JSON lists, {kind}", json.dumps({"edges": edges}).encode(), json.loads
        objects = [{"source": a, "target": b, "label": label} for a, b, label in edges]
        yield f"JSON objects, {kind}", json.dumps({"edges": objects}).encode(), json.loads
    rows = "".join(f'"{a}";"{b}";"{label}";1,5\r\n' for a, b, label in names)
    data = f"from;to;carrier;weight\r\n{rows}".encode("utf-8-sig")
    yield "CSV, quoted names, CRLF", data, lambda data: csv_pass(data, ";")


def seconds(parse: Parser, data: bytes) -> float:
    started = time.perf_counter()
    kept = parse(data)
    elapsed = time.perf_counter() - started
    del kept  # Freeing it is not counted.
    return elapsed


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the readers beside the bare parsers.")
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--nodes", type=int, default=200_000)
    parser.add_argument("--repeats", type=int, default=3, help="The best time counts.")
    arguments = parser.parse_args()
    edges = random_edges(arguments.edges, arguments.nodes)
    distinct = len({(min(a, b), max(a, b), label) for a, b, label in edges if a != b})
    gc.disable()
    print("| input | MB | bare parser, s | mlclique, s | ratio |\n|---|--:|--:|--:|--:|")
    for name, data, bare in cases(edges):
        if read_graph(data).edge_count != distinct:
            raise SystemExit(f"{name} was misread.")
        turns = [(seconds(bare, data), seconds(read_graph, data)) for _ in range(arguments.repeats)]
        theirs, ours = map(min, zip(*turns, strict=True))
        print(
            f"| {name} | {len(data) / 1e6:.0f} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.1f} |"
        )


if __name__ == "__main__":
    main()
