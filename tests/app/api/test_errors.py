"""A wrong request gets a problem that names the place and the cause."""

import json
import socket
from contextlib import suppress

import pytest

from tests.support.jobs import EASY, SITES, problem

GRAPH = json.dumps(SITES).encode()


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"budget": -1}, "/budget", "from 0"),
        ({"budget": True}, "/budget", "number"),
        ({"budget": None}, "/budget", "required"),
        ({"time_limt": 3}, "/time_limt", "time_limit"),
        ({"time_limit": 90_000}, "/time_limit", "86,400"),
        ({"time_limit": -1}, "/time_limit", "more than 0"),
        ({"name": "x" * 2000}, "/name", "/name should have at most 1024"),
        ({"edges": []}, "/edges", 'inside "graph"'),
        ({"file": "x"}, "/file", "graph=@FILE"),
        ({"wait": 5}, "/wait", "?wait="),
        ({"options": {}}, "/options", 'beside "graph"'),
        ({"graph": {}}, "/graph", 'no "edges" or "links". '),
        ({"engine": "cplex"}, "/engine", "cp-sat"),
        ({"required_nodes": ["FRAA"]}, "/required_nodes/0", "'FRA'"),
        ({"excluded_labels": ["nort"]}, "/excluded_labels/0", "'north'"),
        ({"initial_clique": ["AMS", "MAD"]}, "/initial_clique", "MAD"),
        ({"graph": None}, "/graph", "required"),
        ({"graph": "sites.csv"}, "/graph", "multipart"),
        ({"graph": {"edges": [["a", "b", "x"], ["a"]]}}, "/graph/edges/1", ""),
        ({"graph_id": "g_1"}, "/graph_id", "both"),
        ({"webhook_url": "nowhere"}, "/webhook_url", "MLCLIQUE_WEBHOOK_HOSTS"),
        ({"x" * 100_000: 1}, "/xxx", "no field"),
    ],
)
def test_a_wrong_field_is_named_with_its_cause(service, fields, pointer, words):
    body = problem(service.http.post("/v1/jobs", json=EASY | fields), 422)
    assert body["errors"][0]["pointer"].startswith(pointer)
    assert words in body["detail"]


def test_a_wrong_column_is_one_fault_at_its_own_place(service):
    body = problem(service.http.post("/v1/jobs", json=EASY | {"label": ["a"]}), 422)
    assert [fault["pointer"] for fault in body["errors"]] == ["/label"]


@pytest.mark.parametrize(
    ("name", "text", "example"),
    [
        ("budget", "two", "a number"),
        ("header", "no", "true or false"),
        ("required_nodes", "[FRA]", '["AMS", "FRA"]'),
        ("label_costs", "north=2", '{"north": 2}'),
    ],
)
def test_a_form_field_is_told_its_own_form(service, name, text, example):
    answer = service.http.post("/v1/jobs", files={"graph": GRAPH}, data={name: text})
    assert problem(answer, 422)["detail"].endswith(f"{example}.")


def test_a_jobs_field_beside_a_graph_to_store_is_explained(service):
    assert "/v1/jobs" in problem(service.http.post("/v1/graphs", json=EASY), 422)["detail"]


@pytest.mark.parametrize("body", [b"source,target\na,b\n", b"graph_id=g_1&budget=2"])
def test_a_body_that_is_neither_json_nor_a_form_is_told_both(service, body):
    assert "curl -F" in problem(service.http.post("/v1/jobs", content=body), 400)["detail"]


def test_names_are_checked_against_a_stored_graph(service):
    graph = service.http.post("/v1/graphs", json={"graph": SITES}).json()
    fields = {"graph_id": graph["id"], "budget": 1, "required_nodes": ["FRAA"]}
    assert "'FRA'" in problem(service.http.post("/v1/jobs", json=fields), 422)["detail"]


@pytest.mark.parametrize(
    ("body", "headers", "status"),
    [
        (b"", {}, 400),
        (b'{"budget": 1, "graph": ', {}, 400),
        (b'{"budget": NaN, "graph": %s}' % GRAPH, {}, 400),
        (b'{"budget": 1e999, "graph": %s}' % GRAPH, {}, 422),
        (b'{"budget": 1, "name": "\xff", "graph": %s}' % GRAPH, {}, 400),
        (b'{"budget": 1, "name": "\\ud800", "graph": %s}' % GRAPH, {}, 400),
        (b'{"budget": 1, "graph": {"edges": []}}', {}, 422),
        (b"[1, 2]", {}, 422),
        (b"plain", {"Content-Encoding": "gzip"}, 400),
        (b"plain", {"Content-Encoding": "br"}, 415),
        (b"plain", {"Content-Type": "multipart/form-data"}, 400),
        (b"--b\r\n\r\nno end", {"Content-Type": "multipart/form-data; boundary=b"}, 400),
    ],
)
def test_a_malformed_body_is_a_problem(service, body, headers, status):
    assert problem(service.http.post("/v1/jobs", content=body, headers=headers), status)["detail"]


def test_an_ambiguous_file_lists_the_options_and_the_candidates(service):
    files = {"graph": ("links.csv", b"from,to,cable,speed\na,b,north,10G\nb,c,south,100G\n")}
    body = problem(service.http.post("/v1/graphs", files=files), 422)
    assert (body["code"], body["options"]) == ("ambiguous_graph", ["label"])
    assert {"name": "speed", "samples": ["10G", "100G"]} in body["candidates"]
    assert service.http.post("/v1/graphs", files=files, data={"label": "speed"}).status_code == 201


def test_a_broken_row_is_named_by_its_line(service):
    files = {"graph": ("links.csv", b"source,target,label\na,b,x\nc,,x\n")}
    assert problem(service.http.post("/v1/graphs", files=files), 422)["errors"][0]["line"] == 3


def test_a_path_sent_without_its_at_sign_is_explained(service):
    answer = service.http.post("/v1/graphs", files={"graph": (None, "sites.csv")})
    assert "graph=@FILE" in problem(answer, 422)["detail"]


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v2/jobs", 404),
        ("GET", "/v1/jobs/j_none", 404),
        ("POST", "/v1/jobs/%00/cancel", 404),
        ("GET", "/v1/jobs/j_none/events", 404),
        ("GET", "/v1/jobs/j_none?wait=61", 422),
        ("GET", "/v1/jobs/j_none?wait=nan", 422),
        ("GET", "/v1/jobs?cursor=x", 422),
        ("POST", "/v1/jobs?budget=2", 422),
    ],
)
def test_a_wrong_address_is_a_problem(service, method, path, status):
    assert problem(service.http.request(method, path), status)["detail"]


@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_a_monitor_may_ask_with_head(service, path):
    assert service.http.head(path).status_code == 200


def test_a_wrong_method_is_told_the_right_ones(service):
    answer = service.http.put("/v1/jobs")
    problem(answer, 405)
    assert answer.headers["allow"] == "GET, POST"


@pytest.mark.parametrize(
    "request_bytes",
    [b"hello\r\n\r\n", b"GET / HTTP/1.1\r\nX: " + b"x" * 2**17],
    ids=["not HTTP", "endless header"],
)
def test_a_broken_head_is_a_problem(service, request_bytes):
    with socket.create_connection(("127.0.0.1", service.settings["port"]), 10) as connection:
        with suppress(ConnectionError):
            connection.sendall(request_bytes)
        answer = connection.recv(4096)
    assert answer.split()[1] == b"400"
    assert b"application/problem+json" in answer
