"""What the commands read from: files, a folder, standard input, or a service."""

import argparse
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from mlclique.errors import InputError
from mlclique.limits import Limits

from .terminal import Parser

if TYPE_CHECKING:
    from mlclique import Client, Graph
    from mlclique.options import ReadOptions

FILE_HELP = (
    "The graph's file, in any format, compressed or not; - for standard input. Of several files or "
    "a folder, each file's name is the label of its edges."
)


@contextmanager
def opened(paths: Sequence[str]) -> Iterator[list[Path | BinaryIO]]:
    """The paths as the library takes them. A failure to read one becomes an `InputError`."""
    try:
        yield [sys.stdin.buffer if path == "-" else Path(path) for path in paths]
    except OSError as error:
        path = str(error.filename or "the input")[:200]
        raise InputError(f"Can't read {path}: {error.strerror}. Check the path.") from None


def read_file(paths: Sequence[str], options: "ReadOptions") -> "Graph":
    """Read a graph from its file, or from its parts."""
    from mlclique.library import load

    with opened(paths) as files:
        return load(files, options, limits_in_force())


def limits_in_force() -> Limits:
    """The limits on input that the environment sets."""
    if not any(f"MLCLIQUE_{limit.name.upper()}" in os.environ for limit in fields(Limits)):
        return Limits()
    from mlclique.runtime.settings import Settings

    return Settings.load().limits


def add_server_flag(parser: Parser, default: str) -> None:
    parser.add_argument(
        "--server",
        metavar="URL",
        default=os.environ.get("MLCLIQUE_SERVER") or None,
        help=f"The service to use. Default: MLCLIQUE_SERVER, else {default}. If it needs a key, "
        "put that in MLCLIQUE_API_KEY.",
    )


def connect(arguments: argparse.Namespace) -> "Client":
    """A client for the service that `--server` names."""
    from mlclique import Client

    logging.getLogger("mlclique").setLevel(logging.ERROR)  # The commands print warnings.
    return Client(arguments.server)
