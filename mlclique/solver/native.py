"""The build of the native code that suits this processor."""

import importlib
import os
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from . import _portable
from .problem.plain import EdgeArrays, PlainProblem

code = _portable
if not TYPE_CHECKING and _portable.has_avx2() and not os.environ.get("MLCLIQUE_PORTABLE"):
    code = importlib.import_module("._avx2", __package__)

_graphs: WeakKeyDictionary[EdgeArrays, _portable.Graph] = WeakKeyDictionary()


def graph_of(problem: PlainProblem) -> _portable.Graph:
    """The problem's graph in native form. Problems that share their edges share it too."""
    edges = problem.edges
    if edges not in _graphs:
        _graphs[edges] = code.Graph(
            problem.node_count,
            edges.sources,
            edges.targets,
            edges.labels,
            problem.prices,
            problem.any_label,
            np.zeros(0, np.int32) if edges.demands is None else edges.demands,
        )
    return _graphs[edges]
