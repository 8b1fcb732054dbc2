"""A container's limits are read from both versions of control groups, and are followed."""

import pytest

from mlclique.runtime.container import cpu_limit, memory_for_jobs, memory_limit
from mlclique.runtime.settings import Settings
from tests.support.jobs import EASY, hard
from tests.support.processes import lone_worker
from tests.support.service import Service, environment

GIB = 2**30
TREES = {
    "version 2, inside a container": (
        "0::/",
        {"cpu.max": "150000 100000", "memory.max": GIB},
        (2, GIB),
    ),
    "version 2, with the limits on a parent": (
        "0::/pods/pod/box",
        {
            "pods/pod/box/cpu.max": "max 100000",
            "pods/pod/cpu.max": "20000 100000",
            "pods/pod/box/memory.max": 2 * GIB,
            "pods/memory.max": GIB,
        },
        (1, GIB),
    ),
    "version 2, with none": ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, (None, None)),
    "version 1, where only the container's own group is mounted": (
        "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n0::/",
        {
            "cpu/cpu.cfs_quota_us": 300000,
            "cpu/cpu.cfs_period_us": 100000,
            "memory/memory.limit_in_bytes": GIB,
        },
        (3, GIB),
    ),
    "version 1, with none": (
        "4:memory:/\n3:cpu:/",
        {
            "cpu/cpu.cfs_quota_us": -1,
            "cpu/cpu.cfs_period_us": 100000,
            "memory/memory.limit_in_bytes": 9223372036854771712,
        },
        (None, None),
    ),
}

IN_A_CONTAINER = """
import sys
from pathlib import Path
from mlclique.runtime import container

container._ROOT = Path(sys.argv.pop())
from mlclique.solver.state.limits import core_count
from mlclique.worker.__main__ import main

print(core_count(), flush=True)
main()
"""


def write_tree(root, groups, files):
    paths = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (paths | {"proc/self/cgroup": groups}).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")


def forget_limits():
    cpu_limit.cache_clear()
    memory_limit.cache_clear()


@pytest.fixture
def root(tmp_path, monkeypatch):
    """A folder that stands for the root of the file system."""
    monkeypatch.setattr("mlclique.runtime.container._ROOT", tmp_path)
    forget_limits()
    yield tmp_path
    forget_limits()


@pytest.mark.parametrize("name", TREES)
def test_the_tightest_limits_are_found(name, root):
    groups, files, expected = TREES[name]
    write_tree(root, groups, files)
    assert (cpu_limit(), memory_limit()) == expected


def test_the_limit_of_a_parent_that_version_1_hides_is_found(root):
    files = {
        "memory/memory.limit_in_bytes": 2**63 - 4096,
        "memory/memory.stat": f"cache 0\nhierarchical_memory_limit {GIB}\ntotal_cache 7",
    }
    write_tree(root, "4:memory:/ecs/task/container", files)
    assert memory_limit() == GIB


def test_a_system_without_control_groups_has_no_limits(root):
    assert (cpu_limit(), memory_for_jobs(1)) == (None, None)


def test_all_jobs_fit_in_the_container_even_a_quarter_over_their_share(root):
    write_tree(root, "0::/", {"memory.max": 4 * GIB})
    assert 2 * GIB < 3 * memory_for_jobs(processes=5, jobs=3) * 1.25 < 3.5 * GIB


@pytest.mark.slow
def test_a_worker_holds_its_jobs_to_the_containers_limits(tmp_path, capfd):
    write_tree(tmp_path, "0::/", {"cpu.max": "50000 100000", "memory.max": 230 * 2**20})
    with (
        Service(tmp_path, workers=0) as service,
        lone_worker(service.redis_url, ["-c", IN_A_CONTAINER, tmp_path]),
    ):
        job = service.submit(60, **hard() | {"engine": "cp-sat"})
        assert service.submit(60, **EASY)["stop_reason"] == "optimal"
    assert (job["stop_reason"], job["attempts"]) == ("memory_limit", 1)
    assert "60 MiB" in job["detail"]
    assert capfd.readouterr().out == "1\n"


def test_the_port_that_kubernetes_sets_for_a_service_of_our_name_is_ignored(monkeypatch):
    for name, value in environment(port="tcp://10.0.0.11:80", service_port=80).items():
        monkeypatch.setenv(name, value)
    assert (Settings.load().port, Settings.load(port="81").port) == (8000, 81)


@pytest.mark.slow
def test_a_worker_starts_beside_such_a_service(tmp_path):
    with (
        Service(tmp_path, workers=0) as service,
        lone_worker(service.redis_url, port="tcp://127.0.0.1:80"),
    ):
        assert service.submit(60, **EASY)["status"] == "done"
