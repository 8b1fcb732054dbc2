"""The page in a browser: from a file to its clique."""

import csv
import io
import itertools
import json

from playwright.sync_api import expect

from tests.support.data import EXAMPLE

from .actions import (
    as_csv,
    ask,
    download,
    drawn_nodes,
    expect_optimum,
    job_id,
    links,
    press,
    run_curl_line,
    table,
    upload,
)

NODES = ["<img src=x onerror=alert(1)>", "</text><script>", "=1+1", "'; touch made; '$(id)"]
LABELS = ["<b>north</b> &amp;", '@SUM(A1);-2 "x"']
MARKUP = [[*pair, LABELS[i % 2]] for i, pair in enumerate(itertools.combinations(NODES, 2))]


def test_markup_in_names_stays_text_from_upload_to_drawing(page, service, tmp_path):
    name, text = "<i>a;b 'c'.csv", as_csv([*MARKUP, [NODES[0], "outside", "third"]])
    upload(page, text, name)
    expect(page.locator("#counts")).to_contain_text("5 nodes, 7 links, 3 labels")
    expect(page.locator("#graph-name")).to_have_text(name)
    ask(page, max_labels=2, required_nodes="\n".join(NODES), name="<u>@note\u202e\u200f")
    expect_optimum(page, "4 nodes at cost 2")

    assert drawn_nodes(page) == sorted(NODES)
    assert sorted(page.locator("#drawing .key title").all_text_contents()) == sorted(LABELS)
    assert links(table(page)) == links(MARKUP)
    expect(page.locator("#jobs a").first).to_contain_text(r"<u>@note\u202e\u200f, at most 2 labels")
    assert page.locator("body :is(script, b, i, u, [onerror])").count() == 0

    inert = {"=1+1": "'=1+1", LABELS[1]: "'@SUM(A1);'-2 \"x\""}
    header, *rows = csv.reader(io.StringIO(download(page, "CSV")))
    assert header == ["source", "target", "label"]
    assert links(rows) == links([inert.get(cell, cell) for cell in row] for row in MARKUP)
    job = service.job(job_id(page))
    assert json.loads(download(page, "JSON")) == job
    assert download(page, "SVG") == service.http.get(f"/v1/jobs/{job['id']}/clique.svg").text

    (tmp_path / name).write_text(text)
    again = run_curl_line(page, tmp_path)
    assert (again["name"], again["options"]) == (job["name"], job["options"])
    assert sorted(again["result"]["clique"]) == sorted(NODES)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_the_example_takes_one_click_and_nothing_from_elsewhere(tab, service, tmp_path):
    tab.goto(service.url)
    press(tab, "Solve the example")
    expect_optimum(tab, "4 nodes at cost 2")
    assert drawn_nodes(tab) == ["AMS", "CDG", "FRA", "LHR"]
    asked = tab.evaluate("performance.getEntriesByType('resource').map((entry) => entry.name)")
    places = {url.removeprefix(service.url).split("/")[1] for url in asked}
    assert places - {"readyz"} == {"web", "v1"}
    assert run_curl_line(tab, tmp_path)["result"]["size"] == 4

    tab.locator("#drawing .key", has_text="south").click()
    assert links(table(tab)) == links([("AMS", "CDG", "south"), ("FRA", "LHR", "south")])
    expect(tab.locator("#drawing .links.dimmed > title")).to_have_text("north")
    tab.get_by_label("Find a node").fill("lhr")
    assert links(table(tab)) == links([("FRA", "LHR", "south")])


def test_an_address_reopens_a_job_with_its_question(page, service):
    upload(page, EXAMPLE.read_text(), "mine.csv")
    question = {
        "label_costs": "north = 0.1\nsouth = 0.2",
        "budget": "0.3",
        "minimize": "cost",
        "excluded_nodes": "BRU\nMAD",
    }
    ask(page, **question)
    expect_optimum(page, "4 nodes at cost 0.3")
    first = job_id(page)
    page.reload()
    expect_optimum(page, "4 nodes at cost 0.3")
    for name, value in question.items():
        expect(page.locator(f"[name={name}]")).to_have_value(value)

    ask(page, budget=0.1)
    expect(page.locator("#job-heading")).to_contain_text("mine.csv, budget 0.10")
    assert service.job(job_id(page))["graph"]["id"] == service.job(first)["graph"]["id"]
    page.get_by_role("link", name="mine.csv, budget 0.30").click()
    expect(page.locator("#job-heading")).to_contain_text("mine.csv, budget 0.30")
    page.go_back()
    expect(page.locator("#job-heading")).to_contain_text("mine.csv, budget 0.10")


def test_display_names_and_huge_ids_arrive_unchanged(tab, service):
    big = 2**53 + 1
    nodes = [{"id": big, "name": "Frankfurt"}, {"id": big + 2, "name": "Paris"}]
    job = service.submit(30, graph={"nodes": nodes, "edges": [[big, big + 2]]}, budget=1)
    tab.goto(f"{service.url}/#job={job['id']}")
    expect_optimum(tab, "2 nodes at cost 1")
    assert table(tab) == [[f"Frankfurt ({big})", f"Paris ({big + 2})", "(no label)"]]
    assert download(tab, "CSV").splitlines()[1] == f"{big},{big + 2},,Frankfurt,Paris"


def test_long_names_fit_a_narrow_window(page):
    page.set_viewport_size({"width": 320, "height": 640})
    pairs = itertools.combinations([letter * 200 for letter in "ABCD"], 2)
    upload(page, as_csv([*pair, "x" * 200] for pair in pairs), f"{'y' * 200}.csv")
    ask(page, max_labels=1, sweep=True)
    expect_optimum(page, "4 nodes at cost 1")
    expect(page.locator("#job-heading")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_a_jobs_name_is_its_own(page, service):
    upload(page, EXAMPLE.read_text(), "mine.csv")
    ask(page, max_labels=2, name="for the board")
    expect(page.locator("#job-title")).to_have_text("for the board, at most 2 labels")
    expect(page.get_by_label("Job name")).to_have_value("")
    page.reload()
    expect(page.locator("#graph-name")).to_have_text("mine.csv")
    ask(page, max_labels=1)
    expect(page.locator("#job-title")).to_have_text("mine.csv, at most 1 label")


def test_the_curl_line_has_the_priority_and_a_question_without_limits(page, tmp_path):
    press(page, "Take the example")
    ask(page, priority="high")
    expect_optimum(page, "5 nodes at cost 4")
    again = run_curl_line(page, tmp_path)
    assert (again["priority"], again["result"]["size"]) == ("high", 5)


def test_an_address_of_no_job_says_so(tab, service):
    tab.goto(f"{service.url}/#job=j_absent")
    expect(tab.locator("#job-problem")).to_contain_text("There is no job")
