"""Whatever process dies, an accepted job ends, with a clique as good as any that it showed."""

import signal

import psutil
import pytest

from tests.support.jobs import (
    EASY,
    cancel,
    ended,
    keeps_a_clique,
    logged,
    running_again,
    running_with_clique,
    solver_process,
)
from tests.support.processes import lone_worker
from tests.support.service import Service, is_running, until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def shared_service(tmp_path_factory):
    """These tests kill processes, so their `service` is not the one that other modules use."""
    with Service(tmp_path_factory.mktemp("recovery")) as service:
        yield service


def kill_solver(service, how=signal.SIGKILL):
    solver = solver_process(service)
    solver.send_signal(how)
    until(lambda: not is_running(solver))


def test_a_job_that_crashes_three_times_fails_with_the_cause_and_its_clique(service):
    first = job = running_with_clique(service)
    for _ in range(2):
        kill_solver(service)
        job = running_again(service, job)
        assert keeps_a_clique(job, first)
    kill_solver(service)
    job = ended(service, job["id"])
    assert (job["status"], job["stop_reason"], job["attempts"]) == ("failed", "error", 3)
    assert "signal 9" in job["error"]
    assert keeps_a_clique(job, first)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_a_spare_process_that_is_lost_while_it_waits_costs_no_job_an_attempt(service, how):
    spare = solver_process(service)
    spare.send_signal(how)
    until(lambda: not is_running(spare))
    assert service.submit(60, **EASY)["attempts"] == 1


def test_a_killed_worker_is_restarted_and_its_job_runs_again(service):
    first = running_with_clique(service)
    solver = solver_process(service)
    service.processes("worker")[0].kill()
    until(lambda: not is_running(solver))
    running_again(service, first)
    assert keeps_a_clique(cancel(service, first), first)


def test_a_killed_api_is_restarted_and_no_job_notices(service):
    first, waiting = running_with_clique(service), service.submit(**EASY)
    service.processes("api")[0].kill()
    job = until(lambda: service.job(first["id"]))
    assert (job["status"], job["attempts"]) == ("running", 1)
    cancel(service, job)
    assert ended(service, waiting["id"])["stop_reason"] == "optimal"


def test_a_stale_attempt_cannot_overwrite_a_newer_one(service):
    first = running_with_clique(service)
    (stale,) = service.processes("worker")
    stale.send_signal(signal.SIGSTOP)
    try:
        kill_solver(service)  # When it wakes, the worker will try to end its attempt as a crash.
        with lone_worker(service.redis_url):
            running_again(service, first, 30)
            stale.send_signal(signal.SIGCONT)
            until(lambda: "attempt dropped" in service.log())
            job = service.job(first["id"])
            assert (job["status"], job["attempts"]) == ("running", 2)
            assert keeps_a_clique(cancel(service, job), first)
    finally:
        stale.send_signal(signal.SIGCONT)


def test_sigterm_to_a_worker_hands_its_job_back_and_is_no_crash(service):
    first = running_with_clique(service)
    (worker,) = service.processes("worker")
    worker.terminate()
    until(lambda: not is_running(worker))
    told = [line for line in logged(service) if line.get("job_id") == first["id"]]
    assert ("job requeued", "stopped") in [(line["event"], line.get("outcome")) for line in told]
    job = first
    for _ in range(3):
        job = running_again(service, job, 30)
        kill_solver(service, signal.SIGTERM)
    assert keeps_a_clique(running_again(service, job), first)


FAULTY_WORKER = """
import mlclique.solver
from mlclique.errors import VerificationError
from mlclique.worker.__main__ import main

def solve_graph(*given, resume=None, real=mlclique.solver.solve_graph, **others):
    if resume:
        raise VerificationError(f"started from {resume.clique}")
    return real(*given, **others)

mlclique.solver.solve_graph = solve_graph
main()
"""


def test_a_retry_gets_the_saved_clique_and_a_failed_check_fails_the_job_at_once(tmp_path, capfd):
    with (
        Service(tmp_path, workers=0) as service,
        lone_worker(service.redis_url, ["-c", FAULTY_WORKER]) as worker,
    ):
        first = running_with_clique(service)
        psutil.Process(worker.pid).children()[0].kill()
        job = ended(service, first["id"])
    assert (job["status"], job["attempts"]) == ("failed", 2)
    assert f"failed its check: started from {job['result']['clique']}" in job["error"]
    assert keeps_a_clique(job, first)
    assert "VerificationError" in capfd.readouterr().err
