"""The files that a command writes a result to."""

import argparse
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mlclique.errors import InputError

from .terminal import Parser, note

if TYPE_CHECKING:
    from mlclique.options import SolveOptions
    from mlclique.result import Result

_SUFFIXES = (".xlsx", ".csv", ".graphml", ".svg", ".json")


@dataclass(frozen=True)
class Output:
    """A file to write, and the suffix of its format."""

    path: Path
    suffix: str


def add_output_flags(parser: Parser) -> None:
    """Add `--output` and `--svg`, which both add to the argument `outputs`."""
    parser.set_defaults(outputs=[])
    parser.add_argument(
        "--output",
        "-o",
        dest="outputs",
        action="append",
        metavar="FILE",
        type=_by_suffix,
        help=f"Also write the result to a file, as its suffix says: {', '.join(_SUFFIXES)}. "
        "May be given more than once.",
    )
    parser.add_argument(
        "--svg",
        dest="outputs",
        action="append",
        metavar="FILE",
        type=lambda text: Output(writable(text), ".svg"),
        help="Also draw the clique, whatever the file's suffix.",
    )


def _by_suffix(text: str) -> Output:
    if (suffix := Path(text).suffix.lower()) not in _SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text[:200]} must end in one of {', '.join(_SUFFIXES)}")
    return Output(writable(text), suffix)


def writable(text: str) -> Path:
    """Check an output path now, so that a long solve is not wasted on it."""
    path = Path(text)
    if path.is_dir() or not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f"{text[:200]} is not a file in a folder that exists")
    return path


def refuse_to_overwrite(sources: Iterable[str], outputs: Iterable[Output]) -> None:
    """Raise if an output is the very file that the graph is read from."""
    read = [Path(source) for source in sources if Path(source).exists()]
    for output in outputs:
        if any(
            output.path.resolve().is_relative_to(path.resolve()) for path in read if path.is_dir()
        ):
            raise InputError(f"{output.path} would be read as a part next time. Write elsewhere.")
        if output.path.exists() and any(map(output.path.samefile, read)):
            raise InputError(f"{output.path} is the graph's own file. Write to another.")


def save(
    result: "Result | None", options: "SolveOptions", outputs: Iterable[Output], name: str | None
) -> None:
    """Write the files. Where there is no clique, only JSON has anything to say.

    `name` is the job's, and a workbook's title.
    """
    for output in outputs:
        if not result or not (result.size or output.suffix == ".json"):
            note(f"There is no clique, so {output.path} was not written.")
            continue
        if output.suffix == ".xlsx":
            from mlclique.exports.xlsx import workbook_of

            write(output.path, [workbook_of(result, options, title=name)])
        else:
            write(output.path, map(str.encode, _text(result, output.suffix)))


def write(path: Path, pieces: Iterable[bytes]) -> None:
    try:
        with path.open("wb") as file:
            file.writelines(pieces)
    except OSError as error:
        raise InputError(f"Can't write {path}: {error.strerror}.") from None


def _text(result: "Result", suffix: str) -> Iterable[str]:
    from mlclique.exports.csv import csv_lines
    from mlclique.exports.graphml import graphml_lines
    from mlclique.exports.svg import draw_clique

    writers: dict[str, Callable[[], Iterable[str]]] = {
        ".csv": lambda: csv_lines(result),
        ".graphml": lambda: graphml_lines(result),
        ".svg": lambda: [draw_clique(result)],
        ".json": lambda: [json.dumps(result.model_dump(mode="json"), indent=2), "\n"],
    }
    return writers[suffix]()
