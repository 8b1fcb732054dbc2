"""Names of nodes and labels: when two are equal, and which one an option means.

Two names are equal when their keys are. The readers, the options and the client all compare by
`key_of`, so an option can name a node in any way that the file could.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from .errors import OptionError, quote
from .messages import nearest

if TYPE_CHECKING:  # The command line compares names, and starts faster without NumPy.
    from .graph import Graph

PLAIN_TYPES = frozenset({str, int, float})
"""The types that a file can give a name. Any other is a Python caller's own object."""

# With three zeros, as in 12.000, the point may as well mark thousands.
POINT_ZERO = re.compile(r"(-?(?:0|[1-9][0-9]*))[.,](?!000$)0+")
"""A whole number that a program wrote as a decimal, such as `12.0`. Its group is the integer."""

_MAX_COMPARED = 5000
_SHARED = -1
"""Stands in an index for a key that several nodes have."""


def key_of(name: Hashable) -> str:
    """The text by which a name is compared.

    The numbers `1` and `1.0` and the text `" 1"` have one key. So have composed and decomposed
    accents, and a no-break space and a plain one.
    """
    if isinstance(name, float) and name.is_integer():
        return str(int(name))
    text = str(name).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def keys_of(names: Sequence[Any]) -> list[Hashable]:
    """`key_of` for many names at once. None and a caller's own objects are left as they are."""
    types = set(map(type, names))
    if types == {int}:
        return list(map(str, names))
    if types == {str} and all(map(str.isascii, names)):
        return list(map(str.strip, names))
    return [key_of(name) if type(name) in PLAIN_TYPES else name for name in names]


def without_point_zero(text: str) -> str:
    """`12` for `12.0` or `12,0`, and any other text as it is."""
    whole = POINT_ZERO.fullmatch(text)
    return whole[1] if whole else text


def refusal(cause: str, option: str, *path: Hashable) -> OptionError:
    """The error for an option or an item of one, as a sentence that goes on with `cause`."""
    return OptionError.about((option, *path), cause)


class Names:
    """Finds the index of the node or label that an option names.

    A name means the first of these that exists: the equal object, the id with the same key, the
    id that is the same whole number (`1.0` and `1`), and the node with that display name.
    """

    def __init__(
        self,
        known: Sequence[Hashable],
        noun: str,
        display_names: Sequence[str | None] | None = None,
    ) -> None:
        self._known = known
        self._noun = noun
        self._display_names = display_names or ()

    def number(self, name: Hashable, option: str, *path: Hashable) -> int:
        """The name's index, or an `OptionError` for that item of the option."""
        found = self._find(name)
        if found is None:
            guess = self._nearest(key_of(name))
            advice = "" if guess is None else f" Did you mean {quote(guess)}?"
            if self._is_several(name):
                advice = ' To name several, give a JSON list, such as ["A", "B"].'
            cause = f"names the {self._noun} {quote(name)}, which the graph lacks.{advice}"
            raise OptionError.about((option, *path), cause)
        if found == _SHARED:
            ids = ", ".join(map(quote, islice(self._ids_like(key_of(name)), 5)))
            cause = f"names {quote(name)}, which fits several {self._noun}s. Give one's id: {ids}."
            raise OptionError.about((option, *path), cause)
        return found

    def numbers(self, names: Iterable[Hashable] | None, field: str) -> list[int]:
        """The indices of the names in a list option, without repeats and in the order given."""
        found = (self.number(name, field, index) for index, name in enumerate(names or ()))
        return list(dict.fromkeys(found))

    def _is_several(self, name: Hashable) -> bool:
        """Whether this is a text of known names with commas between them."""
        parts = name.split(",", 20) if isinstance(name, str) else []
        return len(parts) > 1 and all(self._find(part) is not None for part in parts[:20])

    def _find(self, name: Hashable) -> int | None:
        if not isinstance(name, bool) and name in self._by_object:
            return self._by_object[name]
        key = key_of(name)
        if key in self._by_key:
            return self._by_key[key]
        if (whole := without_point_zero(key)) in self._by_whole_number:
            return self._by_whole_number[whole]
        return self._by_display_name.get(key)

    @cached_property
    def _by_object(self) -> dict[Hashable, int]:
        return {name: index for index, name in enumerate(self._known)}

    @cached_property
    def _by_key(self) -> dict[str, int]:
        return _index(map(key_of, self._known))

    @cached_property
    def _by_whole_number(self) -> dict[str, int]:
        return _index(map(without_point_zero, map(key_of, self._known)))

    @cached_property
    def _by_display_name(self) -> dict[str, int]:
        return _index(key_of(name) if name else None for name in self._display_names)

    def _ids_like(self, key: str) -> Iterable[Hashable]:
        for index, id in enumerate(self._known):
            shown = self._display_names[index] if self._display_names else None
            is_same_id = without_point_zero(key_of(id)) == without_point_zero(key)
            if is_same_id or (shown and key_of(shown) == key):
                yield id

    def _nearest(self, key: str) -> str | None:
        """The likeliest name. Comparing is slow: among many, only those that begin alike count."""
        alike = [*self._by_key, *self._by_display_name]
        for length in range(1, len(key[:20]) + 1):
            if len(alike) <= _MAX_COMPARED:
                break
            start = key[:length].casefold()
            alike = [name for name in alike if name[:length].casefold() == start] or alike
        return nearest(key, islice(alike, _MAX_COMPARED))


_names_by_graph: WeakKeyDictionary["Graph", tuple[Names, Names]] = WeakKeyDictionary()


def names_in(graph: "Graph") -> tuple[Names, Names]:
    """A graph's nodes and its labels. Their indexes are built once for all questions on it."""
    if graph not in _names_by_graph:
        nodes = Names(graph.nodes, "node", graph.names)
        _names_by_graph[graph] = nodes, Names(graph.labels, "label")
    return _names_by_graph[graph]


def _index(keys: Iterable[str | None]) -> dict[str, int]:
    """Each key's position, or `_SHARED` if it has several."""
    positions: dict[str, int] = {}
    for position, key in enumerate(keys):
        if key is not None and positions.setdefault(key, position) != position:
            positions[key] = _SHARED
    return positions
