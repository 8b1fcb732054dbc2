"""Runs the stages of a solve, each on the task that suits it, until a limit is reached."""

from itertools import islice

from ..models.task import ModelTask
from ..plans.tasks import AlternativesTask, GoalTask
from ..problem.cover import solution_of
from ..problem.objective import value_of
from ..search.cp_sat_turns import CpSatTurns
from ..search.engine import CostTask, SizeTask, left_for_next_goal
from ..search.proof import StageState, Task
from ..search.smallest_clique import InfeasibleError, SmallestCliqueTask
from ..state.alternatives import Alternatives
from ..state.incumbent import Incumbent
from ..state.report import EngineName
from .order import Stage, stages_of
from .progress import Progress
from .start import Sketch, Start


def run_stages(progress: Progress, engine: EngineName, count: int | None = None) -> None:
    """Goes on from where the solve stands, until `count` stages or all are over.

    Raises `InfeasibleError` if there is no clique.
    """
    findings, limits = progress.findings, progress.limits
    for stage in islice(stages_of(findings), progress.stages_over, count):
        # Even a solve that has no time left gets a first clique.
        is_owed = stage.best is findings.best and stage.kind in ("smallest", "start")
        task, is_over = _task_for(stage, progress, engine), False
        while task and not is_over:
            if not (is_owed or limits.allow_more()):
                return
            is_owed, is_over = False, task.advance()
            limits.report_progress()
        if findings.best.infeasible:
            raise _why_infeasible(progress)
        findings.best.adopt(stage.best.solution)
        progress.stages_over += 1
        # What is peeled for one incumbent, or left of a merged tree, serves its next goal alone.
        is_handed_on = stage.kind not in ("alternatives", findings.question.objective.goals[-1])
        progress.stage = left_for_next_goal(progress.stage) if is_handed_on else StageState()


def _task_for(stage: Stage, progress: Progress, engine: EngineName) -> Task | None:
    """None where the stage has nothing to do."""
    best, limits, state = stage.best, progress.limits, progress.stage
    question, alternatives = progress.question, None
    if best.infeasible:
        return None
    match stage.kind:
        case "smallest":
            return SmallestCliqueTask(progress.smallest, best, limits, state)
        case "start":
            return Start(progress, best, engine)
        case "sketch":
            return Sketch(progress)
        case "alternatives":
            alternatives = progress.findings.alternatives
            assert alternatives
            _offer_what_needs_no_engine(best, alternatives)
            if alternatives.settled:
                return None
        # A model is built even for a proven optimum, since its figures were asked for.
        case goal if best.is_proven(goal):
            if engine == "search" or best.model or goal != question.objective.first:
                return None

    problem = progress.problem_of(best)
    if engine != "search":
        return ModelTask(state.narrowed or problem, best, alternatives, limits, engine)
    if stage.kind == "alternatives":
        assert alternatives
        return AlternativesTask(alternatives, problem, best, limits, state)
    if not question.is_plain or stage.kind not in ("size", "cost"):
        return GoalTask(stage.kind, problem, best, limits, state)
    takes_turns = question.options.engine == "auto" and "cost" in best.bounds
    task = SizeTask if stage.kind == "size" else CostTask
    return task(problem, best, limits, state, CpSatTurns(best, limits) if takes_turns else None)


def _offer_what_needs_no_engine(best: Incumbent, alternatives: Alternatives) -> None:
    """Offers the answer itself, and the lone nodes that tie with it."""
    question, tied = best.question, best.question.objective.tied
    alternatives.offer(best.solution)
    if best.size > 1 and question.weights is None:
        return
    for node in question.lone_nodes(alternatives.wanted + 2):
        lone = solution_of(question, [node], [])
        if all(value_of(lone, goal) == best.value(goal) for goal in tied):
            alternatives.offer(lone)
    alternatives.settled |= question.weights is None


def _why_infeasible(progress: Progress) -> InfeasibleError:
    if progress.smallest.min_cost > progress.question.budget:
        return progress.smallest.over_budget(progress.limits)
    return InfeasibleError()
