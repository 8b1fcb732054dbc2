"""Jobs move between the embedded store and Redis, by `mlclique migrate` or as a backup."""

import shutil

import pytest

from tests.support.jobs import EASY, SITES, cancel, ended, keeps_a_clique, running_with_clique
from tests.support.processes import refusal, run_command
from tests.support.service import Service, until
from tests.support.stores import RedisServer

pytestmark = pytest.mark.slow

KEY = {"Idempotency-Key": "kept"}


def migrate(source, target):
    run = run_command("migrate", "--from", source, "--to", target)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_jobs_move_to_redis_and_back(tmp_path):
    with RedisServer(tmp_path / "redis") as server:
        server.client.set("another:program", 1)
        with Service(tmp_path / "first") as first:
            graph = first.http.post("/v1/graphs", json={"graph": SITES}).json()
            done, running = first.submit(60, **EASY, sweep=True), running_with_clique(first)
            queued = first.http.post("/v1/jobs", json=EASY, headers=KEY).json()
            folder = first.settings["data_dir"]
            assert "in use" in refusal("migrate", "--from", folder, "--to", server.url)
        assert migrate(folder, server.url) == "Copied: jobs 3, graphs 4.\n"
        assert "has jobs" in refusal("migrate", "--from", folder, "--to", server.url)

        back = tmp_path / "third" / "data"
        with Service(tmp_path / "second", workers=0, redis_url=server.url) as second:
            assert second.job(done["id"]) == done
            assert second.http.post("/v1/jobs", json=EASY, headers=KEY).json() == queued
            usage = second.http.get("/v1/usage").json()
            assert "is running" in refusal("migrate", "--from", server.url, "--to", back)
        migrate(server.url, back)
        assert server.client.get("another:program") == b"1"

    with Service(tmp_path / "third") as third:
        assert third.job(done["id"]) == done
        assert third.http.get("/v1/usage").json()["stored_bytes"] > 0.9 * usage["stored_bytes"]
        assert keeps_a_clique(cancel(third, running), running)
        assert ended(third, queued["id"])["stop_reason"] == "optimal"
        assert third.submit(60, graph_id=graph["id"], budget=2)["result"]["size"] == 4


def test_a_copy_that_broke_off_is_not_served_and_can_be_run_again(tmp_path):
    with Service(tmp_path, workers=0) as service:
        names = [f"{node:01000}" for node in range(1500)]
        service.submit(graph={"edges": [[name, "hub", "x"] for name in names]}, budget=1)
    with RedisServer(tmp_path / "redis", "proto-max-bulk-len 1mb") as server:
        assert "not complete" in refusal("migrate", "--from", tmp_path / "data", "--to", server.url)
        assert "migrate again" in refusal("serve", port=0, redis_url=server.url)
        server.client.config_set("proto-max-bulk-len", "512mb")
        assert migrate(tmp_path / "data", server.url) == "Copied: jobs 1, graphs 1.\n"


@pytest.mark.parametrize("tells_its_policy", [True, False])
def test_a_target_that_evicts_is_not_called_a_copy(service, tmp_path, tells_its_policy):
    for number in range(12):
        names = [f"{number} {node:0990}" for node in range(400)]
        service.submit(60, graph={"edges": [[name, "hub", "x"] for name in names]}, budget=1)
    shutil.copytree(service.folder / "data/store/appendonlydir", tmp_path / "store/appendonlydir")
    rights = "+@all" if tells_its_policy else "+@all -info -config"
    lines = "maxmemory 4mb", "maxmemory-policy allkeys-lru", f"user default on nopass ~* {rights}"
    with RedisServer(tmp_path / "redis", *lines) as server:
        message = refusal("migrate", "--from", tmp_path, "--to", server.url)
        assert "noeviction" in message
        if tells_its_policy:
            assert server.client.dbsize() == 0
        else:
            assert "The copy is not complete" in message


def test_a_mistyped_source_is_named_and_not_created(tmp_path):
    message = refusal("migrate", "--from", tmp_path / "absent", "--to", tmp_path / "new")
    assert "no data folder" in message
    assert list(tmp_path.iterdir()) == []


def test_a_backup_of_the_embedded_store_opens_in_redis(service, tmp_path):
    job = service.submit(60, **EASY)
    shutil.copytree(service.folder / "data/store/appendonlydir", tmp_path / "appendonlydir")
    with RedisServer(tmp_path) as server, Service(tmp_path, 0, redis_url=server.url) as restored:
        assert restored.job(job["id"]) == job


def test_a_backup_with_the_snapshot_of_a_newer_redis_opens_or_is_called_sound(tmp_path):
    with RedisServer(tmp_path / "data" / "store", "rdbchecksum no") as server:
        with Service(tmp_path / "old", workers=0, redis_url=server.url) as service:
            job = service.submit(**EASY)
        server.client.config_set("appendonly", "no")
        server.client.config_set("appendonly", "yes")  # This writes the job into a snapshot.
        until(lambda: not server.client.info("persistence")["aof_rewrite_in_progress"])
    (snapshot,) = server.folder.glob("appendonlydir/*.base.rdb")
    body = snapshot.read_bytes()[len("REDIS0010") :]

    snapshot.write_bytes(b"REDIS0012" + b"\x19" + body)  # 25 is a type that Redis 7.4 added.
    message = refusal("serve", port=0, data_dir=tmp_path / "data")
    assert "mlclique migrate" in message
    assert "damaged" not in message

    snapshot.write_bytes(b"REDIS0012" + body)
    with Service(tmp_path, workers=0) as restored:
        assert restored.job(job["id"]) == job
        until(lambda: not snapshot.exists())  # It has become a log that Redis 7.0 reads too.
