"""The library's entry points, which read and solve in the caller's own process."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

from .errors import OptionError
from .graph import Graph
from .keywords import ReadKeywords, SolveKeywords
from .limits import Limits
from .messages import quote
from .options import ReadOptions, SolveOptions, advice_on
from .result import Result

logger = logging.getLogger("mlclique")


def solve(
    graph: Any,
    budget: float | None = None,
    *,
    on_progress: Callable[[Result], None] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Unpack[SolveKeywords],
) -> Result:
    """Find the largest clique within the budget and, among the largest, the cheapest.

    Args:
        graph: A path, an open file, a graph of NetworkX or igraph, a frame of pandas or polars,
            `(source, target, label)` tuples, a dict in the JSON form, or what `read` returned.
        budget: The most that the clique may cost: a number of labels, or with `label_costs` a sum
            of prices. With `target_size`, it may be left out.
        on_progress: Called with the result so far, whenever the clique or a bound improves.
        checkpoint: A file in which the proof is saved as it goes, and when it stops. If the file
            exists, the solve goes on from it.
        **options: The options of the solve, such as `time_limit`, and of reading, such as `label`.
            `mlclique.keywords.SolveKeywords` describes each.

    Returns:
        The best clique found, with the caller's own node objects, and what is proven about it.

    Raises:
        InputError: The graph, an option or the checkpoint is wrong.
    """
    from .solver import solve_graph

    solving, reading = split_options({"budget": budget, **options})
    loaded = load(graph, reading)
    if loaded is not graph:
        log_warnings(loaded.warnings)
    return solve_graph(loaded, solving, on_progress=on_progress, checkpoint=checkpoint)


def read(graph: Any, *, limits: Limits = Limits(), **options: Unpack[ReadKeywords]) -> Graph:
    """Read a graph, to see how it is understood or to solve it many times.

    Args:
        graph: Anything that `solve` takes.
        limits: The largest input to accept.
        **options: The reading options, such as `label`. `mlclique.keywords.ReadKeywords` describes
            each.

    Returns:
        The graph. Its `read_as` says what was detected, and `warnings` what was dropped or assumed.

    Raises:
        InputError: The graph or an option is wrong.
    """
    return load(graph, ReadOptions.parse(options), limits)


def load(graph: Any, options: ReadOptions, limits: Limits = Limits()) -> Graph:
    """Make a `Graph` of a file or a Python object, with options that are already checked."""
    from .formats import read_graph, read_object

    if isinstance(graph, Graph):
        refuse_reading_options(options)
        return graph
    if file := file_of(graph, limits.max_body_bytes + 1):
        name, data = file
        return read_graph(data, options, filename=name, limits=limits)
    return read_object(graph, options, limits)


def file_of(graph: Any, max_bytes: int | None = None) -> tuple[str, bytes] | None:
    """Read a path or an open file, and return its name and bytes. Other objects give None."""
    if isinstance(graph, str | bytes | os.PathLike):
        with Path(os.fsdecode(graph)).expanduser().open("rb") as file:
            return file_of(file, max_bytes)
    if not callable(getattr(type(graph), "read", None) or getattr(graph, "readline", None)):
        return None
    data = graph.read() if max_bytes is None else _read_up_to(graph, max_bytes)
    name = os.path.basename(str(getattr(graph, "name", "graph")))
    # The byte-order mark makes the readers take it as UTF-8, whatever the text itself declares.
    return name, data.encode("utf-8-sig", "replace") if isinstance(data, str) else data


def _read_up_to(file: Any, size: int) -> Any:
    """Read at most `size` bytes or characters, in blocks, as `read(size)` may allocate them all."""
    blocks = [file.read(0)]
    while size > 0 and (block := file.read(min(size, 2**24))):
        blocks.append(block)
        size -= len(block)
    return blocks[0].join(blocks)


def split_options(
    options: Mapping[str, Any], also_known: Iterable[str] = ()
) -> tuple[SolveOptions, ReadOptions]:
    """Sort a caller's keywords into solving and reading options, and check both.

    `also_known` names options that were taken out before, which may be suggested for a typo.
    """
    known = [*SolveOptions.model_fields, *ReadOptions.model_fields, *also_known]
    for name in options:
        if name not in known:
            detail = f"There is no option {quote(name)}. {advice_on(name, known)}"
            raise OptionError.at(f"/{name}", detail)
    reading = {name: value for name, value in options.items() if name in ReadOptions.model_fields}
    solving = {name: value for name, value in options.items() if name not in reading}
    return SolveOptions.parse(solving), ReadOptions.parse(reading)


def refuse_reading_options(options: ReadOptions) -> None:
    """Raise if any reading option is given, for a graph that has been read already."""
    if given := list(ReadOptions.given_in(options)):
        cause = "is for reading a graph, and this one is read already. Leave it out."
        raise OptionError.about(given[0], cause)


def log_warnings(warnings: Iterable[str]) -> None:
    """Log a graph's warnings, for callers who get only a result and would never see them."""
    for warning in warnings:
        logger.warning("%s", warning)
