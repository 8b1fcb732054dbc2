"""A job's open proof is saved with its progress, and outlives its worker, its end and a move."""

import pytest
import redis

from benchmarks.graphs import random_labelled
from tests.support.jobs import EASY, cancel, ended, job_once, running_with_clique
from tests.support.processes import lone_worker, run_command
from tests.support.service import Service, edges_of, until

pytestmark = pytest.mark.slow

# It tells from which count of search nodes each attempt goes on.
TELLING_WORKER = """
import mlclique.solver.entry as entry
from mlclique.worker.__main__ import main

def restore(proof, progress, real=entry.restore, **others):
    real(proof, progress, **others)
    print("goes on from", progress.limits.search_nodes, flush=True)

entry.restore = restore
main()
"""


def proof_of(service, job):
    with redis.Redis.from_url(service.redis_url) as store:
        return store.hget(f"mlclique:job:{job['id']}", "proof")


def stored_bytes(service):
    return service.http.get("/v1/usage").json()["stored_bytes"]


def test_a_proof_goes_on_after_a_kill_a_stop_a_cancel_and_a_migration(tmp_path, capfd):
    def searched_before():
        return int(until(lambda: capfd.readouterr().out).split()[-1])

    telling = ["-c", TELLING_WORKER]
    with Service(tmp_path / "old", workers=0) as service:
        with lone_worker(service.redis_url):
            job = running_with_clique(service)
            until(lambda: proof_of(service, job))
        with lone_worker(service.redis_url, telling) as worker:
            counts, saved = [searched_before()], proof_of(service, job)
            job_once(service, job["id"], lambda job: job["result"]["search_nodes"] > counts[0])
            worker.terminate()
            worker.wait()
        assert proof_of(service, job) != saved
        last = cancel(service, job)["result"]["search_nodes"]
    run_command("migrate", "--from", tmp_path / "old/data", "--to", tmp_path / "new/data")
    with Service(tmp_path / "new", workers=0) as service, lone_worker(service.redis_url, telling):
        again = service.http.post(f"/v1/jobs/{job['id']}/resume", json={"threads": 2}).json()
        assert searched_before() == last > counts[0] > 0
        saved = proof_of(service, again)
        assert cancel(service, again)["result"]["search_nodes"] >= last
        assert proof_of(service, again) != saved


def test_a_proof_is_counted_and_goes_when_its_job_is_settled_or_deleted(service):
    graph = {"edges": edges_of(random_labelled(140, 0.7, 40, 1))}
    whole = service.submit(60, graph=graph, budget=15, threads=1)
    first = service.submit(60, graph=graph, budget=15, threads=1, time_limit=0.05)
    assert first["stop_reason"] == "time_limit"
    again = ended(
        service,
        service.http.post(f"/v1/jobs/{first['id']}/resume", json={"time_limit": 60}).json()["id"],
    )
    for name in ("size", "cost", "optimal"):
        assert again["result"][name] == whole["result"][name]
    assert (proof_of(service, again), proof_of(service, service.submit(60, **EASY))) == (None, None)

    def bytes_freed(job):
        before = stored_bytes(service)
        service.http.delete(f"/v1/jobs/{job['id']}")
        return before - stored_bytes(service)

    with redis.Redis.from_url(service.redis_url) as store:
        fields = store.hmget(f"mlclique:job:{first['id']}", "proof", "result", "options", "graph")
    assert bytes_freed(first) > 1500 + sum(map(len, fields))


def test_a_damaged_proof_is_passed_over_with_a_warning(service):
    first = cancel(service, running_with_clique(service))
    with redis.Redis.from_url(service.redis_url) as store:
        store.hset(f"mlclique:job:{first['id']}", "proof", proof_of(service, first)[:-1])
    path = f"/v1/jobs/{first['id']}/resume?wait=60"
    result = service.http.post(path, json={"time_limit": 0.3}).json()["result"]
    assert result["size"] >= first["result"]["size"]
    assert any("saved proof" in warning for warning in result["warnings"])
