"""Finds the command, runs it, and turns its errors into one message and an exit code."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from mlclique.errors import InputError, MlcliqueError

from .terminal import Exit, Parser
from .wording import print_error

# A command's module is imported only when it is run, so that `--help` is instant.
_COMMANDS = {
    "solve": ("solve", "Solve the graph in a file, here or on a service."),
    "inspect": ("inspect", "Show what is read from a file, and how."),
    "model": ("model", "Write a question's integer model as MPS or LP, for another solver."),
    "list": ("jobs", "List the jobs of a service, newest first."),
    "show": ("jobs", "Show a job, with its best clique so far."),
    "cancel": ("jobs", "Stop a job. It keeps its best clique."),
    "resume": ("jobs", "Give an ended job more time, as a new job that goes on from it."),
    "serve": ("service", "Run the API, its workers and the embedded store."),
    "worker": ("service", "Run one more worker, on any machine."),
    "migrate": ("service", "Copy a stopped service's jobs and graphs to another store."),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        print_error(error)
        return Exit.BAD_INPUT
    except MlcliqueError as error:
        print_error(error)
        return Exit.FAILED
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.FAILED
    return code


def _run(argv: list[str]) -> int:
    if argv and argv[0] in _COMMANDS:
        name = argv[0]
        module, summary = _COMMANDS[name]
        command = getattr(
            importlib.import_module(f".commands.{module}", __package__), f"{name}_command"
        )
        code: int = command(Parser(prog=f"mlclique {name}", description=summary), argv[1:])
        return code
    parser = Parser(
        prog="mlclique",
        description="Find the largest clique whose edges use at most a given number of labels.",
        epilog="Try: mlclique solve links.csv --budget 2. Each command has its own --help.",
    )
    parser.add_argument("--version", action="store_true", help="Print the version.")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (_, summary) in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    arguments: argparse.Namespace = parser.parse_args(argv)
    if arguments.version:
        from importlib.metadata import version

        print(f"mlclique {version('mlclique')}")
        return Exit.OK
    parser.print_help()
    return Exit.BAD_INPUT
