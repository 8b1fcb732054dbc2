"""Imported by the process that parsers are forked from, so that none of them starts cold."""

import gc

from mlclique.settings import Settings

from . import offload  # noqa: F401
from .parsing import parse_job

parse_job(b'{"budget": 1, "graph": {"edges": [[1, 2, 3]]}}', "", False, Settings.model_construct())
gc.freeze()
