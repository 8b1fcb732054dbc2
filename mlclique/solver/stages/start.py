"""The stages that only find cliques: a first one for an engine, and a sketch of a sweep."""

from dataclasses import replace

from .. import native
from ..plans.first_plan import fit_initial_plan, improve_plan
from ..presolve import bounds
from ..problem.plain import PlainProblem
from ..search.heuristics import LARGE_FOR_TABU, LabelAnnealing, VertexTabu, usual_work
from ..search.proof import SLICE
from ..search.target import cheapen
from ..search.warm_start import fit_initial_clique
from ..state.incumbent import Incumbent
from ..state.report import EngineName
from .progress import Progress

_MANY_EDGES = 200_000
_MODEL_EFFORT = 20
"""A model is slow enough to be worth this many times the usual heuristic work."""
_KERNEL_EFFORT = 0.25
"""With few nodes and one label on each pair, the search itself finds cliques about as fast."""
_MODEL_ANNEALING = 5_000
"""Work for each edge. It is less than building the model takes."""


class Start:
    """Finds the clique that an engine starts from. A limit cuts it short, and it is over then."""

    def __init__(self, progress: Progress, best: Incumbent, engine: EngineName) -> None:
        self._progress = progress
        self._best = best
        self._engine = engine
        self._limits = progress.limits

    def advance(self) -> bool:
        progress, best, question = self._progress, self._best, self._progress.question
        with self._limits.preparing():
            problem = progress.problem_of(best)
            if not question.is_plain:
                self._start_plan(problem)
            elif best is progress.findings.best:
                self._start_answer(problem)
            # On a small graph, the search does better from the sketch than the heuristic would.
            elif self._engine != "search" or problem.node_count > LARGE_FOR_TABU:
                self._improve(problem, progress.findings.incumbents[-2].solution.nodes)
        return True

    def _start_plan(self, problem: PlainProblem) -> None:
        best, limits = self._best, self._limits
        for node in best.question.lone_nodes(1):
            best.offer([node], [])
        if best.question.start and best is self._progress.findings.best:
            fit_initial_plan(problem, best, limits, 5 * SLICE)
        # The search finds its own cliques at once, unless it is given no time at all.
        if self._engine != "search" or not limits.allow_more():
            improve_plan(problem, best, limits, min(usual_work(problem), SLICE))

    def _start_answer(self, problem: PlainProblem) -> None:
        best, question, limits = self._best, self._best.question, self._limits
        if question.start:
            fit_initial_clique(problem, best, limits)
        has_clique = question.start or best.size > self._progress.smallest.size
        self._improve(problem, best.solution.nodes if has_clique else [])
        if best.size == question.options.target_size and "cost" in best.bounds:
            least = self._progress.smallest.cost
            cheapen(problem, best, least, limits, proves=self._engine == "search")
            self._progress.stage.narrowed = replace(problem, budget=best.cost)

    def _improve(self, problem: PlainProblem, start: list[int]) -> None:
        best, limits, effort = self._best, self._limits, self._effort(problem)
        tabu, is_dense = VertexTabu(problem, best, start), native.graph_of(problem).is_dense
        if self._engine == "search" and is_dense and len(problem.edges) > _MANY_EDGES:
            # Where few labels pay for the clique, the annealing grows it far sooner.
            tabu.improve(SLICE // 4, limits, strictly=True)
            if LabelAnnealing.suits(best) and limits.allow_more():
                LabelAnnealing(problem, best).improve(SLICE, limits)
                return
        tabu.improve(int(effort * usual_work(problem)), limits)
        # The search peels a dense graph by itself, and faster.
        peels = problem.node_count > LARGE_FOR_TABU and not (is_dense and self._engine == "search")
        if peels and not problem.required and limits.allow_more():
            # In a large graph, the best clique tends to lie in what survives peeling longest.
            max_size, core = bounds.max_size(problem, best.size)
            if best.question.options.formulation != "basic":
                best.bound("size", max_size)
            if max_size > best.size:
                VertexTabu(core, best, []).improve(int(effort * usual_work(core)), limits)
                problem = core
        # The search runs this one between its own slices, where it has not ended first.
        if self._engine != "search" and LabelAnnealing.suits(best) and limits.allow_more():
            LabelAnnealing(problem, best).improve(_MODEL_ANNEALING * len(problem.edges), limits)

    def _effort(self, problem: PlainProblem) -> float:
        """The slower the engine is on this problem, the more a good first clique is worth."""
        if self._engine != "search":
            return _MODEL_EFFORT
        suits_kernel = problem.node_count <= LARGE_FOR_TABU and problem.edges.opens_pair().all()
        return _KERNEL_EFFORT if suits_kernel else 1


class Sketch:
    """Trims the clique down through the budgets, so that even a stopped sweep has points."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def advance(self) -> bool:
        """Adds one clique."""
        progress, limits = self._progress, self._progress.limits
        top, frontier = progress.findings.best, progress.findings.frontier
        assert frontier
        above = min([top, *frontier.sketches], key=lambda sketch: sketch.cost)
        if above.cost <= progress.smallest.cost:
            return True
        with limits.preparing():
            point = Incumbent(progress.question, above.cost - 1)
            point.offer(progress.smallest.solution.nodes, progress.smallest.solution.labels)
            problem = progress.problem_of(point)
            work = usual_work(problem) // 4
            if progress.question.is_plain:
                VertexTabu(problem, point, above.solution.nodes).improve(work, limits)
            else:
                improve_plan(problem, point, limits, work)
        frontier.sketches.append(point)
        top.adopt(point.solution)
        return False
