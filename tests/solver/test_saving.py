"""A stopped proof goes on where it was, and a saved state that is not its own is never trusted."""

import os
import random
import signal
import subprocess
import sys
import threading
import time

import msgspec
import pytest

import mlclique
from benchmarks.carriers import carriers
from benchmarks.graphs import random_labelled
from mlclique.errors import InputError
from mlclique.options import SolveOptions
from mlclique.solver import solve_graph
from mlclique.solver.stages import record, saving
from mlclique.solver.state.limits import SolveLimits
from tests.solver.cases import StopAfter

RANDOM = random_labelled(70, 0.9, 40, 1)
QUOTES, FEES = carriers(50, 14, 1, link_prices=True)
FEES = {label: 100 * fee for label, fee in FEES.items()}
QUESTIONS = {
    "size and cost": (RANDOM, {"budget": 12}),
    "sweep": (RANDOM, {"budget": 10, "sweep": True}),
    "bill": (QUOTES, {"target_size": 16, "minimize": "bill", "label_costs": FEES}),
    "alternatives": (
        QUOTES,
        {"target_size": 14, "minimize": "bill", "label_costs": FEES, "alternatives": 30},
    ),
}


def options_of(given):
    return SolveOptions.parse({"engine": "search", "threads": 1, **given})


def stopped(graph, given, checks=8, **more):
    """A result that was cut short, and its saved proof."""
    proofs = []
    result = solve_graph(
        graph, options_of(given), stop=StopAfter(checks), on_proof=proofs.append, **more
    )
    return result, proofs[-1] if proofs else None


def figures(result):
    cliques = [result, *(result.frontier or ()), *(result.alternatives or ())]
    return [
        (clique.size, clique.cost if clique.bill is None else clique.bill) for clique in cliques
    ]


@pytest.fixture(scope="module")
def open_proof():
    result, proof = stopped(*QUESTIONS["size and cost"])
    assert result.stop_reason == "cancelled"
    return proof


@pytest.mark.slow
@pytest.mark.parametrize("name", QUESTIONS)
def test_five_stops_cost_at_most_a_tenth_more_search_nodes(name):
    graph, given = QUESTIONS[name]
    looks = StopAfter(10**9)
    whole = solve_graph(graph, options_of(given), stop=looks)
    checks, proof = next(looks.asked) // 6, None
    for _ in range(5):
        result, proof = stopped(graph, given, checks, proof=proof)
        assert result.stop_reason == "cancelled"
    result = solve_graph(graph, options_of(given), proof=proof)
    assert (result.stop_reason, figures(result)) == ("optimal", figures(whole))
    assert 0.8 * whole.search_nodes <= result.search_nodes <= 1.1 * whole.search_nodes


def test_a_solve_that_ends_at_once_saves_nothing(tmp_path):
    proofs, graph = [], mlclique.read([("a", "b", "x")])
    assert solve_graph(graph, SolveOptions(budget=1), on_proof=proofs.append).optimal
    assert mlclique.solve(graph, 1, checkpoint=tmp_path / "proof").optimal
    assert (proofs, list(tmp_path.iterdir())) == ([], [])


def test_a_damaged_proof_is_passed_over(open_proof):
    graph, given = QUESTIONS["size and cost"]
    rng = random.Random(1)
    for _ in range(40):
        damaged = bytearray(open_proof)
        damaged[rng.randrange(len(damaged))] ^= 1 << rng.randrange(8)
        for proof in (bytes(damaged), open_proof[: rng.randrange(len(open_proof))]):
            result, _ = stopped(graph, given, 0, proof=proof)
            assert "passed over" in result.warnings[-1]
            assert result.search_nodes == 0


def _first_tree(saved):
    return next(iter(saved.trees.values()))


@pytest.mark.parametrize(
    "forge",
    [
        lambda saved: saved.steps.clear(),
        lambda saved: saved.steps[0].clique.nodes.append(10**6),
        lambda saved: saved.steps[0].clique.nodes.append(saved.steps[0].clique.nodes[0]),
        lambda saved: saved.steps[0].clique.labels.clear(),
        lambda saved: saved.steps[0].bounds.update(size=1),
        lambda saved: setattr(saved, "stages_over", 4),
        lambda saved: setattr(saved, "stages_over", -1),
        lambda saved: setattr(_first_tree(saved), "kind", "eval"),
        lambda saved: setattr(_first_tree(saved), "arguments", ["x"]),
        lambda saved: _first_tree(saved).tree.pop(),
        lambda saved: _first_tree(saved).tree.append(2**70),
    ],
)
def test_a_proof_with_a_true_checksum_is_still_checked_as_input(forge, open_proof):
    saved = record.decode(open_proof)
    forge(saved)
    result, _ = stopped(*QUESTIONS["size and cost"], 0, proof=record.encode(saved))
    assert result.warnings == ["The saved proof is damaged, so it was passed over."]


