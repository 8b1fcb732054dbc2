"""The client of a running service."""

from .client import Client

__all__ = ["Client"]
