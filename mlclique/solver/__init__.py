"""The solver: from a graph and its options to a verified result.

`entry` is what callers use, and `stages` has the order of work. It knows nothing of files or jobs.
"""

from .entry import check_options, preload, solve_graph

__all__ = ["check_options", "preload", "solve_graph"]
