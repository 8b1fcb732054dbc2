"""Four owners' jobs under random kills and failovers: `python -m benchmarks.chaos`.

Fails if an accepted job is lost, doubled, stuck or wrong, or if a long proof redoes its work.
"""

import argparse
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from itertools import combinations, cycle, islice
from math import inf
from pathlib import Path
from typing import Any

import httpx

from tests.support.service import Service, key_of, keys_for, scratch_service, until
from tests.support.stores import ReplicatedStore

from .faults import OF_REPLICAS, QUICK, SLOW, Faults
from .jobs import OWNERS, PROVER, Case, long_proof, short_cases, verdict

_DRAIN_SECONDS = 900
_QUICK_FOR_EACH_SLOW = 6
"""A failover or a restart takes many seconds, so each of those is that much rarer."""


def _post(service: Service, owner: str, key: str, path: str, fields: dict[str, Any]) -> str:
    """Ask for a job as a careful client does, repeating with the same key until it is accepted."""

    def attempt() -> str | None:
        with suppress(httpx.TransportError):
            answer = service.http.post(
                path, json=fields, headers={"Idempotency-Key": key} | key_of(owner)
            )
            if answer.status_code != httpx.codes.SERVICE_UNAVAILABLE:
                return str(answer.raise_for_status().json()["id"])
        time.sleep(0.2)
        return None

    return until(attempt, 300)


def _keep_proving(service: Service, case: Case, is_over: threading.Event) -> Counter[str]:
    """Run one long proof after another. One that fails by its kills is resumed."""
    told, path, fields = Counter[str](), "/v1/jobs", case.fields
    while fields is not case.fields or not is_over.is_set():
        job_id = _post(service, PROVER, str(told["long jobs"]), path, fields)
        outcome = verdict(service, job_id, case, time.monotonic() + 4 * _DRAIN_SECONDS)
        job = until(partial(service.job, job_id, owner=PROVER), 300)
        told += {"long jobs": 1, "their attempts": job["attempts"]}
        if outcome == "failed by its kills":
            path, fields = f"/v1/jobs/{job_id}/resume", {}
        else:
            told[outcome] += 1
            path, fields = "/v1/jobs", case.fields
    return told


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=10_000)
    parser.add_argument("--faults", type=int, default=500)
    parser.add_argument("--proof-nodes", type=int, default=230, help="The long proofs' graph.")
    parser.add_argument(
        "--embedded", action="store_true", help="Kill the embedded store, with no failovers."
    )
    parser.add_argument("--minutes", type=float, default=inf, help="Then judge what has been run.")
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args()


def main() -> None:
    arguments = _arguments()
    chance, start = random.Random(arguments.seed), time.monotonic()
    cases, proof = short_cases(arguments.jobs, chance), long_proof(arguments.proof_nodes)
    kinds = [*SLOW, *QUICK * _QUICK_FOR_EACH_SLOW]
    kinds = [kind for kind in kinds if not (arguments.embedded and kind in OF_REPLICAS)]
    plan = list(islice(cycle(kinds), arguments.faults))
    chance.shuffle(plan)

    with ExitStack() as stack:
        settings: dict[str, Any] = {"api_keys": keys_for(*OWNERS, PROVER)}
        store = None
        if not arguments.embedded:
            store = ReplicatedStore(Path(stack.enter_context(tempfile.TemporaryDirectory())), stack)
            settings |= {"redis_url": store.url, "min_replicas": 2}
        service = stack.enter_context(scratch_service(2, **settings))
        pairs = combinations([f"{node:01000}" for node in range(150)], 2)
        large = {"graph": {"edges": [[*pair, "x"] for pair in pairs]}, "budget": 1}
        large_id = _post(service, OWNERS[0], "large", "/v1/jobs", large)
        faults = Faults(service, store, chance, (OWNERS[0], large_id))
        stack.callback(faults.readers.close)
        clients, is_over = stack.enter_context(ThreadPoolExecutor(5)), threading.Event()
        stack.callback(is_over.set)
        proofs = clients.submit(_keep_proving, service, proof, is_over)

        # Each fault comes with its share of the jobs, at a random moment as they are submitted.
        accepted, struck = [], Counter[str]()
        for turn, fault in enumerate(plan):
            if time.monotonic() - start > arguments.minutes * 60:
                break
            if store and fault in ("store", "planned failover"):
                store.await_calm()
            for number in range(turn, len(cases), len(plan)):
                case = cases[number]
                post = partial(_post, service, case.owner, str(number), "/v1/jobs", case.fields)
                accepted.append((clients.submit(post), case))
            time.sleep(chance.uniform(0, 1.2))
            until(partial(faults.strike, fault), 120)
            struck[fault] += 1
            accepted[-1][0].result()  # So that the jobs keep pace with the faults.
            print(f"{turn + 1} faults in {time.monotonic() - start:.0f} s", file=sys.stderr)
        is_over.set()
        deadline = time.monotonic() + _DRAIN_SECONDS
        verdicts = Counter(verdict(service, job.result(), case, deadline) for job, case in accepted)
        verdicts += proofs.result()
        submitted = float(1 + len(accepted) + verdicts["long jobs"])
        metrics = service.http.get("/metrics", headers=key_of(PROVER)).text
        verdicts["doubled"] = int(f"mlclique_jobs_submitted_total {submitted}\n" not in metrics)

    bad = {name: verdicts.pop(name, 0) for name in ("lost", "doubled", "stuck", "wrong", "redone")}
    print(f"{len(accepted):,} short jobs, {struck.total()} faults")
    print(f"struck: {dict(struck)}\njobs: {dict(verdicts)}\nfaults: {bad}")
    print(f"{time.monotonic() - start:.0f} s")
    sys.exit(any(bad.values()))


if __name__ == "__main__":
    main()
