"""How fast a large graph is read, beside the standard library's bare parsers.

    python -m benchmarks.reading [--edges N] [--only where]
    python -m benchmarks.reading --against OTHER/bin/python
    python -m benchmarks.reading --parts

Both sides start from the same bytes, run with the collector off, and take turns. `--against`
compares plain rows with another installed version, and `--parts` reads ever more files as one.
"""

import argparse
import csv
import gc
import io
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mlclique.formats import read_files, read_graph
from mlclique.limits import Limits
from mlclique.options import ReadOptions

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


class Case(NamedTuple):
    """A file, the bare parser for it, the edges that it should give, and any conditions."""

    name: str
    data: bytes
    bare: Parser
    edges: Edges
    where: list[str] | None = None


def cases(numbers: Edges) -> Iterator[Case]:
    names = [(f"site{a}", f"site{b}", f"carrier{label}") for a, b, label in numbers]
    for kind, edges in (("numbers", numbers), ("names", names)):
        rows = "".join(f"{a},{b},{label}\n" for a, b, label in edges)
        yield Case(f"CSV, {kind}", f"source,target,label\n{rows}".encode(), csv_pass, edges)
        yield Case(f"JSON lists, {kind}", json.dumps({"edges": edges}).encode(), json.loads, edges)
        objects = [{"source": a, "target": b, "label": label} for a, b, label in edges]
        data = json.dumps({"edges": objects}).encode()
        yield Case(f"JSON objects, {kind}", data, json.loads, edges)
    rows = "".join(f'"{a}";"{b}";"{label}";1,5\r\n' for a, b, label in names)
    data = f"from;to;carrier;weight\r\n{rows}".encode("utf-8-sig")
    yield Case("CSV, quoted names, CRLF", data, partial(csv_pass, delimiter=";"), names)
    yield from filtered_cases(names)


def filtered_cases(edges: Edges) -> Iterator[Case]:
    """Quotes with a state, a latency, and a price that is different in nearly every row."""
    random = np.random.default_rng(2)
    states = random.choice(["active", "planned"], len(edges), p=[0.9, 0.1]).tolist()
    latencies = random.integers(1, 60, len(edges)).tolist()
    cents = random.integers(10**7, size=len(edges)).tolist()
    quotes = list(zip(edges, states, latencies, cents, strict=True))

    rows = "".join(f"{a},{b},{label},{ms}\n" for (a, b, label), _, ms, _ in quotes)
    data = f"from,to,carrier,latency_ms\n{rows}".encode()
    kept = [edge for edge, _, ms, _ in quotes if ms <= 30]
    yield Case("CSV, `where` on a latency", data, csv_pass, kept, ["latency_ms <= 30"])

    rows = "".join(
        f"{a},{b},{label},{state},{ms},{price / 100:.2f}\n"
        for (a, b, label), state, ms, price in quotes
    )
    data = f"from,to,carrier,status,latency_ms,price\n{rows}".encode()
    kept = [edge for edge, state, _, price in quotes if state == "active" and price < 5 * 10**6]
    conditions = ["status = active", "price < 50000"]
    yield Case("CSV, `where` on a state and a price", data, csv_pass, kept, conditions)


def seconds(parse: Parser, data: bytes) -> float:
    started = time.perf_counter()
    kept = parse(data)
    elapsed = time.perf_counter() - started
    del kept  # Freeing it is not counted.
    return elapsed


_TIMED_READ = """
import sys, time, mlclique
mlclique.read([(1, 2, 3)])
started = time.process_time()
mlclique.read(sys.argv[1])
print(time.process_time() - started)
"""


def compare_versions(python: str, edges: Edges, repeats: int) -> None:
    """Print the processor time for plain rows, here and in the other interpreter's mlclique."""
    print("| input | other version, s | this one, s | ratio |\n|---|--:|--:|--:|")
    for case in cases(edges):
        if case.name not in ("CSV, numbers", "CSV, names"):
            continue
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "edges.csv")).write_bytes(case.data)
            commands = [
                [each, "-P", "-c", _TIMED_READ, str(path)] for each in (python, sys.executable)
            ]
            turns = [[float(subprocess.check_output(c)) for c in commands] for _ in range(repeats)]
        theirs, ours = map(min, zip(*turns, strict=True))
        print(f"| {case.name} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.2f} |")


def scale_parts(repeats: int) -> None:
    """Print the time for 10, 100 and 1,000 files of 500 rows each."""
    print("| parts | s | ms a part |\n|--:|--:|--:|")
    for count in (10, 100, 1000):
        rows = [f"site{a},site{b}\n" for a, b, _ in random_edges(500 * count, 2000)]
        texts = ["from,to\n" + "".join(rows[part::count]) for part in range(count)]
        files = [(f"carrier{part}.csv", text.encode()) for part, text in enumerate(texts)]
        times = []
        for _ in range(repeats):
            started = time.process_time()
            if read_files(files, ReadOptions(), Limits()).label_count != count:
                raise SystemExit("The parts were misread.")
            times.append(time.process_time() - started)
        print(f"| {count:,} | {min(times):.2f} | {1000 * min(times) / count:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the readers beside the bare parsers.")
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--nodes", type=int, default=200_000)
    parser.add_argument("--repeats", type=int, default=3, help="The best time counts.")
    parser.add_argument("--only", default="", help="Time the inputs whose names hold this text.")
    parser.add_argument("--against", metavar="PYTHON", help="That of another mlclique.")
    parser.add_argument("--parts", action="store_true", help="Time ever more files as parts.")
    arguments = parser.parse_args()
    if arguments.parts:
        scale_parts(arguments.repeats)
        return
    edges = random_edges(arguments.edges, arguments.nodes)
    if arguments.against:
        compare_versions(arguments.against, edges, arguments.repeats)
        return
    gc.disable()
    print("| input | MB | bare parser, s | mlclique, s | ratio |\n|---|--:|--:|--:|--:|")
    for name, data, bare, expected, where in cases(edges):
        if arguments.only not in name:
            continue
        read = partial(read_graph, options=ReadOptions(where=where))
        distinct = {(min(a, b), max(a, b), label) for a, b, label in expected if a != b}
        if read(data).edge_count != len(distinct):
            raise SystemExit(f"{name} was misread.")
        turns = [(seconds(bare, data), seconds(read, data)) for _ in range(arguments.repeats)]
        theirs, ours = map(min, zip(*turns, strict=True))
        print(
            f"| {name} | {len(data) / 1e6:.0f} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.1f} |"
        )


if __name__ == "__main__":
    main()
