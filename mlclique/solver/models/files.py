"""Writes a model as MPS or LP, for another solver.

OR-Tools has writers for both, but they round each number to six digits.
"""

import re
import textwrap
import unicodedata
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, count
from typing import Literal, NamedTuple

from ...errors import OptionError
from ...messages import quote
from .constraints import as_linear
from .model import Model

ModelFormat = Literal["mps", "lp"]

_MAX_EXACT = 2**53
"""Other solvers read their numbers as doubles."""
_MAX_NAME_LENGTH = 60


class _Row(NamedTuple):
    """A constraint with one side. Its sense is `L`, `G` or `E`, as in MPS."""

    name: str
    terms: list[tuple[int, int]]
    sense: str
    limit: int


def model_lines(model: Model, format: ModelFormat) -> Iterator[str]:
    """The lines of the file, in ASCII. Raises `OptionError` if its numbers would not be exact."""
    if sum(map(abs, model.objective)) >= _MAX_EXACT:
        raise OptionError(
            "The weights and the prices are too fine for one objective: it could pass 2^53. "
            "Round them, or give them in a larger unit."
        )
    graph, variables = model.question.graph, model.variables
    nodes = _named("x", [graph.nodes[node] for node in variables.nodes])
    labels = _named("y", [graph.labels[label] for label in variables.labels])
    names = [*nodes, *labels, *(f"z_{z}" for z in variables.z), *(f"u_{u}" for u in variables.u)]
    mark, write = ("*", _mps) if format == "mps" else ("\\", _lp)
    comments = (f"{mark} {line}" for line in _comments(model, nodes | labels))
    return (f"{line}\n" for line in chain(comments, write(model, names)))


def _named(letter: str, originals: Sequence[Hashable]) -> dict[str, Hashable]:
    """A distinct name that both formats allow for each node or label, in their order."""
    plain = []
    for original in originals:
        letters = unicodedata.normalize("NFKD", str(original))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
        plain.append(f"{letter}_{re.sub('[^A-Za-z0-9]', '_', text[:_MAX_NAME_LENGTH])}")
    # A name that needs no change is never given to another.
    reserved = {f"{letter}_{original}" for original in originals}.intersection(plain)
    named: dict[str, Hashable] = {}
    numbers = count(2)
    for stem, original in zip(plain, originals, strict=True):
        name = stem
        while name in named or (name in reserved and name != f"{letter}_{original}"):
            name = f"{stem}_{next(numbers)}"
        named[name] = original
    return named


def _comments(model: Model, named: dict[str, Hashable]) -> Iterator[str]:
    question = model.question
    terms = " ".join(
        f"{model.factors[goal]:+} * {goal} / {question.stated(goal, model.sums[goal].step)}"
        for goal in model.goals
    )
    yield "The Maximum Labeled Clique problem, written by mlclique. Solve it with a gap of 0."
    yield f"The objective is {terms}"
    yield "x: a node is chosen. y: a label is paid for. z: a pair is linked. u: a link is ordered."
    if model.cuts:
        yield "This is the Enhanced model. Add rules of your own only to the Basic one."
    for name, original in named.items():
        if name[2:] != str(original):
            yield f"{name} is {quote(original).encode('ascii', 'backslashreplace').decode()}"


def _terms(variables: Sequence[int], coefficients: Sequence[int]) -> list[tuple[int, int]]:
    """Those that are not 0. Neither format has a sum without any."""
    return [term for term in zip(variables, coefficients, strict=True) if term[1]] or [(0, 0)]


def _rows(model: Model) -> Iterator[_Row]:
    numbers = count(1)
    for row in map(as_linear, model.constraints()):
        terms = _terms(row.variables, row.coefficients)
        sides = {"E": row.lower} if row.lower == row.upper else {"G": row.lower, "L": row.upper}
        for sense, limit in sides.items():
            if limit is not None:
                yield _Row(f"c{next(numbers)}", terms, sense, limit)


def _mps(model: Model, names: list[str]) -> Iterator[str]:
    rows = list(_rows(model))
    columns = [[("objective", coefficient)] for coefficient in model.objective]
    yield from ("NAME mlclique", "OBJSENSE", "    MAX", "ROWS", " N  objective")
    for row in rows:
        yield f" {row.sense}  {row.name}"
        for variable, coefficient in row.terms:
            columns[variable].append((row.name, coefficient))
    yield from ("COLUMNS", "    MARKER  'MARKER'  'INTORG'")
    for name, column in zip(names, columns, strict=True):
        yield from (f"    {name}  {row}  {coefficient}" for row, coefficient in column)
    yield from ("    MARKER  'MARKER'  'INTEND'", "RHS")
    yield from (f"    RHS  {row.name}  {row.limit}" for row in rows)
    yield "BOUNDS"
    yield from (f" BV BOUND  {name}" for name in names)
    yield "ENDATA"


def _lp(model: Model, names: list[str]) -> Iterator[str]:
    def statement(name: str, terms: Sequence[tuple[int, int]], ending: str = "") -> list[str]:
        # A no-break space keeps each term on one line. Readers limit the length of a line.
        words = " ".join(f"{coefficient:+}\xa0{names[at]}" for at, coefficient in terms)
        lines = textwrap.wrap(f" {name}: {words} {ending}", 200, subsequent_indent="  ")
        return [line.replace("\xa0", " ") for line in lines]

    yield "Maximize"
    yield from statement("objective", list(enumerate(model.objective)))
    yield "Subject To"
    for row in _rows(model):
        relation = {"E": "=", "G": ">=", "L": "<="}[row.sense]
        yield from statement(row.name, row.terms, f"{relation}\xa0{row.limit}")
    yield "Binaries"
    yield from (f" {name}" for name in names)
    yield "End"
