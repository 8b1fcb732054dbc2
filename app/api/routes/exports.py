"""The routes that give a job's clique as a file: a drawing, CSV, GraphML or a workbook."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, HTTPException, Query, Request, Response

from mlclique.errors import OptionError
from mlclique.exports.csv import csv_lines
from mlclique.exports.graphml import graphml_lines
from mlclique.exports.summary import claim_of, claim_of_alternative, claim_of_point
from mlclique.exports.svg import draw_clique, draw_outline
from mlclique.exports.xlsx import MEDIA_TYPE, Plan, workbook_of
from mlclique.graph import count_of
from mlclique.jobs.results import StoredClique
from mlclique.jobs.stored import StoredJob
from mlclique.options import SolveOptions
from mlclique.result import Clique, Edge, Result

from ..access import Owner
from ..context import Context, Service
from ..problems import documented
from ..query import ONLY_KNOWN_PARAMETERS
from ..sharing.callers import while_connected
from ..sharing.offload import Allowance
from .answers import JobId, JobResponse, found

router = APIRouter(prefix="/v1/jobs", tags=["jobs"], responses=documented(401, 403, 404, 422, 503))

_SVG, _XML, _CSV = "image/svg+xml", "text/xml", "text/csv"
_BYTES, _BINARY = "application/octet-stream", {"type": "string", "format": "binary"}
_MAX_DRAWN_EDGES = 125_000
"""About those of a clique of 500 nodes. No viewer shows more of them in a useful way."""
_TOO_MUCH = "The clique is too large to draw. Fetch the job, and draw a part of it yourself."
_ALLOWANCE = Allowance(seconds=20, memory=2**29, too_slow=_TOO_MUCH, too_large=_TOO_MUCH)
_TOO_LONG = "The clique is too large for a workbook. Fetch its links from clique.csv."
_WORKBOOK_ALLOWANCE = Allowance(seconds=60, memory=2**30, too_slow=_TOO_LONG, too_large=_TOO_LONG)
# Opened by its address, a file is a document of this origin: let it run nothing.
_INERT = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
}

Point = Annotated[
    int | None, Query(ge=0, description="Take this entry of `frontier`, counted from 0.")
]
Alternative = Annotated[
    int | None, Query(ge=0, description="Take this entry of `alternatives`, counted from 0.")
]


@dataclass(frozen=True)
class _Choice:
    """Which of a result's cliques is asked for. With neither number, it is the result's own."""

    point: int | None
    alternative: int | None

    def __post_init__(self) -> None:
        if self.point is not None and self.alternative is not None:
            raise OptionError("The query has both point and alternative. Give one of them.")

    def take(self, stored: bytes) -> StoredClique | str:
        """That clique of a stored result, or the reason why there is none."""
        result = StoredClique.of_result(stored)
        if self.point is not None:
            points = result.cliques("frontier")
            if self.point < len(points):
                return points[self.point]
            return f"The job's frontier has {len(points)} points, counted from 0. It needs sweep."
        if self.alternative is not None:
            others = result.cliques("alternatives")
            if self.alternative < len(others):
                return others[self.alternative]
            return (
                f"The job has {count_of(len(others), 'alternative')}, counted from 0. "
                "Its field alternatives says how many to look for."
            )
        return result.without_lists()

    def claim(self, clique: Clique, stored: bytes) -> str:
        """What is proven about that clique."""
        if self.point is not None:
            return claim_of_point(clique)
        if self.alternative is not None:
            best = StoredClique.of_result(stored).without_lists().parsed(edges=False)
            return claim_of_alternative(clique, Clique.model_validate(best))
        return claim_of(clique)

    @property
    def role(self) -> str:
        """That clique in a workbook's words, which count from 1."""
        if self.point is not None:
            return f"Point {self.point + 1} of the frontier"
        return "" if self.alternative is None else f"Alternative {self.alternative + 1}"

    def headers(self, job: StoredJob, suffix: str) -> dict[str, str]:
        """The headers of a download, with a name that tells it from the job's other cliques."""
        ending = "".join(f"-{name}-{at}" for name, at in vars(self).items() if at is not None)
        return _INERT | {"Content-Disposition": f'attachment; filename="{job.id}{ending}.{suffix}"'}


def _text_answer(description: str, *kinds: str) -> dict[int | str, dict[str, Any]]:
    """Describe a successful answer that is a text file, for the spec."""
    content = {kind: {"schema": {"type": "string"}} for kind in kinds}
    return {200: {"description": description, "content": content}}


@router.get(
    "/{id}/clique.svg",
    response_class=Response,
    # Generators of clients leave out an answer whose only type is an image.
    responses=documented(413)
    | _text_answer("The drawing. It comes as `text/xml` where `Accept` is just that.", _SVG, _XML),
)
async def draw_job(
    request: Request,
    job_id: JobId,
    owner: Owner,
    service: Service,
    point: Point = None,
    alternative: Alternative = None,
) -> Response:
    """The best clique so far, its edges coloured by label, with a legend.

    A clique with more than 125,000 edges is shown by its nodes and its legend alone.
    """
    draw = partial(_draw, choice=_Choice(point, alternative))
    job = found(await service.store.job(owner, job_id), job_id)
    async with while_connected(request.receive), service.reads.whole(job) as whole:
        stored = _stored_result(found(whole, job_id))
        drawing = await service.offload.run(owner, draw, stored, len(stored), _ALLOWANCE)
    if isinstance(drawing, str):
        raise HTTPException(404, drawing)
    kind = _XML if request.headers.get("accept") == _XML else _SVG
    return Response(drawing, headers=_INERT, media_type=kind)


