"""A semaphore at which owners take turns."""

import asyncio
from collections import Counter, deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field


@dataclass(eq=False)
class _Claim:
    """The part of the capacity that one request holds or waits for."""

    amount: int
    granted: asyncio.Event = field(default_factory=asyncio.Event)


class Turns:
    """Hands out a capacity, such as processes or bytes, of which one owner gets only a part.

    No owner holds more than `per_owner`, so some is left for the others. Among waiting owners, the
    one who holds the least goes first, and ties go round-robin.
    """

    def __init__(self, capacity: int, per_owner: int) -> None:
        self._capacity, self._per_owner = capacity, per_owner
        self._held = Counter[str]()
        self._lines: dict[str, deque[_Claim]] = {}

    @asynccontextmanager
    async def take(self, owner: str, amount: int = 1) -> AsyncIterator[None]:
        """Wait for `amount`, or for an owner's whole part if that is less, and hold it."""
        claim = _Claim(min(amount, self._per_owner))
        self._lines.setdefault(owner, deque()).append(claim)
        self._grant()
        try:
            await claim.granted.wait()
            yield
        finally:
            if claim.granted.is_set():
                self._held[owner] -= claim.amount
            else:
                self._lines[owner].remove(claim)
            self._grant()

    def _grant(self) -> None:
        while True:
            ready = [
                owner
                for owner, line in self._lines.items()
                if line and self._held[owner] + line[0].amount <= self._per_owner
            ]
            if not ready:
                return
            owner = min(ready, key=self._held.__getitem__)
            if self._held.total() + self._lines[owner][0].amount > self._capacity:
                return
            self._lines[owner] = line = self._lines.pop(owner)  # It goes behind its equals.
            claim = line.popleft()
            self._held[owner] += claim.amount
            claim.granted.set()
