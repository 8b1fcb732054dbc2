"""The web page: static files that use the public API alone."""

from .routes import router

__all__ = ["router"]
