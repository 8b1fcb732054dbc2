"""The service finds a new primary by itself, and works over a slow link."""

import pytest

from tests.support.jobs import EASY, cancel, ended, keeps_a_clique, problem, running_with_clique
from tests.support.network import Relay
from tests.support.processes import lone_worker
from tests.support.service import Service, until
from tests.support.stores import RedisServer

pytestmark = pytest.mark.slow


@pytest.fixture
def pair(tmp_path):
    with RedisServer(tmp_path / "primary") as primary, RedisServer(tmp_path / "replica") as replica:
        replica.follow(primary)
        yield primary, replica


def test_a_failover_behind_one_address_needs_no_restart(pair, tmp_path):
    old, new = pair
    with Relay(old.port) as address, Service(tmp_path, redis_url=address.url) as service:
        first, waiting = running_with_clique(service), service.submit(**EASY)
        until(
            lambda: old.client.wait(1, 100) and new.client.exists(f"mlclique:job:{waiting['id']}")
        )
        new.client.replicaof("NO", "ONE")
        old.follow(new)
        assert "read-only" in problem(service.http.get("/readyz"), 503)["detail"]
        address.target_port = new.port
        until(lambda: service.http.get("/readyz").is_success)
        job = cancel(service, first)
        assert job["attempts"] == 1
        assert keeps_a_clique(job, first)
        assert ended(service, waiting["id"])["stop_reason"] == "optimal"


def test_an_event_stream_that_is_opened_during_an_outage_waits_for_the_store(tmp_path):
    with (
        RedisServer(tmp_path / "redis") as server,
        Service(tmp_path, redis_url=server.url) as service,
    ):
        job = service.submit(60, **EASY)
        server.kill()
        with service.http.stream("GET", f"/v1/jobs/{job['id']}/events") as stream:
            assert stream.status_code == 200
            server.start()
            assert b"event: end" in stream.read()


def test_a_worker_on_a_slow_link_keeps_its_lease_and_the_whole_time_limit(tmp_path):
    # Ten seconds to fetch the graph, whose names take 500 KB.
    graph = {"edges": EASY["graph"]["edges"], "nodes": [f"{node:01000}" for node in range(500)]}
    graph["nodes"] += sorted({node for edge in graph["edges"] for node in edge[:2]})
    with (
        RedisServer(tmp_path / "redis") as server,
        Relay(server.port, bytes_per_second=50_000) as link,
        Service(tmp_path, workers=0, redis_url=server.url) as service,
        lone_worker(link.url),
    ):
        job = service.submit(60, graph=graph, budget=2, time_limit=5)
    assert (job["stop_reason"], job["attempts"], job["result"]["size"]) == ("optimal", 1, 4)
    assert job["result"]["timing"]["total"] > 10
