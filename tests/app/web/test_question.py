"""The page in a browser: the goals, the limits, the lists, and what is said of mistakes."""

import pytest
from playwright.sync_api import expect

from tests.support.quotes import QUOTES

from .actions import ask, choose_files, expect_optimum, fill, job_id, press, upload

TWO_TRIANGLES = "from,to,carrier\na,b,x\nb,c,x\na,c,x\nc,d,y\nd,e,y\nc,e,y\ne,f,z\n"


def fees_as_read(page):
    return page.get_by_label("The fees as read").locator("tbody td")


def solved_options(page, service):
    expect(page.locator("#status")).to_have_text("Proven optimal")
    return service.job(job_id(page))["options"]


def test_the_form_has_no_limit_until_one_is_set(page):
    upload(page, TWO_TRIANGLES)
    ask(page, label_costs="x = 500\ny = 600\nz = 700")
    expect_optimum(page, "3 nodes at cost 500")
    ask(page, max_bill=499)
    expect_optimum(page, "1 node at cost 0")
    expect(page.locator("#job-warnings")).to_be_visible()


def test_each_goal_says_what_it_lacks(page):
    problem = page.locator("#question-problem")
    press(page, "Solve")
    expect(problem).to_contain_text("no links yet")
    upload(page, TWO_TRIANGLES)
    ask(page, goal="The most value")
    expect(page.get_by_label("Value of each site")).to_be_focused()
    ask(page, goal="The lowest bill")
    expect(problem).to_contain_text("nothing to pay yet")
    ask(page, label_costs="x = 5")
    expect(problem).to_contain_text("how many sites")
    expect(page.get_by_label("Number of sites")).to_be_focused()


def test_the_most_value_counts_only_while_it_is_the_goal(page, service):
    upload(page, TWO_TRIANGLES)
    ask(page, goal="The most value", node_weights="site\tusers\nf\t900\ne\t100\na\t50")
    expect_optimum(page, "2 nodes worth 1,000 at cost 1")
    expect(page.locator("#figures dt")).to_have_text(["Value", "Nodes", "Labels"])
    page.reload()
    expect(page.get_by_role("radio", name="The most value")).to_be_checked()
    ask(page, excluded_nodes="a")
    expect(page.locator("#job-title")).to_contain_text("without a")
    assert solved_options(page, service)["node_weights"] == {"f": 900, "e": 100, "a": 50}
    ask(page, goal="The most sites")
    expect_optimum(page, "3 nodes at cost 1")


def test_quotas_come_from_a_table_of_sites_and_regions(page, service):
    upload(page, TWO_TRIANGLES)
    page.get_by_text("Quotas, such as for regions").click()
    regions = "site,region\na,west\nb,west\nc,west\nd,east\ne,east\nf,far\n"
    choose_files(page, "Choose a file of groups", {"regions.csv": regions})
    press(page, "Solve")
    expect(page.locator("#question-problem")).to_contain_text("No group has a quota yet")
    page.get_by_label("At most in each group").fill("1")
    page.get_by_label("At least in west").fill("1")
    press(page, "Solve")
    expect_optimum(page, "2 nodes at cost 1")
    quotas = solved_options(page, service)["quotas"]
    assert [(each["name"], each.get("min") or 0, each["max"]) for each in quotas] == [
        ("west", 1, 1),
        ("east", 0, 1),
        ("far", 0, 1),
    ]
    page.reload()
    page.get_by_label("At most in east").fill("2")
    press(page, "Solve")
    expect(page.locator("#nodes li")).to_have_text(["c", "d", "e"])


def test_pasted_fees_are_shown_as_the_service_read_them(page, service):
    press(page, "Take the example")
    for pasted in (
        "Carrier\t€/month\nnorth\tkr 1.200,00\nsouth\tkr 2,50\n",
        "north\tsouth\n1 200\t2,5",
    ):
        fill(page, label_costs="")
        expect(fees_as_read(page)).to_have_count(0)
        fill(page, label_costs=pasted)
        expect(fees_as_read(page)).to_have_text(["north", "1,200.00", "south", "2.50"])
    ask(page, budget=2)
    assert solved_options(page, service)["label_costs"] == {"north": 1200, "south": 2.5}
    expect(page.locator("#job-warnings")).to_contain_text("'alpine'")


