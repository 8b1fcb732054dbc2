"""Runs `solve_max_labelled_clique` of parasols on an instance."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .instances import Answer, Instance


@dataclass(frozen=True)
class PeerRun:
    answer: Answer
    seconds: float
    """By its own clock, which leaves out reading the file."""


def run_peer(binary: Path, instance: Instance, time_limit: int = 600) -> PeerRun:
    edges = [f"e {one + 1} {other + 1}\n" for one, other in zip(*instance.ends, strict=True)]
    with tempfile.NamedTemporaryFile("w", suffix=".clq") as file:
        file.writelines([f"p edge {instance.nodes} {len(edges)}\n", *edges])
        file.flush()
        arguments = instance.labels, instance.budget, instance.seed, file.name
        command = [binary, "--timeout", time_limit, "lccon", "deg", *arguments]
        output = subprocess.check_output(list(map(str, command)), text=True).splitlines()
    size, cost = map(int, output[0].split()[:2])
    return PeerRun((size, cost), int(output[2].split()[0]) / 1000)
