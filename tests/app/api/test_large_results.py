"""A large result harms no other job or request, on its way to the store or from it."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import psutil
import pytest
import redis

from tests.support.jobs import EASY, complete, ended, problem
from tests.support.processes import lone_worker
from tests.support.service import Service, until

pytestmark = pytest.mark.slow

MIB = 2**20


@pytest.fixture(scope="module")
def shared_service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("large"), max_store_bytes="32MiB") as service:
        yield service


def solved(service, **fields):
    answer = service.http.post("/v1/jobs?wait=60&edges=false", json=fields)
    return answer.raise_for_status().json()


def peak_memory(service):
    """The most that the API has ever held."""
    (api,) = service.processes("api")
    with open(f"/proc/{api.pid}/status") as status:
        return 1024 * int(dict(line.split(":", 1) for line in status)["VmHWM"].split()[0])


def test_a_result_of_more_than_512_mib_is_stored_and_sent_in_little_memory(service):
    graph = complete(120, label=max, name=lambda node: f"{node:01000}")
    job = solved(service, graph=graph, budget=119, sweep=True, time_limit=3)
    assert [point["size"] for point in job["result"]["frontier"]] == list(range(2, 121))
    before, length, edges = peak_memory(service), 0, 0
    with service.http.stream("GET", f"/v1/jobs/{job['id']}") as answer:
        for chunk in answer.iter_raw():
            if not length:  # The API is in the middle of this answer.
                assert service.submit(60, **EASY)["status"] == "done"
            length, edges = length + len(chunk), edges + chunk.count(b"}")
    assert length > 512 * MIB
    assert edges > sum(size * (size - 1) // 2 for size in range(2, 121))
    assert peak_memory(service) - before < 16 * MIB


def test_a_long_frontier_comes_back_whole(service):
    job = solved(service, graph=complete(200, label=max), budget=199, sweep=True, time_limit=6)
    assert [point["cost"] for point in job["result"]["frontier"]] == list(range(1, 200))
    assert {len(point["edges"]) for point in job["result"]["frontier"]} == {0}


SLOW_TO_REPORT = """
import time
import mlclique.solver.state.report as report
from mlclique.worker.__main__ import main

def verify(question, solution, stated, real=report.verify):
    time.sleep(2 if solution.size == 4 and question.options.time_limit == 1 else 0)
    real(question, solution, stated)

