"""An ended job gets more time as a new job, which goes on where it stopped."""

import json

import pytest

import mlclique
from tests.support.data import EXAMPLE
from tests.support.jobs import EASY, SITES, cancel, keeps_a_clique, problem, running_with_clique
from tests.support.processes import run_command

pytestmark = pytest.mark.slow


def resume(service, job, wait=0, **keywords):
    return service.http.post(f"/v1/jobs/{job['id']}/resume?wait={wait}", **keywords)


def test_a_resumed_job_keeps_the_question_and_starts_with_the_clique(service):
    first = running_with_clique(service, name="first", priority="low")
    assert problem(resume(service, first), 409)["code"] == "conflict"
    first = cancel(service, first)
    answer = resume(service, first, json={"time_limit": 0.2, "threads": None})
    job = answer.json()
    assert (answer.status_code, answer.headers["location"]) == (202, f"/v1/jobs/{job['id']}")
    assert (job["resumed_from"], job["name"], job["priority"]) == (first["id"], "first", "low")
    kept = {name: value for name, value in first["options"].items() if name != "threads"}
    assert (job["graph"], job["options"]) == (first["graph"], kept | {"time_limit": 0.2})
    assert keeps_a_clique(job, first)
    job = service.job(job["id"], 60)
    assert job["stop_reason"] == "time_limit"
    assert keeps_a_clique(job, first)
    assert service.job(first["id"]) == first


def test_a_key_stands_for_one_resume_and_outlives_the_first_job(service):
    first, key = service.submit(60, **EASY), {"Idempotency-Key": "resumed once"}
    job = resume(service, first, 60, headers=key).json()
    assert (job["stop_reason"], job["result"]["size"]) == ("optimal", 4)
    problem(resume(service, first, headers=key, json={"time_limit": 5}), 422)
    service.http.delete(f"/v1/jobs/{first['id']}")
    assert resume(service, first, headers=key).json() == job
    problem(resume(service, first), 404)


def test_an_uploaded_graph_goes_with_the_last_of_the_jobs_that_resume_each_other(service):
    jobs = [service.submit(60, **EASY)]
    jobs += [resume(service, jobs[0], 60).json() for _ in range(2)]
    graph = f"/v1/graphs/{jobs[0]['graph']['id']}"
    for job in (jobs[2], jobs[0], jobs[1]):
        assert service.http.get(graph).is_success
        service.http.delete(f"/v1/jobs/{job['id']}")
    assert service.http.get(graph).status_code == 404


def test_what_cannot_be_resumed_is_refused_with_the_cause(service):
    graph = service.http.post("/v1/graphs", json={"graph": SITES}).json()["id"]
    job = service.submit(60, graph_id=graph, budget=2)
    for body, cause in [
        ({"budget": 3}, "keeps its graph and its question"),
        ({"graph": SITES}, "keeps its graph and its question"),
        ({"time_limit": 10**6}, "max_time_limit"),
        ({"webhook_url": "http://localhost/"}, "Webhooks are off"),
    ]:
        assert cause in problem(resume(service, job, json=body), 422)["detail"]
    assert resume(service, job, files={"name": (None, "form")}).json()["name"] == "form"
    service.http.delete(f"/v1/graphs/{graph}")
    assert "graph has been deleted" in problem(resume(service, job), 404)["detail"]


def test_the_client_and_the_command_line_resume_a_job(service):
    with mlclique.Client(service.url) as client:
        first = client.wait(client.submit([((0,), (1,), "x")], 1))
        job = client.wait(client.resume(first, time_limit=5, name="again"))
    assert (job.resumed_from, job.options.time_limit) == (first.id, 5)
    assert job.result.clique == [(0,), (1,)]
    flags = ["--server", service.url, "--wait", "--json", "--time-limit", 7]
    told = json.loads(run_command("resume", job.id, *flags).stdout)
    assert (told["resumed_from"], told["name"], told["status"]) == (job.id, "again", "done")
    assert told["options"]["time_limit"] == 7


def test_half_of_a_surrogate_pair_in_a_name_is_an_option_error(service):
    with mlclique.Client(service.url) as client:
        for call in (
            lambda name: client.submit(EXAMPLE, 2, name=name),
            lambda name: client.submit(SITES["edges"], 2, webhook_url=name),
            lambda name: client.resume("j_any", name=name),
            lambda name: list(client.list(name=name)),
        ):
            with pytest.raises(mlclique.OptionError, match=r"name|webhook_url"):
                call("caf\udce9")
