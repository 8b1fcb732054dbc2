"""The page in a browser: the answer, its other cliques, and what is taken away from it."""

import itertools
import json

import networkx as nx
import pytest
from playwright.sync_api import expect

from tests.support.quotes import QUOTES, cheapest, check_order_list

from .actions import (
    as_csv,
    ask,
    clipboard,
    download,
    drawn_nodes,
    expect_optimum,
    job_id,
    press,
    saved_file,
    set_role,
    tab_to,
    table,
    upload,
)

BROKEN_WORDS = """() => {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const broken = [];
  while (texts.nextNode()) {
    for (const word of texts.currentNode.data.matchAll(/\\p{L}+/gu)) {
      const range = new Range();
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      const tops = [...range.getClientRects()].map((box) => Math.round(box.top));
      if (new Set(tops).size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""
CUT_NUMBERS = """(cells) => cells.filter((cell) => {
  const range = new Range();
  range.selectNodeContents(cell);
  const frame = cell.closest("[role=region], .card").getBoundingClientRect();
  const boxes = [...range.getClientRects()];
  return boxes.length > 1 || boxes[0].right > frame.right + 1 || boxes[0].left < frame.left - 1;
}).map((cell) => cell.textContent)"""


def listed_nodes(page):
    return set(page.locator("#nodes li").all_text_contents())


def test_a_sheet_of_quotes_becomes_an_order_list(page):
    upload(page, QUOTES.read_text(), "quotes.csv")
    set_role(page, "monthly", "Price")
    expect(page.locator("#graph-problem")).to_contain_text("'no bid', which is no number")
    press(page, "Skip incomplete rows")
    expect(page.get_by_label("Warnings")).to_contain_text("Dropped 2 rows")
    expect(page.locator("#outcome")).to_be_focused()
    ask(page, target_size=6, alternatives=2, minimize="cost")
    carriers, ((bill, sites), (next_bill, next_sites), *_) = cheapest(6)
    expect_optimum(page, f"6 nodes at cost {carriers}, bill {bill:,}")

    expect(page.locator("#figures .value")).to_have_text(["6", str(carriers), f"{bill:,}"])
    expect(page.locator("#job")).to_contain_text("lowest bill")
    assert listed_nodes(page) == sites
    expect(page.locator("#order thead th")).to_have_text(["carrier", "Links", "monthly"])
    totals = page.locator("#order tbody td:last-child").all_text_contents()
    assert (len(totals), sum(int(total.replace(",", "")) for total in totals)) == (carriers, bill)
    expect(page.locator("#progress")).to_be_hidden()
    check_order_list(download(page, "CSV"), bill, sites)
    best_name = saved_file(page, "CSV").suggested_filename

    page.get_by_role("radio", name=f"No. 2 +{next_bill - bill:,}").check()
    expect(page.locator("#figures")).to_contain_text(f"{next_bill:,}")
    expect(page.locator("#status")).to_have_text("An alternative")
    expect(page.locator("#drawing")).to_contain_text(f"{next_bill:,}")
    expect(page.locator("#drawing")).not_to_contain_text("proven optimal")
    assert set(page.locator("#nodes mark").all_text_contents()) == next_sites - sites
    check_order_list(download(page, "CSV"), next_bill, next_sites)
    assert set(nx.parse_graphml(download(page, "GraphML"))) == next_sites
    assert saved_file(page, "CSV").suggested_filename != best_name

    page.reload()
    expect(page.locator("[name=target_size]")).to_have_value("6")
    expect(page.locator("[name=minimize]")).to_have_value("cost")
    ask(page, target_size=4, labels_per_pair=2, alternatives="")
    expect(page.locator("#figures")).to_contain_text(f"{cheapest(4, 2)[1][0][0]:,}")
    recent = page.locator("#jobs a")
    expect(recent.nth(0)).to_contain_text("quotes.csv, 4 nodes, 2 labels per pair, priced by")
    expect(recent.nth(1)).to_contain_text("quotes.csv, 6 nodes, 2 alternatives, priced by monthly")


def test_a_smaller_point_shows_its_own_clique_and_no_alternatives(page):
    press(page, "Take the example")
    ask(page, max_labels=4, sweep=True, alternatives=3)
    expect_optimum(page, "5 nodes at cost 4")
    expect(page.locator("#alternatives-card")).to_be_visible()
    expect(page.locator("#frontier").get_by_role("radio")).to_have_count(3)
    tab_to(page, page.locator("#frontier").get_by_role("radio", checked=True))
    for key, heading in (("Home", "3 nodes at cost 1"), ("ArrowRight", "4 nodes at cost 2")):
        page.keyboard.press(key)
        expect_optimum(page, heading)
        expect(page.get_by_role("radio", name=heading)).to_be_focused()
    expect(page.locator("#alternatives-card")).to_be_hidden()
    assert drawn_nodes(page) == ["AMS", "CDG", "FRA", "LHR"]
    assert len(download(page, "CSV").splitlines()) == 1 + 6


def test_a_point_picked_in_an_outage_is_the_only_clique_in_view(page):
    page.set_viewport_size({"width": 375, "height": 600})
    press(page, "Take the example")
    ask(page, max_labels=4, sweep=True)
    expect_optimum(page, "5 nodes at cost 4")
    page.route("**/clique.*", lambda route: route.abort())
    page.get_by_role("radio", name="4 nodes at cost 2").click()
    expect(page.locator("#drawing")).to_contain_text("does not answer")
    assert (len(table(page)), drawn_nodes(page)) == (6, [])

    press(page, "Download CSV")
    expect(page.locator("#download-problem")).to_be_focused()
    expect(page.locator("#download-problem")).to_be_in_viewport(ratio=1)
    page.unroute_all()
    expect_optimum(page, "4 nodes at cost 2")
    assert drawn_nodes(page) == sorted(listed_nodes(page)) == ["AMS", "CDG", "FRA", "LHR"]
    download(page, "CSV")
    expect(page.locator("main")).not_to_contain_text("does not answer")


def test_the_copied_list_serves_as_a_clique_to_start_from(tab, service):
    names = {"=a": "Zürich", "-b": "Köln", '"c': "Łódź", "'=d": "Oslo"}
    graph = {
        "nodes": [{"id": node, "name": name} for node, name in names.items()],
        "edges": [[*pair, "x"] for pair in itertools.combinations(names, 2)],
    }
    first = service.submit(30, graph=graph, budget=1)["id"]
    tab.goto(f"{service.url}/#job={first}")
    tab.get_by_label("Find a node").fill("zurich")
    expect(tab.locator("#row-count")).to_have_text("3 of 6 links")

    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(tab, "Copy the list")
    expect(tab.locator("#nodes-copied")).to_have_text("Copied")
    assert not any(line.startswith(("=", "-")) for line in clipboard(tab).splitlines())
    ask(tab, initial_clique=clipboard(tab))
    expect(tab).not_to_have_url(f"{service.url}/#job={first}")
    assert set(service.job(job_id(tab))["options"]["initial_clique"]) == set(names)


def test_the_results_warnings_are_shown(page):
    press(page, "Take the example")
    ask(page, max_labels=2, target_size=5)
    expect_optimum(page, "4 nodes at cost 2")
    expect(page.locator("#job-warnings")).to_contain_text("5")


@pytest.mark.parametrize("width", [1280, 375])
def test_names_give_way_and_numbers_never_do(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    sites = ["Amsterdam_Equinix_AM3", "Frankfurt_Interxion_FRA15", "London_Telehouse_North", "Ulm"]
    carriers = itertools.cycle(["Fernmeldegesellschaft", "Weitverkehrsnetze_Nord_GmbH"])
    rows = [[*pair, next(carriers), 24884780.5] for pair in itertools.combinations(sites, 2)]
    price = "Monthly_recurring_charge_in_EUR_excluding_VAT"
    upload(page, as_csv(rows, ["from", "to", "carrier", price]))
    set_role(page, price, "Price")
    ask(page, label_costs="Fernmeldegesellschaft = 1000000.5")
    expect_optimum(page, "4 nodes at cost 1,000,001.5, bill 150,308,684.50")
    expect(page.locator("#order tfoot td")).to_have_text(
        ["6", "1,000,001.50", "149,308,683.00", "150,308,684.50"]
    )
    assert page.locator("#job :is(td.amount, .value)").evaluate_all(CUT_NUMBERS) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_no_name_breaks_mid_word_on_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    sites = ["Mönchengladbach", "Ludwigshafen am Rhein", "Donaudampfschifffahrtshafen", "Ulm"]
    carriers = itertools.cycle(["Fernmeldegesellschaft", "Weitverkehrsnetze Nord"])
    rows = [[*pair, next(carriers), 123456.75] for pair in itertools.combinations(sites, 2)]
    upload(page, as_csv(rows, ["from", "to", "carrier", "monthly"]))
    set_role(page, "monthly", "Price")
    ask(page, label_costs="Fernmeldegesellschaft = 0.75")
    expect_optimum(page, "4 nodes at cost 1.75, bill 740,742.25")
    assert page.evaluate(BROKEN_WORDS) == []
    assert json.loads(download(page, "JSON"))["result"]["link_total"] == 6 * 123456.75
