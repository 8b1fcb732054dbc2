"""Writes mlclique/keywords.py from the declared options. `make generate` runs it.

An editor reads source, and can't see a signature that is put together at run time.
"""

import json
import subprocess
import sys
import textwrap

from mlclique.options import JobOptions, ReadOptions, SolveOptions

from .data import ROOT

PATH = ROOT / "mlclique" / "keywords.py"
HEAD = '''"""The keywords of `solve`, `read` and the client, as types that an editor can complete.

`make generate` writes this file from `options/`. Change the options there.
"""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal, TypedDict
'''
CLASSES = [
    ("ReadKeywords", "TypedDict", ReadOptions, "How to read a graph."),
    ("SolveKeywords", "ReadKeywords", SolveOptions, "What to solve for, and how to read it."),
    ("JobKeywords", "SolveKeywords", JobOptions, "A solve on the service."),
]
SCALARS = {
    "string": "str",
    "boolean": "bool",
    "integer": "int",
    "number": "float | Decimal",
    "null": "None",
}


def python_type(schema):
    """The annotation for what a JSON schema allows."""
    if "anyOf" in schema:
        return " | ".join(map(python_type, schema["anyOf"]))
    if "$ref" in schema:  # A quota.
        return "Mapping[str, Any]"
    if "enum" in schema:
        # An editor offers the choices, and a caller may still pass one in a variable of type str.
        return f"Literal{json.dumps(schema['enum'])} | str"
    if schema["type"] == ["string", "number"]:  # A node or a label.
        return "Hashable"
    if schema["type"] == "array":
        return f"Iterable[{python_type(schema['items'])}]"
    if schema["type"] == "object":
        return f"Mapping[Any, {python_type(schema['additionalProperties'])}]"
    return SCALARS[schema["type"]]


def docstring(text):
    return textwrap.fill(f'"""{text}"""', 100, initial_indent="    ", subsequent_indent="    ")


def source():
    lines = [HEAD.rstrip()]
    for name, base, model, summary in CLASSES:
        lines += ["", "", f"class {name}({base}, total=False):", docstring(summary), ""]
        schemas = model.model_json_schema()["properties"]
        for option in model.declarations().values():
            if option.name == "budget":  # It is a positional parameter.
                continue
            default = "" if option.default is None else f" Default: `{option.default!r}`."
            lines.append(f"    {option.name}: {python_type(schemas[option.name])}")
            lines.append(docstring(option.description + default))
    formatter = [sys.executable, "-m", "ruff", "format", "--stdin-filename", PATH]
    return subprocess.check_output(formatter, input="\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    PATH.write_text(source())
