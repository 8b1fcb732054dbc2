"""The library and the client take the same things, and give the same result."""

import csv
import gzip
import io
import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mlclique
from tests.support.data import EXAMPLE
from tests.support.jobs import HARD_BUDGET

with EXAMPLE.open() as file:
    EDGES = [tuple(row) for row in csv.reader(file)][1:]
BEST = {"AMS", "FRA", "LHR", "CDG"}


@pytest.fixture
def client(service):
    with mlclique.Client(service.url) as client:
        yield client


@pytest.fixture(params=["library", "client"])
def solve(request, client):
    return mlclique.solve if request.param == "library" else client.solve


GRAPHS = {
    "path": lambda: EXAMPLE,
    "path as text": lambda: str(EXAMPLE),
    "binary file": lambda: io.BytesIO(gzip.compress(EXAMPLE.read_bytes())),
    "text file": lambda: io.StringIO(EXAMPLE.read_text()),
    "tuples": lambda: EDGES,
    "generator": lambda: iter(EDGES),
    "rows under a header": lambda: csv.reader(EXAMPLE.read_text().splitlines()),
    "dicts": lambda: csv.DictReader(EXAMPLE.read_text().splitlines()),
    "JSON form": lambda: {"edges": EDGES},
    "array": lambda: np.array(EDGES),
    "frame": lambda: pd.read_csv(EXAMPLE),
    "frame without names": lambda: pd.DataFrame(EDGES).astype("category"),
    "named tuples": lambda: pd.read_csv(EXAMPLE).itertuples(index=False),
    "NetworkX": lambda: nx.MultiDiGraph((a, b, {"carrier": x}) for a, b, x in EDGES),
    "NetworkX keys": lambda: nx.MultiGraph((*edge, {}) for edge in EDGES),
    "edge view": lambda: GRAPHS["NetworkX"]().edges(data=True),
    "read before": lambda: mlclique.read(EXAMPLE),
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_every_kind_of_graph(solve, kind):
    result = solve(GRAPHS[kind](), budget=2)
    assert type(result) is mlclique.Result
    assert (set(result.clique), set(result.labels)) == (BEST, {"north", "south"})
    assert (result.optimal, result.stop_reason) == (True, "optimal")


@dataclass(eq=False)
class Site:
    def __str__(self):
        return "the same text"


def test_own_objects_stay_distinct_and_come_back(solve):
    nodes = ["source", "target", Site(), Site(), (0, 1), 1, "1", " 1", "", 2**70, "\0", np.int64(7)]
    label, excluded = ("own", "label"), Site()
    edges = [(a, b, label) for a, b in combinations(nodes, 2)] + [(1, "lone", excluded)]
    result = solve(
        edges,
        budget=0.5,
        sweep=True,
        label_costs={label: 0.5},
        required_nodes=[nodes[3], "1"],
        excluded_nodes=[nodes[2]],
        excluded_labels=[excluded],
    )
    for clique in (result, result.frontier[-1]):
        assert (set(clique.clique), clique.labels) == ({*nodes} - {nodes[2]}, [label])
        assert {end for edge in clique.edges for end in (edge.source, edge.target)} <= {*nodes}


def test_lone_nodes_may_be_called_like_a_header(solve):
    graph = nx.Graph([("source", "target", {"label": "x"}), ("a", "b", {"label": "y"})])
    assert solve(graph, budget=1, required_nodes=["source"]).clique == ["source", "target"]


def test_display_names_are_carried(solve):
    graph = nx.path_graph(2)
    graph.nodes[1]["name"] = "Frankfurt"
    result = solve(graph, budget=1)
    assert dict(zip(result.clique, result.names, strict=True)) == {0: None, 1: "Frankfurt"}


@pytest.mark.parametrize("name", ["Zu\u0308rich", "New\xa0York", "4.0"])
def test_a_cell_names_its_node_and_label_on_the_service(client, name):
    text = f"from,to,carrier\n1.0,2.0,7.0\n2.0,3.0,7.0\n1.0,3.0,7.0\n{name},5.0,{name}\n"
    for graph in (io.StringIO(text), client.upload(io.StringIO(text))):
        result = client.solve(graph, 1, required_nodes=[name], label_costs={name: 0.5})
        assert (result.size, result.cost) == (2, 0.5)


def test_missing_values_in_a_frame(solve, caplog):
    caplog.set_level("WARNING", "mlclique")
    frame = pd.DataFrame({"from": [1, 2], "to": [2.0, 3.0], "layer": pd.array([5, None], "Int64")})
    assert set(solve(frame, budget=1, excluded_labels=[5]).clique) == {2, 3}
    assert 'label "" to 1 edge' in caplog.text
    frame.loc[1, "to"] = np.nan
    with pytest.raises(mlclique.GraphError, match="/edges/1: the target is missing"):
        solve(frame, budget=1)


def test_infeasible_is_a_result(solve):
    result = solve(EXAMPLE, budget=4, required_nodes=["AMS", "MAD"])
    assert (result.size, result.stop_reason) == (0, "infeasible")
    assert "MAD" in result.detail


@pytest.mark.parametrize(
    "options",
    [{}, {"sweep": True}, {"alternatives": 2}, {"formulation": "basic"}, {"link_price": "price"}],
    ids=str,
)
def test_a_result_without_a_clique_has_the_fields_that_the_library_gives(client, options):
    path = [{"source": a, "target": b, "label": "x", "price": 5} for a, b in ("AB", "BC")]
    local, remote = (
        solve(path, 1, required_nodes=["A", "C"], **options).model_dump(
            exclude={"timing", "search_nodes"}
        )
        for solve in (mlclique.solve, client.solve)
    )
    assert local["stop_reason"] == "infeasible"
    assert remote == local


@pytest.mark.parametrize(
    "key", ["Köln", " run 1 ", "two\nlines", "\udcff", "long " * 99], ids=ascii
)
def test_any_text_is_an_idempotency_key(service, key):
    with mlclique.Client(service.url, retry_for=0) as client:
        first, again, other = (
            client.submit(EXAMPLE, 2, idempotency_key=each).id for each in (key, key, key + "é")
        )
    assert first == again != other


def test_a_key_that_fits_a_header_is_the_same_key_as_with_curl(client, service):
    job = client.submit(EXAMPLE, 2, idempotency_key="week 7: north")
    answer = service.http.post(
        "/v1/jobs",
        data={"budget": 2},
        files={"graph": EXAMPLE.read_bytes()},
        headers={"Idempotency-Key": "week 7: north"},
    )
    assert answer.json()["id"] == job.id


def test_a_mistyped_option_of_a_job_gets_a_suggestion(client):
    with pytest.raises(mlclique.OptionError, match="Did you mean 'priority'"):
        client.submit(EXAMPLE, 2, prioity="high")


@pytest.mark.parametrize(
    ("graph", "options", "kind", "words"),
    [
        (EXAMPLE, {"time_limt": 1}, mlclique.OptionError, "'time_limit'"),
        (EXAMPLE, {"required_nodes": ["AMZ"]}, mlclique.OptionError, "'AMS'"),
        (EXAMPLE, {"label": "carier"}, mlclique.OptionError, "'carrier'"),
        (b"from,to\nA,B\nA\n", {}, mlclique.ParseError, "Line 3"),
        (b"from,to,p,q\nA,B,c,d\n", {}, mlclique.AmbiguousGraphError, "label=p"),
        (b"from,to\nA," + b"B" * 2000, {}, mlclique.LimitError, "max_name_length"),
        ([], {}, mlclique.GraphError, "no nodes"),
        (12, {}, mlclique.GraphError, "is no graph"),
        ([([], 1, "x")], {}, mlclique.GraphError, "/edges/0"),
    ],
)
def test_mistakes_raise_our_own_errors(solve, graph, options, kind, words):
    with pytest.raises(kind, match=words):
        solve(io.BytesIO(graph) if isinstance(graph, bytes) else graph, budget=1, **options)


def test_a_doubt_carries_its_candidates(solve):
    with pytest.raises(mlclique.AmbiguousGraphError) as caught:
        solve(io.StringIO("from,to,p,q\nA,B,c,d\n"), budget=1)
    assert caught.value.options == ("label",)
    assert [(c.name, c.samples) for c in caught.value.candidates] == [("p", ("c",)), ("q", ("d",))]


def test_ctrl_c_ends_the_solve_and_propagates(solve, client, hard_file):
    seen = []

    def interrupt(result):
        seen.append(result.size)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(hard_file, budget=HARD_BUDGET, on_progress=interrupt)
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(seen) == 1
    assert all(client.wait(job, 30).ended for job in client.list("running"))


def test_a_job_from_submit_to_delete(client, hard_file):
    job = client.submit(hard_file, budget=HARD_BUDGET, name="mine")
    while not client.wait(job, timeout=0.1).result:
        pass
    assert [(listed.id, listed.name) for listed in client.list("running")] == [(job.id, "mine")]
    cancelled = client.cancel(job.id)
    assert (cancelled.status, cancelled.result.size > 0) == ("cancelled", True)
    client.delete(job)
    with pytest.raises(mlclique.ServiceError) as caught:
        client.get(job)
    assert caught.value.status == 404


def test_a_stored_graph_remembers_own_objects(client):
    stored = client.upload([((0, 0), (0, 1), "x")])
    assert client.solve(stored, budget=1).clique == [(0, 0), (0, 1)]
    assert client.get_graph(stored.id).pair_count == 1
    client.delete_graph(stored)
    with pytest.raises(mlclique.MlcliqueError, match=stored.id):
        client.solve(stored, budget=1)


def test_the_list_runs_over_pages(client):
    ids = [client.submit(EDGES, budget=1).id for _ in range(51)]
    assert [job.id for job in client.list()][:51] == ids[::-1]


def test_only_what_is_used_is_imported():
    code = """if True:
        import sys, mlclique
        assert not {"numpy", "pydantic"} & set(sys.modules)
        assert mlclique.solve([(1, 2, 3)], budget=1).size == 2
        mlclique.Client
        assert not {"networkx", "pandas", "ortools", "fastapi", "redis"} & set(sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("form", [io.StringIO, lambda text: pd.read_csv(io.StringIO(text))])
def test_a_whole_price_list_fits_a_filtered_graph(solve, form):
    text = "site,carrier,status\na,north,up\nb,north,up\nc,north,down\nc,south,down\n"
    prices = pd.Series({"north": 2, "south": 0.5})
    options = {"member": "site", "where": ["status = up"], "excluded_nodes": ["c"]}
    result = solve(form(text), 2, label_costs=prices, **options)
    assert (sorted(result.clique), result.cost) == (["a", "b"], 2)


def test_a_stored_graph_tells_its_lists_apart_from_read_as(client):
    text = "from,to,north,south,km,note\na,b,x,,5,new\nb,a,x,x,7,\n"
    lists = {"where": ["km < 9"], "label_columns": ["north", "south"]}
    graph = client.upload(io.StringIO(text), mutual=True, **lists)
    assert (graph.edge_count, graph.read_as_lists, graph.unused_columns) == (1, lists, ["note"])
    assert graph.read_as["mutual"] is True
    assert {type(value) for value in graph.read_as.values()} == {str, bool}


def test_weights_and_quotas_name_the_callers_own_objects(solve):
    edges = [((0, 0), 1, "x"), ((0, 0), "1", "x"), (1, 2.5, "x"), ("1", frozenset(), "x")]
    weights = {(0, 0): 5, 1: 3, "1": 4, 2.5: 1, frozenset(): 0.5}
    assert solve(edges, 1, node_weights=weights).clique == [(0, 0), "1"]
    quotas = [{"nodes": {(0, 0), "1"}, "max": np.int64(1)}]
    result = solve(edges, target_size=np.int64(2), node_weights=weights, quotas=quotas)
    assert (result.clique, result.weights, result.weight) == ([(0, 0), 1], [5, 3], 8)


def test_weights_in_a_series_reach_the_frames_and_one_left_out_is_warned_of(solve):
    weights = pd.Series({"VIE": 900, "AMS": 0.5})
    result = solve(EXAMPLE, 1, node_weights=weights, label_costs={}, sweep=True)
    assert result.frontier_frame()[["weight", "bill"]].values.tolist() == [[900, 0], [901, 1]]
    assert result.to_networkx().nodes["VIE"]["weight"] == 900
    assert any("node_weights leaves out 'FRA'" in warning for warning in result.warnings)
