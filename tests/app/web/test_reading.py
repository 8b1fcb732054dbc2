"""The page in a browser: a file as a grid, and the choices that say how it is read."""

import io
import zipfile

from playwright.sync_api import expect

from .actions import (
    as_csv,
    as_workbook,
    choose_files,
    drop,
    expect_counts,
    expect_optimum,
    fill,
    press,
    role_of,
    run_curl_line,
    set_role,
    upload,
)

TRIANGLE = "from,to,carrier,ms,eur\na,b,x,1,10\nb,c,x,2,20\na,c,x,50,30\n"


def choose_shape(page, name):
    # A reading that ends during the click would show its own shape first, which `check` rejects.
    expect(page.locator("#outcome")).not_to_have_attribute("aria-busy", "true")
    page.get_by_role("radio", name=name).check()
    expect(page.locator("#outcome")).not_to_have_attribute("aria-busy", "true")


def row(page, number):
    return page.locator(f'#grid tr[data-number="{number}"]')


def test_what_is_on_the_screen_is_what_is_solved(page, tmp_path):
    upload(page, TRIANGLE)
    expect_counts(page, "3 nodes, 3 links, 1 label")
    fill(page, max_labels=1, where="ms < 10")
    page.evaluate("document.forms.question.requestSubmit()")  # Before the page has read it again.
    expect_optimum(page, "2 nodes at cost 1")
    expect(page.locator("#job-title")).to_contain_text("ms < 10")
    (tmp_path / "links.csv").write_text(TRIANGLE)
    assert run_curl_line(page, tmp_path)["graph"]["edge_count"] == 2

    fill(page, where="")
    expect_counts(page, "3 nodes, 3 links, 1 label")
    expect(page.locator("#job")).to_be_hidden()


def test_a_doubtful_reading_is_confirmed_before_it_is_solved(page):
    sites = "site,city,latitude,longitude\nCDG,Paris,49.0,2.5\nAMS,Amsterdam,52.3,4.7\n"
    upload(page, sites)
    press(page, "Solve")
    expect(page.get_by_role("button", name="Yes, read it so")).to_be_focused()
    set_role(page, "latitude", "Price")
    press(page, "Solve")
    expect(page.locator("#question-problem")).to_contain_text("First confirm")
    expect(page.locator("#job")).to_be_hidden()
    press(page, "Yes, read it so")
    press(page, "Solve")
    expect(page.locator("#status")).to_have_text("Proven optimal")
    expect(page.locator("#job-warnings")).to_contain_text("site")


def test_an_unclear_label_is_picked_above_its_column(page):
    rows = [("a", "b", "x", "p"), ("b", "c", "y", "p"), ("a", "c", "z", "p")]
    drop(page, "body", {"links.csv": as_csv(rows, ["from", "to", "<one>", "other"])})
    expect(page.locator("#graph-problem")).to_contain_text("<one>")
    press(page, "Solve")
    expect(page.locator("#question-problem")).to_contain_text("not read yet")
    set_role(page, "other", "Label (carrier)")
    expect_counts(page, "3 nodes, 3 links, 1 label")
    set_role(page, "<one>", "Label (carrier)")
    expect_counts(page, "3 nodes, 3 links, 3 labels")
    expect(role_of(page, "other")).to_have_value("")


def test_the_header_is_the_row_that_is_clicked(page, service):
    upload(page, "Offer,2026,\n,,Monthly\nA end,B end,EUR\na,b,10\nb,c,20\na,c,30\nnote,signed,\n")
    row(page, 2).click()
    expect(row(page, 2)).to_have_class("header")
    row(page, 3).click(modifiers=["Shift"])
    expect(page.locator("#grid tr.header")).to_have_count(2)
    expect(row(page, 1)).to_have_class("skipped")
    fill(page, last_row=6)
    set_role(page, "Monthly EUR", "Price")
    expect_counts(page, "3 nodes, 3 links, 1 label")
    press(page, "Solve")
    expect_optimum(page, "3 nodes at cost 1, bill 60")


