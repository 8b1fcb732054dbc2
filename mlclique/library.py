"""The library's entry points, which read and solve in the caller's own process."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any, Unpack

from .errors import GraphError, OptionError
from .graph import Graph
from .keywords import ReadKeywords, SolveKeywords
from .limits import Limits
from .messages import quote
from .options import ReadOptions, SolveOptions, advice_on
from .options.reading import MAX_PARTS
from .result import Result

logger = logging.getLogger("mlclique")
_PATH = (str, bytes, os.PathLike)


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
            A folder, a list of paths or a dict from names to graphs is read as one graph, in
            which each name is a label.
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
    from .formats import read_files, read_named, read_object

    if isinstance(graph, Graph):
        refuse_reading_options(options)
        return graph
    if files := files_of(graph, limits.max_body_bytes):
        return read_files(files, options, limits)
    if not _holds_parts(graph, options):
        return read_object(graph, options, limits)
    named, room = {}, limits.max_body_bytes
    for name, part in graph.items():
        if files := files_of(part, room):
            named[name], room = files, room - sum(len(data) for _, data in files)
    return read_named(graph, named, options, limits)


def _holds_parts(graph: Any, options: ReadOptions) -> bool:
    """Whether this is a dict from names to graphs, and no graph in the JSON form."""
    from .formats.readers.json.document import is_document

    if not isinstance(graph, Mapping) or not graph or None in graph or is_document(graph):
        return False
    parts = list(graph.values())
    if all(isinstance(part, str | os.PathLike) for part in parts):
        return True
    # Beside other values, a text that is no file's path is a document's title or the like.
    plain = (p for p in parts if isinstance(p, str | int | float | None))
    return not options.edges_at and all(isinstance(p, str) and os.path.exists(p) for p in plain)


def files_of(graph: Any, max_bytes: int | None = None) -> list[tuple[str, bytes]]:
    """Read a path, an open file, a folder or a list of them. Other objects give no files."""
    from .formats.reading import too_large

    items = graph if isinstance(graph, list | tuple) else [graph]
    files: list[tuple[str, bytes]] = []
    if not all(isinstance(item, _PATH) or _is_file(item) for item in items):
        return files
    size = 0
    for item in chain.from_iterable(map(_in_folder, items)):
        files.append(_file_of(item, None if max_bytes is None else max_bytes - size + 1))
        size += len(files[-1][1])
        if max_bytes is not None and size > max_bytes:
            raise too_large(max_bytes)
    return files


def _in_folder(item: Any) -> list[Any]:
    """The files below a folder, in the order of their names, or else the item itself."""
    from .formats.decode.archives import SYSTEM_FILE

    if not isinstance(item, _PATH) or not (folder := Path(os.fsdecode(item)).expanduser()).is_dir():
        return [item]
    paths = (path for path in folder.rglob("*") if path.is_file())
    shown = (p for p in paths if not SYSTEM_FILE.fullmatch(p.relative_to(folder).as_posix()))
    if not (found := sorted(islice(shown, MAX_PARTS + 1))):
        raise GraphError(f"The folder {quote(str(folder))} holds no file.")
    return found


def _is_file(item: Any) -> bool:
    return callable(getattr(type(item), "read", None) or getattr(item, "readline", None))


def _file_of(graph: Any, max_bytes: int | None) -> tuple[str, bytes]:
    """Read a path or an open file, and return its name and bytes."""
    if isinstance(graph, _PATH):
        with Path(os.fsdecode(graph)).expanduser().open("rb") as file:
            return _file_of(file, max_bytes)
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
