"""A store with few connections to give, or with a long queue, is no store that has failed."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from mlclique.jobs.pool import Pool
from tests.support.crowds import answer_on, callers
from tests.support.jobs import EASY, cancel, cancel_all, ended, problem, running_with_clique
from tests.support.service import Service, until
from tests.support.stores import RedisServer

pytestmark = pytest.mark.slow

LARGE = {"edges": [["a", "b", f"{label:01000}"] for label in range(3000)]}
"""3 MB, and so is its result with `parallel_edges=all`."""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis"), "appendonly no") as server:
        yield server


@pytest.fixture(scope="module")
def shared_service(tmp_path_factory, server):
    url = f"{server.url}?max_connections=6"
    with Service(tmp_path_factory.mktemp("crowded"), redis_url=url) as service:
        yield service


def statuses_of_polls(service, job, count):
    with callers(service, [f"/v1/jobs/{job['id']}"] * count) as polls:
        return {answer_on(poll)[0] for poll in polls}


def test_max_connections_in_the_address_is_obeyed(service, server):
    assert statuses_of_polls(service, service.submit(60, **EASY), 200) == {200}
    assert len(server.client.client_list()) <= 6 + 2 + 1  # The API's, the worker's and our own.


def test_at_maxclients_requests_share_the_connections_that_there_are(tmp_path):
    with (
        RedisServer(tmp_path / "redis", "appendonly no") as server,
        Service(tmp_path, redis_url=server.url) as service,  # A new one has few connections open.
    ):
        job = service.submit(60, **EASY)
        with server.at_maxclients():
            assert statuses_of_polls(service, job, 100) == {200}
            job = service.submit(60, graph=LARGE, budget=3000, parallel_edges="all")
    assert (job["stop_reason"], job["attempts"]) == ("optimal", 1)


def test_at_maxclients_a_broken_connection_does_not_take_the_sound_ones_along(server):
    async def scenario():
        pool = Pool(server.url, 4)
        await asyncio.gather(*(pool.send(("BLPOP", "absent", 0.1)) for _ in range(4)))
        (next_in_use,) = await pool.send(("CLIENT", "ID"))
        with server.at_maxclients():
            server.client.client_kill_filter(next_in_use)
            assert await pool.send(("ECHO", "here")) == [b"here"]
        await pool.close()

    asyncio.run(scenario())


def test_with_no_connection_at_all_large_values_meet_an_outage_and_no_refusal(service, server):
    job = service.submit(graph=LARGE, budget=3000, parallel_edges="all")
    with server.at_maxclients():
        server.client.client_kill_filter(_type="normal", skipme=True)
        answer = service.http.post("/v1/graphs", json={"graph": LARGE})
        assert "Try again shortly" in problem(answer, 503)["detail"]
        until(lambda: "store is away" in service.log())
    assert ended(service, job["id"])["stop_reason"] == "optimal"


def test_waiters_on_one_job_share_their_reads(service, server):
    job = running_with_clique(service)
    service.processes("job")[0].suspend()  # The job need only be running, and not use a core.
    with callers(service, [f"/v1/jobs/{job['id']}?wait=60"] * 2000) as waiters:
        service.job(job["id"])
        server.client.config_resetstat()
        cancel(service, job)
        answers = {answer_on(waiter) for waiter in waiters}
    ((status, body),) = answers
    assert (status, b'"status":"cancelled"' in body) == (200, True)
    assert server.client.info("commandstats")["cmdstat_evalsha"]["calls"] < 1000


def test_no_script_goes_through_a_long_queue_at_once(service, server):
    server.client.set("rq:suspended", 1)
    try:
        first = service.submit(**EASY)
        record = server.client.hgetall(f"mlclique:job:{first['id']}")
        with server.client.pipeline() as copies:
            for number in range(2999):
                copies.hset(f"mlclique:job:j_{number}", mapping=record | {b"id": f"j_{number}"})
                copies.sadd("mlclique:queued", f"j_{number}")
            copies.execute()
        with server.client.monitor() as monitor, ThreadPoolExecutor() as pool:
            refilled = pool.submit(until, lambda: server.client.llen("rq:queue:mlclique") == 3000)
            longest = length = entries = 0
            while entries < 3000:
                command = monitor.next_command()
                length = length + 1 if command["client_type"] == "lua" else 0
                longest = max(longest, length)
                entries += command["command"].startswith("RPUSH")
                if refilled.done() and not length:
                    break
            refilled.result()
        assert 100 < longest < 3000
        assert len(set(server.client.lrange("rq:queue:mlclique", 0, -1))) == 3000
    finally:
        server.client.flushdb()
        cancel_all(service)
