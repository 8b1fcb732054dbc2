"""The client of each release, taken from its commit, works against this service."""

import io
import json
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from tests.support.data import EXAMPLE, ROOT
from tests.support.jobs import BEST_OF_SITES, EASY, SITES
from tests.support.programs import program
from tests.support.quotes import QUOTES, cheapest

RELEASES = ["e9c703f", "41eab79"]
PROGRAM = """
import json, sys
import mlclique

assert not hasattr(mlclique.Client, "resume"), "This is not the released client."
url, example, priced_graph, new_job, weighted_job = sys.argv[1:]
with mlclique.Client(url) as client:
    stored = client.upload(example)
    job = client.wait(client.submit(stored, 4, sweep=True, name="released"))
    told = {
        "file": client.solve(example, 2).clique,
        "objects": client.solve([((0,), (1,), "x")], 1).clique,
        "frontier": [point.size for point in job.result.frontier],
        "listed": [each.id for each in client.list()],
        "new_job": client.cancel(client.get(new_job)).result.clique,
        "weighted": [point.size for point in client.get(weighted_job).result.frontier],
        "priced": client.solve(client.get_graph(priced_graph), 1).optimal,
    }
    try:
        client.solve(stored, 2, required_nodes=["FRAA"])
    except mlclique.OptionError as error:
        told["error"] = str(error)
    client.delete(job)
    client.delete_graph(stored)
print(json.dumps(told))
"""


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_it_solves_and_reads_jobs_that_use_every_new_option(release, service, tmp_path):
    command = [program("git"), "-C", ROOT, "archive", "--format=zip", release, "mlclique"]
    if (archive := subprocess.run(command, capture_output=True)).returncode:
        pytest.skip("This copy of the repository lacks the commit of the release")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(tmp_path)
    form = {
        "link_price": "monthly",
        "skip_incomplete": "true",
        "where": '["latency_ms >= 0"]',
        "target_size": "4",
        "labels_per_pair": "2",
        "alternatives": "3",
        "sweep": "true",
        "priority": "high",
        "label_costs": '{"north": 1}',
    }
    files = {"graph": QUOTES.read_bytes()}
    job = service.http.post("/v1/jobs?wait=60", data=form, files=files).raise_for_status().json()
    infeasible = service.submit(60, **EASY, target_size=2, required_nodes=["AMS", "MAD"])
    question = {"minimize": "bill", "max_bill": 0.5, "max_labels": 1, "label_costs": {"north": 0.5}}
    question |= {"node_weights": {"AMS": 2.5}, "quotas": [{"nodes": ["AMS"], "min": 1}]}
    weighted = service.submit(60, graph=SITES, sweep=True, **question)

    # -S leaves out the install of today's package, and -c puts the folder first on the path.
    arguments = [service.url, EXAMPLE, job["graph"]["id"], job["id"], weighted["id"]]
    output = subprocess.check_output(
        [sys.executable, "-S", "-c", PROGRAM, *arguments],
        cwd=tmp_path,
        env={"PYTHONPATH": sysconfig.get_path("purelib")},
    )
    told = json.loads(output)
    assert set(told["file"]) == BEST_OF_SITES
    assert (told["objects"], told["frontier"], told["priced"]) == ([[0], [1]], [3, 4, 5], True)
    assert {job["id"], infeasible["id"], weighted["id"]} < set(told["listed"])
    assert told["weighted"] == [1, 2]
    assert set(told["new_job"]) == cheapest(4, 2)[1][0][1]
    assert "Did you mean 'FRA'" in told["error"]
