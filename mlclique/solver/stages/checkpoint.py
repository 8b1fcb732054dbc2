"""A checkpoint: the file in which a solve without a service keeps its proof."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...errors import InputError, MlcliqueError, quote


class Checkpoint:
    """Reads the file, and replaces it in one step, so that a kill leaves the old or the new."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._name = quote(os.fspath(path))
        self._path = Path(os.path.realpath(Path(path).expanduser()))
        self._draft = self._path.with_name(f".{self._path.name}.{os.getpid()}.tmp")

    def exists(self) -> bool:
        return self._path.exists()

    def read(self) -> bytes | None:
        """The saved proof, if there is one. Raises `InputError` if none could be saved here."""
        try:
            if self.exists() and not self._path.is_file():
                raise self.refusal("is no file")
            self._draft.touch()
            self._draft.unlink()
            return self._path.read_bytes() if self.exists() else None
        except OSError as error:
            cause = f"The checkpoint {self._name} can't be used: {error.strerror}."
            raise InputError(cause + " Name a file in a folder that you can write to.") from None

    def write(self, proof: bytes) -> None:
        """Raises `OSError` with the earlier file left whole."""
        try:
            with self._draft.open("wb") as draft:
                draft.write(proof)
                draft.flush()
                os.fsync(draft.fileno())
            self._draft.replace(self._path)
        finally:
            with suppress(OSError):
                self._draft.unlink()

    def refusal(self, cause: str) -> MlcliqueError:
        return InputError(
            f"The checkpoint {self._name} {cause}, and is left as it is. "
            "Name another file, or delete this one to start again."
        )

    def failure(self, error: OSError) -> str:
        """The warning for a write that failed."""
        return f"The checkpoint {self._name} could not be saved: {error.strerror}."


@contextmanager
def ctrl_c_deferred(stop: Callable[[], None]) -> Iterator[None]:
    """Lets Ctrl-C call `stop`, and raises it after the block. A second one is raised at once.

    Python would raise it anywhere, also where a proof is half updated and can't be saved.
    """
    is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_default or threading.current_thread() is not threading.main_thread():
        yield
        return

    def on_ctrl_c(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop()

    signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        yield
    finally:
        was_pressed = signal.signal(signal.SIGINT, signal.default_int_handler) is not on_ctrl_c
    if was_pressed:
        raise KeyboardInterrupt
