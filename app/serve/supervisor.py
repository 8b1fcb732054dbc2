"""Starts the processes of the service, keeps them running, and stops them in order."""

import logging
import os
import resource
import secrets
import signal
import socket
import sys
import time
from contextlib import ExitStack, suppress
from http.client import HTTPConnection, HTTPException

from mlclique.errors import SetupError
from mlclique.jobs.fitness import warn_of_unsafe_settings
from mlclique.runtime.container import memory_for_jobs
from mlclique.runtime.logs import log, start_logging
from mlclique.runtime.settings import Settings

from .child import Child, stop_all
from .embedded import EmbeddedStore, embedded_store
from .listener import listen
from .startup import await_store

_TICK_SECONDS = 0.05
_EXAMPLE = (
    '{"budget": 2, "graph": {"edges": [["AMS", "FRA", "north"], ["AMS", "LHR", "north"], '
    '["FRA", "LHR", "south"]]}}'
)


def serve(settings: Settings) -> None:
    """Run until SIGINT, SIGTERM or SIGHUP. Raises `SetupError` if the service can't start."""
    start_logging("serve", settings.log_format)
    _allow_many_connections()
    signals: list[int] = []
    with ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN:
                continue  # Started by nohup, it must outlive its terminal.
            before = signal.signal(number, lambda received, _: signals.append(received))
            stack.callback(signal.signal, number, before)
        # The supervisor owns the socket, so connections wait while the API is being restarted.
        listener = stack.enter_context(listen(settings))
        store = None
        if not settings.redis_url:
            if settings.min_replicas:
                raise SetupError("min_replicas needs redis_url: the embedded store has no replica.")
            store = stack.enter_context(embedded_store(settings.data_dir, settings.max_store_bytes))
            settings = settings.model_copy(update={"redis_url": store.url})
        await_store(str(settings.redis_url), store, lambda: bool(signals))
        if store:
            store.make_portable()
        else:
            warn_of_unsafe_settings(str(settings.redis_url))
            if settings.max_store_bytes:
                instead = f"maxmemory {int(settings.max_store_bytes)}"
                log("max_store_bytes limits only the embedded store", logging.WARNING, set=instead)

        children: list[Child] = []
        stack.callback(stop_all, children, 4)
        _start(_fit_to_container(settings), listener, children)
        ready = False
        while not signals:
            if store and store.child.keep_alive() and (advice := store.advice()):
                raise SetupError(advice)
            for child in children:
                child.keep_alive()
            if not ready and (ready := _is_ready(listener)):
                print(_welcome(settings, listener, store), flush=True)
            time.sleep(_TICK_SECONDS)
        log("stopping")


def _allow_many_connections() -> None:
    """Raise the limit on open files, since each waiting request holds a socket."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 65536)), hard))


def _fit_to_container(settings: Settings) -> Settings:
    """Share a container's memory among the workers' jobs, unless `max_job_memory` is set."""
    others = 2  # The API, and this process with the store.
    share = memory_for_jobs(settings.workers + others, jobs=max(settings.workers, 1))
    if share is None or "max_job_memory" in settings.model_fields_set:
        return settings
    return settings.model_copy(update={"max_job_memory": min(share, settings.max_job_memory)})


def _start(settings: Settings, listener: socket.socket, children: list[Child]) -> None:
    """Start the API and the workers, adding each to `children` so that a failure stops it too."""
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, **settings.environment()}
    # -P: a folder named mlclique in the current one must not stand in for the package.
    python = [sys.executable, "-P", "-m"]
    group = f"{socket.gethostname()}-{secrets.token_hex(3)}"
    names = [f"{group}-{number + 1}" for number in range(settings.workers)]
    command = [*python, "mlclique.app.api", str(listener.fileno()), *names]
    children.append(
        Child("api", command, signal.SIGKILL, env=environment, pass_fds=[listener.fileno()])
    )
    for name in names:
        command = [*python, "mlclique.worker", name]
        children.append(Child("worker", command, signal.SIGTERM, env=environment))


def _address(listener: socket.socket) -> tuple[str, int]:
    """An address at which this machine can reach the listener."""
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def _is_ready(listener: socket.socket) -> bool:
    connection = HTTPConnection(*_address(listener), timeout=0.5)
    try:
        connection.request("GET", "/readyz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


def _welcome(settings: Settings, listener: socket.socket, store: EmbeddedStore | None) -> str:
    """The text that is printed once the service is ready."""
    host, port = _address(listener)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    key = ' -H "Authorization: Bearer $KEY"' if settings.owners_by_key else ""
    lines = [
        f"mlclique is ready at {url}",
        f"  The API browser is at {url}/docs",
        *([f"  The store is at {store.url}"] if store else []),
        f"Try it{', with your API key in KEY' if key else ''}:",
        f"  curl{key} -d '{_EXAMPLE}' '{url}/v1/jobs?wait=10'",
        "Ctrl-C stops the service. Its jobs are there at the next start.",
    ]
    return "\n".join(lines)
