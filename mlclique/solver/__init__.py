"""From a graph and its options to a verified result."""

from .entry import check_options, preload, solve_graph

__all__ = ["check_options", "preload", "solve_graph"]
