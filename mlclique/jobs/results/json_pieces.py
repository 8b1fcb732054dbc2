"""Writes a large JSON text a piece at a time."""

from collections.abc import Iterable, Iterator, Mapping

from msgspec import Raw

Piece = bytes | Raw
"""A part of a JSON text. The parts of a large text are made one by one, as they are sent."""


def object_pieces(members: Mapping[str, Iterable[Piece]]) -> Iterator[Piece]:
    """A JSON object, given the pieces of each of its values."""
    yield b"{"
    for index, (name, pieces) in enumerate(members.items()):
        yield b'%s"%s":' % (b"," if index else b"", name.encode())
        yield from pieces
    yield b"}"


def array_pieces(items: Iterable[Iterable[Piece]]) -> Iterator[Piece]:
    """A JSON array, given the pieces of each of its items."""
    yield b"["
    for index, pieces in enumerate(items):
        if index:
            yield b","
        yield from pieces
    yield b"]"
