"""The paper's experiment again: Basic against Enhanced, on both back ends."""

from collections import defaultdict
from itertools import product

from mlclique.result import Result

from .instances import answers, made_suite, seconds, suite
from .tables import Setup, progress, table

_ENGINES = ("cp-sat", "mip")
_FORMULATIONS = ("basic", "enhanced")


def models(setup: Setup) -> str:
    instances = suite(setup.data, "paper_suite.csv") if setup.data else made_suite()
    published = answers(setup.data, "paper_tables.csv") if setup.data else []
    results: dict[tuple[str, str, str], list[Result]] = defaultdict(list)
    runs = list(product([i for i in instances if i.seed == 1], _ENGINES, _FORMULATIONS))
    for instance, engine, formulation in progress(runs, "Basic and Enhanced"):
        result = instance.solve(
            engine=engine, formulation=formulation, time_limit=setup.model_limit
        )
        for name in (instance.name, "**all**"):
            results[name, engine, formulation].append(result)
    rows = []
    for name in [*dict.fromkeys(instance.name for instance in instances), "**all**"]:
        theirs = [row for row in published if name in (row["graph"], "**all**")]
        paper = (sum(float(row[f"{f}_seconds"]) for row in theirs) for f in _FORMULATIONS)
        ours = (_cell(results[name, *kind]) for kind in product(_ENGINES, _FORMULATIONS))
        rows.append([name, *ours, *(f"{total:,.0f} s" if theirs else "–" for total in paper)])
    kinds = product([*(f"`{engine}`" for engine in _ENGINES), "paper"], _FORMULATIONS)
    return table(["graph", *(f"{who} {what.title()}" for who, what in kinds)], rows) + (
        f"\nEach of our cells gives the rows proven within {setup.model_limit:g} s each, the total "
        "time, and the mean gap between the bounds on the size.\n"
    )


def _cell(results: list[Result]) -> str:
    proven, total = sum(r.optimal for r in results), sum(map(seconds, results))
    gap = sum(r.bounds.size.upper - r.size for r in results) / len(results)
    return f"{proven}/{len(results)}, {total:.1f} s, {gap:.1f}"
