"""Many questions, many callers and too many edges: `python -m benchmarks.crowd PART`.

With `--beside PYTHON`, the release that is installed there is measured in the same run.
"""

import argparse
import gzip
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from itertools import combinations, islice
from multiprocessing import Event, get_context
from pathlib import Path
from statistics import median, quantiles

import msgspec
import psutil

import mlclique
from tests.support.crowds import answer_on, callers
from tests.support.service import Service, call, json_body

from .graphs import planted_sparse, random_labelled
from .service import MIB, peak_memory

_crowd_has_left = Event()


@contextmanager
def _service(python: str, **settings: object) -> Iterator[Service]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder), 1, python, **settings) as service,
    ):
        yield service


def _cpu_seconds(service: Service) -> float:
    """The processor time of all the service's processes so far, with those that have ended."""
    total = 0.0
    for process in service.family():
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def what_ifs(pythons: dict[str, str], edges: int, count: int, has_hubs: bool) -> None:
    """The processor time for each question on one stored graph. Each leaves out another node.

    Hubs make a large graph much harder, so that the solve outweighs all that the service adds.
    """
    planted = planted_sparse(edges, has_hubs=has_hubs)
    upload, milliseconds, answers = json_body(planted.graph), {}, []
    linked = random.Random(1).choices(planted.graph.sources.tolist(), k=count)
    excluded = [planted.graph.nodes[node] for node in linked]
    for name, python in pythons.items():
        with _service(python) as service:
            connection = service.connect()
            question = {"graph_id": call(connection, "POST", "/v1/graphs", upload)["id"]}
            question |= {"budget": planted.budget, "threads": 1}
            before, found = _cpu_seconds(service), []
            for node in excluded:
                body = msgspec.json.encode(question | {"excluded_nodes": [node]})
                result = call(connection, "POST", "/v1/jobs?wait=60", body)["result"]
                assert result["optimal"]
                found.append((result["size"], result["cost"]))
            milliseconds[name] = (_cpu_seconds(service) - before) / count * 1000
            answers.append(found)
    assert answers[0] == answers[-1]
    mlclique.solve(planted.graph, planted.budget, threads=1)  # It loads its code.
    before = time.process_time()
    for node in excluded[:10]:
        mlclique.solve(planted.graph, planted.budget, threads=1, excluded_nodes=[node])
    milliseconds["the library alone"] = (time.process_time() - before) / len(excluded[:10]) * 1000
    figures = [f"{name} {each:.1f} ms" for name, each in milliseconds.items()]
    if "beside" in milliseconds:
        figures.append(f"ratio {milliseconds['ours'] / milliseconds['beside']:.2f}")
    print(f"{count:,} what-ifs on {edges:,} edges, processor time for each: {', '.join(figures)}")


def _poll(port: int, path: str) -> tuple[list[float], Counter[int]]:
    """In a process of its own: poll until the crowd has left. Returns milliseconds and statuses."""
    connection, times, statuses = HTTPConnection("127.0.0.1", port, timeout=90), [], Counter[int]()
    while not _crowd_has_left.wait(0.005):
        start = time.perf_counter()
        connection.request("GET", path)
        with connection.getresponse() as answer:
            answer.read()
            statuses[answer.status] += 1
        times.append((time.perf_counter() - start) * 1000)
    return times, statuses


def waiters(name: str, python: str, count: int = 5000, stalled: int = 50) -> None:
    """One caller polls, while a crowd arrives, waits for one job and is answered at its end."""
    large = json_body(random_labelled(1000, 1, 9, 1), budget=9)
    hard = json_body(random_labelled(300, 0.9, 60, 1), budget=30, threads=1, time_limit=600)
    with _service(python) as service, ProcessPoolExecutor(1, get_context("fork")) as bystander:
        solved = call(service.connect(), "POST", "/v1/jobs?wait=60&edges=false", large)["id"]
        tiny = service.submit(60, graph={"edges": [[1, 2, "x"]]}, budget=1)["id"]
        running = call(service.connect(), "POST", "/v1/jobs", hard)["id"]
        _crowd_has_left.clear()
        polls = bystander.submit(_poll, service.connect().port, f"/v1/jobs/{tiny}")
        statuses = Counter[int | str]()
        try:
            with (
                callers(service, [f"/v1/jobs/{solved}"] * stalled),
                callers(service, [f"/v1/jobs/{running}?wait=60"] * count) as waiting,
            ):
                time.sleep(10)
                while not service.http.post(f"/v1/jobs/{running}/cancel").is_success:
                    statuses["cancel refused"] += 1
                for connection in waiting:
                    try:
                        statuses[answer_on(connection)[0]] += 1
                    except (OSError, HTTPException):
                        statuses["no answer"] += 1
        finally:
            _crowd_has_left.set()
        times, polled = polls.result()
    print(
        f"{name}: {count:,} waiters beside {stalled} stalled downloads got {dict(statuses)}; polls "
        f"got {dict(polled)}, median {median(times):.1f} ms, 99th percentile "
        f"{quantiles(times, n=100, method='inclusive')[98]:.0f} ms, slowest {max(times):.0f} ms"
    )