def test_sites_and_their_carriers_are_read_in_rows_or_in_columns(page):
    upload(page, "site,carrier\na,x\nb,x\nc,x\nc,y\nd,y\n")
    choose_shape(page, "Sites, a row for each carrier")
    expect_counts(page, "4 nodes, 4 links, 2 labels")
    upload(page, "site,north,south,note\na,x,,\nb,x,x,new\nc,,x,\n", "wide.csv")
    expect(page.locator("#graph-note")).to_contain_text("read afresh")
    choose_shape(page, "Sites, a column for each carrier")
    expect(page.locator("#graph-problem")).to_contain_text("new")
    set_role(page, "note", "Not used")
    expect_counts(page, "3 nodes, 2 links, 2 labels")


def test_a_price_column_for_each_carrier_with_both_ends_in_one_cell(page):
    upload(page, "route,north,south\nAMS-FRA,400,380\nAMS-LHR,,200\nFRA-LHR,500,\n")
    set_role(page, "route", "Both ends")
    expect(page.get_by_label("Between the ends")).to_have_value("-")
    choose_shape(page, "Links, a column for each carrier")
    expect(page.get_by_label("The cells are prices")).to_be_checked()
    press(page, "Solve")
    expect_optimum(page, "3 nodes at cost 2, bill 1,080")


def test_a_matrix_of_prices(page):
    upload(page, "site,b,c\na,10,20\nb,,30\n")
    choose_shape(page, "A matrix")
    expect_counts(page, "3 nodes, 3 links, 1 label")
    press(page, "Solve")
    expect_optimum(page, "3 nodes at cost 1, bill 60")


def test_a_column_with_gaps_can_be_filled_down(page):
    upload(page, "carrier,from,to\nnorth,a,b\n,b,c\nsouth,a,c\n,c,d\n")
    page.get_by_label("Fill down carrier").check()
    expect_counts(page, "4 nodes, 4 links, 2 labels")


def test_a_workbooks_sheets_are_ticked_and_each_is_a_carrier(page):
    sheets = {
        "north": [("from", "to"), ("a", "b"), ("b", "c")],
        "south": [("from", "to"), ("a", "c")],
        "notes": [("Valid until March",)],
    }
    upload(page, as_workbook(sheets), "tender.xlsx")
    press(page, "All, each as a carrier")
    expect(page.get_by_role("checkbox", name="notes")).to_be_checked()
    page.get_by_role("checkbox", name="notes").uncheck()
    expect_counts(page, "3 nodes, 3 links, 2 labels")
    page.get_by_role("radio", name="south").check()
    expect(page.locator("#grid tr.data")).to_have_count(1)
    page.get_by_role("checkbox", name="south").uncheck()
    expect_counts(page, "3 nodes, 2 links, 1 label")


def test_a_zip_is_read_as_its_files_and_more_can_be_added(page, tmp_path):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("north.csv", "from,to\na,b\n")
        archive.writestr("south.csv", "from,to\nb,c\n")
    upload(page, content.getvalue(), "tender.zip")
    expect_counts(page, "3 nodes, 2 links, 2 labels")
    choose_files(page, "Add files", {"west.csv": "from,to\na,c\n"})
    expect(page.locator("#parts label")).to_have_text(["north", "south", "west"])
    press(page, "Solve")
    expect_optimum(page, "3 nodes at cost 3")
    (tmp_path / "tender.zip").write_bytes(content.getvalue())
    (tmp_path / "west.csv").write_text("from,to\na,c\n")
    assert run_curl_line(page, tmp_path)["result"]["size"] == 3


def test_a_corrected_file_keeps_its_conditions_and_its_price(page):
    upload(page, TRIANGLE)
    set_role(page, "eur", "Price")
    fill(page, where="ms < 10")
    expect_counts(page, "3 nodes, 2 links, 1 label")
    upload(page, TRIANGLE.replace(",50,", ",5,") + "c,d,x,70,1\n")
    expect(page.locator("#graph-note")).to_contain_text("read as before")
    press(page, "Solve")
    expect_optimum(page, "3 nodes at cost 1, bill 60")

    upload(page, TRIANGLE, "next year.csv")
    expect(role_of(page, "eur")).to_have_value("")
    press(page, "Read it like the last one")
    expect(role_of(page, "eur")).to_have_value("link_price")


