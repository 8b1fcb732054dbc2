"""Turns every error into an RFC 9457 `application/problem+json` response."""

import logging
import re
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from redis import OutOfMemoryError, RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from mlclique import errors
from mlclique.errors import MAX_FAULTS, Candidate, InputError
from mlclique.jobs.connection import explain, is_outage
from mlclique.messages import Mention, Message, quote
from mlclique.runtime.logs import log

MEDIA_TYPE = "application/problem+json"

_INPUT_ERRORS: dict[type[InputError], tuple[int, str]] = {
    errors.ParseError: (400, "parse_error"),
    errors.LimitError: (413, "limit_exceeded"),
    errors.AmbiguousGraphError: (422, "ambiguous_graph"),
    errors.GraphError: (422, "invalid_graph"),
    InputError: (422, "invalid_option"),
}
_MEANINGS = {
    400: "The body can't be parsed.",
    401: "The service has API keys, and the request has no valid one.",
    403: "The service has no API keys, and the request came by a foreign page or host name.",
    404: "There is no such job or graph, or it is another owner's.",
    408: "The body stopped arriving.",
    409: "The job has not ended yet.",
    413: "The request is past a limit, which `detail` names.",
    415: "The `Content-Encoding` is not gzip.",
    422: "The job, the graph or the query is not valid.",
    429: "The queue is full, or the owner is at a limit. Try again after `Retry-After` seconds.",
    503: "The store is unreachable, unfit or full. Try again after `Retry-After` seconds.",
}


_PARTS = (
    "Where `detail` mentions options: the same text in parts, for a client that words options in "
    "its own way."
)


class Fault(BaseModel):
    """One thing that is wrong, and its place: a JSON pointer or a line of a file."""

    detail: str
    pointer: str | None = None
    line: int | None = None
    parts: list[str | Mention] | None = Field(default=None, description=_PARTS)


class Problem(BaseModel):
    """An error, as in RFC 9457."""

    type: str = Field(examples=["about:blank"])
    title: str = Field(description="The name of the status.")
    status: int
    code: str = Field(
        description="For programs: `parse_error`, `invalid_graph`, `ambiguous_graph`, "
        "`invalid_option`, `limit_exceeded`, or else the title in snake case."
    )
    detail: str = Field(description="What is wrong, where, and what to do.")
    parts: list[str | Mention] | None = Field(default=None, description=_PARTS)
    errors: list[Fault] = Field(description="Up to 20 faults, each with its place.")
    options: list[str] | None = Field(
        default=None, description="For an ambiguous graph: the reading options to set."
    )
    candidates: list[Candidate] | None = Field(
        default=None, description="For an ambiguous graph: what those options could name."
    )


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Describe these error statuses, in the form that a route's `responses` takes."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def problem(
    status: int,
    detail: str,
    headers: Mapping[str, str] | None = None,
    *,
    code: str | None = None,
    faults: Sequence[errors.Fault] = (),
    **extensions: Any,
) -> Response:
    """Build an error response. `extensions` are further fields of `Problem`."""
    return _response(_problem(status, detail, code, faults, **extensions), headers)


def problem_of(error: InputError) -> Problem:
    """The problem that tells a caller of their wrong input."""
    status, code = next(v for kind, v in _INPUT_ERRORS.items() if isinstance(error, kind))
    extensions: dict[str, Any] = {}
    if isinstance(error, errors.AmbiguousGraphError):
        extensions = {"options": error.options, "candidates": error.candidates}
    faults = error.faults or [errors.Fault(error.message)]
    return _problem(status, error.message, code, faults, **extensions)


def _problem(
    status: int, detail: str, code: str | None, faults: Sequence[errors.Fault], **extensions: Any
) -> Problem:
    title = HTTPStatus(status).phrase
    return Problem(
        type="about:blank",
        title=title,
        status=status,
        code=code or re.sub(r"\W+", "_", title.lower()),
        errors=[Fault(pointer=f.pointer, line=f.line, **_detail(f.detail)) for f in faults],
        **_detail(detail),
        **extensions,
    )


def _response(body: Problem, headers: Mapping[str, str] | None = None) -> Response:
    return Response(body.model_dump_json(exclude_none=True), body.status, headers, MEDIA_TYPE)


def _detail(text: str) -> dict[str, Any]:
    """The fields `detail` and `parts` for a message."""
    message = Message(text)
    parts = message.json_parts() if message.mentions else None
    return {"detail": text.encode(errors="replace").decode(), "parts": parts}


def not_found(kind: str, wanted: str) -> HTTPException:
    """The 404 for a job or a graph. Another owner's gets the same, so ids reveal nothing."""
    return HTTPException(
        404, f"There is no {kind} {quote(wanted)}. Check the id; it may be deleted or expired."
    )


def add_error_handlers(app: FastAPI) -> None:
    """Replace FastAPI's own error responses, and map our exceptions to statuses."""

    @app.exception_handler(InputError)
    async def bad_input(_: Request, error: InputError) -> Response:
        return _response(problem_of(error))

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(_: Request, error: RequestValidationError) -> Response:
        faults = [
            errors.Fault(
                f"The {item['loc'][0]} parameter {item['loc'][1]} is wrong. {item['msg']}."
            )
            for item in error.errors()[:MAX_FAULTS]
        ]
        return problem(422, faults[0].detail, code="invalid_option", faults=faults)

    @app.exception_handler(HTTPException)
    async def refused(request: Request, error: HTTPException) -> Response:
        path = quote(request.scope["path"])
        if error.status_code == 405:
            allowed = ", ".join(_methods_at(request))
            return problem(405, f"{path} takes only {allowed}.", {"Allow": allowed})
        if error.detail == "Not Found":
            docs = f"{request.scope.get('root_path', '')}/docs"
            return problem(404, f"There is nothing at {path}. {docs} lists the routes.")
        return problem(error.status_code, error.detail, error.headers)

    @app.exception_handler(RedisError)
    async def store_unavailable(request: Request, error: RedisError) -> Response:
        if isinstance(error, OutOfMemoryError):
            detail = "The store is full. Delete jobs or graphs, or try again later."
            return problem(503, detail, {"Retry-After": "30"})
        log("store refused a request", logging.WARNING, cause=str(error)[:200])
        if cause := request.app.state.context.disk_fault():
            return problem(503, cause, {"Retry-After": "30"})
        if is_outage(error):
            return problem(503, f"{explain(error)} Try again shortly.", {"Retry-After": "1"})
        return problem(503, f"{explain(error)} The operator must see to it.", {"Retry-After": "30"})

    @app.exception_handler(ClientDisconnect)
    async def gone(_: Request, error: ClientDisconnect) -> Response:
        return problem(400, "The connection closed before the answer was sent.")

    @app.exception_handler(Exception)
    async def bug(_: Request, error: Exception) -> Response:
        return problem(500, "This is a bug in mlclique. The service's log has the details.")


def _methods_at(request: Request) -> list[str]:
    """The methods that this path takes. Starlette's own `Allow` covers only its first route."""
    return [
        method
        for method in ("GET", "HEAD", "POST", "DELETE")
        if any(
            route.matches({**request.scope, "method": method})[0] == Match.FULL
            for route in request.app.routes
        )
    ]
