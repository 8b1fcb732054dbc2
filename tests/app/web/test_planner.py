"""The page as a new user meets it: from a tender's files to the lowest bill and its workbook."""

import random
from functools import cache
from itertools import combinations

import openpyxl
import pytest
from playwright.sync_api import expect

from .actions import (
    as_csv,
    as_workbook,
    ask,
    choose_files,
    drop,
    expect_counts,
    press,
    role_of,
    saved_file,
    set_role,
    tab_to,
)

SITES = ["Amsterdam", "Berlin", "Genève", "Kraków", "Lyon", "Milan", "Oslo", "Porto", "Zürich"]
CARRIERS = [f"Carrier {letter}" for letter in "ABCDEFGHIJKL"]
draw = random.Random(1)
QUOTES = {
    carrier: {
        pair: draw.randrange(300, 1500) for pair in combinations(SITES, 2) if draw.random() < 0.4
    }
    for carrier in CARRIERS
}
FEES = {carrier: draw.randrange(500, 2500) for carrier in CARRIERS}
FILES = {
    f"{carrier}.csv": as_csv(
        [(*pair, price) for pair, price in quotes.items()], ["From", "To", "Monthly"]
    )
    for carrier, quotes in QUOTES.items()
}
FEE_ROWS = [("Carrier", "€/month"), *FEES.items()]
COUNTS = f"9 nodes, {len(set().union(*QUOTES.values()))} links, 12 labels"


@cache
def lowest_bill(size, most_carriers):
    """By brute force: the bill, the sites and the carriers."""
    plans = []
    for count in range(1, most_carriers + 1):
        for carriers in combinations(CARRIERS, count):
            for sites in combinations(SITES, size):
                offers = [
                    [QUOTES[each][pair] for each in carriers if pair in QUOTES[each]]
                    for pair in combinations(sites, 2)
                ]
                if all(offers):
                    bill = sum(map(min, offers)) + sum(map(FEES.get, carriers))
                    plans.append((bill, sites, carriers))
    return min(plans)


def expect_the_lowest_bill(page):
    bill, sites, carriers = lowest_bill(5, 3)
    fees = sum(map(FEES.get, carriers))
    expect(page.locator("#status")).to_have_text("Proven optimal")
    figures = [5, bill, fees, bill - fees]
    expect(page.locator("#figures .value")).to_have_text([f"{each:,}" for each in figures])
    expect(page.locator("#nodes li")).to_have_text(list(sites))
    for carrier in carriers:
        cells = page.locator("#order tr", has_text=carrier).locator("td").all_text_contents()
        _, fee, prices, total = (int(cell.replace(",", "")) for cell in cells)
        assert (fee, total) == (FEES[carrier], fee + prices)
    return bill, sites


@pytest.mark.parametrize("width", [1280, 375])
def test_twelve_files_and_a_sheet_of_fees_become_the_lowest_bill_and_its_workbook(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    choose_files(page, "Choose files", FILES)
    expect_counts(page, COUNTS)
    set_role(page, "Monthly", "Price")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    choose_files(page, "Choose a file of fees", {"fees.xlsx": as_workbook({"Fees": FEE_ROWS})})
    expect(page.get_by_label("The fees as read").locator("tbody tr")).to_have_count(12)
    ask(page, goal="The lowest bill", target_size=5, max_labels=3)
    bill, sites = expect_the_lowest_bill(page)
    expect(page.locator("#figures")).to_be_in_viewport()

    with saved_file(page, "workbook").path().open("rb") as file:
        book = openpyxl.load_workbook(file)
    assert {bill, *sites} <= {cell for sheet in book for row in sheet.values for cell in row}


def test_the_keyboard_alone_gets_there(page):
    def type_at(target, *keys):
        tab_to(page, target)
        for key in keys:
            page.keyboard.press(key)

    drop(page, "body", FILES)
    expect_counts(page, COUNTS)
    drop(page, "#fees", {"fees.csv": as_csv(FEE_ROWS[1:], FEE_ROWS[0])})
    page.locator("#choose").focus()
    # The arrow keys pass through the roles of the ends and the label, which must leave no trace.
    tab_to(page, role_of(page, "Monthly"))
    for _ in range(5):
        page.keyboard.press("ArrowDown")
        expect(page.locator("#outcome")).not_to_have_attribute("aria-busy", "true")
    expect(role_of(page, "Monthly")).to_have_value("link_price")
    expect_counts(page, COUNTS)
    type_at(page.get_by_role("radio", name="The most sites"), "ArrowRight", "ArrowRight")
    type_at(page.get_by_label("Number of sites"), "5", "Tab", "3", "Enter")
    expect_the_lowest_bill(page)
    tab_to(page, page.get_by_role("button", name="Download workbook"))
    with page.expect_download():
        page.keyboard.press("Enter")


def test_a_file_of_fees_among_the_quotes_is_taken_as_such(page):
    drop(page, "body", FILES | {"fees.csv": as_csv(FEE_ROWS[1:], FEE_ROWS[0])})
    page.get_by_role("radio", name="fees", exact=True).check()
    press(page, "Take it as the fees")
    expect_counts(page, COUNTS)
    set_role(page, "Monthly", "Price")
    ask(page, goal="The lowest bill", target_size=5, max_labels=3)
    expect_the_lowest_bill(page)


def test_a_bill_is_not_solved_while_the_links_prices_may_have_been_overlooked(page):
    drop(page, "body", FILES)
    drop(page, "#fees", {"fees.csv": as_csv(FEE_ROWS[1:], FEE_ROWS[0])})
    ask(page, goal="The lowest bill", target_size=5, max_labels=3)
    expect(page.locator("#price-offer")).to_be_focused()
    press(page, "Monthly")
    press(page, "Solve")
    expect_the_lowest_bill(page)

    page.get_by_text("The table, and how it is read").click()
    set_role(page, "Monthly", "Not used")
    press(page, "None")
    press(page, "Solve")
    expect(page.locator("#job-note")).to_contain_text("the fees alone")


def test_the_sheet_of_quotes_takes_one_click(page):
    press(page, "Solve a sheet of quotes")
    expect(page.locator("#status")).to_have_text("Proven optimal")
    expect(page.get_by_role("radio", name="The lowest bill")).to_be_checked()
    expect(page.locator("#figures dt")).to_have_text(["Nodes", "Bill", "Labels"])
