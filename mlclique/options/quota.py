"""A quota: how many nodes of a group the clique may hold."""

from typing import Annotated, Self

from pydantic import Field, StrictStr, model_validator

from .base import Options
from .types import Count, Name


class Quota(Options):
    """Limits on how many of these nodes the clique holds."""

    nodes: list[Name] = Field(description="The nodes that count.")
    min: Count | None = Field(default=None, description="The clique holds at least this many.")
    max: Count | None = Field(default=None, description="The clique holds at most this many.")
    name: Annotated[StrictStr, Field(max_length=1024)] | None = Field(
        default=None, description="What messages call this quota."
    )

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("has no limit. Give it a min, a max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"has a min of {self.min:,}, which is above its max of {self.max:,}")
        return self
