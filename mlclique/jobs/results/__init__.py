"""A result in the compact form that the store keeps, and its way back to the API's JSON.

Spelled out, a result grows with the square of its clique, times the length of the names, times the
points of its frontier. The compact form is the same JSON object, with three changes:

- `table` holds each node, label and display name once.
- In every clique, the lists of those hold positions in `table`.
- In every clique, `edges` holds the compressed columns of an `EdgeColumns`. An alternative's
  hold only their difference from the answer's, which compresses to almost nothing.

Any other field passes through as it is, so a new one needs nothing here. A new list of cliques is
named in `CLIQUE_LISTS`. A new column of the edges is packed like the others, and
`StoredClique._edge_batches` must be taught to write it.

A result of format 1 has no `table`, and is spelled out already.
"""

from .compacting import compact
from .json_pieces import Piece, array_pieces, object_pieces
from .stored_clique import StoredClique

__all__ = ["Piece", "StoredClique", "array_pieces", "compact", "object_pieces"]
