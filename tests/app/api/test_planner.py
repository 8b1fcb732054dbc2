"""A planner's questions through the API, and the files that carry the answer away."""

import json
import subprocess
import sys
from itertools import combinations, pairwise

import networkx as nx
import pytest

from tests.exports.test_xlsx import sheets_of
from tests.support.data import DATA, needs_data
from tests.support.jobs import EASY, SITES, complete, problem
from tests.support.quotes import (
    CITIES,
    FEES,
    QUOTES,
    READING,
    cheapest,
    check_order_list,
    column_of,
    most_users,
)

KNOWN = DATA / "answers" / "quotes_questions.json"


def upload(service, data=None, **fields):
    """Submit a sheet in a form, and return the ended job."""
    form = {name: v if isinstance(v, str) else json.dumps(v) for name, v in fields.items()}
    files = {"graph": ("quotes.csv", data or QUOTES.read_bytes())}
    answer = service.http.post("/v1/jobs?wait=60", data=form, files=files)
    assert answer.status_code == 200, answer.text
    return answer.json()


def file_of(service, job, suffix, **query):
    return service.http.get(f"/v1/jobs/{job['id']}/clique.{suffix}", params=query)


@pytest.fixture(scope="module")
def known_sheet():
    command = [sys.executable, DATA.parent / "tools" / "carriers.py", "24", "10", "1"]
    return subprocess.check_output(command)


@needs_data
@pytest.mark.parametrize("engine", ["auto", "cp-sat"])
@pytest.mark.parametrize("row", json.loads(KNOWN.read_text()) if KNOWN.exists() else [None])
def test_the_known_questions_get_their_known_answers(service, known_sheet, row, engine):
    fields = row["request"] | {"link_price": "monthly", "alternatives": 2, "engine": engine}
    result = upload(service, known_sheet, **fields)["result"]
    assert (result["size"], result["cost"], result["optimal"]) == (row["size"], row["cost"], True)
    cliques = [result, *result["alternatives"]]
    assert [clique["link_total"] for clique in cliques] == row["least_link_totals"]
    assert [sum(e["price"] for e in c["edges"]) for c in cliques] == row["least_link_totals"]
    assert result["alternatives_complete"] == (row["optimal_node_sets"] <= 3)


@pytest.mark.parametrize(("size", "per_pair"), [(6, 1), (4, 2)])
def test_the_order_list_of_the_answer_and_of_each_alternative(service, size, per_pair):
    job = upload(service, target_size=size, labels_per_pair=per_pair, alternatives=2, **READING)
    carriers, optima = cheapest(size, per_pair)
    assert (job["options"]["budget"], job["result"]["cost"]) == (10**9, carriers)
    for query, optimum in zip([{}, {"alternative": 0}, {"alternative": 1}], optima, strict=False):
        check_order_list(file_of(service, job, "csv", **query).text, *optimum, per_pair)
        graph = nx.parse_graphml(file_of(service, job, "graphml", **query).text)
        assert (graph.size("price"), set(graph)) == optimum
        assert f"link total {optimum[0]:,}" in file_of(service, job, "svg", **query).text


def test_a_workbook_and_a_drawing_claim_only_what_is_true_of_their_clique(service):
    job = upload(service, target_size=6, alternatives=2, sweep=True, name="Tender", **READING)
    (least, _), (second, nodes), *_ = cheapest(6)[1]
    claim = f"alternative, dearer by {second - least:,}"
    answer = file_of(service, job, "xlsx", alternative=0)
    assert answer.headers["content-disposition"].endswith(f'{job["id"]}-alternative-0.xlsx"')
    sheets = sheets_of(answer.content)
    assert list(sheets) == ["Plan", "Nodes", "Order list", "Frontier", "Alternatives"]
    assert (sheets["Plan"][0], sheets["Plan"][3]) == (["Tender"], ["Status", f"An {claim}"])
    assert {node for (node,) in sheets["Nodes"][1:]} == nodes
    assert sum(row[-1] for row in sheets["Order list"][1:]) == second
    assert ["Status", "Proven optimal"] in sheets_of(file_of(service, job, "xlsx").content)["Plan"]
    drawing = file_of(service, job, "svg", alternative=0).text
    assert claim in drawing
    assert "optimal" not in drawing


