"""Solves model files with HiGHS, in a process of its own: OR-Tools has another HiGHS inside."""

import json
import subprocess
import sys

_PROGRAM = """
import json, sys
import highspy

answers = []
for path in json.load(sys.stdin):
    highs = highspy.Highs()
    for option in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        highs.setOptionValue(*option)
    assert highs.readModel(path) == highspy.HighsStatus.kOk, path
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus())
    assert status in ("Optimal", "Infeasible"), (path, status)
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value)
    answers.append([name for name, value in values if value > 0.5] if status == "Optimal" else None)
print(json.dumps(answers))
"""


def chosen_in(paths):
    """For each file, the names of the variables that its optimum chooses; None if it has none."""
    listed = json.dumps(list(map(str, paths)))
    return json.loads(
        subprocess.check_output([sys.executable, "-c", _PROGRAM], input=listed, text=True)
    )
