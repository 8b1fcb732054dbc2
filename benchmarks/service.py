"""What the service adds to a solve: `python -m benchmarks.service [PART]`."""

import argparse
import gc
import json
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from datetime import datetime
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from typing import Any

import msgspec
import psutil
from redis import Redis
from rq import Queue
from rq.serializers import JSONSerializer

from tests.support.service import Service, call, edges_of, json_body, scratch_service

from .graphs import planted_sparse, random_labelled

MIB = 2**20
_EXAMPLE = Path(__file__).parent.parent / "examples" / "sites.csv"
_SITES = {"edges": [line.split(",") for line in _EXAMPLE.read_text().splitlines()[1:]]}


def _seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    _kept = action()  # Freeing it is not part of the time.
    return time.perf_counter() - start


def _memory(service: Service) -> int:
    """The memory of all the service's processes, the store too, with shared pages counted once."""
    total = 0
    for process in service.family():
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total


def peak_memory(service: Service, action: Callable[[], object]) -> int:
    peak, done = 0, threading.Event()
    with ThreadPoolExecutor() as pool:
        future = pool.submit(action)
        future.add_done_callback(lambda _: done.set())
        while not done.wait(0.005):
            peak = max(peak, _memory(service))
        future.result()
    return peak


def large(edges: int) -> None:
    """Time a large graph from upload to proof, beside `json.loads` of the same body."""
    planted = planted_sparse(edges)
    body = json_body(planted.graph, budget=planted.budget)
    with scratch_service() as service:

        def solve() -> float:
            start = time.perf_counter()
            job = call(service.connect(), "POST", "/v1/jobs?wait=60", body)
            seconds, result = time.perf_counter() - start, job["result"]
            assert result["optimal"]
            assert (result["size"], result["cost"]) == (planted.size, planted.cost)
            service.http.delete(f"/v1/jobs/{job['id']}")  # Else the store has the bytes already.
            return seconds

        idle = _memory(service)
        peak = peak_memory(service, solve)
        gc.disable()
        runs = [(solve(), _seconds(partial(json.loads, body))) for _ in range(5)]
        gc.enable()
    ours, bare = map(median, zip(*runs, strict=True))
    print(
        f"{edges:,} edges, {len(body) / MIB:.0f} MiB: upload to proof {ours:.2f} s, json.loads "
        f"{bare:.2f} s, ratio {ours / bare:.1f}; peak memory {peak / MIB:,.0f} MiB, "
        f"{(peak - idle) / MIB:,.0f} MiB above idle"
    )


def tiny(other_python: str | None, rounds: int = 200) -> None:
    """Time the example from submit to result, in turns with a stock RQ job on the same store.

    With `other_python`, the service that is installed there takes its turn too.
    """
    body = json.dumps({"graph": _SITES, "budget": 2}).encode()
    with scratch_service() as service, ExitStack() as stack:
        queue = Queue("bare", Redis.from_url(service.redis_url), serializer=JSONSerializer)

        def solve(connection: HTTPConnection) -> None:
            assert call(connection, "POST", "/v1/jobs?wait=60", body)["result"]["size"] == 4

        def bare() -> None:
            assert queue.enqueue("os.getpid").latest_result(timeout=4)

        actions: dict[str, Callable[[], None]] = {
            "ours": partial(solve, service.connect()),
            "a bare RQ job": bare,
        }
        if other_python:
            other = stack.enter_context(Service(service.folder / "other", python=other_python))
            actions["the other service"] = partial(solve, other.connect())
        command = ["-m", "rq.cli", "worker", "bare", "--quiet", "--serializer", "json"]
        with subprocess.Popen([sys.executable, *command, "--url", service.redis_url]) as worker:
            try:
                times: dict[str, list[float]] = {name: [] for name in actions}
                for name in [*actions] * rounds:
                    time.sleep(0.03)  # Each finds its worker idle.
                    times[name].append(_seconds(actions[name]) * 1000)
            finally:
                worker.kill()
    ours = median(times.pop("ours"))
    for name, each in times.items():
        print(
            f"tiny job {ours:.1f} ms, {name} {median(each):.1f} ms, ratio {ours / median(each):.2f}"
        )


def stops() -> None:
    """Time how late a job ends, with limits and cancels that fall into each phase of a solve."""
    moments = (0.02, 0.2, 0.5, 1, 2, 4)
    with scratch_service() as service:
        graph = {"edges": edges_of(random_labelled(600, 0.9, 60, 1))}
        stored = service.http.post("/v1/graphs", json={"graph": graph}).json()["id"]
        for engine in ("search", "cp-sat", "mip"):
            submit = partial(service.submit, graph_id=stored, budget=30, engine=engine)
            overruns, cancels = [], []
            for moment in moments:
                job = submit(60, time_limit=moment)
                assert job["stop_reason"] == "time_limit"
                start, end = (datetime.fromisoformat(job[f"{n}ed_at"]) for n in ("start", "finish"))
                overruns.append((end - start).total_seconds() - moment)
                path = f"/v1/jobs/{submit(moment)['id']}"
                cancels.append(_seconds(partial(service.http.post, f"{path}/cancel")))
                assert service.http.get(path).json()["status"] == "cancelled"
            print(
                f"{engine}: at most {max(overruns):.2f} s past the time limit, "
                f"and {max(cancels):.2f} s to cancel"
            )


def stored_bytes() -> None:
    """Measure the store's memory for each ended job, and for each edge."""
    with scratch_service() as service:
        store: Any = Redis.from_url(service.redis_url)

        def used() -> int:
            keys = [key for key in store.scan_iter("*", 1000) if b":events:" not in key]
            return sum(store.memory_usage(key, samples=0) or 0 for key in keys)

        for nodes, count in ((4, 200), (20, 200), (300, 10)):
            graph = {"edges": edges_of(random_labelled(nodes, 1, 3, 1))}
            stored = service.http.post("/v1/graphs", json={"graph": graph}).json()["id"]
            before = used()
            for _ in range(count):
                job = service.submit(60, graph_id=stored, budget=3)
                assert job["result"]["size"] == nodes
            each, spelled_out = (used() - before) / count, len(msgspec.json.encode(job))
            print(f"a job with a clique of {nodes}: {each:,.0f} bytes, as JSON {spelled_out:,}")
        before, sparse = used(), planted_sparse(10**6).graph
        call(service.connect(), "POST", "/v1/graphs", json_body(sparse))
        print(f"an edge of a large graph: {(used() - before) / sparse.edge_count:.1f} bytes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["large", "tiny", "stops", "bytes"])
    parser.add_argument("--edges", type=int, nargs="+", default=[10**5, 10**6])
    parser.add_argument("--beside", metavar="PYTHON", help="For tiny: that of another release.")
    arguments = parser.parse_args()
    if arguments.part in (None, "large"):
        for edges in arguments.edges:
            large(edges)
    parts: dict[str, Callable[[], None]] = {
        "tiny": partial(tiny, arguments.beside),
        "stops": stops,
        "bytes": stored_bytes,
    }
    for name, part in parts.items():
        if arguments.part in (None, name):
            part()


if __name__ == "__main__":
    main()
