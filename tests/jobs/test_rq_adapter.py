"""RQ's own tools see our jobs, can't harm them, and still work as the adapter expects."""

import inspect
import subprocess
import sys

import pytest
import redis
from rq import Queue, SimpleWorker, Worker
from rq.job import Job
from rq.serializers import JSONSerializer

from mlclique.jobs.rq_adapter import LUA_CONSTANTS, QUEUE, TASK, QueueWorker
from tests.support.data import ROOT
from tests.support.jobs import EASY, cancel, ended, running_with_clique
from tests.support.service import Service, until


@pytest.fixture(scope="module")
def shared_service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("rq")) as service:
        yield service


@pytest.fixture
def queue(service):
    with redis.Redis.from_url(service.redis_url) as store:
        yield Queue(QUEUE, store, serializer=JSONSerializer)


def rq_command(service, command, *words):
    return [sys.executable, "-m", "rq.cli", command, "--url", service.redis_url, *words]


def rq(service, *words):
    line = rq_command(service, *words)
    return subprocess.run(line, capture_output=True, text=True, timeout=60).stdout


def test_only_the_adapter_imports_rq():
    sources = [path for top in ("app", "mlclique", "worker") for path in (ROOT / top).rglob("*.py")]
    users = [
        p.name for p in sources if "\nfrom rq" in p.read_text() or "\nimport rq" in p.read_text()
    ]
    assert users == ["rq_adapter.py"]


def test_rqs_keys_are_those_that_stores_hold():
    assert LUA_CONSTANTS == {
        "name": "mlclique",
        "task": "mlclique.worker.task.run_job",
        "queue": "rq:queue:mlclique",
        "queues": "rq:queues",
        "taken": "rq:queue:mlclique:intermediate",
        "job": "rq:job:",
        "results": "rq:results:",
        "started": "rq:wip:mlclique",
        "failed": "rq:failed:mlclique",
        "suspended": "rq:suspended",
    }


def test_each_method_that_we_replace_is_still_rqs_and_takes_the_same_arguments():
    replaced = {name for name, value in vars(QueueWorker).items() if inspect.isfunction(value)}
    replaced -= {"__init__", "register"}
    assert len(replaced) == 10
    for name in replaced:
        ours, theirs = (
            inspect.signature(getattr(kind, name)) for kind in (QueueWorker, SimpleWorker)
        )
        assert list(ours.parameters) == list(theirs.parameters), name


@pytest.mark.slow
def test_rq_reads_our_entries_and_shows_what_runs(service, queue):
    blocker, waiting = running_with_clique(service), service.submit(**EASY)
    (entry,) = queue.jobs
    assert (entry.func_name, list(entry.args), entry.get_status()) == (
        TASK,
        [waiting["id"]],
        "queued",
    )
    assert queue.started_job_registry.get_job_ids() == [blocker["id"]]
    assert "queue mlclique 1, 1 executing" in rq(service, "info", "--raw")
    until(lambda: [worker.get_state() for worker in Worker.all(queue=queue)] == ["busy"])
    cancel(service, blocker)
    ended(service, waiting["id"])
    assert (queue.count, queue.started_job_registry.count) == (0, 0)
    assert not Job.exists(waiting["id"], queue.connection)


@pytest.mark.slow
@pytest.mark.parametrize(
    "harm",
    [("empty", QUEUE), ("worker", "--burst", QUEUE), ("worker", "--burst", "-S", "json", QUEUE)],
    ids=["empty", "stock worker", "stock worker with JSON"],
)
def test_suspend_holds_the_jobs_and_a_lost_entry_is_restored(service, queue, harm):
    rq(service, "suspend")
    try:
        job = service.submit(0.3, **EASY)
        assert (job["status"], queue.job_ids) == ("queued", [job["id"]])
        (worker,) = service.processes("worker")
        worker.suspend()  # A stock worker obeys `rq suspend` too.
    finally:
        queue.connection.delete("rq:suspended")
    try:
        restored = service.log().count("lost queue entries restored")
        with subprocess.Popen(rq_command(service, *harm)) as stock:
            try:
                until(lambda: service.log().count("lost queue entries restored") > restored, 60)
            finally:
                stock.kill()  # A stock worker may hang for a minute while it unsubscribes.
        until(lambda: [entry.args[0] for entry in queue.jobs] == [job["id"]], 15)
    finally:
        worker.resume()
    assert ended(service, job["id"])["stop_reason"] == "optimal"
    assert queue.failed_job_registry.count == 0