def test_fees_in_doubt_are_asked_about_and_wrong_ones_refused(page):
    press(page, "Take the example")
    ask(page, label_costs="alpine\ton request\nnorth\t500")
    expect(page.locator("#fees .problem")).to_contain_text("on request")
    expect(page.locator("#fees .problem")).to_be_focused()
    expect(page.locator("#job")).to_be_hidden()

    fill(page, label_costs="Wer\tWieviel\nnorth\t500")
    press(page, "The first row is a header")
    expect(fees_as_read(page)).to_have_text(["north", "500"])
    fill(page, label_costs="north\t1.200 €")
    page.locator("#fees").get_by_role("button", name="comma").click()
    expect(fees_as_read(page)).to_have_text(["north", "1,200"])
    fill(page, label_costs="carrier\tsetup\tmonthly\nnorth\t90\t500\nsouth\t80\t400")
    page.locator("#fees").get_by_role("button", name="monthly").click()
    expect(fees_as_read(page)).to_have_text(["north", "500", "south", "400"])


@pytest.mark.parametrize(
    ("locale", "own", "foreign"), [("de", "3.000", "3,000"), ("en", "3,000", "3.000")]
)
def test_three_thousand_is_never_taken_for_three(browser, service, locale, own, foreign):
    with browser.new_page(locale=locale) as page:
        page.goto(service.url)
        press(page, "Take the example")
        ask(page, label_costs="north = 1200", budget=foreign)
        expect(page.locator("#question-problem")).to_contain_text("two ways")
        ask(page, budget=own)
        assert solved_options(page, service)["budget"] == 3000
        expect(page.get_by_label("Budget for fees")).to_have_value("3000")


def test_names_are_completed_by_keyboard_and_by_mouse(page):
    upload(page, QUOTES.read_text())
    expect(page.locator("#outcome")).to_be_focused()  # The reading ends by taking the focus.
    page.get_by_text("Requirements").click()
    nodes, offers = page.get_by_label("Required nodes"), page.get_by_role("listbox")
    nodes.press_sequentially("ma")
    expect(offers.get_by_role("option")).to_have_text(["Madrid", "Marseille"])
    nodes.press("ArrowDown")
    nodes.press("Enter")
    nodes.press_sequentially("ric")
    offers.get_by_role("option", name="Zurich").click()
    expect(nodes).to_have_value("Marseille\nZurich\n")
    fees = page.locator("[name=label_costs]")
    fees.press_sequentially("alp")
    expect(offers).to_have_text("alpine")
    fees.press("Enter")
    expect(fees).to_have_value("alpine = ")


def test_an_error_stands_at_its_field_and_stays_in_sight(page):
    press(page, "Solve the example")
    expect_optimum(page, "4 nodes at cost 2")
    ask(page, required_nodes="AMS\nFRAA")
    problem = page.locator(".pair:has([name=required_nodes]) + #question-problem")
    expect(problem).to_contain_text("“Required nodes” names the node 'FRAA'")
    expect(page.get_by_label("Required nodes")).to_be_focused()
    expect(page.locator("#job")).to_be_hidden()
    page.get_by_text("Requirements").click()
    expect(page.locator("#question-problem")).to_be_visible()

    ask(page, required_nodes="\n".join(f"nowhere {number}" for number in range(20)))
    expect(problem).to_contain_text("nowhere")
    assert problem.locator("li:visible").count() <= 3
    ask(page, required_nodes="AMS\nMAD")
    expect(page.locator("#status")).to_have_text("Infeasible")
    expect(page.locator("#job-note")).to_contain_text("MAD")
    expect(page.locator("#clique")).to_be_hidden()
