"""The package as users get it: installed in a new environment, and run outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import venv
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.support.data import EXAMPLE, ROOT
from tests.support.service import environment, until

pytestmark = [pytest.mark.packaging, pytest.mark.timeout(1200)]
BEST = ["AMS", "FRA", "LHR", "CDG"]
ENVIRONMENT = {name: value for name, value in environment().items() if name != "PYTHONPATH"}
# Optimising takes most of a build's time, and changes nothing about what is packaged.
ENVIRONMENT["SKBUILD_CMAKE_BUILD_TYPE"] = "None"
BUILD_TOOL = re.compile(
    r"(.*-)?(cc|c\+\+|gcc|g\+\+|clang|clang\+\+|cpp|as|ld|ar|ranlib|strip|cmake|ninja)([-.].*)?"
)


def run(*command, cwd, env=ENVIRONMENT):
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def no_compiler(tmp_path_factory):
    """Environment variables under which the system's programs are found, but for build tools."""
    folder = tmp_path_factory.mktemp("programs")
    for path in Path("/usr/bin").iterdir():
        if not BUILD_TOOL.fullmatch(path.name):
            (folder / path.name).symlink_to(path)
    others = {name: value for name, value in ENVIRONMENT.items() if name not in ("CXX", "CC")}
    return others | {"PATH": str(folder), "PYTHON": os.path.realpath(sys.executable)}


def repository(folder):
    """A copy of the working tree as a fresh clone would have it."""
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", ".venv", "build"))
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    run("git", "clean", "--force", "-dx", cwd=folder)
    run("git", *author, "commit", "--no-gpg-sign", "--message", "Copy", cwd=folder)
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def home(request, tmp_path_factory, no_compiler):
    """A folder with the installed package in `env`, the example, and a user's own `app`."""
    home = tmp_path_factory.mktemp("installed here")
    source = repository(tmp_path_factory.mktemp("source") / "mlclique")
    package, variables = f"git+{source.as_uri()}", ENVIRONMENT
    if request.param == "wheel":
        variables = no_compiler
        run("make", "wheel", cwd=source, env=variables)
        (package,) = source.glob("dist/*manylinux_2_28*.whl")
    venv.create(home / "env", symlinks=True)
    pip = (sys.executable, "-m", "pip", "--python", home / "env/bin/python")
    flags = ("--no-compile", "--constraint", ROOT / "constraints.txt")
    run(*pip, "install", *flags, package, cwd=home, env=variables)
    shutil.rmtree(source)
    shutil.copy(EXAMPLE, home)
    for name in ("app.py", "worker.py"):
        (home / name).write_text("raise SystemExit('This is not ours.')")
    return home


@contextmanager
def serving(home):
    output = home / "serve.log"
    command = [home / "env/bin/mlclique", "serve", "--port", "0", "--workers", "1"]
    with output.open("w") as log:
        process = subprocess.Popen(command, cwd=home, env=ENVIRONMENT, stdout=log, stderr=log)
    try:
        until(lambda: "Ctrl-C" in output.read_text() or process.poll() is not None, 180)
        assert process.poll() is None, output.read_text()
        yield re.search(r"http://127\.0\.0\.1:\d+", output.read_text())[0]
    finally:
        process.terminate()
        process.wait(60)


@pytest.mark.parametrize("engine", ["search", "cp-sat", "mip"])
def test_the_command_solves_by_itself(home, engine):
    flags = ("--budget", "2", "--engine", engine, "--json", "--svg", os.devnull)
    result = json.loads(run("env/bin/mlclique", "solve", "sites.csv", *flags, cwd=home))
    assert (result["clique"], result["optimal"]) == (BEST, True)


def test_the_service_answers_http_the_command_and_the_client(home):
    with serving(home) as url, httpx.Client(base_url=url, trust_env=False, timeout=90) as http:
        form = {"files": {"graph": EXAMPLE.read_bytes()}, "data": {"budget": 2}}
        assert http.post("/v1/jobs?wait=60", **form).json()["result"]["clique"] == BEST
        for path in ("/", "/web/main.js", "/web/sites.csv", "/docs", "/openapi.json"):
            assert http.get(path).status_code == 200, path

        flags = ("--budget", "2", "--server", url)
        assert ", ".join(BEST) in run("env/bin/mlclique", "solve", "sites.csv", *flags, cwd=home)

        code = f"import mlclique; print(*mlclique.Client('{url}').solve('sites.csv', 2).clique)"
        assert run("env/bin/python", "-c", code, cwd=home).split() == BEST


def test_one_typed_package_is_installed_without_networkx(home):
    (site,) = home.glob("env/lib/*/site-packages")
    assert (site / "mlclique/py.typed").exists()
    assert not {"app", "worker", "tests", "benchmarks", "networkx"} & set(os.listdir(site))


def test_the_description_has_no_link_into_the_repository(home):
    (metadata,) = home.glob("env/lib/*/site-packages/mlclique-*.dist-info/METADATA")
    assert "`docs/guide.md`" in metadata.read_text()
    assert not re.findall(r"\]\((?!https?:|#)", metadata.read_text())


def test_pip_says_in_a_sentence_that_a_compiler_is_missing(tmp_path, no_compiler):
    command = [sys.executable, "-m", "pip", "wheel", "--no-deps", repository(tmp_path / "source")]
    done = subprocess.run(command, cwd=tmp_path, env=no_compiler, capture_output=True, text=True)
    assert done.returncode != 0
    assert "mlclique needs a C++20 compiler to build from source" in done.stdout + done.stderr


def test_the_avx2_build_is_used_where_the_processor_has_it(home):
    code = "from mlclique.solver import native; print(native.code.__name__)"
    has_avx2 = {"avx2", "bmi2"} <= set(Path("/proc/cpuinfo").read_text().split())
    assert ("avx2" in run("env/bin/python", "-c", code, cwd=home)) == has_avx2
