"""The model on SCIP, through OR-Tools' MIP wrapper."""

import math
from typing import Literal

from ortools.linear_solver import linear_solver_pb2, pywraplp

from ...errors import VerificationError
from .backend import NoSolutionError, OnUpdate
from .constraints import Constraint, as_linear
from .model import Model

# The linear relaxation says little here: cuts and strong branching cost more than they save.
_SETTINGS = """
misc/catchctrlc = FALSE
numerics/feastol = 1e-8
separating/maxrounds = 0
separating/maxroundsroot = 0
branching/inference/priority = 100000
"""


class Scip:
    """The SCIP back end. It has one thread, and gives its clique and bound only when it stops."""

    name: Literal["cp-sat", "scip"] = "scip"

    def __init__(self, model: Model) -> None:
        self._model = model
        self._proto = linear_solver_pb2.MPModelProto(maximize=True)
        self._solver = pywraplp.Solver.CreateSolver("SCIP")
        for weight in model.objective:
            self._proto.variable.add(
                lower_bound=0, upper_bound=1, is_integer=True, objective_coefficient=weight
            )

    def add(self, constraint: Constraint) -> None:
        constraint = as_linear(constraint)
        self._proto.constraint.add(
            var_index=constraint.variables,
            coefficient=constraint.coefficients,
            lower_bound=-math.inf if constraint.lower is None else constraint.lower,
            upper_bound=math.inf if constraint.upper is None else constraint.upper,
        )

    def solve(self, seconds: float, threads: int, on_update: OnUpdate) -> None:
        solver, model = self._solver, self._model
        if fault := solver.LoadModelFromProto(self._proto):
            raise VerificationError(f"SCIP refuses the model: {fault}")
        variables = solver.variables()
        if model.hint is not None:
            solver.SetHint(variables, model.hint)
        solver.SetTimeLimit(math.ceil(1000 * seconds))
        solver.SetSolverSpecificParametersAsString(_SETTINGS)
        parameters = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
        status = solver.Solve(parameters)
        if status == solver.INFEASIBLE:
            raise NoSolutionError("SCIP calls the model infeasible, though a clique is known.")
        if status in (solver.UNBOUNDED, solver.MODEL_INVALID):
            raise VerificationError(f"SCIP ends with status {status}, though a clique is known.")
        if status not in (solver.OPTIMAL, solver.FEASIBLE):
            return
        values = [round(variable.solution_value()) for variable in variables]
        on_update(values)
        bound = solver.Objective().BestBound()
        if status == solver.OPTIMAL:
            on_update(round(bound))
        elif math.isfinite(bound):
            on_update(math.floor(bound + 1e-6 * max(1, abs(bound))))

    def interrupt(self) -> None:
        self._solver.InterruptSolve()
