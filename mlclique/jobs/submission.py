"""A request for a job, as the API hands it to the store."""

import hashlib
from dataclasses import dataclass
from typing import Self

import msgspec

from ..options import Priority, SolveOptions
from .packing import PackedGraph
from .stored import StoredJob

_LATER_OPTIONS = ("labels_per_pair", "alternatives", "minimize")
"""At their defaults these are left out of a fingerprint, so that those of older releases match.

An option whose default is None is not stored at all, and need not be listed.
"""


@dataclass(frozen=True)
class Submission:
    """A checked request for a job."""

    graph: PackedGraph | str
    """A new graph, or the id of a stored one."""
    options: bytes
    """`SolveOptions` as JSON."""
    name: str | None
    webhook_url: str | None
    priority: Priority
    resumed_from: str = ""
    """The job from which this one goes on, if any."""
    changes: bytes = b""
    """With `resumed_from`: the fields that the request sets, as JSON."""

    @classmethod
    def resuming(
        cls, job_id: str, job: StoredJob | None, changes: bytes, max_time_limit: float
    ) -> Self:
        """The request to go on from a job. What `changes` leaves out is as in that job.

        A job that is missing is for the store to refuse: an Idempotency-Key may outlive it.
        """
        if job is None:
            return cls("", b"{}", None, None, "normal", job_id, changes)
        given = msgspec.json.decode(changes)
        name = given.pop("name", msgspec.json.decode(job.fields["name"]))
        webhook_url = given.pop("webhook_url", job.text("webhook_url"))
        priority = given.pop("priority", job.text("priority") or "normal")
        options = msgspec.json.decode(job.fields["options"]) | given
        options["time_limit"] = min(options["time_limit"], max_time_limit)
        encoded = msgspec.json.encode({k: v for k, v in options.items() if v is not None})
        graph_id = job.fields["graph_id"].decode()
        return cls(graph_id, encoded, name, webhook_url, priority, job_id, changes)

    def fingerprint(self) -> str:
        """A hash of what is asked, however it was encoded, to recognise a repeated request."""
        if self.resumed_from:
            return _digest([self.resumed_from, msgspec.json.decode(self.changes)])
        graph = self.graph if isinstance(self.graph, str) else self.graph.identity
        options = msgspec.json.decode(self.options)
        for name in _LATER_OPTIONS:
            if options.get(name) == SolveOptions.model_fields[name].default:
                del options[name]
        parts = [graph, options, self.name, self.webhook_url]
        if self.priority != "normal":  # The fingerprints of format 1 have no priority.
            parts.append(self.priority)
        return _digest(parts)


def _digest(parts: object) -> str:
    return hashlib.sha256(msgspec.json.encode(parts, order="sorted")).hexdigest()
