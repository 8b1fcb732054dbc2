"""The commands, here and on a service."""

import io
import json
import re
import shlex
import sys
from xml.etree import ElementTree

import networkx as nx
import pytest
from mlclique.app.cli import main

from tests.exports.test_xlsx import sheets_of
from tests.solver.highs import chosen_in
from tests.support.data import EXAMPLE
from tests.support.jobs import HARD_BUDGET, TIME_LIMITS
from tests.support.quotes import (
    CITIES,
    FEES,
    QUOTES,
    cheapest,
    check_order_list,
    column_of,
    most_users,
    prices,
)
from tests.support.service import free_port


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.delenv("MLCLIQUE_SERVER", raising=False)

    def run(*words, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            code = main(list(map(str, words)))
        except SystemExit as exit:
            code = exit.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture(params=["here", "server"])
def solve(request, run, service):
    where = ["--server", service.url] * (request.param == "server")
    return lambda *words, **keywords: run("solve", *words, *where, **keywords)


def test_a_readable_result(solve):
    code, out, _ = solve(EXAMPLE, "--budget", 2)
    assert (code, out.splitlines()[0]) == (0, "Optimal: 4 nodes at cost 2")
    assert "AMS, FRA, LHR, CDG" in out
    assert "\x1b" not in out


def test_json_from_standard_input_with_warnings_apart(solve):
    code, out, err = solve("-", "--budget", 2, "--json", stdin=EXAMPLE.read_text() + "X,X,north\n")
    assert (code, json.loads(out)["clique"]) == (0, ["AMS", "FRA", "LHR", "CDG"])
    assert err == "warning: Dropped 1 self-loop.\n"


@pytest.mark.parametrize(
    ("flags", "size", "cost"),
    [
        ("--budget 2 --required-nodes VIE,MXP", 3, 2),
        ("--budget 4 --excluded-nodes BRU --excluded-nodes LHR", 4, 3),
        ('--budget 4 --excluded-labels ["north","south"]', 3, 1),
        ("--budget 0.3 --label-costs north=0.1,south=0.2", 4, 0.3),
        ('--budget 0 --label-costs {"alpine":0}', 3, 0),
        ("--budget 3 --parallel-edges all --initial-clique AMS,FRA --threads 1", 4, 3),
        ("--budget 2 --engine CP-SAT --formulation basic --time-limit 30.5", 4, 2),
        ("--budget 1 --label none --header true --source 1 --delimiter comma", 5, 1),
    ],
)
def test_fields_are_flags(solve, flags, size, cost):
    result = json.loads(solve(EXAMPLE, "--json", *flags.split())[1])
    assert (result["size"], result["cost"], result["optimal"]) == (size, cost, True)


def test_the_frontier_and_the_drawing(solve, tmp_path):
    _, out, _ = solve(EXAMPLE, "--budget", 4, "--sweep", "--svg", tmp_path / "clique.svg")
    points = [line.split()[:3] for line in out.splitlines()[-3:]]
    assert points == [["1", "3", "yes"], ["2", "4", "yes"], ["4", "5", "yes"]]
    texts = set(ElementTree.parse(tmp_path / "clique.svg").getroot().itertext())
    assert {"AMS", "BRU"} <= texts


def test_infeasible(solve, tmp_path):
    flags = ("--required-nodes", "AMS,MAD", "--svg", tmp_path / "clique.svg")
    code, out, _ = solve(EXAMPLE, "--budget", 4, *flags)
    assert (code, out.splitlines()[0]) == (3, "Infeasible.")
    assert "not linked" in out
    assert not (tmp_path / "clique.svg").exists()


@pytest.mark.slow
def test_a_time_limit_gives_the_best_and_the_bound(solve, hard_file):
    for time_limit in TIME_LIMITS:
        flags = ("--budget", HARD_BUDGET, "--time-limit", time_limit, "--threads", 1)
        code, out, _ = solve(hard_file, *flags)
        if not out.startswith("No clique."):
            break
    assert (code, out[:11]) == (0, "Best found:")
    assert "Stopped at the time limit. No clique within the budget has more than" in out


def test_names_stay_text(solve):
    edges = json.dumps([["\x1b[2J", "[red]x[/red]", "a\nb\u202e\u200e\u200f\u061c"]])
    _, out, _ = solve("-", "--budget", 1, stdin=edges)
    assert r"\x1b[2J, [red]x[/red]" in out
    assert r"a\nb\u202e\u200e\u200f\u061c" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([EXAMPLE], "--budget is required"),
        (["--budget", 1], "FILE is required"),
        (["absent.csv", "--budget", 1], "Can't read absent.csv"),
        ([EXAMPLE.parent, "--budget", 1], "In 'cities': "),
        ([EXAMPLE, "--budgit", 1], "Did you mean --budget?"),
        ([EXAMPLE, "--budget", "two"], "'two' is not a number"),
        ([EXAMPLE, "--budget", "nan"], "--budget must be from 0"),
        ([EXAMPLE, "--budget", 1.5], "unless --label-costs gives prices"),
        ([EXAMPLE, "--budget", 1, "--label-costs", "north"], "north=0,south=2.5"),
        ([EXAMPLE, "--budget", 1, "--required-nodes", "AMZ"], "--required-nodes names the node"),
        ([EXAMPLE, "--budget", 1, "--svg", "absent/x.svg"], "folder that exists"),
        (["-", "--budget", 1], "Choose one with --label p, or --label none"),
    ],
)
def test_a_mistake_gets_one_line(solve, words, message):
    code, out, err = solve(*words, stdin="from,to,p,q\nA,B,c,d\n")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_advice_is_in_flags_and_a_users_own_text_is_left_alone(solve):
    _, _, error = solve("-", "--budget", 1, stdin="from,to,the one,header=true\nA,B,c,d\n")
    assert "Choose one with --label 'the one', or --label none" in error
    assert "header=true" in error
    _, _, warning = solve("-", "--budget", 1, stdin="from,to,weight in $\nA,B,1.5\nB,C,2.5\n")
    assert warning.startswith("warning:")
    assert "--label 'weight in $'" in warning


