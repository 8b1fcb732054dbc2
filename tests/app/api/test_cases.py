"""Small files that stand for kinds of real ones, through the upload route.

`cases.json` gives for each file and its options: the clique's `size`, unless the file is to be
refused; the graph's `nodes` and `pairs`; the result's `labels` and `link_total`; what a warning or
the refusal `mentions`; what it `never` advises; and whether it is `quiet`, with no warning.
"""

import json

import pytest

from tests.support.data import ROOT

CASES = ROOT / "tests" / "formats" / "cases"


@pytest.mark.parametrize(
    "case",
    json.loads((CASES / "cases.json").read_text(encoding="utf-8")),
    ids=lambda case: "-".join([case["file"], *list(case["options"])[1:]]),
)
def test_a_file_is_read_right_or_refused_with_its_cause(shared_service, case):
    fields = {
        name: value if isinstance(value, str) else json.dumps(value)
        for name, value in case["options"].items()
    }
    file = (case["file"], (CASES / case["file"]).read_bytes())
    answer = shared_service.http.post("/v1/jobs?wait=60", files={"graph": file}, data=fields)
    if "size" in case:
        assert answer.is_success, answer.text
        result, warnings = answer.json()["result"], answer.json()["graph"]["warnings"]
        assert (result["optimal"], result["size"]) == (True, case["size"])
        graph = answer.json()["graph"]
        found = result | {"nodes": graph["node_count"], "pairs": graph["pair_count"]}
        for name in case.keys() & {"nodes", "pairs", "labels", "link_total"}:
            assert found[name] == case[name], name
        assert set(graph["guesses"]) <= set(result["warnings"])
        said = " ".join(warnings)
    else:
        assert answer.is_client_error, answer.text
        said = answer.json()["detail"]
    assert case.get("mentions", "") in said
    assert "never" not in case or case["never"] not in said
    assert not (case.get("quiet") and said)
