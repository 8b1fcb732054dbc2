"""Who may call the API: keys, owners, and a service without keys."""

import pytest
from mlclique.app.serve.listener import listen

from mlclique.errors import SetupError
from mlclique.runtime.settings import Settings
from tests.support.jobs import EASY, SITES, problem
from tests.support.service import Service

ONE, TWO = ({"Authorization": f"Bearer secret-{name}"} for name in ("of-one", "of-two"))


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    keys = "one:secret-of-one,two:secret-of-two"
    with Service(tmp_path_factory.mktemp("locked"), workers=0, api_keys=keys) as service:
        yield service


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/jobs/j_1/events", "/v1/graphs/g_1", "/metrics"])
@pytest.mark.parametrize(
    "value", [b"", b"Bearer secret-of", b"Basic secret-of-one", b"Bearer \xff"]
)
def test_without_a_valid_key_nothing_is_shown(locked, path, value):
    answer = locked.http.get(path, headers={"Authorization": value})
    problem(answer, 401)
    assert answer.headers["www-authenticate"] == "Bearer"


def test_the_other_routes_stay_open(locked):
    for path in ("/", "/docs", "/openapi.json", "/healthz"):
        assert locked.http.get(path).status_code == 200
    assert locked.http.get("/readyz").json()["keys_required"]
    assert locked.http.get("/metrics", headers=ONE).status_code == 200


def test_owners_see_only_their_own(locked):
    same_key = {"Idempotency-Key": "first"}
    job = locked.http.post("/v1/jobs", json=EASY, headers=ONE | same_key).json()
    graph = locked.http.post("/v1/graphs", json={"graph": SITES}, headers=ONE).json()
    job_path, graph_path = f"/v1/jobs/{job['id']}", f"/v1/graphs/{graph['id']}"
    for method, path in [
        *(("GET", job_path + tail) for tail in ("", "/events", "/clique.svg")),
        ("POST", job_path + "/cancel"),
        ("DELETE", job_path),
        ("GET", graph_path),
        ("DELETE", graph_path),
    ]:
        assert (
            "There is no" in problem(locked.http.request(method, path, headers=TWO), 404)["detail"]
        )
    borrowed = {"graph_id": graph["id"], "budget": 1, "required_nodes": ["FRAA"]}
    problem(locked.http.post("/v1/jobs", json=borrowed, headers=TWO), 404)
    assert locked.http.get("/v1/jobs", headers=TWO).json()["jobs"] == []
    assert locked.http.post("/v1/jobs", json=EASY, headers=TWO | same_key).json()["id"] != job["id"]
    assert locked.http.get(job_path, headers=ONE).json() == job
    assert locked.http.get(graph_path, headers=ONE).json() == graph


def test_keys_show_nowhere(locked):
    locked.http.post("/v1/jobs", json=EASY, headers=ONE).raise_for_status()
    refusal = locked.http.get("/v1/jobs", headers={"Authorization": "Bearer secret-of-none"})
    commands = [word for process in locked.family() for word in process.cmdline()]
    stored = [path.read_text(errors="replace") for path in locked.folder.rglob("*.aof")]
    assert stored
    assert "secret-of" not in "".join(
        [locked.log(), locked.welcome, refusal.text, *commands, *stored]
    )


def test_malformed_keys_are_refused_without_being_shown():
    with pytest.raises(SetupError, match="owner:key") as refusal:
        Settings.load(api_keys="secret-without-owner")
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://page.invalid"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1"},
        {"Host": "page.invalid", "Origin": "http://page.invalid"},
        {"Host": "localhost.page.invalid"},
    ],
)
def test_without_keys_a_foreign_page_is_refused(service, headers):
    assert (
        "no API keys"
        in problem(service.http.post("/v1/jobs", json=EASY, headers=headers), 403)["detail"]
    )


def test_without_keys_the_services_own_page_is_served(service):
    for headers in (
        {"Origin": service.url},
        {"Host": "localhost:1", "Origin": "http://localhost:1"},
    ):
        assert service.http.get("/v1/jobs", headers=headers).status_code == 200


def test_listening_beyond_loopback_takes_keys_or_a_flag(monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda address, **_: address)
    with pytest.raises(SetupError, match="--allow-anonymous"):
        listen(Settings(host="0.0.0.0", port=0))
    for consent in ({"allow_anonymous": True}, {"api_keys": "one:secret"}):
        assert listen(Settings(host="0.0.0.0", port=0, **consent)) == ("0.0.0.0", 0)
