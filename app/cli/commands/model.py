"""`mlclique model`: writes the integer model of a question, for another solver."""

import argparse
from typing import Literal

from mlclique.options import ReadOptions, SolveOptions

from ..flags import add_flags, parse_flags, values_of
from ..inputs import FILE_HELP, read_file
from ..outputs import Output, refuse_to_overwrite, writable, write
from ..question import add_question_flags, question_of
from ..terminal import Exit, Parser, note
from ..wording import warn

_FORMATS: dict[str, Literal["mps", "lp"]] = {".mps": "mps", ".lp": "lp"}
_EPILOG = """\
example:
  mlclique model links.csv --budget 5 --formulation enhanced --output model.mps

The model holds the first two goals. Its variables are x_… for nodes and y_… for
labels. To add rules of your own, take --formulation basic.
"""


def model_command(parser: Parser, argv: list[str]) -> int:
    parser.usage, parser.epilog = "%(prog)s FILE LIMIT... --output MODEL [options]", _EPILOG
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.add_argument("file", metavar="FILE", nargs="+", help=FILE_HELP)
    parser.add_argument(
        "--output", "-o", required=True, type=writable, metavar="MODEL", help="A .mps or .lp file."
    )
    parser.add_argument(
        "--formulation", choices=("enhanced", "basic"), type=str.lower, help="Default: enhanced."
    )
    add_question_flags(parser, "initial_clique")
    add_flags(parser, "reading the file", ReadOptions)
    arguments = parse_flags(parser, argv)
    output = Output(arguments.output, arguments.output.suffix.lower())
    if output.suffix not in _FORMATS:
        parser.error(f"--output must end in {' or '.join(_FORMATS)}")
    refuse_to_overwrite(arguments.file, [output])
    options = SolveOptions.parse(question_of(parser, arguments))

    from mlclique.solver import InfeasibleError, model_file

    graph = read_file(arguments.file, ReadOptions.parse(values_of(arguments, ReadOptions)))
    warn(graph.warnings)
    try:
        lines = model_file(graph, options, _FORMATS[output.suffix])
    except InfeasibleError as error:
        note(f"Infeasible, so {output.path} was not written. {error}".rstrip())
        return Exit.NO_CLIQUE
    write(output.path, map(str.encode, lines))
    return Exit.OK