def test_a_service_that_is_away(run):
    code, _, err = run("list", "--server", f"127.0.0.1:{free_port()}")
    assert (code, err.count("\n")) == (1, 1)


def test_limits_come_from_the_environment(run, monkeypatch):
    monkeypatch.setenv("MLCLIQUE_MAX_EDGES", "5")
    monkeypatch.setenv("MLCLIQUE_API_KEY", "unused")
    code, _, err = run("solve", EXAMPLE, "--budget", 1)
    assert (code, "more than 5 edges" in err) == (2, True)


def test_inspect(run):
    summary = json.loads(run("inspect", EXAMPLE, "--json")[1])
    assert (summary["node_count"], summary["pair_count"], summary["label_count"]) == (9, 19, 4)
    _, out, _ = run("inspect", "-", stdin="A\tx\tB\nB\tx\tC\nC\tx\tC\nC\ty\tA\n")
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert {"Delimiter tab", "Label column 2", "warning: Dropped 1 self-loop."} <= set(rows)


def test_inspect_lists_the_conditions_and_the_unused_columns(run):
    text = "from,to,carrier,km,note \x1b[2J\na,b,x,5,new\n"
    _, out, _ = run("inspect", "-", "--where", "km < 9", "--skip-incomplete", stdin=text)
    rows = {" ".join(line.split()) for line in out.splitlines()}
    assert {"Where km < 9", "Skip incomplete yes", "Not used note \\x1b[2J"} <= rows


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("from,to,carrier,Price ($)\na,b,x,9\na,c,x,9\nb,c,x,won't bid\n", 2),
        ("from,to,carrier\na,b,x|y\na,c,x\nb,c,x\n", 3),
        ("Site name,Carrier\na,x\nb,x\nc,x\nc,y\n", 3),
        ('from,to,"Sud, SA",-N\na,b,1,0\na,c,1,1\nb,c,1,1\n', 3),
    ],
)
def test_advice_works_when_it_is_pasted(solve, text, size):
    advice = solve("-", "--budget", 1, stdin=text)[2]
    flags = re.findall(r"(?m).*[Ss]et (--.*?)(?: to split it)?\.$", advice)[-1]
    code, out, _ = solve("-", "--budget", 1, "--json", *shlex.split(flags), stdin=text)
    answer = json.loads(out)
    assert (code, answer.get("result", answer)["size"]) == (0, size)