report.verify = verify
main()
"""


def test_a_result_is_not_lost_to_the_time_that_it_takes_to_report(tmp_path):
    with (
        Service(tmp_path, workers=0) as service,
        lone_worker(service.redis_url, ["-c", SLOW_TO_REPORT]),
    ):
        assert service.submit(60, **EASY, time_limit=1)["result"]["size"] == 4


def test_forty_large_results_fit_in_a_small_store(service):
    graph = complete(300, label=lambda one, other: hash((one, other)) % 5)
    stored = service.http.post("/v1/graphs", json={"graph": graph}).json()["id"]
    with redis.Redis.from_url(service.redis_url) as store:
        before = store.info("memory")["used_memory"]
        jobs = [solved(service, graph_id=stored, budget=5) for _ in range(40)]
        assert store.info("memory")["used_memory"] - before < 8 * MIB
    edges = service.job(jobs[0]["id"])["result"]["edges"]
    assert [[e["source"], e["target"], e["label"]] for e in edges] == graph["edges"]


def test_every_route_that_returns_a_job_can_leave_out_its_edges(service):
    job = solved(service, **EASY, sweep=True)
    whole, path = service.job(job["id"]), f"/v1/jobs/{job['id']}"
    for clique in (whole["result"], *whole["result"]["frontier"]):
        assert clique["edges"]
        clique["edges"] = []
    last_event = service.http.get(f"{path}/events?edges=false").text.split("data: ")[-1]
    assert job == whole == json.loads(last_event.splitlines()[0])
    assert service.http.get(f"{path}?edges=false").json() == whole
    assert service.http.post(f"{path}/cancel?edges=false").json() == whole


def test_large_jobs_make_short_pages_and_many_callers_can_get_one_at_once(tmp_path):
    names = [f"{node:030}" for node in range(60_000)]
    graph = {"nodes": names, "edges": [[1, 2, "x"]]}
    with Service(tmp_path, workers=0) as service, ThreadPoolExecutor(100) as pool:
        stored = service.http.post("/v1/graphs", json={"graph": graph}).json()["id"]
        counts = [60_000, 0, 20_000, 20_000, 60_000, 0]
        ids = [
            service.submit(graph_id=stored, budget=1, excluded_nodes=names[:count])["id"]
            for count in counts
        ]
        pages = [service.http.get("/v1/jobs").json()]
        while pages[-1]["next"]:
            pages.append(service.http.get(f"/v1/jobs?cursor={pages[-1]['next']}").json())
        assert max(len(json.dumps(page)) for page in pages) < 3 * MIB
        listed = [job for page in pages for job in page["jobs"]][::-1]
        assert [job["id"] for job in listed] == ids
        assert [len(job["options"]["excluded_nodes"]) for job in listed] == counts

        def fetch(_):
            answer = service.http.get(f"/v1/jobs/{ids[0]}")
            return answer.status_code, len(answer.content) > MIB

        before = peak_memory(service)
        assert set(pool.map(fetch, range(100))) == {(200, True)}
        assert peak_memory(service) - before < 128 * MIB


def test_a_clique_with_too_many_edges_is_drawn_by_its_nodes_and_legend(service):
    job = solved(service, graph=complete(600, label=lambda one, other: other % 2), budget=2)
    drawing = ElementTree.fromstring(service.http.get(f"/v1/jobs/{job['id']}/clique.svg").content)
    texts = ["".join(text.itertext()) for text in drawing.iterfind(".//{*}text")]
    assert {*map(str, range(600)), "1×90,000", "0×89,700"} < set(texts)
    assert not drawing.findall(".//*[@class='links']")


def test_a_drawing_stops_when_its_caller_leaves(service):
    job = solved(service, graph=complete(500), budget=1)
    with socket.create_connection(("127.0.0.1", service.settings["port"])) as caller:
        caller.sendall(
            b"GET /v1/jobs/%s/clique.svg HTTP/1.1\r\nHost: localhost\r\n\r\n" % job["id"].encode()
        )
        (drawer,) = until(lambda: service.processes("parser"))
        drawer.suspend()  # It would never end by itself.
    until(lambda: not psutil.pid_exists(drawer.pid))


def test_what_the_store_will_never_take_is_refused_with_the_cause(service):
    graph = complete(3, name=lambda node: "n" * 1000 + str(node))
    graph["edges"] += [[f"{node:01000}", "hub", "x"] for node in range(1500)]
    stored = service.http.post("/v1/graphs", json={"graph": graph}).json()["id"]
    labelled = [["a", "b", f"{label:01000}"] for label in range(1500)]
    many_labels = service.http.post("/v1/graphs", json={"graph": {"edges": labelled}}).json()["id"]
    with redis.Redis.from_url(service.redis_url) as store:
        store.config_set("proto-max-bulk-len", MIB)
        try:
            refused = service.http.post("/v1/graphs", json={"graph": graph})
            job = service.submit(graph_id=many_labels, budget=1500, parallel_edges="all")
            job = ended(service, job["id"])
            assert service.submit(60, graph_id=stored, budget=1)["result"]["size"] == 3
        finally:
            store.config_set("proto-max-bulk-len", 512 * MIB)
    assert "proto-max-bulk-len" in problem(refused, 413)["detail"]
    assert (job["status"], job["attempts"]) == ("failed", 1)
    assert "would not take the result" in job["error"]
    assert "store is away" not in service.log()
