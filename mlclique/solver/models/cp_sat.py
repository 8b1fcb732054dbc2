"""The model on CP-SAT."""

import math
from typing import Literal

from ortools.sat.python import cp_model

from ...errors import VerificationError
from .backend import NoSolutionError, OnUpdate
from .constraints import AtMostOne, BothNeed, Constraint, Linear
from .model import Model

_MAX_PRESOLVED_COEFFICIENT = 10**6


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_update: OnUpdate) -> None:
        super().__init__()
        self._on_update = on_update

    def on_solution_callback(self) -> None:
        self._on_update(list(self.response_proto.solution))


class CpSat:
    """The CP-SAT back end. `lp_first` turns the linear relaxation on for a single thread."""

    name: Literal["cp-sat", "scip"] = "cp-sat"

    def __init__(self, model: Model, effort: float, *, lp_first: bool) -> None:
        self._effort = effort
        self._lp_first = lp_first
        self._model = cp_model.CpModel()
        self._solver = cp_model.CpSolver()
        self._objective = model.objective
        self._largest_coefficient = max(map(abs, model.objective))
        self._variables = [self._model.new_bool_var("") for _ in model.objective]
        self._model.maximize(cp_model.LinearExpr.weighted_sum(self._variables, model.objective))
        for variable, value in zip(self._variables, model.hint or (), strict=False):
            self._model.add_hint(variable, value)

    def add(self, constraint: Constraint) -> None:
        variables = self._variables
        match constraint:
            case Linear(indices, coefficients, lower, upper):
                self._largest_coefficient = max(
                    [self._largest_coefficient, *map(abs, coefficients)]
                )
                total = cp_model.LinearExpr.weighted_sum(
                    [variables[index] for index in indices], coefficients
                )
                self._model.add_linear_constraint(
                    total,
                    cp_model.INT_MIN if lower is None else lower,
                    cp_model.INT_MAX if upper is None else upper,
                )
            case AtMostOne(indices):
                self._model.add_at_most_one([variables[index] for index in indices])
            case BothNeed(one, other, labels, count) if count > 1:
                chosen = cp_model.LinearExpr.sum([variables[index] for index in labels])
                self._model.add(chosen >= count).only_enforce_if(variables[one], variables[other])
            case BothNeed(one, other, labels):
                self._model.add_bool_or(
                    [~variables[one], ~variables[other], *(variables[index] for index in labels)]
                )

    def solve(self, seconds: float, threads: int, on_update: OnUpdate) -> None:
        solver, parameters = self._solver, self._solver.parameters
        parameters.max_time_in_seconds = seconds
        parameters.num_workers = threads
        parameters.catch_sigint_signal = False
        # The gap is measured in doubles, which can't tell large objectives apart.
        parameters.absolute_gap_limit = 0
        parameters.max_deterministic_time = self._effort
        # In OR-Tools 9.15, presolve's inclusion detection can cut off the optimum where
        # coefficients are huge. Fine prices make such coefficients, and get no presolve at all.
        parameters.presolve_inclusion_work_limit = 0
        parameters.cp_model_presolve = self._largest_coefficient <= _MAX_PRESOLVED_COEFFICIENT
        self._tune(threads)
        solver.best_bound_callback = lambda bound: on_update(_rounded(bound))
        status = solver.solve(self._model, _Listener(on_update))
        if status == cp_model.INFEASIBLE:
            raise NoSolutionError("CP-SAT calls the model infeasible, though a clique is known.")
        if status == cp_model.MODEL_INVALID:
            raise VerificationError(f"CP-SAT refuses the model: {self._model.validate()}")
        if status == cp_model.UNKNOWN:
            return
        values = list(solver.response_proto.solution)
        on_update(values)
        if status == cp_model.OPTIMAL:
            on_update(
                sum(weight * value for weight, value in zip(self._objective, values, strict=True))
            )
        else:
            on_update(_rounded(solver.best_objective_bound))

    def _tune(self, threads: int) -> None:
        """Chooses the full linear relaxation or none. The default, in between, never does best."""
        parameters = self._solver.parameters
        parameters.cp_model_probing_level = 0
        parameters.use_sat_inprocessing = False
        if threads == 1:
            parameters.linearization_level = 2 if self._lp_first else 0
        elif threads < 8:  # From 8 on, CP-SAT's own portfolio has both.
            parameters.subsolvers.extend(["no_lp", "max_lp", "quick_restart_no_lp", "core"])
            parameters.num_full_subsolvers = max(2, threads - 2)

    def interrupt(self) -> None:
        self._solver.stop_search()


def _rounded(bound: float) -> int:
    return math.floor(bound + 1e-6 + 1e-12 * abs(bound))
