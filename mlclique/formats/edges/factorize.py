"""Factorizes a column: gives equal values one code.

It is done in NumPy, because among millions of values a dict would wait for memory at each one.
"""

import numpy as np
from numpy.typing import NDArray

from ...graph import Ids

Packed = NDArray[np.uint64]
"""A matrix with a column for each value: its bytes as 64-bit words, padded with zeros."""

_MAX_WORDS = 8
_PADDING = bytes(8 * _MAX_WORDS + 8)
"""Lets the last piece of some bytes be read as whole words."""
_MAX_TABLE_BITS = 21  # A larger hash table would fall out of the cache.
_NEVER_IN_UTF8 = 0xFF
_END_AS_ZERO = bytes.maketrans(bytes([_NEVER_IN_UTF8]), b"\0")
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)


def pack_texts(joined: bytes, count: int) -> Packed | None:
    """Pack `count` texts, each ended by a zero byte. None if one is long, or holds a zero."""
    ends = np.flatnonzero(np.frombuffer(joined, np.uint8) == 0)
    if len(ends) != count:
        return None
    sizes = np.diff(ends, prepend=-1) - 1
    padded, starts = joined + _PADDING, ends - sizes
    height = max(1, -(-int(sizes.max(initial=0)) // 8))
    # One long text among short ones would make the matrix many times larger than the texts.
    if height > _MAX_WORDS or height * len(sizes) > sizes.sum() + len(sizes) + 2**16:
        return None
    at_each_byte = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    words = np.empty((height, len(sizes)), np.uint64)
    for index, row in enumerate(words):
        masks = _MASKS.take(sizes - 8 * index if index else sizes, mode="clip")
        np.bitwise_and(at_each_byte[8 * index :][starts], masks, out=row)
    return words


def side_by_side(pieces: list[Packed]) -> Packed | None:
    """The values of all pieces in one matrix. None if a few long ones would make it too large."""
    height, count = max(map(len, pieces)), sum(piece.shape[1] for piece in pieces)
    if height * count > 3 * sum(piece.size for piece in pieces) + 2**16:
        return None
    words, start = np.zeros((height, count), np.uint64), 0
    for piece in pieces:
        words[: len(piece), start : start + piece.shape[1]] = piece
        start += piece.shape[1]
    return words


def unpack_texts(words: Packed) -> list[str]:
    """The inverse of `pack_texts`."""
    padded = np.ascontiguousarray(words.T, "<u8").view(np.uint8)
    ends = np.full((len(padded), 1), _NEVER_IN_UTF8, np.uint8)
    joined = np.hstack([padded, ends]).tobytes().translate(_END_AS_ZERO, delete=b"\0")
    texts = joined.decode().split("\0")
    texts.pop()
    return texts


def factorize(words: Packed) -> tuple[NDArray[np.intp], Ids]:
    """Where each distinct value first stands, and each value's code in that order."""
    count = words.shape[1]
    first = np.arange(count, dtype=np.int32)
    pending = first.copy()
    random = np.random.default_rng()  # So that no input can force collisions. The result is fixed.
    # Each value takes the first one in its hash bucket. Those that differ from it try again.
    while size := len(pending):
        bits = min(size.bit_length(), _MAX_TABLE_BITS)
        hashes = np.zeros(size, np.uint64)
        for row, odd in zip(words, random.bit_generator.random_raw(len(words)) | 1, strict=True):
            hashes ^= row
            hashes *= odd
            hashes ^= hashes >> np.uint64(32)
        buckets = (hashes >> np.uint64(64 - bits)).view(np.int64)
        table = np.full(2**bits, size, np.int32)
        np.minimum.at(table, buckets, np.arange(size, dtype=np.int32))
        leaders = table.take(buckets)
        first[pending] = pending.take(leaders)
        differing = np.flatnonzero((words.take(leaders, axis=1) != words).any(axis=0))
        pending, words = pending[differing], words.take(differing, axis=1)
    is_first = first == np.arange(count, dtype=np.int32)
    return np.flatnonzero(is_first), (np.cumsum(is_first, dtype=np.int32) - 1).take(first)