@router.get(
    "/{id}/clique.csv",
    response_class=Response,
    responses=_text_answer("A header, and a row for each link.", _CSV),
    dependencies=[ONLY_KNOWN_PARAMETERS],
)
async def get_job_csv(
    job_id: JobId,
    owner: Owner,
    service: Service,
    point: Point = None,
    alternative: Alternative = None,
) -> Response:
    """The links of the best clique so far, for a spreadsheet.

    The columns are `source`, `target` and `label`, then `price` where links have prices, and then
    `source_name` and `target_name` where nodes have display names. A name that a spreadsheet would
    run as a formula gets an apostrophe.
    """
    job = found(await service.store.job(owner, job_id), job_id)
    return _download(service, job, _Choice(point, alternative), csv_lines, "csv", _CSV)


@router.get(
    "/{id}/clique.graphml",
    response_class=Response,
    responses=_text_answer("An undirected graph.", _XML),
    dependencies=[ONLY_KNOWN_PARAMETERS],
)
async def get_job_graphml(
    job_id: JobId,
    owner: Owner,
    service: Service,
    point: Point = None,
    alternative: Alternative = None,
) -> Response:
    """The best clique so far as GraphML, under the nodes' own ids, with each edge's label."""
    job = found(await service.store.job(owner, job_id), job_id)
    return _download(service, job, _Choice(point, alternative), graphml_lines, "graphml", _XML)


@router.get(
    "/{id}/clique.xlsx",
    response_class=Response,
    responses=documented(413)
    | {
        200: {
            "description": "The workbook. It comes as `application/octet-stream` where `Accept` "
            "is just that.",
            "content": {kind: {"schema": _BINARY} for kind in (MEDIA_TYPE, _BYTES)},
        }
    },
    dependencies=[ONLY_KNOWN_PARAMETERS],
)
async def get_job_xlsx(
    request: Request,
    job_id: JobId,
    owner: Owner,
    service: Service,
    point: Point = None,
    alternative: Alternative = None,
) -> Response:
    """The best clique so far as a workbook to hand in.

    Its sheets have the question and its answer, with the bill for each label; the nodes; the order
    list; and any frontier and alternatives.
    """
    choice = _Choice(point, alternative)
    job = found(await service.store.job(owner, job_id), job_id)
    async with while_connected(request.receive), service.reads.whole(job) as read:
        whole = found(read, job_id)
        stored = _stored_result(whole)
        names = "name", "options", "stop_reason"
        fields = {name: bytes(whole.fields.get(name, b"")) for name in names}
        write = partial(_workbook, choice=choice, job=fields)
        book = await service.offload.run(owner, write, stored, len(stored), _WORKBOOK_ALLOWANCE)
    if isinstance(book, str):
        raise HTTPException(404, book)
    kind = _BYTES if request.headers.get("accept") == _BYTES else MEDIA_TYPE
    return Response(book, headers=choice.headers(job, "xlsx"), media_type=kind)


def _download(
    service: Context,
    job: StoredJob,
    choice: _Choice,
    lines_of: Callable[[Clique, Iterable[Edge]], Iterable[str]],
    suffix: str,
    kind: str,
) -> Response:
    """An answer with a file that is written as it is sent."""

    def write(whole: StoredJob) -> Iterator[bytes]:
        if isinstance(stored := choice.take(_stored_result(whole)), str):
            raise HTTPException(404, stored)
        clique = Clique.model_validate(stored.parsed(edges=False))
        return map(str.encode, lines_of(clique, stored.edges()))

    return JobResponse(service, job, write, headers=choice.headers(job, suffix), media_type=kind)


def _stored_result(job: StoredJob) -> bytes:
    if not (stored := job.fields.get("result")):
        raise HTTPException(404, f"The job is {job.text('status')}, and has no clique.")
    return stored


def _draw(stored: bytes, choice: _Choice) -> bytes | str:
    """The drawing of one clique of a stored result, or the reason why there is no such clique."""
    if isinstance(clique := choice.take(stored), str):
        return clique
    uses = clique.label_uses()
    with_edges = sum(uses) <= _MAX_DRAWN_EDGES
    parsed = Clique.model_validate(clique.parsed(edges=with_edges))
    claim = choice.claim(parsed, stored)
    drawing = draw_clique(parsed, claim) if with_edges else draw_outline(parsed, uses, claim)
    return drawing.encode()


def _workbook(stored: bytes, choice: _Choice, job: dict[str, bytes]) -> bytes | str:
    """The workbook on one clique of a stored result, or the reason why there is no such clique."""
    if isinstance(chosen := choice.take(stored), str):
        return chosen
    clique = Clique.model_validate(chosen.parsed(edges=False))
    plan = Plan(clique, list(chosen.edges()), choice.claim(clique, stored), choice.role)
    fields = StoredClique.of_result(stored).parsed(edges=False)
    result = Result.model_validate(fields | {"stop_reason": job["stop_reason"].decode() or None})
    options = SolveOptions.parse(msgspec.json.decode(job["options"]))
    return workbook_of(result, options, plan, msgspec.json.decode(job["name"]))


def warm_up() -> None:
    """Build the schemas now, so that each fork finds them built."""
    Clique.model_rebuild()
    Result.model_rebuild()
