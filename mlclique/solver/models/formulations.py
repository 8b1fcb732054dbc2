"""Builds a model around the best clique so far: Basic, Enhanced, or one for a later goal."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import psutil

from ...errors import MlcliqueError
from ...options import Formulation
from ..presolve import bounds
from ..presolve.reductions import peeled
from ..problem.objective import Goal
from ..problem.plain import PlainProblem, Solution
from ..state.incumbent import Incumbent
from ..state.limits import SolveLimits
from .constraints import Linear, how_many
from .model import Model
from .variables import Variables

# What a solver needs for each, as measured on CP-SAT with one thread, and rounded up.
_BYTES_PER_EDGE = 2000
_BYTES_PER_NON_EDGE = 50


class ModelTooLargeError(MlcliqueError):
    """The model would not fit in memory."""


def suits_lp(problem: PlainProblem, best: Incumbent) -> bool:
    """Estimates whether the linear relaxation is tight, so that it beats enumeration.

    It tends to be where the clique is much of the graph, and where its cost is a large set cover.
    """
    has_choice = problem.any_label and not problem.edges.opens_pair().all()
    is_cover = has_choice and len(best.solution.labels) >= best.size
    return is_cover or 5 * best.size >= 2 * int(problem.linked_nodes().sum())


def first_model(
    problem: PlainProblem,
    best: Incumbent,
    limits: SolveLimits,
    formulation: Formulation,
    goals: Sequence[Goal],
) -> tuple[Model, PlainProblem]:
    """The model of the question's first goal or two, and what it has kept of the problem."""
    if formulation == "basic":
        return _model(problem, best, limits, goals, (1, best.question.max_size)), problem
    size = best.min_size
    unaffordable = bounds.unaffordable_nodes(problem, size)
    # E3: a node that is fixed at 0 needs no variable at all.
    problem = peeled(problem.within(~unaffordable), size, triangles=True)
    max_size = min(best.max_size, bounds.max_size(problem, size)[0])
    best.bound("size", max_size)
    if best.size:
        best.bound("cost", bounds.min_cost(problem, size))
    model = _model(problem, best, limits, goals, (size, max_size))
    variables, start = model.variables, None
    model.cuts.append(how_many(variables.x, upper=max_size))  # E1
    if best.size:
        start, model.hint = model.objective_of(best.solution), variables.values_for(best.solution)
        model.cuts.append(Linear(range(len(variables)), model.objective, lower=start))  # E2
    model.cuts.append(variables.sum_of("cost").between(lower=best.min_cost))  # E4
    model.figures = {
        "e1_max_size": max_size,
        "e2_min_objective": start,
        "e3_fixed_nodes": int(unaffordable.sum()),
        "e4_min_cost": best.question.amount(best.min_cost),
    }
    return model, problem


def later_model(
    problem: PlainProblem,
    best: Incumbent,
    limits: SolveLimits,
    proven: Sequence[Goal],
    goals: Sequence[Goal],
    barred: Sequence[Solution] = (),
) -> Model:
    """The model of the cliques that equal the best on the `proven` goals, but for `barred` ones."""
    if "cost" in (*proven, *goals):
        problem = replace(problem, budget=best.cost)
    size = best.min_size
    sizes = size, size if "size" in proven else best.max_size
    model = _model(peeled(problem, size, triangles=True), best, limits, goals, sizes)
    variables = model.variables
    for goal in proven:
        model.cuts.append(variables.sum_of(goal).between(best.value(goal), best.value(goal)))
    for solution in barred:
        # A tie that holds all these nodes and more has only nodes of weight 0 to spare.
        model.cuts.append(how_many(variables.x_among(solution.nodes), upper=solution.size - 1))
    if not barred:
        model.hint = variables.values_for(best.solution)
    return model


def _model(
    problem: PlainProblem,
    best: Incumbent,
    limits: SolveLimits,
    goals: Sequence[Goal],
    sizes: tuple[int, int],
) -> Model:
    """The model over the nodes that have an edge, are required, or are in the best clique."""
    question, present = best.question, problem.linked_nodes()
    present[[*best.solution.nodes, *question.required]] = True
    nodes = np.flatnonzero(present).tolist()
    sums_prices = question.max_bill is not None or bool({"link_total", "bill"} & set(goals))
    priced = sums_prices and question.graph.link_prices is not None
    variables = Variables(question, problem, nodes, priced=priced)
    _check_memory(len(nodes), len(variables.edges), limits)
    return Model(question, variables, goals, sizes)


def _check_memory(nodes: int, edges: int, limits: SolveLimits) -> None:
    needed = _BYTES_PER_EDGE * edges + _BYTES_PER_NON_EDGE * nodes * (nodes - 1) // 2
    limit = limits.memory_limit or psutil.virtual_memory().available
    if needed > limit:
        raise ModelTooLargeError(
            f"A model of {nodes:,} nodes and {edges:,} edges needs about {needed >> 20:,} MiB, and "
            f"the limit is {limit >> 20:,} MiB. The search engine needs far less."
        )
