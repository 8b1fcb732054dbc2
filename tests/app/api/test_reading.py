"""The routes that show how a file is read, and graphs that come in several parts."""

import json

import networkx as nx

from mlclique import Client

NORTH = "Quotes of March\n\nFrom,To,Price,Note\nAMS,FRA,400 €,new\nAMS,LHR,no bid,\nTotal,,400 €,\n"
SOUTH = "From;To;Price\nAMS;LHR;500\nFRA;LHR;600\n"


def post(service, route, files, **options):
    fields = {k: v if isinstance(v, str) else json.dumps(v) for k, v in options.items()}
    parts = [("graph", file) for file in files.items()]
    answer = service.http.post(f"/v1/{route}", files=parts, data=fields)
    assert answer.is_success, answer.text
    return answer.json()


def test_a_preview_shows_rows_as_they_stand_with_their_roles(shared_service):
    files = {"north.csv": NORTH, "south.csv": SOUTH}
    preview = post(shared_service, "preview", files, link_price="Price", skip_incomplete=True)
    north, _ = preview["parts"]
    roles = {row["number"]: row["role"] for row in north["rows"]}
    assert roles == {1: "skipped", 3: "header", 4: "data", 5: "dropped", 6: "skipped"}
    assert north["rows"][0]["cells"] == ["Quotes of March", "", "", ""]
    assert [(column["role"], column["numeric"]) for column in north["columns"]] == [
        ("source", False),
        ("target", False),
        ("link_price", True),
        (None, False),
    ]
    assert (preview["graph"]["edge_count"], preview["labels"]) == (3, ["north", "south"])
    assert (preview["fault"], preview["doubtful"]) == (None, False)


def test_a_preview_shows_every_part_beside_a_fault(shared_service):
    preview = post(shared_service, "preview", {"a.csv": "x,y\n1\n2,3\n", "b.csv": SOUTH})
    assert (preview["graph"], preview["fault_part"]) == (None, 0)
    assert preview["fault"]["detail"].startswith("In 'a'")
    assert [len(part["rows"]) for part in preview["parts"]] == [3, 3]


def test_a_list_of_sites_is_doubtful_until_its_roles_are_given(shared_service):
    files = {"g.csv": "site,city,latitude,longitude\nCDG,Paris,49.1,2.5\nOslo,Oslo,60.2,11.1\n"}
    assert post(shared_service, "preview", files)["doubtful"]
    roles = {"source": "site", "target": "city", "label": "none", "header_rows": [1]}
    assert not post(shared_service, "preview", files, **roles)["doubtful"]


def test_a_guess_is_repeated_beside_each_answer_on_a_stored_graph(shared_service):
    graph = post(shared_service, "graphs", {"north.csv": NORTH, "south.csv": SOUTH})
    job = shared_service.http.post("/v1/jobs?wait=60", json={"graph_id": graph["id"], "budget": 2})
    assert job.json()["result"]["size"] == 3
    assert any("no bid" in warning for warning in job.json()["result"]["warnings"])


def test_the_client_sends_a_folder_and_a_dict_of_graphs(shared_service, tmp_path):
    (tmp_path / "north.csv").write_text(NORTH)
    (tmp_path / "south.csv").write_text(SOUTH)
    client = Client(str(shared_service.http.base_url))
    assert client.solve(tmp_path, budget=2).labels == ["north", "south"]
    result = client.solve({1: nx.DiGraph([(0, 1), (1, 2)]), 2: [(0, 2)]}, budget=2)
    assert (result.size, result.labels) == (3, [1, 2])
    assert any("directed" in warning for warning in result.warnings)


def test_a_list_comes_back_as_a_table(shared_service):
    text = "Carrier\t€/month\nnorth\t1.200,50 €\n"
    for body in (
        {"json": {"list": text, "kind": "fees"}},
        {"files": {"list": text, "kind": "fees"}},
    ):
        answer = shared_service.http.post("/v1/lists", **body).json()
        row = {"number": 2, "name": "north", "cell": "1.200,50 €", "value": 1200.5}
        assert (answer["rows"], answer["amounts"]) == ([row], {"north": 1200.5})
    doubt = shared_service.http.post("/v1/lists", json={"list": "north = 1.200", "kind": "fees"})
    assert (doubt.status_code, doubt.json()["options"]) == (422, ["decimal"])


def test_a_small_body_that_expands_is_read_whole(shared_service):
    edges = [{"site": site, "label": "north"} for site in range(200)]
    answer = shared_service.http.post("/v1/graphs", json={"graph": edges, "member": "site"})
    assert answer.json()["edge_count"] == 200 * 199 // 2
