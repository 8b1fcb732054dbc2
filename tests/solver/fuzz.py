"""Holds the engines against the oracle on as many seeded questions as you like.

    python -m tests.solver.fuzz --engine search --seeds 0 20000
    python -m tests.solver.fuzz --engine cp-sat --check stopped --seeds 0 500

`test_engines.py` runs the same checks on a few hundred.
"""

import argparse
import random
import sys
import traceback
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from mlclique.errors import OptionError
from mlclique.solver import solve_graph
from mlclique.solver.plans.proof import PlanProof
from mlclique.solver.search import engine as search
from mlclique.solver.search import heuristics, proof, smallest_clique
from tests.solver.cases import EVERY_OPTION, StopAfter, random_case, wide_case, with_fine_amounts
from tests.solver.oracle import assert_optimal, assert_sound


def _options(case, engine, rng, **more):
    formulation = rng.choice(["basic", "enhanced"]) if engine in ("cp-sat", "mip") else None
    return case.parsed(engine=engine, formulation=formulation, **more)


@contextmanager
def _by_a_slow_road(case, rng):
    """Thin slices, any branching and mostly no heuristics, so that a small proof can be stopped."""
    branchings = ["AUTOMATIC", "VERTICES", *["LABELS"] * (case.labels <= 12)]
    work = rng.choice([20, 300, 5000])
    changes = [(proof, "BRANCHING", rng.choice(branchings))]
    changes += [(proof, "FIRST_SLICE", 1)]
    changes += [(module, "SLICE", work) for module in (search, proof, smallest_clique)]
    if rng.random() < 0.7:
        for heuristic in (heuristics.LocalSearch, PlanProof):
            changes.append((heuristic, "improve", lambda *_, **__: None))
    with ExitStack() as stack:
        for change in changes:
            stack.enter_context(patch.object(*change))
        yield


def check_whole(case, engine):
    """One solve gives the whole answer."""
    options = _options(case, engine, random.Random(case.seed))
    assert_optimal(case, solve_graph(case.graph, options))


def check_stopped(case, engine):
    """A solve is stopped at random, again and again, and goes on with other numbers of threads."""
    rng, proofs, result = random.Random(case.seed), [None], None
    options = _options(case, engine, rng)
    with _by_a_slow_road(case, rng):
        for patience in (8, 16, 16, 32, 32, 64, 128, 256, None):
            result = solve_graph(
                case.graph,
                options.model_copy(update={"threads": rng.choice([1, 2, 3])}),
                stop=patience and StopAfter(rng.randrange(patience)),
                resume=result if rng.random() < 0.7 else None,
                proof=proofs[-1] if rng.random() < 0.9 else None,
                on_proof=proofs.append,
            )
            assert_sound(case, result)
            assert not any("passed over" in warning for warning in result.warnings)
            if result.stop_reason != "cancelled":
                break
    assert_optimal(case, result)


def check_fine(case, engine):
    """Amounts of many digits are added exactly, or `mip` refuses them."""
    digits = random.Random(case.seed).choice([4, 5, 6] if engine == "mip" else [6, 9, 12, 13])
    try:
        check_whole(with_fine_amounts(case, digits), engine)
    except OptionError as refusal:
        if engine != "mip" or "too fine" not in str(refusal):
            raise


CHECKS = {"whole": check_whole, "stopped": check_stopped, "fine": check_fine}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--engine", choices=["auto", "search", "cp-sat", "mip"], default="search")
    parser.add_argument("--check", choices=CHECKS, default="whole")
    parser.add_argument("--seeds", type=int, nargs=2, default=[0, 1000], metavar=("FROM", "TO"))
    parser.add_argument("--nodes", type=int, default=9, help="The most nodes; 0 for up to 70.")
    given, failed = parser.parse_args(), []
    for seed in range(*given.seeds):
        case = random_case(seed, EVERY_OPTION, given.nodes) if given.nodes else wide_case(seed)
        try:
            CHECKS[given.check](case, given.engine)
        except Exception:
            failed.append(seed)
            if len(failed) <= 3:
                traceback.print_exc(limit=-3)
                print(case)
    print(f"{len(range(*given.seeds)):,} questions. Failed seeds: {failed or 'none'}")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
