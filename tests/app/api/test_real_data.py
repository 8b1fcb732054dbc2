"""Real files, uploaded, give their known answers."""

import json

import pytest

from tests.support.data import DATA, answers, needs_data

pytestmark = needs_data

QUESTIONS = DATA / "answers" / "openflights_questions.json"


def upload(service, route, file, **fields):
    with (DATA / "real" / file).open("rb") as content:
        answer = service.http.post(route, files={"graph": content}, data=fields)
    assert answer.is_success, answer.text
    return answer.json()


@pytest.fixture(scope="module")
def flights(shared_service):
    columns = {"source": 3, "target": 5, "label": 1}
    return upload(shared_service, "/v1/graphs", "openflights_routes.dat", **columns)["id"]


@pytest.mark.parametrize(
    "row", answers("real.csv"), ids=lambda row: "{file}-{parallel_edges}-{budget}".format(**row)
)
def test_a_real_file_gives_its_known_optimum(service, row):
    names = ["parallel_edges", "budget"]
    if row["file"] not in ("umls.txt", "wn18rr.txt"):  # These need no options.
        names += ["source", "target", "label"]
    job = upload(service, "/v1/jobs?wait=60", row["file"], **{name: row[name] for name in names})
    graph, result = job["graph"], job["result"]
    assert job["stop_reason"] == "optimal"
    assert [graph["pair_count"], graph["label_count"], result["size"], result["cost"]] == [
        int(row[name]) for name in ("pairs", "labels", "size", "cost")
    ]


@pytest.mark.parametrize("case", json.loads(QUESTIONS.read_text()) if QUESTIONS.exists() else [])
def test_a_planners_question_gets_its_known_answer(service, flights, case):
    result = service.submit(60, graph_id=flights, **case["request"])["result"]
    assert (result["optimal"], result["size"], result["cost"]) == (True, case["size"], case["cost"])


def test_the_frontier_of_the_flight_routes(service, flights):
    result = service.submit(60, graph_id=flights, budget=8, sweep=True)["result"]
    points = [(point["cost"], point["size"]) for point in result["frontier"]]
    assert points == list(enumerate([12, 16, 20, 22, 23, 24], 1))
    assert result["frontier_complete"]


def test_the_cheapest_ten_airports_on_three_airlines(service):
    question = {"link_price": "fare", "target_size": 10, "minimize": "bill", "max_labels": 3}
    result = upload(service, "/v1/jobs?wait=60", "gsa_city_pairs_2014.csv", **question)["result"]
    assert (result["size"], result["bill"], result["optimal"]) == (10, 7465, True)
