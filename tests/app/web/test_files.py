"""The page's files, and what they must have in common with the rest."""

import re
from typing import get_args

import pytest

from mlclique.options import (
    Engine,
    Format,
    Formulation,
    ParallelEdges,
    Priority,
    ReadOptions,
    SolveOptions,
)
from tests.support.data import EXAMPLE, ROOT

STATIC = ROOT / "app" / "web" / "static"


def part_of_page(tag, attribute):
    text = (STATIC / "index.html").read_text(encoding="utf-8")
    return re.search(f"<{tag} {attribute}.*?</{tag}>", text, re.DOTALL)[0]


def test_every_file_is_served_under_a_strict_policy(service):
    for path in STATIC.rglob("*.*"):
        name = path.relative_to(STATIC).as_posix()
        answer = service.http.get("/" if name == "index.html" else f"/web/{name}")
        assert answer.content == path.read_bytes()
        assert answer.headers["X-Content-Type-Options"] == "nosniff"
        rules = answer.headers["Content-Security-Policy"].split("; ")
        policy = dict(rule.split(" ", 1) for rule in rules)
        assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == "'none'"
        assert {policy[name] for name in policy if name.endswith("-src")} == {"'none'", "'self'"}


@pytest.mark.parametrize("name", ["absent.js", "routes.py", "..%2Froutes.py"])
def test_no_other_file_is_served(service, name):
    answer = service.http.get(f"/web/{name}")
    assert (answer.status_code, answer.headers["Content-Type"]) == (404, "application/problem+json")


@pytest.mark.parametrize("name", ["sites.csv", "quotes.csv"])
def test_the_examples_are_those_of_the_repository(name):
    assert (STATIC / name).read_bytes() == EXAMPLE.with_name(name).read_bytes()


@pytest.mark.parametrize(
    ("form", "names"),
    [
        ("reading", {*ReadOptions.model_fields}),
        ("question", {*SolveOptions.model_fields, "name", "priority", "goal"}),
    ],
)
def test_the_forms_have_every_option(form, names):
    assert set(re.findall(r' name="(\w+)"', part_of_page("form", f'id="{form}"'))) == names


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("format", Format),
        ("engine", Engine),
        ("formulation", Formulation),
        ("priority", Priority),
        ("parallel_edges", ParallelEdges),
    ],
)
def test_the_menus_have_every_choice(name, kind):
    menu = part_of_page("select", f'name="{name}"')
    assert set(re.findall(r'<option(?: value="|(?: selected)?>)([\w-]+)', menu)) == set(
        get_args(kind)
    )
