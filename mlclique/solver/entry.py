"""The solver's entry points."""

import importlib
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import nullcontext

from ..graph import Graph
from ..options import SolveOptions
from ..result import Result, StopReason
from .models.files import ModelFormat, model_lines
from .models.formulations import ModelTooLargeError, first_model
from .models.tolerances import check_fit_for_mip
from .problem.question import Question
from .search.smallest_clique import InfeasibleError
from .stages.blame import blame
from .stages.checkpoint import Checkpoint, ctrl_c_deferred
from .stages.earlier import take_up
from .stages.progress import Progress
from .stages.record import UnusableProofError
from .stages.runner import run_stages
from .stages.saving import Saver, restore
from .state.findings import Findings
from .state.limits import SolveLimits
from .state.report import EngineName, Report


def check_options(graph: Graph, options: SolveOptions) -> None:
    """Raises the `OptionError` that `solve_graph` would, without solving."""
    _question(graph, options)


def preload() -> None:
    """Loads OR-Tools now, so that a process that is forked later need not."""
    for backend in (".models.cp_sat", ".models.mip"):
        importlib.import_module(backend, __package__)


def solve_graph(
    graph: Graph,
    options: SolveOptions,
    *,
    stop: threading.Event | None = None,
    on_progress: Callable[[Result], None] | None = None,
    memory_limit: int | None = None,
    resume: Result | None = None,
    proof: bytes | None = None,
    on_proof: Callable[[bytes], None] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    started: float | None = None,
    compact: bool = False,
    on_report: Callable[[], None] | None = None,
) -> Result:
    """Solves until the optimum is proven, the time is up, or `stop` is set.

    The callbacks are called in this thread. The time limit counts from `started`, a reading of
    `time.monotonic`.

    `on_proof` gets the state of the solve every few seconds, and when it stops unsettled. Given as
    `proof`, that lets a later solve go on. One that is unusable is passed over with a warning, and
    the solve goes on from `resume`, a result of an earlier attempt. `checkpoint` is a file that
    takes the place of `proof` and `on_proof`, and is refused if it is unusable.

    With `compact`, every result is a `CompactResult`, which spares making an object for each edge.
    `on_report` is called before a result is checked and built, which can take long.
    """
    limits = SolveLimits(options, stop, memory_limit, started)
    engine = _engine_for(options)
    file = None if checkpoint is None else Checkpoint(checkpoint)
    with limits.preparing():
        question = _question(graph, options)
        progress = _restored(question, limits, engine, file.read() if file else proof, file)
        if resume is not None:
            take_up(resume, progress)
    findings = progress.findings
    if engine != "search" and (resume or progress.stages_over):
        findings.warnings.append(
            f"The {engine} engine keeps no open proof, so it goes on from the earlier cliques and "
            "bounds alone."
        )
    report = Report(findings, engine, limits, on_progress, on_report, compact)
    saver = Saver(progress, _writer(file, findings) if file else on_proof)

    def report_progress() -> None:
        saver.save_if_due()
        try:
            report.send_progress()
        except BaseException:  # A caller may end the solve by raising, and nothing is half done.
            saver.save()
            raise

    limits.report_progress = report_progress
    try:
        with ctrl_c_deferred(limits.cancel) if file else nullcontext():
            stop_reason, detail = _run(progress, engine)
            if stop_reason not in ("optimal", "infeasible") or (file and file.exists()):
                saver.save()
    finally:
        limits.report_progress = lambda: None  # The cycle would keep the graph alive.
    return report.result(stop_reason, detail)


def model_file(graph: Graph, options: SolveOptions, format: ModelFormat) -> Iterator[str]:
    """The lines of a model with the question's first two goals.

    Raises `InfeasibleError` if it is plain without a model that no clique meets the rules.
    """
    question, limits = Question(graph, options), SolveLimits(options)
    progress = Progress(Findings(question), limits)
    run_stages(progress, "mip", count=2)  # These find the first clique.
    best, goals = progress.findings.best, question.objective.goals[:2]
    formulation = options.formulation or "enhanced"
    model, _ = first_model(progress.problem_of(best), best, limits, formulation, goals)
    if not model.variables.x:
        raise InfeasibleError("No node can be in a clique that meets the rules.")
    return model_lines(model, format)


def _question(graph: Graph, options: SolveOptions) -> Question:
    question = Question(graph, options)
    if options.engine == "mip":
        check_fit_for_mip(question)
    return question


def _run(progress: Progress, engine: EngineName) -> tuple[StopReason, str | None]:
    """Runs the stages, and says why they ended."""
    findings = progress.findings
    try:
        run_stages(progress, engine)
    except InfeasibleError as error:
        findings.best.rule_out()
        return "infeasible", str(error) or blame(progress.question, progress.limits, engine)
    except ModelTooLargeError as error:
        if not findings.settled:
            return "memory_limit", str(error)
    if findings.settled:
        return "optimal", None
    return "cancelled" if progress.limits.cancelled else "time_limit", None


def _restored(
    question: Question,
    limits: SolveLimits,
    engine: EngineName,
    proof: bytes | None,
    file: Checkpoint | None,
) -> Progress:
    """The progress that the proof holds, or else that of a new solve."""
    progress = Progress(Findings(question), limits)
    try:
        if proof is not None:
            restore(proof, progress, with_trees=engine == "search")
    except UnusableProofError as error:
        if file:
            raise file.refusal(str(error)) from None
        progress, limits.search_nodes = Progress(Findings(question), limits), 0
        progress.findings.warnings.append(f"The saved proof {error}, so it was passed over.")
    return progress


def _writer(file: Checkpoint, findings: Findings) -> Callable[[bytes], None]:
    """Writes proofs to the file. A full disk must not cost the answer too, so it only warns."""

    def write(proof: bytes) -> None:
        try:
            file.write(proof)
        except OSError as error:
            if file.failure(error) not in findings.warnings:
                findings.warnings.append(file.failure(error))

    return write


def _engine_for(options: SolveOptions) -> EngineName:
    if options.engine != "auto":
        return options.engine
    return "cp-sat" if options.formulation else "search"
