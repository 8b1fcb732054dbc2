"""One service for the tests of the client, the command line and the docs."""

import pytest

from benchmarks.graphs import random_labelled
from benchmarks.live import edges_of
from tests.formats.writers import delimited
from tests.harness import Service

HARD_BUDGET = 30


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("service")) as service:
        yield service


@pytest.fixture(scope="module")
def hard_file(tmp_path_factory):
    """No engine proves this graph's optimum at `HARD_BUDGET` in the time of a test."""
    path = tmp_path_factory.mktemp("graph") / "hard.csv"
    path.write_bytes(delimited(edges_of(random_labelled(300, 0.9, 60, 1))))
    return path
