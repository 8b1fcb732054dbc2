"""A progress line on the terminal, with the best clique's figures, their bounds and the time."""

import shutil
import sys
import threading
import time
from itertools import cycle
from typing import Self

from mlclique.result import Result

_CLEAR = "\r\x1b[K"


class Progress:
    """Shows the line during a long `with` block, if standard error is a terminal."""

    def __init__(self, status: str) -> None:
        self.status = status
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def show(self, result: Result) -> None:
        """Show the first goal, and the first of the others that is still open."""
        name = "size" if result.bounds.weight is None else "weight"
        first = getattr(result.bounds, name)
        if first.lower < first.upper:
            self.status = f"{name} {first.lower:,}, at most {first.upper:,} | cost {result.cost:,}"
            return
        rest = f"cost {result.cost:,}"
        for goal in ("cost", "link_total", "bill"):
            if (ends := getattr(result.bounds, goal)) and ends.lower < ends.upper:
                rest = f"{goal.replace('_', ' ')} {ends.upper:,}, at least {ends.lower:,}"
                break
        self.status = f"{name} {first.lower:,}, proven | {rest}"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _draw(self) -> None:
        started, frames = time.monotonic(), cycle("-\\|/")
        if not sys.stderr.isatty() or self._done.wait(0.25):
            return
        while True:
            line = (
                f"{next(frames)} {time.monotonic() - started:.1f} s | {self.status} | Ctrl-C stops"
            )
            width = shutil.get_terminal_size().columns - 1
            print(_CLEAR + line[:width], end="", file=sys.stderr, flush=True)
            if self._done.wait(0.1):
                break
        print(_CLEAR, end="", file=sys.stderr, flush=True)
