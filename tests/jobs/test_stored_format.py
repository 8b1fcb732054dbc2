"""What an earlier release stored still opens.

A file in stored/ is frozen: it holds the commands that rebuild a store, with bytes as Latin-1, and
what the API answered at the time. A new format gets a new file.
"""

import json
import time
from pathlib import Path

import pytest
import redis

from mlclique.jobs.schema import FORMAT
from tests.support.jobs import BEST_OF_SITES, EASY, cancel, ended, job_once
from tests.support.service import Service, until

pytestmark = pytest.mark.slow

SAMPLES = Path(__file__).parent / "stored"


def includes(answer, frozen):
    """An answer may have gained fields since."""
    if isinstance(frozen, dict):
        return all(name in answer and includes(answer[name], frozen[name]) for name in frozen)
    if isinstance(frozen, list):
        return len(answer) == len(frozen) and all(map(includes, answer, frozen))
    return answer == frozen


def test_the_current_format_has_a_sample():
    assert (SAMPLES / f"format-{FORMAT}.json").exists()


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_store_of_each_format_opens_and_its_jobs_go_on(tmp_path, version):
    sample = json.loads((SAMPLES / f"format-{version}.json").read_text())
    (graph,), (running,), (queued,) = sample["graphs"], sample["running"], sample["queued"]
    with Service(tmp_path, retention_seconds=10**10) as service:
        with redis.Redis.from_url(service.redis_url) as store, store.pipeline() as load:
            load.flushdb()
            for command in sample["commands"]:
                load.execute_command(*(word.encode("latin-1") for word in command))
            # Spare the wait for the old worker, which the sample's clock would cause.
            load.set("mlclique:upkeep", round(time.time() * 1000))
            load.zadd("mlclique:leases", {running["id"]: 0}).execute()

        for job in sample["ended"]:
            assert includes(service.job(job["id"]), job)
        assert len(service.http.get("/v1/jobs").json()["jobs"]) == 5
        assert service.http.get(f"/v1/jobs/{sample['ended'][0]['id']}/clique.svg").is_success
        assert includes(service.http.get(f"/v1/graphs/{graph['id']}").json(), graph)
        # The jobs are counted for their owner, also where their format had no such count.
        until(lambda: service.http.get("/v1/usage").json()["stored_bytes"] > 5 * 1500 + 2 * 2000)
        until(lambda: graph["id"] in service.http.get("/v1/graphs").text)
        assert service.http.get(f"/v1/jobs/{sample['ended'][0]['id']}/clique.csv").is_success
        new = service.submit(graph_id=graph["id"], budget=2)

        repeat = service.http.post("/v1/jobs", json=EASY, headers={"Idempotency-Key": "frozen"})
        assert repeat.json()["id"] == queued["id"]

        def has_resumed(job):
            return job["attempts"] == 2 and job["result"]["timing"] != running["result"]["timing"]

        job_once(service, running["id"], has_resumed)
        assert cancel(service, running)["result"]["size"] >= running["result"]["size"]
        assert set(ended(service, queued["id"])["result"]["clique"]) == BEST_OF_SITES
        assert set(ended(service, new["id"])["result"]["names"]) == {"One", "Two", "Three"}

        for job in sample["ended"]:
            again = service.http.post(f"/v1/jobs/{job['id']}/resume?wait=60").json()
            assert (again["status"], again["resumed_from"]) == ("done", job["id"])
            if job["result"]:
                assert again["result"]["size"] >= job["result"]["size"]
            assert includes(service.job(job["id"]), job)
