"""Finds the nodes and labels that options name."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import islice

from ..errors import OptionError, quote
from ..graph import text_of
from ..options import nearest, pointer_to

_MAX_COMPARED = 5000


def refusal(cause: str, *path: Hashable) -> OptionError:
    pointer = pointer_to(*path)
    return OptionError.at(pointer, f"{quote(pointer)[1:-1]} {cause}")


class Names:
    """A name means the object that equals it, or else the one with the same text."""

    def __init__(self, known: Sequence[Hashable], noun: str) -> None:
        self._known = known
        self._noun = noun

    def number(self, name: Hashable, *path: Hashable) -> int:
        found = None if isinstance(name, bool) else self._by_object.get(name)
        if found is None:
            found = self._by_text.get(text_of(name))
        if found is None:
            guess = self._nearest(text_of(name))
            advice = "" if guess is None else f" Did you mean {quote(guess)}?"
            raise refusal(
                f"names the {self._noun} {quote(name)}, which the graph lacks.{advice}", *path
            )
        return found

    def numbers(self, names: Iterable[Hashable] | None, field: str) -> list[int]:
        """Without repeats, in the order given."""
        found = (self.number(name, field, index) for index, name in enumerate(names or ()))
        return list(dict.fromkeys(found))

    @cached_property
    def _by_object(self) -> dict[Hashable, int]:
        return {name: index for index, name in enumerate(self._known)}

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {text_of(name): index for index, name in enumerate(self._known)}

    def _nearest(self, text: str) -> str | None:
        """Comparing names is slow, so among very many only those that begin alike are tried."""
        alike = list(self._by_text)
        for length in range(1, len(text[:20]) + 1):
            if len(alike) <= _MAX_COMPARED:
                break
            start = text[:length].casefold()
            alike = [name for name in alike if name[:length].casefold() == start] or alike
        return nearest(text, islice(alike, _MAX_COMPARED))
