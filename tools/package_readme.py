"""Gives the build the README as a package index can show it.

Outside the repository a relative link leads nowhere, so each becomes its text and the file's path,
and pictures from the repository are left out.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

_PICTURE = re.compile(r"!\[[^\]]*\]\((?!\w+:)[^)]*\)\n*")
_LINK = re.compile(r"\[([^\]]*)\]\((?!\w+:|#)([^)#]*)[^)]*\)")


def dynamic_metadata(_settings: Mapping[str, Any], _project: Mapping[str, Any]) -> dict[str, Any]:
    text = _PICTURE.sub("", Path("README.md").read_text(encoding="utf-8"))
    return {"readme": {"content-type": "text/markdown", "text": _LINK.sub(r"\1 (`\2`)", text)}}
