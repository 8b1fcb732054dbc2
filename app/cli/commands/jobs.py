"""`mlclique list`, `show`, `cancel` and `resume`: the jobs of a service."""

import argparse
from datetime import datetime
from itertools import islice
from typing import TYPE_CHECKING, get_args

from mlclique.jobs.record import Status
from mlclique.options import ResumeOptions

from ..flags import add_flags, values_of
from ..inputs import add_server_flag, connect
from ..outputs import add_output_flags, save
from ..terminal import Exit, Parser, print_json, safe
from ..wording import warn

if TYPE_CHECKING:
    from mlclique import Client
    from mlclique.jobs.record import Job, JobSummary


def list_command(parser: Parser, argv: list[str]) -> int:
    parser.add_argument("--status", choices=get_args(Status), help="Only jobs in this state.")
    parser.add_argument("--name", metavar="TEXT", help="Only jobs with exactly this name.")
    parser.add_argument("--graph-id", metavar="ID", help="Only jobs on this stored graph.")
    parser.add_argument("--limit", type=int, default=20, metavar="N", help="Default: 20.")
    arguments = _parse(parser, argv)
    if not 0 < arguments.limit < 10**9:
        parser.error("--limit must be from 1 to 999,999,999")
    found = connect(arguments).list(arguments.status, name=arguments.name, graph=arguments.graph_id)
    jobs = list(islice(found, arguments.limit))
    if arguments.json:
        print_json([job.model_dump(mode="json") for job in jobs])
    elif jobs:
        from ..report import print_table

        print_table(map(_row, jobs), ("Job", "Created", "State", "Size", "Cost", "Name"))
    else:
        print("No jobs.")
    return Exit.OK


def show_command(parser: Parser, argv: list[str]) -> int:
    parser.add_argument("job", metavar="JOB", help="The job's id.")
    parser.add_argument("--wait", action="store_true", help="Wait until the job has ended.")
    add_output_flags(parser)
    arguments = _parse(parser, argv)
    return _show(connect(arguments), arguments.job, arguments)


def _show(client: "Client", job_id: str, arguments: argparse.Namespace) -> int:
    if arguments.wait:
        from ..progress import Progress

        with Progress("waiting for a worker's first clique") as progress:
            job = client.wait(job_id, on_progress=progress.show)
    else:
        job = client.get(job_id)
    _print_job(job, arguments)
    if job.result:
        warn(job.result.warnings)
    save(job.result, job.options, arguments.outputs, job.name)
    return Exit.OK


def cancel_command(parser: Parser, argv: list[str]) -> int:
    parser.add_argument("job", metavar="JOB", help="The job's id.")
    arguments = _parse(parser, argv)
    _print_job(connect(arguments).cancel(arguments.job), arguments)
    return Exit.OK


def resume_command(parser: Parser, argv: list[str]) -> int:
    parser.add_argument("job", metavar="JOB", help="The id of a job that has ended.")
    parser.add_argument("--wait", action="store_true", help="Wait until the new job has ended.")
    add_output_flags(parser)
    changes = add_flags(parser, "what changes; the rest is as in JOB", ResumeOptions)
    for flag in changes._group_actions:
        flag.help = (flag.help or "").partition(" Default:")[0]
    arguments = _parse(parser, argv)
    if arguments.outputs and not arguments.wait:
        parser.error("--output needs --wait")
    client = connect(arguments)
    job = client.resume(arguments.job, **values_of(arguments, ResumeOptions))
    return _show(client, job.id, arguments)


def _parse(parser: Parser, argv: list[str]) -> argparse.Namespace:
    parser.add_argument("--json", action="store_true", help="Print JSON, as the API gives it.")
    add_server_flag(parser, "http://127.0.0.1:8000")
    return parser.parse(argv)


def _row(job: "JobSummary") -> list[object]:
    found = [job.result.size, job.result.cost] if job.result else ["", ""]
    state = job.stop_reason if job.status == "done" else job.status
    return [job.id, _time(job.created_at), state, *found, job.name or ""]


def _time(moment: datetime) -> str:
    return f"{moment.astimezone():%Y-%m-%d %H:%M}"


def _print_job(job: "Job", arguments: argparse.Namespace) -> None:
    if arguments.json:
        print_json(job.model_dump(mode="json"))
        return
    from ..report import print_result, print_table

    graph, options = job.graph, job.options.model_dump(exclude_defaults=True)
    counts = f"nodes {graph.node_count:,}, pairs {graph.pair_count:,}, labels {graph.label_count:,}"
    rows = {
        "Job": job.id,
        "Name": job.name,
        "Resumes": job.resumed_from,
        "Status": job.status + (f" ({job.stop_reason})" if job.status == "done" else ""),
        "Created": _time(job.created_at),
        "Graph": f"{graph.id}: {counts}",
        "Options": ", ".join(f"{name}={value}" for name, value in options.items()),
        "Error": job.error,
    }
    print_table([row for row in rows.items() if row[1]])
    if job.result:
        print()
        print_result(job.result.model_copy(update={"stop_reason": job.stop_reason}), job.options)
    elif job.detail:
        print(f"\n{safe(job.detail)}")
