"""`mlclique serve`: the API, its workers and the embedded store, each in a process of its own."""

from .supervisor import serve

__all__ = ["serve"]