def test_weights_a_bill_and_quotas_in_a_form_a_list_and_the_files(service):
    users, north = column_of(CITIES, "users"), ["Copenhagen", "Hamburg"]
    question = {"max_bill": 9000, "minimize": "bill", "max_labels": 2, "node_weights": users}
    question |= {"label_costs": column_of(FEES, "fee"), "quotas": [{"nodes": north, "min": 1}]}
    job = upload(service, **question, **READING)
    weight, bill = most_users(
        9000, lambda sites, carriers: len(carriers) <= 2 and sites & set(north)
    )
    result = job["result"]
    assert (result["weight"], result["bill"], result["optimal"]) == (weight, bill, True)
    assert result["bounds"]["bill"] == {"lower": bill, "upper": bill}
    assert job["options"].items() >= question.items()
    listed = service.http.get("/v1/jobs", params={"graph_id": job["graph"]["id"]}).json()["jobs"]
    assert (listed[0]["result"]["weight"], listed[0]["result"]["bill"]) == (weight, bill)
    graph = nx.parse_graphml(file_of(service, job, "graphml").text)
    assert dict(graph.nodes("weight")) == {site: users[site] for site in result["clique"]}
    assert f"bill {bill:,}" in file_of(service, job, "svg").text
    assert ["Bill", bill] in sheets_of(file_of(service, job, "xlsx").content)["Plan"]


def test_a_list_of_names_takes_a_single_name(service):
    job = service.submit(60, **EASY, required_nodes="VIE", excluded_labels="north")
    assert (job["options"]["required_nodes"], "VIE" in job["result"]["clique"]) == (["VIE"], True)
    sheet = b'from,to,label\n"Paris, TX",1e3,x\nb,c,x\n'
    for name in ("Paris, TX", "1e3"):
        assert name in upload(service, sheet, budget=1, required_nodes=name)["result"]["clique"]
    form = {"budget": 1, "required_nodes": "b,c"}
    refusal = problem(service.http.post("/v1/jobs", data=form, files={"graph": sheet}), 422)
    assert "give a JSON list" in refusal["detail"]


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"minimize": "bill"}, "/minimize"),
        ({"max_bill": 5}, "/max_bill"),
        ({"node_weights": {"AMZ": 2}}, "/node_weights/AMZ"),
        ({"node_weights": {"AMS": 0.00001}}, "/node_weights/AMS"),
        ({"quotas": [{"nodes": ["AMS", "AMZ"], "max": 1}]}, "/quotas/0/nodes/1"),
        ({"quotas": [{"nodes": ["AMS"], "min": 2, "max": 1}]}, "/quotas/0"),
        ({"quotas": [{"nodes": ["AMS"], "most": 1}]}, "/quotas/0/most"),
    ],
)
def test_a_question_that_does_not_fit_a_stored_graph_is_refused_at_once(service, fields, pointer):
    graph = service.http.post("/v1/graphs", json={"graph": SITES}).json()
    answer = service.http.post("/v1/jobs", json={"graph_id": graph["id"], "budget": 2, **fields})
    assert problem(answer, 422)["errors"][0]["pointer"] == pointer


def test_a_graph_is_refused_only_if_the_prices_of_one_clique_could_overflow(service):
    def upload(pairs):
        edges = [[*pair, "x", 10**9] for pair in pairs]
        return service.http.post(
            "/v1/graphs", json={"graph": {"edges": edges}, "link_price": "price"}
        )

    assert "larger unit" in problem(upload(combinations(range(450), 2)), 422)["detail"]
    graph = upload([(0, 2), *pairwise(range(200_000))]).json()
    result = service.submit(60, graph_id=graph["id"], budget=1)["result"]
    assert (result["size"], result["link_total"], result["optimal"]) == (3, 3 * 10**9, True)


