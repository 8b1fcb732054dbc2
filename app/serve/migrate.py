"""`mlclique migrate`: opens two stores, each a data folder or a Redis, and has one copied."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mlclique.errors import SetupError
from mlclique.jobs.fitness import ping_store
from mlclique.jobs.migration import copy_store
from mlclique.runtime.settings import STORE_URL

from .embedded import embedded_store
from .startup import await_store


def migrate(source: str, target: str) -> tuple[int, int]:
    """Copy all jobs and graphs, and return their numbers. Raises `SetupError` if it can't."""
    if not STORE_URL.match(source):
        folder = Path(source).expanduser()
        if "://" not in source and not (folder / "store" / "appendonlydir").is_dir():
            raise SetupError(f"--from: {folder} is no data folder: it has no store/appendonlydir.")
        if folder.resolve() == Path(target).expanduser().resolve():
            raise SetupError("--from and --to are the same folder.")
    with _opened(source, "--from") as source_url, _opened(target, "--to") as target_url:
        return copy_store(source_url, target_url)


@contextmanager
def _opened(store: str, flag: str) -> Iterator[str]:
    """The address of a store that answers. For a folder, an embedded store runs meanwhile."""
    if STORE_URL.match(store):
        with _naming(flag):
            await_store(store, None, probe=ping_store)
        yield store
    elif "://" in store:
        raise SetupError(
            f"{flag}: an address starts with redis://, rediss:// or redis+sentinel://."
        )
    else:
        with embedded_store(Path(store)) as embedded:
            await_store(embedded.url, embedded, probe=ping_store)
            yield embedded.url


@contextmanager
def _naming(flag: str) -> Iterator[None]:
    """Say which of the two stores an error is about."""
    try:
        yield
    except SetupError as error:
        raise SetupError(f"{flag}: {error}") from None
