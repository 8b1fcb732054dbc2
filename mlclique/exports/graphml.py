"""Writes a clique as GraphML, for Gephi, Cytoscape, yEd, igraph and NetworkX."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from xml.sax.saxutils import escape

from ..result import Clique, Edge

# XML 1.0 can't hold these characters, not even as references.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A parser would turn a tab or a line end in an attribute into a space.
_REFERENCES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def graphml_lines(clique: Clique, edges: Iterable[Edge] | None = None) -> Iterator[str]:
    """An undirected graph. `edges` stands in for the clique's own, if it is given.

    A node has its own id, and any display name as `label`, which is what Gephi shows. It has its
    `weight` where nodes have one. An edge has its `label`, and its `price` where links have prices.
    """
    ids, labels = _distinct_texts(clique.clique), _distinct_texts(clique.labels)
    has_prices = clique.link_total is not None
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    if clique.names:
        yield '  <key id="name" for="node" attr.name="label" attr.type="string"/>\n'
    if clique.weights:
        yield '  <key id="weight" for="node" attr.name="weight" attr.type="double"/>\n'
    yield '  <key id="label" for="edge" attr.name="label" attr.type="string"/>\n'
    if has_prices:
        yield '  <key id="price" for="edge" attr.name="price" attr.type="double"/>\n'
    yield '  <graph edgedefault="undirected">\n'
    weights = dict(zip(clique.clique, clique.weights or (), strict=False))
    for node, name in zip(clique.clique, clique.names or [None] * len(ids), strict=True):
        data = f'<data key="name">{_text(name)}</data>' if name else ""
        if weights:
            data += f'<data key="weight">{weights[node]}</data>'
        yield f'    <node id="{ids[node]}">{data}</node>\n'
    for edge in clique.edges if edges is None else edges:
        data = f'<data key="label">{labels[edge.label]}</data>'
        if has_prices:
            data += f'<data key="price">{edge.price}</data>'
        yield f'    <edge source="{ids[edge.source]}" target="{ids[edge.target]}">{data}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _distinct_texts(names: Sequence[Hashable]) -> dict[Hashable, str]:
    """Each name as XML text. Names that would read the same, as `1` and `"1"` do, are numbered."""
    texts: dict[Hashable, str] = {}
    taken = set()
    for position, name in enumerate(names):
        text = _text(name)
        while text in taken:
            text += f" #{position}"
        taken.add(text)
        texts[name] = text
    return texts


def _text(name: Hashable) -> str:
    return escape(_FORBIDDEN.sub(lambda found: repr(found[0])[1:-1], str(name)), _REFERENCES)
