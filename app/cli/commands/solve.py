"""`mlclique solve`: in this process, or on a service."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mlclique.options import JobOptions, ReadOptions, SolveOptions

from ..flags import add_flags, parse_flags, values_of
from ..inputs import FILE_HELP, add_server_flag, connect, opened, read_file
from ..outputs import add_output_flags, refuse_to_overwrite, save
from ..question import FURTHER_ANSWERS, SOLVER, add_question_flags, question_of
from ..terminal import Exit, Parser, flag_of, note, print_json
from ..wording import warn

if TYPE_CHECKING:
    from mlclique.result import Result

_EPILOG = """\
examples:
  The most sites that two carriers link:
    mlclique solve links.csv --budget 2
  The cheapest mesh of 15 sites on at most three carriers, as a workbook:
    mlclique solve quotes.csv --link-price monthly --label-costs fees.csv \\
      --target-size 15 --minimize bill --max-labels 3 --output plan.xlsx
  The most users for 40,000 a month, with a site in every region:
    mlclique solve quotes.csv --link-price monthly --node-weights users.csv \\
      --max-bill 40000 --minimize bill --groups regions.csv --group-min 1
  A long proof. The same command goes on with it after Ctrl-C:
    mlclique solve hard.csv --budget 9 --time-limit 3600 --checkpoint hard.proof

exit codes:
  0 a clique was found, 1 the service or the solver failed, 2 the input or a flag
  is wrong, 3 there is no clique, 130 stopped by Ctrl-C after printing the best.
"""


def solve_command(parser: Parser, argv: list[str]) -> int:
    arguments = _parse(parser, argv)
    solving, reading = question_of(parser, arguments), values_of(arguments, ReadOptions)
    if arguments.server:
        return _solve_on_service(arguments, solving | reading)
    return _solve_locally(arguments, SolveOptions.parse(solving), ReadOptions.parse(reading))


def _parse(parser: Parser, argv: list[str]) -> argparse.Namespace:
    parser.usage, parser.epilog = "%(prog)s FILE... LIMIT... [options]", _EPILOG
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.add_argument("file", metavar="FILE", nargs="*", help=FILE_HELP)
    parser.add_argument("--json", action="store_true", help="Print the result as JSON.")
    add_output_flags(parser)
    add_server_flag(parser, "solve in this process")
    add_question_flags(parser)
    add_flags(parser, "further answers", SolveOptions, FURTHER_ANSWERS)
    add_flags(parser, "the solver", SolveOptions, SOLVER).add_argument(
        "--checkpoint",
        type=Path,
        metavar="PATH",
        help="Save the proof to this file as it goes, and go on from the file if it exists.",
    )
    add_flags(parser, "reading the file", ReadOptions)
    remote = add_flags(parser, "with --server", JobOptions)
    remote.add_argument("--graph-id", metavar="ID", help="Solve a stored graph, in place of FILE.")
    remote.add_argument("--detach", action="store_true", help="Print the job's id; don't wait.")
    arguments = parse_flags(parser, argv)
    if bool(arguments.file) == bool(arguments.graph_id):
        parser.error("give either FILE or --graph-id" if arguments.file else "FILE is required")
    for name in ("graph_id", *JobOptions.model_fields, "detach"):
        if getattr(arguments, name) and not arguments.server:
            parser.error(f"{flag_of(name)} needs --server")
    if arguments.detach and arguments.outputs:
        parser.error("--detach has no result to write; use mlclique show --output later")
    if arguments.checkpoint and arguments.server:
        parser.error("--checkpoint is for a solve without --server; a service has mlclique resume")
    if any(output.path == arguments.checkpoint for output in arguments.outputs):
        parser.error("--checkpoint and --output name the same file")
    if arguments.file:
        refuse_to_overwrite(arguments.file, arguments.outputs)
    return arguments


def _solve_locally(
    arguments: argparse.Namespace, solving: SolveOptions, reading: ReadOptions
) -> int:
    from ..local import LocalSolve, exit_now
    from ..progress import Progress

    graph = read_file(arguments.file, reading)
    warn(graph.warnings)
    solve = LocalSolve(graph, solving, arguments.checkpoint)
    with Progress("looking for a first clique") as progress:
        result = solve.run(progress.show)
    code = _finish(result, solving, arguments, solve.interrupted)
    return exit_now(code) if solve.abandoned else code


def _solve_on_service(arguments: argparse.Namespace, options: dict[str, Any]) -> int:
    from mlclique.client.records import result_of

    from ..progress import Progress

    client = connect(arguments)
    options |= values_of(arguments, JobOptions)
    if arguments.graph_id:
        job = client.submit(client.get_graph(arguments.graph_id), **options)
    else:
        with opened(arguments.file) as file:
            job = client.submit(file, **options)
        warn(job.graph.warning_messages)
    if arguments.detach:
        if arguments.json:
            print_json(job.model_dump(mode="json"))
        else:
            print(job.id)
        return Exit.OK
    try:
        with Progress("waiting for a worker's first clique") as progress:
            if not arguments.json:
                note(f"Job {job.id}")
            job = client.wait(job, on_progress=progress.show)
    except KeyboardInterrupt:
        return _finish(result_of(client.cancel(job)), job.options, arguments, interrupted=True)
    return _finish(result_of(job), job.options, arguments, interrupted=False)


def _finish(
    result: "Result", options: SolveOptions, arguments: argparse.Namespace, interrupted: bool
) -> int:
    """Print the result, write any files, and return the exit code."""
    if arguments.json:
        print_json(result.model_dump(mode="json"))
    else:
        from ..report import print_result

        print_result(result, options)
    warn(result.warnings)
    save(result, options, arguments.outputs, arguments.name)
    if interrupted:
        return Exit.INTERRUPTED
    return Exit.OK if result.size else Exit.NO_CLIQUE
