"""Reports the query parameters of a request that its route does not have.

A route with `ONLY_KNOWN_PARAMETERS` refuses the request. The others answer, since existing clients
rely on that, and add a `Warning` header.
"""

from urllib.parse import quote as percent_encoded

from fastapi import Depends, Request
from starlette.datastructures import QueryParams
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mlclique.errors import OptionError
from mlclique.messages import nearest

_MAX_NAMED = 5
_MAX_NAME_LENGTH = 60


def _faults(scope: Scope) -> list[str]:
    """A sentence on each unknown parameter of a request, once its route has been found."""
    dependant = getattr(scope.get("route"), "dependant", None)
    if dependant is None or "/v1/" not in scope["path"]:
        return []
    known = [parameter.alias for parameter in dependant.query_params]
    unknown = [name for name in QueryParams(scope["query_string"]) if name not in known]
    faults = []
    for name in unknown[:_MAX_NAMED]:
        if guess := nearest(name, known):
            advice = f"Did you mean '{guess}'?"
        else:
            advice = f"It takes {', '.join(known) or 'none'}."
        # As in an address, so that no character of the name can break a header.
        shown = percent_encoded(name[:_MAX_NAME_LENGTH], safe="", errors="replace")
        faults.append(f"This route has no query parameter '{shown}'. {advice}")
    return faults


async def _refuse_unknown_parameters(request: Request) -> None:
    if faults := _faults(request.scope):
        raise OptionError(faults[0])


ONLY_KNOWN_PARAMETERS = Depends(_refuse_unknown_parameters)
"""The dependency of a route that refuses an unknown query parameter."""


class WarnOfUnknownParameters:
    """Adds a `Warning` header (RFC 7234, section 5.5) for each query parameter that was ignored."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not scope.get("query_string"):
            return await self._app(scope, receive, send)

        async def warning_send(message: Message) -> None:
            if message["type"] == "http.response.start":
                warnings = [(b"warning", f'299 - "{fault}"'.encode()) for fault in _faults(scope)]
                message = {**message, "headers": [*message["headers"], *warnings]}
            await send(message)

        return await self._app(scope, receive, warning_send)
