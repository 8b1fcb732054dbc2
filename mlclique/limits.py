"""The limits on input: its size, and the range and the precision of its amounts."""

from dataclasses import dataclass

MAX_AMOUNT = 10**9
"""The largest budget, price or weight."""
MAX_TOTAL = 10**14
"""The largest sum of prices. The native code adds them in 64 bits."""
PRICE_DECIMALS = 4
"""The most decimals that a price may have."""


@dataclass(frozen=True)
class Limits:
    """The limits that every reader enforces. The service takes them from its settings.

    Attributes:
        max_body_bytes: The size of the input, after decompression.
        max_edges: The number of edges.
        max_depth: The levels of nesting in JSON, XML or GML.
        max_name_length: The characters in a node's id or in a label.
    """

    max_body_bytes: int = 256 * 2**20
    max_edges: int = 10_000_000
    max_depth: int = 64
    max_name_length: int = 1024
