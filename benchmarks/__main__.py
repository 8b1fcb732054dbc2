"""The solver's benchmark. It checks every answer, and prints or writes the tables."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

import mlclique
from mlclique.solver import preload

from .against_earlier import earlier
from .against_peer import larger, paper
from .dense import cliff, decagon, decagon_three, dense_plans, edge, sites, structured
from .dimacs import dimacs
from .models import models
from .multiplex import multiplex
from .planner import planner
from .real_graphs import flights, real
from .resuming import resuming
from .shapes import shapes
from .tables import Setup
from .tenders import open_tenders, regions, tenders

_ROOT = Path(__file__).resolve().parent.parent
_PAGE = _ROOT / "docs" / "performance.md"
_PARTS: dict[str, Callable[[Setup], str | None]] = {
    part.__name__: part
    for part in (
        tenders,
        open_tenders,
        regions,
        resuming,
        multiplex,
        edge,
        decagon,
        decagon_three,
        cliff,
        sites,
        structured,
        dense_plans,
        planner,
        flights,
        real,
        paper,
        dimacs,
        larger,
        shapes,
        models,
        earlier,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(_PARTS), default=list(_PARTS))
    parser.add_argument("--peer", type=Path, help="solve_max_labelled_clique of parasols")
    parser.add_argument("--baseline", type=Path, help="label_first.py, beside the reference data")
    parser.add_argument("--earlier", type=Path, help="the Python of an earlier release")
    parser.add_argument("--data", type=Path, default=_ROOT.parent / "shared" / "data")
    parser.add_argument("--dimacs", type=Path, help="a folder of the DIMACS graphs, as NAME.clq")
    parser.add_argument("--model-limit", type=float, default=3, help="seconds for each model")
    parser.add_argument("--write", action="store_true", help="put the figures into the docs")
    arguments = parser.parse_args()
    plot = _PAGE.with_suffix(".png") if arguments.write else Path("performance.png")
    data = arguments.data if arguments.data.is_dir() else None
    setup = Setup(
        data,
        arguments.dimacs,
        arguments.peer,
        arguments.baseline,
        arguments.earlier,
        plot,
        arguments.model_limit,
    )

    preload()
    mlclique.solve([("a", "b", "x")], 1)  # The first solve of a process builds its schemas.
    for name in arguments.only:
        text = _PARTS[name](setup)
        skipped = "Skipped: it needs its graphs, or a program to compare with."
        print(f"## {name}\n\n{text or skipped}\n", flush=True)
        if text and arguments.write:
            _write(name, text)


def _write(name: str, text: str) -> None:
    section = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    _PAGE.write_text(section.sub(lambda found: f"{found[1]}{text}\n{found[2]}", _PAGE.read_text()))


if __name__ == "__main__":
    main()
