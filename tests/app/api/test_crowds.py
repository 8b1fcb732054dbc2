"""Callers who wait, stall or ask many questions hold nothing that others need."""

import json
import select
import socket

import pytest

from mlclique.jobs.stored import chunks_of
from tests.support.crowds import answer_on, callers
from tests.support.jobs import (
    EASY,
    cancel,
    complete,
    hard,
    problem,
    running_with_clique,
    solver_process,
)
from tests.support.service import Service, is_running, key_of, keys_for, until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def shared_service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("crowds"), max_waiters_per_owner=3) as service:
        yield service


def stored(service, graph, owner=""):
    answer = service.http.post("/v1/graphs", json={"graph": graph}, headers=key_of(owner))
    return answer.raise_for_status().json()["id"]


def test_stalled_readers_hold_up_no_other_request_and_get_their_answer_in_the_end(service):
    graph = stored(service, complete(160, name=lambda node: f"{node:01000}"))
    submit = {"json": {"graph_id": graph, "budget": 1}, "params": {"wait": 60, "edges": False}}
    jobs = [service.http.post("/v1/jobs", **submit).json()["id"] for _ in range(20)]
    paths = [f"/v1/jobs/{job}{route}" for job in jobs for route in ("", "/clique.csv")]
    with callers(service, paths) as stalled:
        assert all(each.recv(1, socket.MSG_PEEK) for each in stalled)  # Each answer has begun.
        submit["json"]["excluded_nodes"] = [f"{0:01000}"]
        assert service.http.post("/v1/jobs", **submit, timeout=20).json()["result"]["size"] == 159
        assert service.http.get(f"/v1/graphs/{graph}/nodes", timeout=20).json()["total"] == 160
        service.http.delete(f"/v1/jobs/{jobs[0]}")
        assert len(json.loads(answer_on(stalled[0])[1])["result"]["edges"]) == 160 * 159 // 2


def test_a_chunk_of_an_answer_ends_when_its_time_is_up(monkeypatch):
    seconds = iter(range(10**6))
    monkeypatch.setattr("mlclique.jobs.stored.monotonic", lambda: next(seconds))
    assert {len(chunk) for chunk in chunks_of([b"x" * 1024] * 128)} == {8192}


def test_past_the_limit_on_waiters_the_refusal_is_quick_until_one_leaves(service):
    job = running_with_clique(service)
    path = f"/v1/jobs/{job['id']}"
    with callers(service, [f"{path}?wait=60"] * 4) as waiters:
        (refused,) = select.select(waiters, [], [], 30)[0]
        assert answer_on(refused)[0] == 429
        assert "max_waiters_per_owner" in problem(service.http.get(f"{path}/events"), 429)["detail"]
        assert service.http.get(path).is_success
        assert service.submit(60, **EASY)["status"] == "queued"  # It is accepted, and says so.
    until(lambda: service.http.get(f"{path}?wait=0.01").is_success)
    cancel(service, job)


def test_questions_on_a_stored_graph_share_their_processes_and_not_their_answers(service):
    graph, processes = stored(service, complete(70)), []

    def size(**fields):
        job = service.submit(60, graph_id=graph, budget=1, **fields)
        processes.append((*service.processes("parser"), *service.processes("job")))
        return job["result"]["size"]

    assert [size(excluded_nodes=list(range(count))) for count in (3, 1, 60)] == [67, 69, 10]
    wrong = service.http.post(
        "/v1/jobs",
        json={"graph_id": graph, "target_size": 2, "quotas": [{"nodes": [70], "max": 0}]},
    )
    assert "names the node 70" in problem(wrong, 422)["detail"]
    assert size() == 70
    assert len({each[-2:] for each in processes}) == 1
    for process in processes[0]:
        process.kill()
    until(lambda: not any(map(is_running, processes[0])))
    assert size(required_nodes=[1]) == 70


def test_no_process_goes_on_after_a_job_that_was_stopped_or_to_another_owner(tmp_path):
    with Service(tmp_path, api_keys=keys_for("north", "south")) as service:
        service.submit(60, owner="north", **EASY)
        of_north = solver_process(service)
        service.submit(60, owner="south", **EASY)
        assert not is_running(of_north)
        of_south = solver_process(service)
        job = service.submit(60, owner="south", **hard() | {"time_limit": 0.1})
        assert job["stop_reason"] == "time_limit"
        until(lambda: not is_running(of_south), 5)
