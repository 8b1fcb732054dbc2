"""The service on a Redis that it does not own: with an ACL, without CONFIG, and losing keys."""

import re
import subprocess
import sys

import pytest

from mlclique.jobs.schema import script
from tests.support.jobs import (
    EASY,
    SITES,
    cancel,
    cancel_all,
    ended,
    logged,
    problem,
    running_with_clique,
)
from tests.support.processes import refusal
from tests.support.service import Service, environment, free_port, until
from tests.support.stores import RedisServer

pytestmark = pytest.mark.slow

USER = "user app on >secret ~mlclique:* ~rq:* resetchannels +@all -@admin -@dangerous +info"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    lines = (USER, "appendonly no", "maxmemory-policy allkeys-lru")
    with RedisServer(tmp_path_factory.mktemp("redis"), *lines) as server:
        server.user_url = server.url.replace("//", "//app:secret@")
        yield server


@pytest.fixture(scope="module")
def shared_service(tmp_path_factory, server):
    url = f"{server.user_url}?decode_responses=True&protocol=3"
    with Service(tmp_path_factory.mktemp("hosted"), redis_url=url, max_store_bytes=1024) as service:
        yield service


def serve_refusal(url):
    return refusal("serve", port=0, workers=0, redis_url=url)


def contents(server):
    """Every key with its value."""
    return {name: server.client.dump(name) for name in server.client.keys("mlclique:*")}


def test_a_user_with_no_channels_and_no_admin_commands_is_enough(service):
    assert cancel(service, running_with_clique(service))["status"] == "cancelled"
    job = service.submit(60, **EASY)
    assert job["stop_reason"] == "optimal"
    assert service.http.delete(f"/v1/jobs/{job['id']}").status_code == 204


def test_unsafe_settings_are_told_without_config(service):
    warnings = {line.get("set") or line.get("check") for line in logged(service)}
    assert {"appendonly yes", "maxmemory-policy noeviction", "appendfsync always"} <= warnings


def test_a_limit_that_only_the_embedded_store_has_is_told(service):
    told = [line["set"] for line in logged(service) if "max_store_bytes" in line["event"]]
    assert told == ["maxmemory 1024"]


def test_the_preflight_covers_every_command_of_the_script():
    source = script("change")
    used = set(re.findall(r"call\('([A-Z]+)'", source)) | {"LPUSH", "RPUSH"}
    assert used - set(re.findall(r"\{'([A-Z]+)',", source)) == {
        "TIME"
    }  # The script starts with it.


def test_a_right_that_is_withdrawn_changes_nothing_halfway_and_is_named(service, server):
    blocker = running_with_clique(service)
    server.client.execute_command("ACL", "SETUSER", "app", "-xadd")
    try:
        before = contents(server)
        for answer in (
            service.http.post("/v1/jobs", json=EASY),
            service.http.delete(f"/v1/jobs/{blocker['id']}"),
            service.http.get("/readyz"),
        ):
            assert "may not run XADD" in problem(answer, 503)["detail"]
        assert "may not run XADD" in serve_refusal(server.user_url)
        until(lambda: "store refuses this worker" in service.log())
        assert contents(server) == before
    finally:
        server.client.execute_command("ACL", "SETUSER", "app", "+xadd")
    assert cancel(service, blocker)["status"] == "cancelled"


@pytest.mark.parametrize(
    ("command", "undo", "cause"),
    [
        ("SET mlclique:webhooks 1", "DEL mlclique:webhooks", "mlclique:webhooks is a string"),
        ("HSET mlclique:service format 99", "HDEL mlclique:service format", "newer mlclique"),
        ("CONFIG SET min-replicas-to-write 1", "CONFIG SET min-replicas-to-write 0", "replicas"),
    ],
)
def test_readiness_and_refusals_say_what_is_wrong(service, server, command, undo, cause):
    server.client.execute_command(*command.split())
    try:
        for answer in (service.http.get("/readyz"), service.http.post("/v1/jobs", json=EASY)):
            assert cause in problem(answer, 503)["detail"]
    finally:
        server.client.execute_command(*undo.split())
    assert service.submit(60, **EASY)["status"] == "done"


def test_a_full_store_is_ready_and_not_accepting(service, server):
    server.client.config_set("maxmemory-policy", "noeviction", "maxmemory", 1)
    try:
        assert service.http.get("/readyz").raise_for_status().json()["accepting"] is False
    finally:
        server.client.config_set("maxmemory", 0)
    assert service.http.get("/readyz").json()["accepting"] is True


