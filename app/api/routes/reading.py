"""The routes that show how a file is read, and store nothing."""

from fastapi import APIRouter, Request, Response

from ..access import Owner
from ..context import Service
from ..problems import documented
from ..spec import GRAPH_BODY, LIST_BODY
from ..uploads.lists import ListReading, parse_list
from ..uploads.preview import Preview, parse_preview
from ..uploads.receive import parse_upload

router = APIRouter(
    prefix="/v1", tags=["reading"], responses=documented(400, 401, 403, 408, 413, 415, 422, 503)
)


@router.post("/preview", response_model=Preview, openapi_extra=GRAPH_BODY)
async def preview_graph(request: Request, owner: Owner, service: Service) -> Response:
    """Show the first rows of an upload, and how these options read it. A fault is shown too."""
    preview = await parse_upload(request, owner, service, parse_preview)
    return Response(preview, media_type="application/json")


@router.post("/lists", response_model=ListReading, openapi_extra=LIST_BODY)
async def read_list(request: Request, owner: Owner, service: Service) -> Response:
    """Read a list of fees, weights or groups: a file, or text that was typed or pasted."""
    reading = await parse_upload(request, owner, service, parse_list)
    return Response(reading, media_type="application/json")