def test_every_column_of_numbers_can_be_the_price_and_no_other(page):
    upload(
        page, 'from,to,carrier,"Monthly\nprice",remark\na,b,x,10,ok\nb,c,x,20,ok\na,c,x,30,new\n'
    )
    expect(role_of(page, "remark").get_by_role("option", name="Price")).to_be_disabled()
    fill(page, where="Monthly price < 25")
    expect(page.locator("#grid tr.dropped")).to_have_count(1)
    set_role(page, "Monthly price", "Price")
    press(page, "Solve")
    expect_optimum(page, "2 nodes at cost 1, bill 10")


def test_a_warnings_advice_is_a_button(page):
    upload(page, "from,to,carrier,weight\na,b,x,1\nb,c,x,1\na,c,x,0\n")
    press(page, "Where: weight != 0")
    expect_counts(page, "3 nodes, 2 links, 1 label")


def test_the_attributes_of_a_graph_format_have_roles_too(page):
    edge = '{"source": "a", "target": "b", "label": "x", "eur": 12}'
    upload(page, f'{{"edges": [{edge}]}}', "graph.json")
    set_role(page, "eur", "Price")
    press(page, "Solve")
    expect_optimum(page, "2 nodes at cost 1, bill 12")


def test_the_outcome_is_in_view_wherever_the_user_is(page):
    page.set_viewport_size({"width": 375, "height": 600})
    press(page, "Solve the example")
    expect_optimum(page, "4 nodes at cost 2")
    page.locator("#curl").scroll_into_view_if_needed()
    drop(page, "#curl", {"wrong.csv": "source,target,label\na,b,x\nc\n"})
    expect(page.locator("#outcome")).to_be_focused()
    expect(page.locator("#graph-problem")).to_be_in_viewport(ratio=1)

    upload(page, TRIANGLE)
    expect_counts(page, "3 nodes, 3 links, 1 label")
    fill(page, encoding="no such")
    expect(page.locator("#graph-problem")).to_be_in_viewport(ratio=1)
    expect(page.locator("[name=encoding]")).to_be_focused()
    page.get_by_text("The table, and how it is read").click()
    expect(page.locator("#graph-problem")).to_be_visible()


def test_a_slow_example_does_not_replace_a_later_file(page):
    held = []
    page.route("**/sites.csv", lambda route: held.append(route))
    with page.expect_request("**/sites.csv"):
        press(page, "Take the example")
    upload(page, TRIANGLE, "mine.csv")
    expect_counts(page, "3 nodes, 3 links, 1 label")
    held[0].continue_()
    press(page, "Solve")
    expect_optimum(page, "3 nodes at cost 1")
    expect(page.locator("#graph-name")).to_have_text("mine.csv")


def held_previews(page):
    held = []
    page.route("**/v1/preview", lambda route: held.append(route), times=1)
    return held


def test_a_role_that_is_chosen_during_a_reading_keeps_the_one_before_it(page):
    upload(page, "from,to,carrier,via,hub\na,b,x,c,d\nb,c,x,d,e\n")
    expect_counts(page, "3 nodes, 2 links, 1 label")
    held = held_previews(page)
    with page.expect_request("**/v1/preview"):
        role_of(page, "via").select_option(label="One end")
    role_of(page, "hub").select_option(label="Other end")
    held[0].continue_()
    expect(role_of(page, "to")).to_have_value("")
    expect(page.locator("#outcome")).not_to_have_attribute("aria-busy", "true")
    expect(role_of(page, "via")).to_have_value("source")
    expect(role_of(page, "hub")).to_have_value("target")


def test_the_end_of_a_reading_leaves_the_focus_with_a_user_who_is_typing(page):
    held = held_previews(page)
    with page.expect_request("**/v1/preview"):
        upload(page, TRIANGLE)
    fill(page, max_labels=1)
    held[0].continue_()
    expect_counts(page, "3 nodes, 3 links, 1 label")
    expect(page.locator("[name=max_labels]")).to_be_focused()
