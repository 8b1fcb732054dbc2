"""The options of a job that concern only the service."""

from typing import Annotated, Literal

from pydantic import Field, StrictInt, StrictStr

from ..declarations import Hint
from .base import Options
from .solving import MAX_THREADS, SolveOptions
from .types import ANY_INTEGER, Seconds

Priority = Literal["low", "normal", "high"]


class JobOptions(Options):
    """The options of a job that concern only the service, and don't change the answer."""

    name: Annotated[StrictStr, Field(max_length=1024), Hint(placeholder="TEXT")] | None = Field(
        default=None, description="Your own note."
    )
    webhook_url: Annotated[StrictStr, Field(max_length=2048), Hint(placeholder="URL")] | None = (
        Field(
            default=None,
            description="Called when the job ends. The operator must have allowed its host.",
        )
    )
    priority: Priority = Field(
        default="normal",
        description="Which of your own queued jobs starts first. It gains nothing on other owners.",
    )


class ResumeOptions(JobOptions):
    """What may change when a job is resumed. A field that is left out stays as it was."""

    time_limit: Seconds | None = Field(default=None, description="Further seconds to work for.")
    threads: Annotated[StrictInt, Field(ge=1, le=MAX_THREADS), ANY_INTEGER] | None = Field(
        default=None, description="Threads to use."
    )

    @classmethod
    def _advice(cls, unknown: str) -> str:
        if unknown in ("graph", "graph_id", *SolveOptions.model_fields):
            return "A resumed job keeps its graph and its question. To change one, submit a job."
        return super()._advice(unknown)
