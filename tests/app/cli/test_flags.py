"""An option becomes a flag by being declared, and advice about it can be pasted into a shell."""

import re
import subprocess
from typing import Annotated

import pytest
from mlclique.app.cli.flags import add_flags, parse_flags, values_of
from mlclique.app.cli.terminal import Parser, safe
from mlclique.app.cli.wording import with_flags
from pydantic import Field, StrictBool, StrictStr

from mlclique.declarations import Hint
from mlclique.messages import mention
from mlclique.options import ColumnChoice, ReadOptions, SolveOptions


class MoreOptions(ReadOptions):
    conditions: list[Annotated[StrictStr, Hint(one_per_flag=True)]] | None = Field(
        default=None, description="Conditions."
    )
    columns: list[ColumnChoice] | None = Field(default=None, description="Columns.")
    switch: StrictBool = Field(default=False, description="A switch.")


def parsed(*words):
    parser = Parser()
    add_flags(parser, "reading", MoreOptions)
    return MoreOptions.given_in(
        MoreOptions.parse(values_of(parse_flags(parser, list(words)), MoreOptions))
    )


def test_lists_and_switches_need_only_be_declared():
    words = ["--conditions", "a = 1,5", "--conditions", "b < 2", "--columns", "x,y", "--switch=yes"]
    assert parsed(*words) == {
        "conditions": ["a = 1,5", "b < 2"],
        "columns": ["x", "y"],
        "switch": True,
    }
    assert parsed("--switch", "false") == {}


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("label", "Carrier name"),
        ("label", "it's $HOME; `x` *"),
        ("label", "-x"),
        ("label", "label=x " * 20),
        ("label", "a\x1b'\\\n\u202eé"),
        ("delimiter", "|"),
        ("header", False),
        ("switch", True),
        ("columns", ["a b", 'c,"d"']),
    ],
)
def test_advice_pasted_into_a_shell_sets_the_option(option, value):
    flags = safe(with_flags(mention(option, value)))
    shell = subprocess.run(["bash", "-c", f"printf '%s\\0' {flags}"], capture_output=True)
    assert parsed(*shell.stdout.decode().split("\0")[:-1]) == {option: value}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("--lable", "--label"),
        ("--time_limit", "--time-limit"),
        ("--required", "--required-nodes"),
        ("--min-degree", None),
        ("--max-nodes", None),
        ("--no-cache", None),
        ("--seed", None),
    ],
)
def test_a_flag_is_suggested_only_if_it_is_much_alike(typed, meant, capsys):
    parser = Parser()
    for model in (SolveOptions, ReadOptions):
        add_flags(parser, model.__name__, model)
    with pytest.raises(SystemExit):
        parse_flags(parser, [typed])
    assert re.findall(r"Did you mean (\S+)\?", capsys.readouterr().err) == [meant] * bool(meant)
