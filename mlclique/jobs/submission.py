"""A request for a job, as the API hands it to the store."""

import hashlib
from dataclasses import dataclass

import msgspec

from ..options import Priority, SolveOptions
from .packing import PackedGraph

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

    def fingerprint(self) -> str:
        """A hash of what is asked, however it was encoded, to recognise a repeated request."""
        graph = self.graph if isinstance(self.graph, str) else self.graph.digest
        options = msgspec.json.decode(self.options)
        for name in _LATER_OPTIONS:
            if options.get(name) == SolveOptions.model_fields[name].default:
                del options[name]
        parts = [graph, options, self.name, self.webhook_url]
        if self.priority != "normal":  # The fingerprints of format 1 have no priority.
            parts.append(self.priority)
        return hashlib.sha256(msgspec.json.encode(parts, order="sorted")).hexdigest()
