"""The jobs of the chaos run, and the verdict on each."""

import random
import time
from collections import Counter
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import httpx

import mlclique
from tests.support.service import Service, edges_of, is_true_clique, until

from ..graphs import random_labelled

OWNERS = ("north", "south", "west")
PROVER = "east"
"""The owner of the long proofs."""
_HARD_SHARE, _LARGE_SHARE = 0.02, 0.01
_LARGE_NODES = 300
_MOST_REDONE = 1.1


@dataclass(frozen=True)
class Case:
    """A job to submit, and its right answer."""

    owner: str
    fields: dict[str, Any]
    optimum: tuple[int, int] | None
    """Size and cost; None for a job that runs to its time limit."""
    search_nodes: int | None = None
    """For a long proof: those of a solve that nothing interrupts."""


def _brute_force(edges: list[list[Any]], budget: int) -> tuple[int, int]:
    label_of = {frozenset(edge[:2]): edge[2] for edge in edges}
    nodes = {node for pair in label_of for node in pair}
    for size in range(len(nodes), 1, -1):
        needs = (
            {label_of.get(frozenset(pair)) for pair in combinations(group, 2)}
            for group in combinations(nodes, size)
        )
        costs = [len(labels) for labels in needs if None not in labels and len(labels) <= budget]
        if costs:
            return size, min(costs)
    return 1, 0


def short_cases(count: int, chance: random.Random) -> list[Case]:
    """Mostly small jobs on all engines, which are held to brute force."""
    hard_edges = edges_of(random_labelled(200, 0.9, 60, 1))
    hard = {"graph": {"edges": hard_edges}, "budget": 30, "time_limit": 0.4}
    large = {"graph": {"edges": edges_of(random_labelled(_LARGE_NODES, 1, 3, 1))}, "budget": 3}

    def case(seed: int) -> Case:
        owner, kind = chance.choice(OWNERS), chance.random()
        common = {"priority": chance.choice(["low", "normal", "high"]), "threads": 1}
        if kind < _HARD_SHARE:
            return Case(owner, common | hard, None)
        if kind < _HARD_SHARE + _LARGE_SHARE:
            return Case(owner, common | large, (_LARGE_NODES, 3))
        edges, budget = edges_of(random_labelled(9, 0.75, 5, seed)), chance.randint(1, 4)
        engine = chance.choice(["search", "cp-sat", "mip"])
        fields = {"graph": {"edges": edges}, "budget": budget, "engine": engine}
        return Case(owner, common | fields, _brute_force(edges, budget))

    return [case(seed) for seed in range(count)]


def long_proof(nodes: int) -> Case:
    """A proof that takes far longer than the time between two faults.

    It is too large for brute force, so it is held to the library's own uninterrupted solve.
    """
    edges = edges_of(random_labelled(nodes, 0.7, 40, 1))
    question: dict[str, Any] = {"budget": 15, "threads": 1, "time_limit": 3600}
    whole = mlclique.solve(edges, **question)
    assert whole.optimal
    fields = {"graph": {"edges": edges}, **question}
    return Case(PROVER, fields, (whole.size, int(whole.cost)), whole.search_nodes)


def _has_true_edges(result: Any, edges: list[list[Any]]) -> bool:
    """Whether the result lists exactly the graph's edges among its nodes."""
    nodes = set(result["clique"])
    among = [(frozenset(edge[:2]), edge[2]) for edge in edges if nodes.issuperset(edge[:2])]
    listed = [(frozenset((e["source"], e["target"])), e["label"]) for e in result["edges"]]
    return Counter(listed) == Counter(among)


def verdict(service: Service, job_id: str, case: Case, deadline: float) -> str:
    """Wait for a job to end, and say whether it is right, wrong, lost or stuck."""
    try:
        while not (job := until(lambda: service.job(job_id, 5, owner=case.owner), 300))[
            "finished_at"
        ]:
            if time.monotonic() > deadline:
                return "stuck"
    except httpx.HTTPStatusError:
        return "lost"
    result, fields = job["result"], case.fields
    if result and not is_true_clique(result, fields["graph"]["edges"], fields["budget"]):
        return "wrong"
    if result and not _has_true_edges(result, fields["graph"]["edges"]):
        return "wrong"
    if job["status"] == "failed":
        is_killed = "signal 9" in job["error"] or "interrupted 10 times" in job["error"]
        return "failed by its kills" if is_killed else "wrong"
    if case.optimum:
        right = result and result["optimal"] and (result["size"], result["cost"]) == case.optimum
    else:
        right = job["stop_reason"] == "time_limit"
    if not right:
        return "wrong"
    if case.search_nodes:
        is_redone = result["search_nodes"] > _MOST_REDONE * case.search_nodes
        return "redone" if is_redone else "long proof right"
    return "right" if job["attempts"] == 1 else "right after a retry"
