"""The order of work: a first clique, the heuristic, an engine, ties, and a sweep's budgets."""

from dataclasses import replace

from ..graph import PRICE_SCALE
from ..result import Result
from .models import engine as model_engine
from .presolve import bounds
from .presolve.reductions import plain_problem
from .problem.plain import PlainProblem
from .problem.question import Question
from .search import engine as search
from .search.cp_sat_turns import CpSatTurns
from .search.heuristics import LabelAnnealing, VertexTabu, usual_work
from .search.smallest_clique import SmallestClique
from .search.target import cheapen
from .search.warm_start import earlier_solution, fit_initial_clique
from .state.alternatives import Alternatives
from .state.frontier import Frontier
from .state.incumbent import Incumbent
from .state.limits import SolveLimits
from .state.report import EngineName
from .ties import break_ties

_LARGE_GRAPH = 1024
"""Nodes. Beyond this, the heuristic sees one neighbourhood at a time."""
_MODEL_EFFORT = 20
"""A model is slow enough to be worth this many times the usual heuristic work."""
_KERNEL_EFFORT = 0.25
"""With few nodes and one label on each pair, the search itself finds cliques about as fast."""
_MODEL_ANNEALING = 5_000
"""Work for each edge. It is less than building the model takes."""


class Pipeline:
    """Takes one question from its first clique to the proof of its optimum."""

    def __init__(self, question: Question, engine: EngineName, limits: SolveLimits) -> None:
        self._question = question
        self._engine = engine
        self._formulation = question.options.formulation or "enhanced"
        self._limits = limits

    def answer(
        self,
        best: Incumbent,
        frontier: Frontier | None,
        alternatives: Alternatives | None,
        resume: Result | None,
    ) -> None:
        """Improves the first three until all is proven or a limit is reached."""
        question, limits = self._question, self._limits
        with limits.preparing():
            if frontier is not None:
                frontier.budgets.append(best)
            if resume is not None:
                self._resume(resume, best, frontier, alternatives)
            smallest = SmallestClique(question, limits)
            if not smallest.fits(question.budget):
                if smallest.min_cost > question.budget:
                    raise smallest.over_budget()
                return
            best.adopt(smallest.solution)
            limits.on_pause()
            problem = plain_problem(question, question.edges, question.budget)
            if question.start:
                fit_initial_clique(problem, best, limits)
            self._improve(problem, best, best.solution.nodes if question.start or resume else [])
            if best.size == question.options.target_size:
                cheapen(problem, best, smallest.cost, limits, proves=self._engine == "search")
                problem = replace(problem, budget=best.cost)
            if frontier is not None:
                self._sketch(problem, best, smallest, frontier)
        self._prove(problem, best)
        if best.optimal:
            break_ties(problem, best, alternatives, self._engine, limits)
        if frontier is not None:
            self._sweep(problem, best, smallest, frontier)

    def _resume(
        self,
        resume: Result,
        best: Incumbent,
        frontier: Frontier | None,
        alternatives: Alternatives | None,
    ) -> None:
        """Takes up the cliques and bounds of an earlier attempt at the same job."""
        question, nothing = self._question, best.solution
        self._limits.search_nodes += resume.search_nodes or 0
        best.adopt(earlier_solution(question, resume))
        best.bound(
            max_size=resume.bounds.size.upper, min_cost=question.units(resume.bounds.cost.lower)
        )
        total = resume.bounds.link_total
        # A total of more than 15 digits has lost its last ones, so it is proven again.
        if best.optimal and total and total.lower < 10**11:
            best.bound(min_link_total=round(total.lower * PRICE_SCALE))
        if alternatives:
            alternatives.solutions = [
                earlier_solution(question, each) for each in resume.alternatives or ()
            ]
        for clique in resume.frontier or ():
            point = Incumbent(question, nothing, question.graph.node_count)
            point.adopt(earlier_solution(question, clique))
            if clique.optimal:
                point.bound(max_size=point.size, min_cost=point.cost)
            if frontier is not None:
                frontier.budgets.append(point)

    def _improve(self, problem: PlainProblem, best: Incumbent, start: list[int]) -> None:
        """Finds the clique that an engine starts from."""
        limits, effort = self._limits, self._heuristic_effort(problem)
        VertexTabu(problem, best, start).improve(int(effort * usual_work(problem)), limits)
        if problem.node_count > _LARGE_GRAPH and not problem.required and limits.allow_more():
            # In a large graph, the best clique tends to lie in what survives peeling longest.
            max_size, core = bounds.max_size(problem, best.size)
            if self._formulation == "enhanced":
                best.bound(max_size=max_size)
            if max_size > best.size:
                VertexTabu(core, best, []).improve(int(effort * usual_work(core)), limits)
                problem = core
        # The search runs this one between its own slices, where it has not ended first.
        if self._engine != "search" and LabelAnnealing.suits(best) and limits.allow_more():
            LabelAnnealing(problem, best).improve(_MODEL_ANNEALING * len(problem.edges), limits)

    def _heuristic_effort(self, problem: PlainProblem) -> float:
        """The slower the engine is on this problem, the more a good first clique is worth."""
        if self._engine != "search":
            return _MODEL_EFFORT
        is_plain = problem.node_count <= _LARGE_GRAPH and problem.edges.opens_pair().all()
        return _KERNEL_EFFORT if is_plain else 1

    def _prove(self, problem: PlainProblem, best: Incumbent) -> None:
        if self._engine == "search":
            is_auto = self._question.options.engine == "auto"
            search.solve(
                problem, best, self._limits, CpSatTurns(best, self._limits) if is_auto else None
            )
        else:
            model_engine.solve(problem, best, self._limits, self._engine, self._formulation)

    def _sketch(
        self, problem: PlainProblem, top: Incumbent, smallest: SmallestClique, frontier: Frontier
    ) -> None:
        """Trims the clique down through the budgets, so that even a stopped sweep has points."""
        above = top
        while above.cost > smallest.cost and self._limits.allow_more():
            point = Incumbent(self._question, smallest.solution, self._question.graph.node_count)
            cheaper = replace(problem, budget=above.cost - 1)
            VertexTabu(cheaper, point, above.solution.nodes).improve(
                usual_work(problem) // 4, self._limits
            )
            frontier.budgets.append(point)
            top.adopt(point.solution)
            above = point

    def _sweep(
        self, problem: PlainProblem, above: Incumbent, smallest: SmallestClique, frontier: Frontier
    ) -> None:
        """Solves just below the cost of each proven clique, where every clique is smaller."""
        while above.optimal and smallest.fits(above.cost - 1) and self._limits.allow_more():
            problem = replace(problem, budget=above.cost - 1)
            known = frontier.best_within(problem.budget) or smallest.solution
            point = Incumbent(self._question, known, above.size - 1)
            frontier.budgets.append(point)
            # On a small graph, the search does better from the sketch than the heuristic would.
            if self._engine != "search" or problem.node_count > _LARGE_GRAPH:
                with self._limits.preparing():
                    self._improve(problem, point, above.solution.nodes)
            self._prove(problem, point)
            above = point
        frontier.complete = above.optimal and above.cost <= smallest.min_cost