def test_the_service_is_not_ready_while_its_own_workers_are_gone(service):
    (worker,) = service.processes("worker")
    worker.suspend()
    try:
        until(lambda: service.http.get("/readyz").status_code == 503)
        assert "workers are gone" in service.http.get("/readyz").json()["detail"]
    finally:
        worker.resume()
    until(lambda: service.http.get("/readyz").is_success)


def test_a_job_whose_graph_was_evicted_fails_with_the_cause(service, server):
    blocker, job = running_with_clique(service), service.submit(**EASY)
    server.client.delete(server.client.hget(f"mlclique:graph:{job['graph']['id']}", "blob"))
    cancel(service, blocker)
    job = ended(service, job["id"])
    assert (job["status"], job["attempts"]) == ("failed", 1)
    assert "vanished" in job["error"]


def test_a_graph_whose_bytes_were_evicted_can_be_deleted(service, server):
    graph = service.http.post("/v1/graphs", json={"graph": {"edges": [[1, 2, "evicted"]]}})
    blob = server.client.hget(f"mlclique:graph:{graph.json()['id']}", "blob")
    server.client.delete(blob)
    until(lambda: server.client.hget("mlclique:charges", blob).startswith(b"0 "))
    assert service.http.delete(graph.headers["location"]).status_code == 204
    assert not server.client.hexists("mlclique:charges", blob)


def test_a_queued_job_runs_although_every_index_was_evicted(service, server):
    server.client.set("rq:suspended", 1)
    job = service.submit(**EASY)
    names = ("queued", "owners", "waiting:*", "jobs:*", "jobs:*:queued", "work")
    server.client.delete(
        *(f"mlclique:{name}" for name in names), "rq:queue:mlclique", "rq:suspended"
    )
    assert ended(service, job["id"])["stop_reason"] == "optimal"
    assert service.http.get("/v1/jobs").json()["jobs"][0]["id"] == job["id"]


def test_evicted_jobs_stop_neither_the_queue_nor_the_expiry(service, server, tmp_path):
    cancel_all(service)
    service.http.post("/v1/graphs", json={"graph": SITES}).raise_for_status()
    done, kept = service.submit(60, **EASY), service.submit(60, **EASY)
    running, queued, last = (
        running_with_clique(service),
        *(service.submit(**EASY) for _ in range(2)),
    )
    server.client.delete(*(f"mlclique:job:{job['id']}" for job in (done, running, queued)))
    assert ended(service, last["id"])["stop_reason"] == "optimal"
    assert kept["id"] in [job["id"] for job in service.http.get("/v1/jobs").json()["jobs"]]
    with Service(tmp_path, workers=0, redis_url=server.url, retention_seconds=0.1) as other:
        until(lambda: not server.client.keys("mlclique:[jgb]*") + server.client.keys("rq:job:*"))
        # Whichever of the two services comes upon a record first logs it.
        until(lambda: "job record is missing" in service.log() + other.log())
    assert service.http.get("/v1/usage").json()["stored_bytes"] == 0


def test_a_wrong_password_or_option_is_named_and_no_password_is_shown(server):
    url = server.user_url.replace("secret", "mistyped")
    for message in (serve_refusal(url), refusal("worker", redis_url=url)):
        assert "refused the password" in message
        assert "mistyped" not in message
    assert "unknown option 'colour'" in serve_refusal(f"{server.user_url}?colour=red")


def test_a_cluster_is_refused(tmp_path):
    with RedisServer(tmp_path, "cluster-enabled yes", f"cluster-port {free_port()}") as cluster:
        assert "Redis Cluster" in serve_refusal(cluster.url)


FAILING_UPKEEP = """
import asyncio
from mlclique.app.api.background.upkeep import keep_running
from mlclique.runtime.logs import start_logging

rounds = iter([KeyError("unforeseen"), SystemExit()])

async def loop():
    raise next(rounds)

start_logging("api", "json")
asyncio.run(keep_running("upkeep", loop))
"""


def test_a_background_task_that_raises_is_logged_and_started_again():
    command = [sys.executable, "-c", FAILING_UPKEEP]
    run = subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=60)
    assert run.returncode == 0
    assert "background task failed" in run.stderr
    assert "unforeseen" in run.stderr
