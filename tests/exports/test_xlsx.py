"""The workbook, as another library reads it."""

import io
import zipfile

import openpyxl
import pytest

from mlclique.exports import xlsx
from mlclique.options import SolveOptions
from mlclique.result import Edge, Result

EDGES = [Edge("AMS", 7, "north", 100.5), Edge("AMS", "007", "north", 0.1), Edge(7, "007", "", 0.2)]
FIGURES = {"size": 3, "weight": 12.25, "cost": 900, "link_total": 100.8, "bill": 1000.8}
OPTIONS = SolveOptions.parse(
    {
        "max_bill": 2000,
        "label_costs": {"north": 900, "": 0},
        "quotas": [{"name": "west", "nodes": ["AMS", "LHR"], "min": 1}],
    }
)


def result_of(**fields):
    bounds = {name: {"lower": value, "upper": value} for name, value in FIGURES.items()}
    clique = {"clique": ["AMS", 7, "007"], "labels": ["north", ""], "edges": EDGES}
    amounts = {"fees": [900, 0], "weights": [10, 2, 0.25], **FIGURES}
    timing = {"prepare": 0, "solve": 0, "total": 0}
    outcome = {"optimal": True, "bounds": bounds, "engine": "search", "timing": timing}
    return Result(**clique | amounts | outcome | fields)


def sheets_of(data):
    """Each sheet's rows, without their empty cells."""
    return {
        sheet.title: [[cell for cell in row if cell is not None] for row in sheet.values]
        for sheet in openpyxl.load_workbook(io.BytesIO(data))
    }


def test_the_bill_adds_up_for_each_label_and_names_keep_their_type():
    sheets = sheets_of(xlsx.workbook_of(result_of(), OPTIONS))
    assert list(sheets) == ["Plan", "Nodes", "Order list"]
    for row in (
        ["Status", "Proven optimal"],
        ["Bill", 1000.8],
        ["north", 2, 900, 100.6, 1000.6],
        ["(no label)", 1, 0, 0.2, 0.2],
        ["Total", 3, 900, 100.8, 1000.8],
        ["Highest bill", 2000],
        ["Quota 1", "At least 1 of west: AMS, LHR"],
    ):
        assert row in sheets["Plan"]
    assert sheets["Nodes"] == [["Node", "Weight"], ["AMS", 10], [7, 2], ["007", 0.25]]
    assert sheets["Order list"][:2] == [
        ["From", "To", "Label", "Price"],
        ["AMS", 7, "north", 100.5],
    ]


def test_an_unproven_plan_says_so_with_its_gap():
    bounds = result_of().bounds.model_dump() | {"weight": {"lower": 12.25, "upper": 20}}
    result = result_of(optimal=False, stop_reason="time_limit", bounds=bounds)
    plan = sheets_of(xlsx.workbook_of(result, OPTIONS))["Plan"]
    assert ["Status", "Not proven optimal"] in plan
    gap = "Stopped at the time limit. No clique within the limits weighs more than 20."
    assert ["Known so far", gap] in plan


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "@x", "http://example.org", "<r><t>x</t></r>", "<r>&</r>", "1e5"]
)
def test_users_text_stays_text(text):
    edges = [Edge(text, "b", text, 1)]
    names = {"clique": [text, "b"], "labels": [text], "names": [text, None], "warnings": [text]}
    result = result_of(edges=edges, fees=[1], weights=None, **names)
    data = xlsx.workbook_of(result.model_copy(update={"frontier": [result]}), OPTIONS, title=text)
    sheets = sheets_of(data)
    assert sheets["Plan"][0] == [text]
    assert sheets["Order list"][1] == [text, "b", text, text, 1]
    archive = zipfile.ZipFile(io.BytesIO(data))
    markup = b"".join(archive.read(name) for name in archive.namelist() if "worksheets" in name)
    assert b"<f" not in markup.replace(b"<filter", b"")
    assert b"hyperlink" not in markup


def test_names_that_xml_cannot_hold_leave_a_file_that_opens():
    result = result_of(names=["a\x00\x1b", "\ufffe", "x" * 40_000])
    assert len(sheets_of(xlsx.workbook_of(result, OPTIONS, title="\ud800"))["Nodes"]) == 4


def test_an_order_list_that_is_too_long_is_left_out_and_not_cut(monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_LINKS", 2)
    sheets = sheets_of(xlsx.workbook_of(result_of(), OPTIONS))
    assert sheets["Order list"] == [
        ["The plan has 3 links, too many for this sheet. Its CSV lists them all."]
    ]
    assert ["Total", 3, 900, 100.8, 1000.8] in sheets["Plan"]
