"""With two replicas and three Sentinels, a failover loses no job that was accepted."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count

import pytest

from tests.support.jobs import EASY, complete, ended, problem
from tests.support.processes import refusal
from tests.support.service import Service, free_port, until
from tests.support.stores import ReplicatedStore, Sentinel

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with ExitStack() as stack:
        yield ReplicatedStore(tmp_path_factory.mktemp("replicated"), stack)


@pytest.fixture(scope="module")
def service(tmp_path_factory, store):
    url = store.url.replace("//", f"//127.0.0.1:{free_port()},")  # The first Sentinel is down.
    with Service(tmp_path_factory.mktemp("service"), redis_url=url, min_replicas=2) as service:
        yield service


@contextmanager
def paused(*servers):
    for server in servers:
        server.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        for server in servers:
            server.process.send_signal(signal.SIGCONT)


def post(service, key, path="/v1/jobs", **fields):
    return service.http.post(path, json=fields, headers={"Idempotency-Key": key})


def accepted(service, key, **fields):
    """Submit with this key until the job is accepted, and return its id."""

    def attempt():
        answer = post(service, key, name=key, **fields)
        return answer.status_code != 503 and answer.raise_for_status().json()["id"]

    return until(attempt, 90)


def test_new_work_is_accepted_only_once_the_replicas_have_it(service, store):
    job = accepted(service, "replicated", **EASY)
    assert all(replica.client.exists(f"mlclique:job:{job}") for replica in store.replicas)
    with paused(store.replicas[0]):
        for answer in (
            post(service, "unconfirmed", **EASY),
            post(service, "replicated", name="replicated", **EASY),
            post(service, "graph", "/v1/graphs", graph=EASY["graph"]),
        ):
            assert "min_replicas" in problem(answer, 503)["detail"]
        assert service.http.get("/readyz").raise_for_status().json()["accepting"] is False
        assert ended(service, job)["stop_reason"] == "optimal"
    accepted(service, "unconfirmed", **EASY)


def test_large_values_pass_while_no_sentinel_answers(service, store):
    graph = complete(40, name=lambda node: f"{node:01000}")
    graph["edges"] += [[f"{node:0999}", "hub", "x"] for node in range(3000)]
    with paused(*store.sentinels):
        job = ended(service, accepted(service, "large", graph=graph, budget=1, sweep=True))
    assert (job["stop_reason"], job["result"]["size"]) == ("optimal", 40)


@pytest.mark.parametrize("is_planned", [True, False], ids=["planned", "killed"])
def test_a_failover_loses_and_doubles_no_job(service, store, is_planned):
    store.await_calm()
    ids, is_over = {}, threading.Event()

    def keep_submitting():
        for number in count():
            key = f"{is_planned} {number}"
            ids[key] = accepted(service, key, **EASY)
            if is_over.wait(0.05):
                return

    with ThreadPoolExecutor() as pool:
        submits = pool.submit(keep_submitting)
        try:
            until(lambda: len(ids) > 3 or submits.done())
            old = store.fail_over(is_planned=is_planned)
            # The service moves while the old primary, if it is up, still takes writes.
            beat = store.primary.client.get("mlclique:upkeep")
            until(lambda: store.primary.client.get("mlclique:upkeep") != beat, 5)
            store.bring_back(old)
            before = len(ids)
            until(lambda: len(ids) > before + 3 or submits.done(), 90)
        finally:
            is_over.set()
        submits.result()
    for key, job in ids.items():
        assert ended(service, job)["stop_reason"] == "optimal"
        assert len(service.http.get("/v1/jobs", params={"name": key}).json()["jobs"]) == 1


def test_a_wrong_sentinel_password_is_named(store, tmp_path):
    with Sentinel(tmp_path, store.primary, "requirepass secret") as sentinel:
        url = f"redis+sentinel://127.0.0.1:{sentinel.port}/jobs/0?sentinel_password=mistyped"
        message = refusal("serve", port=0, redis_url=url)
    assert "Check sentinel_password" in message
    assert "mistyped" not in message


def test_the_embedded_store_is_refused_where_replicas_are_asked_for(tmp_path):
    assert "no replica" in refusal("serve", port=0, data_dir=tmp_path, min_replicas=1)
