"""Fixtures that send a solve down one of the solver's roads."""

import importlib
import os
import weakref

import pytest

from mlclique.solver import _portable, native
from mlclique.solver.plans.proof import PlanProof
from mlclique.solver.search import heuristics, proof

_HAS_BOTH = _portable.has_avx2() and not os.environ.get("MLCLIQUE_PORTABLE")
BUILDS = ["_portable", "_avx2"] if _HAS_BOTH else ["_portable"]


@pytest.fixture
def use_build(monkeypatch):
    def use(name):
        monkeypatch.setattr(native, "code", importlib.import_module(f"mlclique.solver.{name}"))
        monkeypatch.setattr(native, "_graphs", weakref.WeakKeyDictionary())

    return use


@pytest.fixture(params=BUILDS)
def build(request, use_build):
    use_build(request.param)


@pytest.fixture(params=["AUTOMATIC", "LABELS", "VERTICES"])
def branching(request, monkeypatch):
    monkeypatch.setattr(proof, "BRANCHING", request.param)
    return request.param


@pytest.fixture
def no_heuristics(monkeypatch):
    """On small graphs the heuristics find the optimum, which would hide a lost branch."""
    monkeypatch.setattr(heuristics.LocalSearch, "improve", lambda *_: None)
    monkeypatch.setattr(PlanProof, "improve", lambda *_, **__: None)