def test_another_version_of_the_search_hands_on_its_cliques_and_bounds_alone(open_proof):
    graph, given = QUESTIONS["size and cost"]
    saved = msgspec.structs.replace(record.decode(open_proof), search_version="0.0")
    _first_tree(saved).tree[:] = [-1]
    result, _ = stopped(graph, given, 0, proof=record.encode(saved))
    assert "Another version" in result.warnings[0]
    assert result.size >= len(saved.steps[0].clique.nodes)
    assert result.bounds.size.upper <= saved.steps[0].bounds["size"]


@pytest.mark.parametrize(
    "change",
    [
        {"budget": 11},
        {"sweep": True},
        {"alternatives": 1},
        {"target_size": 5},
        {"max_labels": 5},
        {"parallel_edges": "all"},
        {"required_nodes": [0]},
        {"excluded_nodes": [0]},
        {"excluded_labels": [0]},
        {"label_costs": {0: 2}},
        {"node_weights": {0: 2}},
        {"quotas": [{"nodes": [0, 1], "max": 1}]},
        {"graph": random_labelled(70, 0.9, 40, 2)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_checkpoint_of_another_question_is_refused_and_left(change, open_proof, tmp_path):
    (path := tmp_path / "proof").write_bytes(open_proof)
    with pytest.raises(InputError, match="another graph or another question"):
        mlclique.solve(**{"graph": RANDOM, "budget": 12, **change}, checkpoint=path)
    assert path.read_bytes() == open_proof


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "no saved proof"), (b"mlclique-proof 1 0\nx", "damaged")]
)
def test_a_file_that_is_no_checkpoint_is_refused_and_left(content, cause, tmp_path):
    (path := tmp_path / "notes").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        mlclique.solve(RANDOM, 12, checkpoint=path)
    assert path.read_bytes() == content


def test_a_checkpoint_that_could_not_be_written_is_refused_before_the_work(tmp_path):
    for path in (tmp_path / "absent" / "proof", tmp_path):
        with pytest.raises(InputError, match="The checkpoint"):
            mlclique.solve(RANDOM, 12, checkpoint=path)


def test_a_finished_checkpoint_gives_the_answer_without_a_search(open_proof, tmp_path):
    (path := tmp_path / "proof").write_bytes(open_proof)
    first = mlclique.solve(RANDOM, 12, threads=2, time_limit=200, checkpoint=path)
    again = mlclique.solve(RANDOM, 12, checkpoint=path)
    assert first.optimal
    assert (again.optimal, again.clique, again.search_nodes) == (
        True,
        first.clique,
        first.search_nodes,
    )
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("how", ["signal", "callback"])
def test_ctrl_c_saves_the_checkpoint_before_it_is_raised(how, tmp_path, monkeypatch):
    def interrupt(result):
        if result.search_nodes and how == "callback":
            raise KeyboardInterrupt
        if result.search_nodes and not pressed.is_set():
            pressed.set()
            signal.raise_signal(signal.SIGINT)

    if threading.current_thread() is not threading.main_thread():
        how = "callback"  # Signals reach the main thread alone.
    monkeypatch.setattr(saving, "FIRST_SAVE", 10**6)
    monkeypatch.setattr(SolveLimits, "seconds_left", lambda _: 60)
    before, pressed = signal.signal(signal.SIGINT, signal.default_int_handler), threading.Event()
    hard = random_labelled(120, 0.9, 60, 1)
    try:
        with pytest.raises(KeyboardInterrupt):
            mlclique.solve(hard, 30, checkpoint=tmp_path / "proof", on_progress=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert record.decode((tmp_path / "proof").read_bytes()).search_nodes > 0


ENDLESS = """
import sys, mlclique
from benchmarks.graphs import random_labelled
hard = random_labelled(120, 0.9, 60, 1)
mlclique.solve(hard, 30, threads=1, time_limit=200, checkpoint=sys.argv[1])
"""


@pytest.mark.slow
def test_a_checkpoint_outlives_a_kill(tmp_path, request):
    path, root = tmp_path / "proof", os.fspath(request.config.rootpath)
    command = [
        sys.executable,
        "-P",
        "-c",
        f"import sys; sys.path.append({root!r})\n{ENDLESS}",
        path,
    ]
    with subprocess.Popen(command) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
        process.kill()
    done = record.decode(path.read_bytes()).search_nodes
    result = mlclique.solve(random_labelled(120, 0.9, 60, 1), 30, time_limit=0.2, checkpoint=path)
    assert result.search_nodes >= done
    assert result.warnings == []
