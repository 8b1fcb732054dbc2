"""Every exception that mlclique raises on purpose."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

MAX_FAULTS = 20
_MAX_QUOTED = 60


def quote(value: object) -> str:
    """A user's value as it may stand in a message: short, with control characters escaped."""
    text = repr(value[: _MAX_QUOTED + 1] if isinstance(value, str | bytes) else value)
    return text if len(text) <= _MAX_QUOTED else text[: _MAX_QUOTED - 1] + "…"


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, and its place: a JSON pointer or a line of a file."""

    detail: str
    pointer: str | None = None
    line: int | None = None


@dataclass(frozen=True)
class Candidate:
    """A column or an attribute that a reading option could name."""

    name: str
    samples: tuple[str, ...]


class MlcliqueError(Exception):
    """The base of all our exceptions."""


class InputError(MlcliqueError, ValueError):
    """The caller's input is at fault. The message names the place, the cause and the way out."""

    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults[:MAX_FAULTS])


class ParseError(InputError):
    """The bytes are not well formed in their format."""


class GraphError(InputError):
    """The input is well formed, but is no valid graph."""


class AmbiguousGraphError(GraphError):
    """The input can be read in several ways: set each of `options` to one of `candidates`."""

    def __init__(
        self, message: str, options: Sequence[str] = (), candidates: Sequence[Candidate] = ()
    ) -> None:
        super().__init__(message)
        self.options = tuple(options)
        self.candidates = tuple(candidates)


class OptionError(InputError):
    """An option is unknown, has a wrong value, or names something that the graph lacks."""

    @classmethod
    def at(cls, pointer: str, detail: str) -> Self:
        """The error for one option, whose place is this JSON pointer."""
        return cls(detail, [Fault(detail, pointer)])


class LimitError(InputError):
    """The input is past a size limit, which the message names."""


class VerificationError(MlcliqueError):
    """An engine's answer failed the independent check. This is a bug in mlclique."""


class SetupError(MlcliqueError):
    """The service can't start as it is set up. The message says what to change."""


class ServiceError(MlcliqueError):
    """The service refused a request or failed a job, or can't be reached (`status` is None)."""

    def __init__(self, message: str, status: int | None = None, job_id: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.job_id = job_id