_FORMATS: dict[str, tuple[str, Callable[[int, int], str], str]] = {
    "csv": ("source,target,label\n", "{},{},x\n".format, ""),
    "json": ('{"edges": [', '[{},{},"x"],'.format, '[1,2,"x"]]}'),
    "sif": ("", "{} x {}\n".format, ""),
    "net": ("*Vertices 5000\n*Edges\n", "{} {}\n".format, ""),
    "mpx": ("#EDGES\n", "{},{},x\n".format, ""),
    "clq": ("p edge 5000 0\n", "e {} {}\n".format, ""),
    "gml": ("graph [\n", 'edge [ source {} target {} label "x" ]\n'.format, "]"),
    "graphml": ("<graphml><graph>", '<edge source="{}" target="{}"/>'.format, "</graph></graphml>"),
    "gexf": (
        "<gexf><graph><edges>",
        '<edge source="{}" target="{}"/>'.format,
        "</edges></graph></gexf>",
    ),
}


def _file(suffix: str, edges: int) -> tuple[str, bytes]:
    head, row, tail = _FORMATS[suffix]
    pairs = islice(combinations(range(1, 5001), 2), edges)
    text = head.replace(" 0\n", f" {edges}\n") + "".join(row(*pair) for pair in pairs) + tail
    return f"graph.{suffix}.gz", gzip.compress(text.encode(), 1)


def too_many_edges(pythons: dict[str, str], limit: int) -> None:
    """What it takes to refuse ten times the limit of edges, beside reading a file at the limit."""
    files = {suffix: (_file(suffix, limit - 1), _file(suffix, 10 * limit)) for suffix in _FORMATS}
    for name, python in pythons.items():
        with _service(python, max_edges=limit) as service:

            def cost(file: tuple[str, bytes], status: int) -> tuple[float, float]:
                def upload() -> None:
                    answer = service.http.post("/v1/graphs", files={"graph": file})
                    assert answer.status_code == status, answer.text

                idle, before = peak_memory(service, lambda: time.sleep(0.1)), _cpu_seconds(service)
                peak = peak_memory(service, upload)
                time.sleep(0.1)  # Its process has been reaped.
                return _cpu_seconds(service) - before, (peak - idle) / MIB

            for suffix, (fitting, tenfold) in files.items():
                read, refused = cost(fitting, 201), cost(tenfold, 413)
                print(
                    f"{name}, {suffix}: {limit:,} edges read in {read[0]:.2f} s of processor time "
                    f"and {read[1]:.0f} MiB; ten times as many refused in {refused[0]:.2f} s and "
                    f"{refused[1]:.0f} MiB"
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["what-ifs", "waiters", "limit"])
    parser.add_argument("--beside", metavar="PYTHON", help="That of another release.")
    parser.add_argument("--edges", type=int, nargs="+", help="The graphs' sizes, or the limits.")
    parser.add_argument("--count", type=int, default=1000, help="The number of what-ifs.")
    parser.add_argument("--hubs", action="store_true", help="Give their graphs hubs.")
    arguments = parser.parse_args()
    pythons = {"ours": sys.executable} | ({"beside": arguments.beside} if arguments.beside else {})
    if arguments.part == "what-ifs":
        for edges in arguments.edges or (2000, 10**5, 10**6):
            what_ifs(pythons, edges, arguments.count, arguments.hubs)
    elif arguments.part == "waiters":
        for name, python in pythons.items():
            waiters(name, python)
    else:
        for limit in arguments.edges or (200_000,):
            too_many_edges(pythons, limit)


if __name__ == "__main__":
    main()
