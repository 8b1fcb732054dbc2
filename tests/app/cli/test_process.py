"""What takes a process of its own: a terminal, Ctrl-C, a closed pipe, and what is imported."""

import json
import os
import pty
import re
import signal
import subprocess
import sys

import pytest

from tests.support.data import EXAMPLE
from tests.support.jobs import HARD_BUDGET
from tests.support.service import environment

pytestmark = pytest.mark.slow

COMMAND = [sys.executable, "-m", "mlclique.app.cli"]


@pytest.mark.parametrize("where", ["search", "mip", "server"])
def test_live_progress_and_ctrl_c_prints_the_best_so_far(where, hard_file, service):
    flags = ["--server", service.url] if where == "server" else ["--engine", where]
    command = [*COMMAND, "solve", hard_file, f"--budget={HARD_BUDGET}", "--json", *flags]
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=environment(),
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while not (live := re.search(rb"[\d.]+ s \| size (\d+), at most \d+", shown)):
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate(timeout=30)[0])
        finally:
            process.kill()
            os.close(screen)
    assert (process.returncode, result["stop_reason"]) == (130, "cancelled")
    assert len(result["clique"]) >= int(live[1])
    assert not service.http.get("/v1/jobs?status=running").json()["jobs"]


def test_ctrl_c_saves_the_checkpoint_and_the_same_command_goes_on_from_it(hard_file, tmp_path):
    flags = [f"--budget={HARD_BUDGET}", "--json", "--checkpoint", tmp_path / "proof"]
    command = [*COMMAND, "solve", hard_file, "--threads=1", *flags]
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=environment()
    ) as run:
        os.close(terminal)
        try:
            while b"at most" not in os.read(screen, 1000):
                pass
            run.send_signal(signal.SIGINT)
            stopped = json.loads(run.communicate(timeout=60)[0])
        finally:
            run.kill()
            os.close(screen)
    again = json.loads(subprocess.check_output([*command, "--time-limit=0.001"], env=environment()))
    assert (run.returncode, again["clique"]) == (130, stopped["clique"])
    assert again["search_nodes"] >= stopped["search_nodes"] > 0


@pytest.mark.parametrize("command", ["", "solve", "model", "inspect", "list", "serve"])
def test_help_loads_nothing_heavy(command):
    words = [sys.executable, "-X", "importtime", *COMMAND[1:], *command.split(), "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("usage: mlclique")
    heavy = ["numpy", "ortools", "fastapi", "httpx", "redis", "rich"]
    assert not re.findall(
        rf"\| +({'|'.join(heavy + ['pydantic'] * (not command))})$", done.stderr, re.M
    )


def test_a_closed_pipe_gives_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        words = [*COMMAND, "solve", EXAMPLE, "--budget=2"]
        done = subprocess.run(words, stdout=pipe, stderr=subprocess.PIPE, env=environment())
    assert done.stderr == b""


def test_an_ascii_terminal_gives_no_traceback():
    done = subprocess.run(
        [*COMMAND, "solve", "-", "--budget=1"],
        input="from,to,label\nKöln,東京,x\n".encode(),
        capture_output=True,
        env=environment() | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"K\xf6ln" in done.stdout