def test_detach_list_cancel_and_show(run, service, hard_file, monkeypatch, tmp_path):
    monkeypatch.setenv("MLCLIQUE_SERVER", service.url)
    job = run("solve", hard_file, "--budget", HARD_BUDGET, "--detach", "--name", "mine")[1].strip()
    (_, row) = run("list", "--limit", 1)[1].splitlines()
    assert (row.split()[0], row.split()[-1]) == (job, "mine")
    assert json.loads(run("cancel", job, "--json")[1])["status"] == "cancelled"
    assert "cancelled" in run("show", job)[1]
    assert job in run("list", "--status", "cancelled", "--json")[1]
    assert run("show", "j_absent")[0] == 1

    stored = service.http.post("/v1/graphs", files={"graph": EXAMPLE.read_bytes()}).json()["id"]
    job = run("solve", "--graph-id", stored, "--budget", 2, "--detach")[1].strip()
    assert "Optimal: 4 nodes" in run("show", job, "--wait", "--svg", tmp_path / "a.svg")[1]
    assert "<svg" in (tmp_path / "a.svg").read_text()


PRICED = (QUOTES, "--link-price", "monthly", "--skip-incomplete")


def test_a_target_size_needs_no_budget_and_each_output_follows_its_suffix(solve, tmp_path):
    paths = [tmp_path / f"order.{suffix}" for suffix in ("CSV", "graphml", "svg", "json")]
    outputs = [word for path in paths for word in ("--output", path)]
    code, out, _ = solve(*PRICED, "--target-size", 6, "--alternatives", 2, *outputs)
    carriers, ((bill, sites), *others) = cheapest(6)
    headline = f"Optimal: 6 nodes at cost {carriers}, link total {bill:,}"
    assert (code, out.splitlines()[0]) == (0, headline)
    assert [line.split()[0] for line in out.splitlines()[-2:]] == [f"{b:,}" for b, _ in others[:2]]
    totals = re.findall(r"(?m)^[a-z]+ +\d+ +([\d,]+) ", out)
    assert sum(int(total.replace(",", "")) for total in totals) == bill
    check_order_list(paths[0].read_text(), bill, sites)
    assert set(nx.read_graphml(paths[1])) == sites
    assert ElementTree.parse(paths[2]).getroot().tag.endswith("svg")
    assert json.loads(paths[3].read_text())["link_total"] == bill


def test_an_output_that_cannot_be_right_is_refused_before_the_solve(run, tmp_path):
    (graph := tmp_path / "links.csv").write_text(EXAMPLE.read_text())
    for output, words in ((tmp_path / "order.pdf", ".csv, .graphml"), (graph, "own file")):
        code, out, err = run("solve", graph, "--budget", 2, "--output", output)
        assert (code, out, words in err) == (2, "", True)
    assert graph.read_text() == EXAMPLE.read_text()


def test_label_prices_come_from_a_file_and_an_unlisted_label_is_warned_of(solve, tmp_path):
    (fees := tmp_path / "fees.csv").write_text("Carrier;Fee\nnorth;0,5\nalpine;9\nharbour;9\n")
    code, out, err = solve(EXAMPLE, "--budget", 1.5, "--label-costs", fees)
    assert (code, out.splitlines()[0]) == (0, "Optimal: 4 nodes at cost 1.5")
    assert re.search("warning: .*'south'", err)
    fees.write_text("north,1\nsouth,ask\n")
    code, _, err = solve(EXAMPLE, "--budget", 1.5, "--label-costs", f"@{fees}")
    assert (code, "fees.csv: Line 2" in err) == (2, True)


def test_inspect_shows_the_range_of_the_link_prices(run):
    amounts = [price for offers in prices().values() for price in offers.values()]
    assert f"from {min(amounts)} to {max(amounts)}" in run("inspect", *PRICED)[1]


TENDER = (QUOTES, "--link-price", "monthly", "--skip-incomplete", "--label-costs", FEES)
MOST_USERS = (*TENDER, "--node-weights", CITIES, "--max-bill", 9000, "--minimize", "bill")