def test_a_stored_graph_keeps_its_prices_for_jobs_lists_and_events(service):
    form = {"link_price": "monthly", "skip_incomplete": "true"}
    graph = service.http.post("/v1/graphs", data=form, files={"graph": QUOTES.read_bytes()}).json()
    job = service.submit(60, graph_id=graph["id"], target_size=6, alternatives=1)
    (bill, _), (second, _), *_ = cheapest(6)[1]
    assert job["result"]["bounds"]["link_total"] == {"lower": bill, "upper": bill}
    (listed,) = service.http.get("/v1/jobs", params={"graph_id": graph["id"]}).json()["jobs"]
    assert listed["result"]["link_total"] == bill
    events = service.http.get(f"/v1/jobs/{job['id']}/events?edges=false").text
    last = json.loads(events.rpartition("data: ")[2].splitlines()[0])["result"]
    (other,) = last["alternatives"]
    assert (last["edges"], other["edges"], other["link_total"]) == ([], [], second)


def test_without_link_prices_the_new_fields_are_null(service):
    result = service.submit(60, **EASY)["result"]
    fields = [result[name] for name in ("link_total", "alternatives", "alternatives_complete")]
    assert {*fields, result["bounds"]["link_total"], result["edges"][0]["price"]} == {None}
    assert result["warnings"] == []


def test_an_unlisted_label_is_warned_of(service):
    (warning,) = service.submit(60, **EASY, label_costs={"north": 1})["result"]["warnings"]
    assert "'south'" in warning


@pytest.mark.parametrize("budget", [{}, {"budget": None}])
def test_the_budget_may_be_left_out_only_with_a_target_size(service, budget):
    job = service.submit(60, graph=SITES, target_size=3, **budget)
    assert (job["options"]["budget"], job["result"]["size"]) == (10**9, 3)
    refusal = problem(service.http.post("/v1/jobs", json={"graph": SITES, **budget}), 422)
    assert refusal["errors"][0]["pointer"] == "/budget"
    assert "target_size" in refusal["detail"]


@pytest.mark.parametrize("suffix", ["csv", "graphml", "svg", "xlsx"])
def test_a_clique_that_the_job_lacks_is_refused(service, suffix):
    job = service.submit(60, **EASY, sweep=True)
    first = file_of(service, job, suffix, point=0)
    assert "alpine" in (str(sheets_of(first.content)["Plan"]) if suffix == "xlsx" else first.text)
    assert "2 points" in problem(file_of(service, job, suffix, point=2), 404)["detail"]
    assert "0 alternatives" in problem(file_of(service, job, suffix, alternative=0), 404)["detail"]
    problem(file_of(service, job, suffix, point=0, alternative=0), 422)
    infeasible = service.submit(60, **EASY, required_nodes=["AMS", "MAD"])
    assert "no clique" in problem(file_of(service, infeasible, suffix), 404)["detail"]
    problem(file_of(service, {"id": "j_absent"}, suffix), 404)


def test_a_large_clique_is_sent_whole_as_a_download(service):
    edges = [[*edge, edge[0] / 4] for edge in complete(200)["edges"]]
    job = service.submit(60, graph={"edges": edges}, link_price="price", budget=1)
    answer = file_of(service, job, "csv")
    assert answer.headers["content-type"] == "text/csv; charset=utf-8"
    assert answer.headers["content-disposition"] == f'attachment; filename="{job["id"]}.csv"'
    assert answer.text.splitlines()[1:] == [f"{a},{b},x,{price:g}" for a, b, _, price in edges]


def test_mip_refuses_a_stored_graphs_fine_prices_before_the_job_is_queued(service):
    sheet = b"source,target,label,monthly\na,b,x,0.0001\nb,c,x,5000\n"
    files = {"graph": ("quotes.csv", sheet)}
    graph = service.http.post("/v1/graphs", data={"link_price": "monthly"}, files=files).json()
    answer = service.http.post(
        "/v1/jobs", json={"graph_id": graph["id"], "budget": 1, "engine": "mip"}
    )
    assert answer.status_code == 422
    assert "too fine" in answer.text
