"""`mlclique serve` and `mlclique worker`: starting, stopping, and refusing to start."""

import resource
import shlex
import shutil
import signal
import stat
import subprocess
import sys

import psutil
import pytest
from mlclique.app.serve.embedded import embedded_store
from mlclique.app.serve.startup import await_store

from tests.support import processes
from tests.support.jobs import EASY, keeps_a_clique, problem, running_again, running_with_clique
from tests.support.service import Service, environment, is_running, until
from tests.support.stores import RedisServer

pytestmark = pytest.mark.slow

COMMAND = [sys.executable, "-m", "mlclique.app.cli"]


def refusal(*flags):
    """What `mlclique serve` says when it must not start."""
    return processes.refusal("serve", "--port", "0", "--workers", "0", *flags)


def log_file(service):
    (path,) = service.folder.rglob("*.incr.aof")
    return path


def test_ctrl_c_stops_everything_and_the_jobs_go_on_at_the_next_start(tmp_path):
    with Service(tmp_path / ("a long path with spaces " * 5)) as service:
        done, first = service.submit(30, **EASY), running_with_clique(service)
        family = service.family()
        assert service.stop(signal.SIGINT) == 0
        assert not any(map(is_running, family))
        assert "job requeued" in service.log()
        service.start()
        assert service.job(done["id"]) == done
        assert keeps_a_clique(running_again(service, first), first)

        family = service.family()
        service.stop(signal.SIGKILL)
        until(lambda: not any(map(is_running, family)))


def test_the_embedded_store_is_this_users_alone(service):
    (store,) = service.processes("store")
    assert store.net_connections("inet") == []
    assert stat.S_IMODE((service.folder / "data" / "store").stat().st_mode) == 0o700


def test_a_copy_of_the_log_restores_the_jobs(service, tmp_path):
    job, log = service.submit(30, **EASY), "data/store/appendonlydir"
    shutil.copytree(service.folder / log, tmp_path / log)
    with Service(tmp_path, workers=0) as restored:
        assert restored.job(job["id"]) == job


def test_a_data_folder_in_use_is_refused(service):
    assert "in use by another mlclique" in refusal("--data-dir", service.folder / "data")
    assert service.submit(30, **EASY)["status"] == "done"


def test_a_busy_port_is_explained(service, tmp_path):
    port = service.settings["port"]
    assert f"Port {port} is in use" in refusal("--port", port, "--data-dir", tmp_path)


def test_a_wrong_setting_is_named():
    assert "MLCLIQUE_MAX_JOB_MEMORY" in refusal("--max-job-memory", "plenty")


def test_a_damaged_log_is_explained_and_the_advice_works(tmp_path):
    with Service(tmp_path, workers=0) as service:
        job = service.submit(**EASY)
        service.stop()
        with log_file(service).open("ab") as log:
            log.write(bytes(4096))
        message = refusal("--data-dir", tmp_path / "data")
        assert "damaged" in message
        subprocess.run(shlex.split(message.rpartition("with: ")[2]), input=b"y\n", check=True)
        service.start()
        assert service.job(job["id"]) == job


def test_a_cut_off_log_and_a_failed_write_are_not_taken_for_damage(tmp_path):
    with Service(tmp_path, workers=0) as service:
        job = service.submit(**EASY)
        service.stop()
        with log_file(service).open("ab") as log:
            log.write(b"*3\r\n$3\r\nSET\r\n")
        service.start()
        (store,) = service.processes("store")
        size = log_file(service).stat().st_size
        store.rlimit(resource.RLIMIT_FSIZE, (size, size))  # As if the disk were full.
        until(lambda: not is_running(store))
        assert until(lambda: service.job(job["id"])) == job
        assert service.process.poll() is None


NO_ROOM = """
import shutil
shutil.disk_usage = lambda path, real=shutil.disk_usage: real(path)._replace(free=0)
"""


def test_readiness_blames_a_full_disk_and_not_the_workers(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(NO_ROOM)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with Service(tmp_path, workers=0) as service:
        service.process.send_signal(signal.SIGSTOP)  # Its next store would have room again.
        try:
            size = log_file(service).stat().st_size
            service.processes("store")[0].rlimit(resource.RLIMIT_FSIZE, (size, size))
            answer = service.http.get("/readyz")
        finally:
            service.process.send_signal(signal.SIGCONT)
    assert "disk that holds the store is full" in problem(answer, 503)["detail"]


def test_a_store_that_dies_on_a_full_disk_says_so(tmp_path, monkeypatch, caplog):
    with embedded_store(tmp_path) as store:
        await_store(store.url, store)
        full = shutil.disk_usage(tmp_path)._replace(free=0)
        monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
        store.child.ask_to_stop()
        until(store.child.keep_alive)
    assert caplog.records[-1].fields["detail"] == f"The disk that holds {tmp_path}/store is full."


def test_the_worker_command_adds_a_worker_to_a_real_redis(tmp_path):
    with (
        RedisServer(tmp_path / "redis") as server,
        Service(tmp_path, workers=0, redis_url=server.url) as service,
    ):
        job = service.submit(**EASY)
        assert service.http.get("/readyz").json()["workers"] == 0
        worker = psutil.Popen([*COMMAND, "worker", "--redis-url", server.url], env=environment())
        try:
            assert service.job(job["id"], wait=60)["result"]["size"] == 4
            assert service.http.get("/readyz").json()["workers"] == 1
            worker.terminate()
            assert worker.wait(10) == 0
        finally:
            if worker.poll() is None:
                worker.kill()
        assert service.http.get("/readyz").json()["workers"] == 0
        assert not (tmp_path / "data").exists()