def test_the_most_users_for_the_money_with_a_limit_on_each_region(solve, tmp_path):
    regions = column_of(CITIES, "region")
    flags = (
        "--groups",
        CITIES,
        "--group-max",
        2,
        "--group-max",
        "south=1",
        "--group-min",
        "north=1",
    )
    code, out, _ = solve(*MOST_USERS, *flags, "--output", tmp_path / "plan.xlsx")

    def allows(sites, _):
        held = [regions[site] for site in sites]
        return max(map(held.count, held)) <= 2 and held.count("south") <= 1 and "north" in held

    weight, bill = most_users(9000, allows)
    assert code == 0
    assert re.match(rf"Optimal: .* of weight {weight:,} .*, bill {bill:,}\n", out)
    assert re.search(r"Label +Links +Fee +Link total +Bill", out)
    assert "--minimize bill" not in out
    assert ["Bill", bill] in sheets_of((tmp_path / "plan.xlsx").read_bytes())["Plan"]


def test_a_plan_that_was_chosen_by_its_cost_points_to_the_bill(run):
    assert "--minimize bill" in run("solve", *TENDER, "--target-size", 4)[1]


@pytest.mark.parametrize(
    ("flags", "headline"),
    [
        ("--target-size 6", "5 nodes at cost 4, but the target size was not reached"),
        ("--budget 0", "1 node at cost 0, but the budget pays for no label"),
        ("--budget 2 --labels-per-pair 9", "1 node at cost 0, but no edge is left"),
        ("--max-labels 0", "1 node at cost 0, but no link fits the limits"),
        ("--target-size 1", "1 node at cost 0"),
    ],
)
def test_the_headline_says_what_a_reader_could_miss(solve, flags, headline):
    assert solve(EXAMPLE, *flags.split())[1].splitlines()[0] == f"Optimal: {headline}"


def test_weights_and_quotas_are_typed_or_in_files(run, tmp_path):
    (table := tmp_path / "sites.csv").write_text("site,users,staff\nVIE,900,1\nBRU,2,700\n")
    (rules := tmp_path / "quotas.json").write_text('[{"nodes": ["BRU", "VIE"], "max": 0}]')

    def chosen(*flags):
        words = ("solve", EXAMPLE, "--budget", 1, "--json", *flags)
        return {"BRU", "VIE"} & set(json.loads(run(*words)[1])["clique"])

    for weights in ("VIE=900", '{"VIE": 900}', f"{table}#users"):
        assert chosen("--node-weights", weights) == {"VIE"}
    assert chosen("--node-weights", f"{table}#staff") == {"BRU"}
    assert chosen("--node-weights", "VIE=900", "--quotas", rules) == set()
    assert chosen("--quotas", '{"nodes": "BRU", "min": 1}') == {"BRU"}
    table.write_text("site,a,b\nVIE,900,1\nBRU,2,700\n")
    assert "sites.csv#a" in run("solve", EXAMPLE, "--budget", 1, "--node-weights", table)[2]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--groups", CITIES], "goes with --group-min"),
        (["--groups", CITIES, "--group-min", "wets=1"], "Did you mean 'west'?"),
        (["--groups", CITIES, "--group-min", 2, "--group-max", "north=1"], "for 'north'"),
        (["--groups", CITIES, "--group-min", 0.5], "whole numbers"),
        (["--quotas", CITIES], "Give a table to --groups"),
    ],
)
def test_a_mistake_in_the_groups_is_named(run, flags, message):
    code, _, err = run("solve", *TENDER, "--target-size", 3, *flags)
    assert (code, message in err) == (2, True)


def test_another_solver_finds_the_most_users_in_the_written_model(run, tmp_path):
    paths = [tmp_path / "model.mps", tmp_path / "model.LP"]
    for path, formulation in zip(paths, ["enhanced", "basic"], strict=True):
        assert run("model", *MOST_USERS, "--formulation", formulation, "--output", path)[0] == 0
    users = column_of(CITIES, "users")
    for names in chosen_in(paths):
        assert sum(users[name[2:]] for name in names if name[0] == "x") == most_users(9000)[0]
    flags = ("--budget", 1, "--required-nodes", "AMS,MAD", "--output", tmp_path / "none.lp")
    assert run("model", EXAMPLE, *flags)[0] == 3
    assert run("model", EXAMPLE, "--budget", 1, "--output", tmp_path / "model.txt")[0] == 2
