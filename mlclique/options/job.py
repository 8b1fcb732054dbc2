"""The options of a job that concern only the service."""

from typing import Annotated, Literal

from pydantic import Field, StrictStr

from ..declarations import Hint
from .base import Options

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
