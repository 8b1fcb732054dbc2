"""What can be checked without a Docker engine."""

import json
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress

import httpx
import pytest
import redis

from tests.support.data import EXAMPLE, ROOT
from tests.support.programs import program
from tests.support.service import environment, free_port, until

DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
_, *HEALTH_CHECK = json.loads(re.search(r"HEALTHCHECK .* CMD (\[.*\])", DOCKERFILE)[1])

pytestmark = pytest.mark.packaging


def resolved(folder, **settings):
    """The services as Compose would start them, with these settings in `.env`."""
    shutil.copy(ROOT / "docker-compose.yml", folder)
    if settings:
        lines = [f"MLCLIQUE_{name.upper()}={value}\n" for name, value in settings.items()]
        (folder / ".env").write_text("".join(lines))
    command = [program("docker-compose"), "config", "--format", "json"]
    return json.loads(subprocess.check_output(command, cwd=folder, env=environment()))["services"]


def published(services):
    return [
        (name, port["host_ip"], int(port["published"]), port["target"])
        for name, service in services.items()
        for port in service.get("ports", [])
    ]


@contextmanager
def running(command, folder, variables=None):
    process = subprocess.Popen(command, cwd=folder, env=variables)
    try:
        yield
    finally:
        process.terminate()
        process.wait(60)


def test_only_the_api_is_published_and_on_loopback(tmp_path):
    assert published(resolved(tmp_path)) == [("api", "127.0.0.1", 8000, 8000)]


def test_the_port_and_host_in_env_do_not_move_the_api_inside_its_container(tmp_path):
    services = resolved(tmp_path, port=9000, host="127.0.0.1")
    assert published(services) == [("api", "127.0.0.1", 9000, 8000)]
    inside = services["api"]["environment"]
    assert (inside["MLCLIQUE_HOST"], inside["MLCLIQUE_PORT"]) == ("0.0.0.0", "8000")


def test_settings_in_env_are_not_overridden(tmp_path):
    store = "redis://store:6380/2"
    services = resolved(
        tmp_path, redis_url=store, allow_anonymous="false", allowed_hosts="maps", workers=5
    )
    api, worker = (services[name]["environment"] for name in ("api", "worker"))
    assert api["MLCLIQUE_REDIS_URL"] == worker["MLCLIQUE_REDIS_URL"] == store
    assert (api["MLCLIQUE_ALLOW_ANONYMOUS"], api["MLCLIQUE_ALLOWED_HOSTS"]) == ("false", "api,maps")
    assert services["worker"]["deploy"]["replicas"] == 5


def test_env_stays_out_of_git():
    assert ".env" in (ROOT / ".gitignore").read_text().split()


def test_the_services_own_commands_solve_a_job_for_a_sibling_container(tmp_path):
    services = resolved(tmp_path)
    store_port, port = free_port(), free_port()

    def variables_of(name):
        """The service's environment, with loopback in place of the containers' network."""
        own = services[name]["environment"]
        store = own["MLCLIQUE_REDIS_URL"].replace("redis:6379", f"127.0.0.1:{store_port}")
        moved = environment(host="127.0.0.1", port=port, redis_url=store)
        return own | moved

    def is_healthy():
        check = [sys.executable, *HEALTH_CHECK]
        return subprocess.run(check, env=variables_of("api"), capture_output=True).returncode == 0

    def store_limit():
        with suppress(redis.ConnectionError), redis.Redis("127.0.0.1", store_port) as store:
            return store.config_get("maxmemory")

    with ExitStack() as stack:
        server, *flags = services["redis"]["command"]
        flags += ["--bind", "127.0.0.1", "--port", str(store_port)]
        stack.enter_context(running([program(server), *flags], tmp_path))
        assert until(store_limit) == {"maxmemory": str(2 * 2**30)}
        for name in ("api", "worker"):
            command = [sys.executable, "-m", "mlclique.app.cli", *services[name]["command"]]
            stack.enter_context(running(command, tmp_path, variables_of(name)))
        until(is_healthy, 90)
        answer = httpx.post(
            f"http://127.0.0.1:{port}/v1/jobs?wait=60",
            headers={"Host": "api:8000"},
            files={"graph": EXAMPLE.read_bytes()},
            data={"budget": 2},
            timeout=90,
            trust_env=False,
        )
        assert answer.json()["result"]["clique"] == ["AMS", "FRA", "LHR", "CDG"]
