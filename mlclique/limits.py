"""How large an input may be."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """The limits that every reader enforces. The service takes them from its settings."""

    max_body_bytes: int = 256 * 2**20
    max_edges: int = 10_000_000
    max_depth: int = 64
    max_name_length: int = 1024
