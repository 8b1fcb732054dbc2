import pytest

from tests.harness import Service


@pytest.fixture(scope="session")
def shared_service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("service")) as service:
        yield service


@pytest.fixture
def service(shared_service):
    """A service with the default settings and one worker, which each test leaves idle."""
    yield shared_service
    cancel_all(shared_service)


def cancel_all(service):
    for status in ("queued", "running"):
        for job in service.http.get("/v1/jobs", params={"status": status}).json()["jobs"]:
            service.http.post(f"/v1/jobs/{job['id']}/cancel")
