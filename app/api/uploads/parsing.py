"""Turns the bytes of a request into a checked job or graph.

Nothing here does I/O, so it can run in a forked process.
"""

import msgspec

from mlclique.errors import OptionError
from mlclique.formats import read_files
from mlclique.graph import Graph
from mlclique.jobs.packing import PackedGraph, pack
from mlclique.jobs.submission import Submission
from mlclique.options import Options, ReadOptions, ResumeOptions, SolveOptions
from mlclique.runtime.settings import Settings
from mlclique.solver import check_options

from ..background.webhooks import check_webhook_url
from .fields import GraphFields, JobFields, RequestParts, split_body


def parse_graph(data: bytes, content_type: str, gzipped: bool, settings: Settings) -> PackedGraph:
    """Parse the body of `POST /v1/graphs`."""
    parts = split_body(data, content_type, gzipped, settings)
    del data
    fields = GraphFields.parse(parts.values)
    graph = _read(parts, fields, settings)
    check_options(graph, SolveOptions(budget=0))  # Refuses a graph that no job could take.
    return pack(graph)


def parse_job(data: bytes, content_type: str, gzipped: bool, settings: Settings) -> Submission:
    """Parse the body of `POST /v1/jobs`. With `graph_id`, `check_stored_graph` must follow."""
    parts = split_body(data, content_type, gzipped, settings)
    del data
    fields = JobFields.parse(parts.values)
    if fields.webhook_url is not None:
        check_webhook_url(fields.webhook_url, settings)
    values = fields.model_dump(
        mode="json", include=set(SolveOptions.model_fields), exclude_none=True
    )
    values["time_limit"] = _time_limit(fields.time_limit, fields, settings)

    graph: PackedGraph | str
    if fields.graph_id is None:
        loaded = _read(parts, fields, settings)
        check_options(loaded, fields)
        graph = pack(loaded)
    elif parts.files:
        raise OptionError.at("/graph_id", "The job has both graph and graph_id. Give one of them.")
    elif given := list(ReadOptions.given_in(fields)):
        raise OptionError.about(
            given[0],
            "says how to read a graph, and a stored one is read already. "
            "Leave it out, or upload the graph again.",
        )
    else:
        graph = fields.graph_id
    options = msgspec.json.encode(values)
    return Submission(graph, options, fields.name, fields.webhook_url, fields.priority)


def parse_resume(data: bytes, content_type: str, gzipped: bool, settings: Settings) -> bytes:
    """Parse the body of `POST /v1/jobs/{id}/resume`, if any. Returns what it sets, as JSON."""
    if not data:
        return b"{}"
    parts = split_body(data, content_type, gzipped, settings)
    fields = ResumeOptions.parse(parts.values | ({"graph": None} if parts.files else {}))
    if fields.webhook_url is not None:
        check_webhook_url(fields.webhook_url, settings)
    changes = fields.model_dump(mode="json", exclude_unset=True, exclude={"time_limit"})
    if fields.time_limit is not None:
        changes["time_limit"] = _time_limit(fields.time_limit, fields, settings)
    return msgspec.json.encode(changes)


def warm_up() -> None:
    """Parse a tiny job in the API's process, so that each fork finds the schemas built."""
    graph, defaults = b'"graph": {"edges": [[1, 2, 3]]}', Settings.model_construct()
    JobFields.declarations()
    parse_graph(b"{%s}" % graph, "", False, defaults)
    parse_job(b'{%s, "budget": 1, "required_nodes": [1]}' % graph, "", False, defaults)
    SolveOptions.model_rebuild()


def refers_to_graph(options: bytes) -> bool:
    """Whether these options, as JSON, name a node or a label, or depend on the graph's prices."""
    given = msgspec.json.decode(options, type=dict[str, msgspec.Raw])
    chosen = {
        name: msgspec.json.decode(given.get(name, b"null")) for name in ("engine", "minimize")
    }
    if chosen["engine"] == "mip" or chosen["minimize"] == "bill" or "max_bill" in given:
        return True
    return any(SolveOptions.declarations()[name].hint.refers_to for name in given)


def _time_limit(seconds: float, fields: Options, settings: Settings) -> float:
    """The job's time limit. One above the service's is refused, but the default is lowered."""
    most = settings.max_time_limit
    if seconds > most and "time_limit" in fields.model_fields_set:
        cause = f"may be at most {most:,g} seconds (the setting max_time_limit)."
        raise OptionError.about("time_limit", cause)
    return min(seconds, most)


def _read(parts: RequestParts, fields: GraphFields, settings: Settings) -> Graph:
    """Read the request's graph, with the reading options among its fields."""
    options, pointer = reading_of(parts, fields)
    return read_files(parts.files, options, settings.limits, pointer)


def reading_of(parts: RequestParts, fields: GraphFields) -> tuple[ReadOptions, str]:
    """The options with which the request's graph is read, and its pointer in a JSON body."""
    if not parts.files:
        alternative = ", or a stored one's id as graph_id" if isinstance(fields, JobFields) else ""
        raise OptionError.at("/graph", f"/graph is required. Give the graph{alternative}.")
    filename, graph = parts.files[0]
    if parts.is_form:
        if not filename and b"\n" not in graph and len(graph) < 300:
            _refuse_a_path(graph)
        if parts.files[1:] and not all(name for name, _ in parts.files):
            cause = "is given several times, so each needs a file name, which is its label."
            raise OptionError.about("graph", cause)
        return fields, ""
    if fields.format not in (None, "json") or not graph.startswith((b"{", b"[")):
        raise OptionError.at(
            "/graph",
            '/graph must be a JSON graph, such as {"edges": [["AMS", "FRA", "north"]]}. '
            "Send a file in another format as a multipart form: curl -F graph=@FILE.",
        )
    return fields.model_copy(update={"format": "json"}), "/graph"


def _refuse_a_path(text: bytes) -> None:
    """Catch `-F graph=FILE` without the `@`, which sends the file's name in place of the file."""
    if not set(text) & set(b",;\t|{[<"):
        raise OptionError.at(
            "/graph",
            "/graph holds a name, not a file. With curl, write -F graph=@FILE, with the @.",
        )
