"""The API, the client and the page behind nginx, and pages of other origins."""

import re

import httpx
import pytest

import mlclique
from tests.support.data import EXAMPLE, ROOT
from tests.support.jobs import EASY, cancel, complete, problem, running_with_clique
from tests.support.network import nginx
from tests.support.service import Service, free_port

from .actions import ask, expect_optimum, upload

pytestmark = pytest.mark.slow

RECIPE = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.DOTALL)[1]


@pytest.fixture(scope="module")
def other_site(tmp_path_factory):
    blank = 'location / { default_type text/html; return 200 "<title>Another site</title>"; }'
    with nginx(tmp_path_factory.mktemp("site"), blank) as url:
        yield url


@pytest.fixture(scope="module")
def prefixed(tmp_path_factory, other_site):
    """A service under a prefix, by the recipe in the docs. `public` is its address."""
    folder = tmp_path_factory.mktemp("prefixed")
    with (
        Service(folder, root_path="/mlclique/", cors_origins=f"{other_site}/") as service,
        nginx(folder / "nginx", RECIPE.replace("http://127.0.0.1:8000", service.url)) as url,
    ):
        service.public = f"{url}/mlclique"
        yield service


@pytest.fixture
def plain_proxy(service, tmp_path):
    """nginx with nothing but its defaults."""
    with nginx(tmp_path, f"location / {{ proxy_pass {service.url}; }}") as url:
        yield url


def test_location_and_the_spec_have_the_prefix(prefixed):
    with httpx.Client(trust_env=False, timeout=60) as http:
        for path, body in (("jobs", EASY), ("graphs", {"graph": EASY["graph"]})):
            answer = http.post(f"{prefixed.public}/v1/{path}", json=body)
            assert http.get(answer.url.join(answer.headers["location"])).is_success
            assert answer.headers["location"].startswith(f"/mlclique/v1/{path}/")
        assert http.get(f"{prefixed.public}/openapi.json").json()["servers"] == [
            {"url": "/mlclique"}
        ]
        browser = http.get(f"{prefixed.public}/docs")
        for asset in re.findall(r'(?:src|href)="([^"]+)"', browser.text):
            assert http.get(browser.url.join(asset)).is_success
        assert http.put(f"{prefixed.public}/v1/jobs").headers["allow"] == "GET, POST"


def test_the_recipe_passes_large_uploads_and_events_as_they_come(prefixed):
    with mlclique.Client(prefixed.public) as client:
        assert client.solve(EXAMPLE, 2).size == 4
    body = {"graph": complete(60, name=lambda node: f"{node:01000}")}
    assert prefixed.http.post(f"{prefixed.public}/v1/graphs", json=body).status_code == 201
    job = running_with_clique(prefixed)
    with prefixed.http.stream("GET", f"{prefixed.public}/v1/jobs/{job['id']}/events") as stream:
        assert next(stream.iter_lines()) == "event: progress"
    cancel(prefixed, job)


@pytest.mark.parametrize("way", ["recipe", "defaults"])
def test_the_page_works(tab, prefixed, plain_proxy, way):
    tab.goto(prefixed.public if way == "recipe" else plain_proxy)
    upload(tab, EXAMPLE.read_text())
    ask(tab, max_labels=2)
    tab.wait_for_selector("#drawing > svg")
    expect_optimum(tab, re.compile("4 nodes"))


def test_a_foreign_page_is_refused_behind_the_proxy_too(service, plain_proxy):
    rebound = {"Origin": "http://page.invalid", "Sec-Fetch-Site": "same-origin"}
    for headers in ({"Origin": "http://127.0.0.1:1", "Sec-Fetch-Site": "same-site"}, rebound):
        problem(service.http.post(f"{plain_proxy}/v1/jobs", json=EASY, headers=headers), 403)


def test_the_client_tells_the_proxys_own_refusals(plain_proxy, tmp_path):
    (tmp_path / "large.gz").write_bytes(b"\x1f\x8b" + bytes(2**20))
    with mlclique.Client(plain_proxy) as client, pytest.raises(mlclique.LimitError, match="proxy"):
        client.upload(tmp_path / "large.gz")
    with (
        nginx(
            tmp_path / "down", f"location / {{ proxy_pass http://127.0.0.1:{free_port()}; }}"
        ) as url,
        mlclique.Client(url, retry_for=0) as client,
        pytest.raises(mlclique.ServiceError, match="behind it is down"),
    ):
        client.usage()


SUBMIT = """async ([url, body]) => {
  const headers = { "Content-Type": "application/json", "Idempotency-Key": "from another site" };
  const answer = await fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
  return [answer.status, answer.headers.has("Location")];
}"""


def test_a_listed_origin_may_call_and_no_other(tab, prefixed, other_site):
    tab.goto(other_site)
    url = f"{prefixed.public}/v1/jobs?wait=60"
    assert tab.evaluate(SUBMIT, [url, EASY]) == [200, True]
    assert tab.evaluate(SUBMIT, [url, {}]) == [422, False]
    unlisted = {"Origin": "http://page.invalid", "Access-Control-Request-Method": "POST"}
    assert "access-control-allow-origin" not in prefixed.http.options(url, headers=unlisted).headers
    problem(prefixed.http.post(url, json=EASY, headers=unlisted), 403)
