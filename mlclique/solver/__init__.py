"""The solver: from a graph and its options to a verified result.

`entry` is what callers use, and `stages` has the order of work. It knows nothing of files or jobs.
"""

from .entry import check_options, model_file, preload, solve_graph
from .search.smallest_clique import InfeasibleError

__all__ = ["InfeasibleError", "check_options", "model_file", "preload", "solve_graph"]
