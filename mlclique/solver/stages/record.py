"""A saved proof as bytes, and the fingerprint that ties it to its graph and its question.

The bytes are one line, `mlclique-proof FORMAT SHA256`, and then compressed JSON.
"""

import hashlib
import zlib

import msgspec
import numpy as np

from ..problem.objective import Goal
from ..problem.plain import Peeling
from ..problem.question import Question

FORMAT = 1
_MAGIC = b"mlclique-proof"


class UnusableProofError(Exception):
    """The saved bytes can't serve this solve. The text says why, as in "is damaged"."""


class SavedClique(msgspec.Struct):
    nodes: list[int]
    labels: list[int]


class SavedIncumbent(msgspec.Struct):
    budget: int
    clique: SavedClique
    bounds: dict[Goal, int]


class SavedTree(msgspec.Struct):
    """One open `Proof`."""

    kind: str
    incumbent: int
    """Its place in `steps`, or -1 for the smallest clique."""
    budget: int
    peelings: list[Peeling]
    arguments: list[int | str | None]
    tree: list[int]


class SavedProof(msgspec.Struct):
    """A whole `Progress`. Only the version of the search that saved it reads the last three."""

    fingerprint: str
    search_nodes: int
    smallest: SavedIncumbent
    steps: list[SavedIncumbent]
    sketches: list[SavedIncumbent]
    alternatives: list[SavedClique]
    alternatives_settled: bool
    search_version: str
    stages_over: int
    turn: int
    trees: dict[str, SavedTree]


def encode(saved: SavedProof) -> bytes:
    body = zlib.compress(msgspec.json.encode(saved), 1)
    return b"%s %d %s\n%s" % (_MAGIC, FORMAT, _checksum(body), body)


def decode(data: bytes) -> SavedProof:
    """Raises `UnusableProofError` unless these are the bytes that `encode` gave."""
    head, _, body = data.partition(b"\n")
    words = head.split(b" ")
    if words[0] != _MAGIC:
        raise UnusableProofError("is no saved proof")
    if len(words) != 3 or words[2] != _checksum(body):
        raise UnusableProofError("is damaged")
    if words[1] != b"%d" % FORMAT:
        raise UnusableProofError("is damaged, or was saved by a later version of mlclique")
    try:
        return msgspec.json.decode(zlib.decompress(body), type=SavedProof)
    except (zlib.error, msgspec.DecodeError):
        raise UnusableProofError("is damaged") from None


def fingerprint(question: Question) -> str:
    """A hash of the graph and of all that decides the answer, but not of how it is worked out."""
    graph, options = question.graph, question.options
    quotas = [(sorted(quota.nodes), quota.least, quota.most) for quota in question.quotas]
    asked = [
        # Other objects may look different in each process.
        [
            [str(name) if isinstance(name, str | int | np.integer) else None for name in names]
            for names in (graph.nodes, graph.labels)
        ],
        [graph.edge_count, question.objective.goals, options.sweep, options.alternatives],
        [question.budget, question.unit, question.fee_unit, question.weight_unit],
        [question.max_size, question.max_labels, question.max_bill, quotas],
        [question.any_label, question.per_pair, graph.link_prices is None],
        [sorted(question.required), sorted(question.excluded_nodes)],
        sorted(question.excluded_labels),
    ]
    digest = hashlib.sha256(ascii(asked).encode())
    edges = graph.sources, graph.targets, graph.label_ids, graph.link_prices
    for array in (*edges, question.prices, question.weights):
        if array is not None:
            digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()
