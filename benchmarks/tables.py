"""What the parts of the solver's benchmark share: their settings, progress and tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from rich.console import Console
from rich.progress import track

Item = TypeVar("Item")


@dataclass(frozen=True)
class Setup:
    data: Path | None
    dimacs: Path | None
    peer: Path | None
    baseline: Path | None
    earlier: Path | None
    plot: Path
    model_limit: float


def progress(items: Sequence[Item], title: str) -> Iterable[Item]:
    """It redraws between items alone, so that it takes no time from them."""
    console = Console(stderr=True)
    return track(items, title, auto_refresh=False, console=console, transient=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    first, *rest = (f"| {' | '.join(map(str, line))} |\n" for line in [header, *rows])
    return "".join([first, "|---" * len(header), "|\n", *rest])


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.0f} ms"


def times(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio >= 3 else f"{ratio:.2f}×"
