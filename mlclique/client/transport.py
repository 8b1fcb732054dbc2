"""HTTP for the client: it retries requests, and raises the API's errors as our exceptions."""

import hashlib
import random
import re
import uuid
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import monotonic
from typing import Any

import httpx

from .. import errors
from ..errors import Candidate, Fault, OptionError, ServiceError
from ..messages import Message, quote
from .backends import Backend

_RETRIED_STATUSES = {429, 502, 503, 504}
"""A full queue and a store that is unavailable. 502 and 504 come from a proxy."""
_BY_CODE = {
    "parse_error": errors.ParseError,
    "invalid_graph": errors.GraphError,
    "invalid_option": errors.OptionError,
    "limit_exceeded": errors.LimitError,
}
_BY_STATUS = {400: errors.ParseError, 413: errors.LimitError, 422: errors.InputError}
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 3.0
_RETRY_FOR_NEW_ADDRESS = 2.0
_HEADER_VALUE = re.compile(r"[^\0\s]+([ \t]+[^\0\s]+)*", re.ASCII)
_MAX_KEY_LENGTH = 255


class Transport:
    """A pool of connections to one service."""

    def __init__(
        self,
        url: str,
        api_key: str | None,
        timeout: float | None,
        retry_for: float,
        kind: type[Backend],
    ) -> None:
        try:
            base = httpx.URL(url if "://" in url else f"http://{url}")
            usable = base.scheme in ("http", "https") and base.host and (base.port or 0) < 2**16
        except httpx.InvalidURL:
            usable = False
        if not usable:
            raise OptionError(f"{quote(url)} is no address. Give one like http://127.0.0.1:8000.")
        if api_key and not (api_key.isascii() and api_key.strip().isprintable()):
            raise OptionError("The API key has characters that no key has. Copy it again.")
        headers = {"Authorization": f"Bearer {api_key.strip()}"} if api_key else {}
        self.backend = kind(base, headers)
        self._timeout = timeout
        self._address = str(base.copy_with(userinfo=b""))
        self._retry_for = retry_for
        self._reached = False

    async def request(
        self, method: str, path: str, *, wait: float = 0, retry: bool = True, **keywords: Any
    ) -> httpx.Response:
        """Send a request, and retry with exponential backoff while the service is unavailable.

        Every request of the client is safe to repeat. `wait` makes it a long poll of that many
        seconds, and `keywords` go to httpx.
        """
        keywords["timeout"] = self._timeout
        if wait:
            keywords["params"] = keywords.get("params", {}) | {"wait": round(wait, 3)}
            if self._timeout is not None:
                keywords["timeout"] = wait + self._timeout
        pause, since, unanswered = _FIRST_PAUSE, None, False
        while True:
            retry_for, asked = self._retry_for if retry else 0.0, 0.0
            try:
                response = await self.backend.request(method, path, **keywords)
            except httpx.HTTPError as error:
                unanswered = unanswered or not isinstance(error, httpx.ConnectError)
                # An address that has never answered is more likely wrong than restarting.
                if not (self._reached or unanswered):
                    retry_for = min(retry_for, _RETRY_FOR_NEW_ADDRESS)
                cause = str(error) or "timed out"
                failure: Exception = ServiceError(
                    f"The service at {self._address} does not answer ({cause}). "
                    "Check the address, or start one with: mlclique serve"
                )
            else:
                self._reached = True
                # A DELETE whose answer was lost may have worked, so that its retry gets 404.
                deleted = unanswered and method == "DELETE" and response.status_code == 404
                if response.is_success or deleted:
                    return response
                failure, asked = self._error(response), retry_after(response)
                if response.status_code not in _RETRIED_STATUSES:
                    raise failure
            since = since or monotonic()
            left = retry_for - (monotonic() - since)
            if left <= asked:
                raise failure
            await self.backend.sleep(min(left, asked + pause * random.uniform(0.5, 1)))
            pause = min(2 * pause, _LONGEST_PAUSE)

    def unexpected(self, response: httpx.Response) -> ServiceError:
        """The error for an answer that no mlclique service would give."""
        return ServiceError(
            f"{self._address} answered {response.status_code} {response.reason_phrase}, and not "
            "as an mlclique service does. Check the address.",
            response.status_code,
        )

    def _error(self, response: httpx.Response) -> Exception:
        """The exception for an error response. Bad input gets the one that the library raises."""
        try:
            problem = response.json()
            detail, code = _message(problem), problem.get("code")
            if code == "ambiguous_graph":
                found = [Candidate(c["name"], tuple(c["samples"])) for c in problem["candidates"]]
                return errors.AmbiguousGraphError(detail, problem["options"], found)
            if kind := _BY_CODE.get(code) or _BY_STATUS.get(response.status_code):
                listed = problem.get("errors") or []
                faults = [Fault(_message(f), f.get("pointer"), f.get("line")) for f in listed]
                return kind(detail, faults)
        except (ValueError, LookupError, TypeError):
            return self._error_of_proxy(response)
        return ServiceError(detail, response.status_code)

    def _error_of_proxy(self, response: httpx.Response) -> Exception:
        """The exception for an error that is not in the service's form, as a proxy's is not."""
        status = response.status_code
        said = f"A proxy at {self._address} answered {status} {response.reason_phrase}"
        if status == httpx.codes.REQUEST_ENTITY_TOO_LARGE:
            return errors.LimitError(
                f"{said}: the request is larger than it allows. Ask its operator to raise the "
                "limit, which in nginx is client_max_body_size."
            )
        if status in (httpx.codes.BAD_GATEWAY, httpx.codes.SERVICE_UNAVAILABLE):
            return ServiceError(f"{said}: the service behind it is down. Try again later.", status)
        if status == httpx.codes.GATEWAY_TIMEOUT:
            return ServiceError(f"{said}: it did not wait for the service's answer.", status)
        return self.unexpected(response)


def _message(problem: dict[str, Any]) -> str:
    """The text of a problem or of one of its faults, with the options that it mentions."""
    detail = str(problem["detail"])
    return Message.from_json_parts(problem["parts"]) if problem.get("parts") else detail


def idempotency_header(key: str | None) -> dict[str, str]:
    """The header with this key, or with a random one. A key that won't fit is sent as its hash."""
    if not key:
        key = uuid.uuid4().hex
    elif len(key) > _MAX_KEY_LENGTH or not (key.isascii() and _HEADER_VALUE.fullmatch(key)):
        key = hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()
    return {"Idempotency-Key": key}


def retry_after(response: httpx.Response) -> float:
    """The seconds that the header asks for, as a number or as a date (RFC 9110, 10.2.3)."""
    value = response.headers.get("Retry-After", "0")
    try:
        if value.isdecimal():
            return float(value)
        return max(0.0, (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return 0.0
