"""The option `member`: a table of who is present where, such as sites and their carriers.

Such a row goes through the pipeline as an edge from its member to itself, until `link_members`.
"""

from dataclasses import replace

import numpy as np

from ....errors import LimitError
from ....graph import Ids, count_of
from ....messages import mention
from ....names import keys_of
from ...reading import Reading
from ..table import EdgeRows, NodeList


def without_absent(edges: EdgeRows, reading: Reading) -> EdgeRows:
    """The rows whose label is neither empty nor a placeholder. The others' members stay nodes."""
    assert edges.labels
    absent = edges.labels.missing
    if count := int(absent.sum()):
        reading.warn(f"Linked nobody by {count_of(count, 'empty or placeholder label')}.")
    return replace(edges.take(np.flatnonzero(~absent)), keeps_unused_labels=True)


def members_among(nodes: NodeList, edges: EdgeRows) -> NodeList:
    """The listed nodes that are members. In a two-mode network, the others are the labels."""
    members = set(keys_of(edges.sources.values))
    is_member = np.array([key in members for key in keys_of(nodes.ids.values)], bool)
    return replace(nodes.take(np.flatnonzero(is_member[nodes.ids.codes])), complete=False)


def link_members(members: Ids, labels: Ids, reading: Reading) -> tuple[Ids, Ids, Ids]:
    """The sources, targets and labels of an edge between every two members that share a label."""
    presences = np.unique(labels.astype(np.int64) << 32 | members)
    labels, members = (presences >> 32).astype(np.int32), presences.astype(np.int32)
    # The rows of a label are now together, and each is linked to those after it.
    rows = np.arange(len(members))
    later = np.searchsorted(labels, labels, side="right") - rows - 1
    if (count := int(later.sum())) > reading.limits.max_edges:
        raise LimitError(
            f"Linking the members that share a label would make {count_of(count, 'edge')}, and "
            f"the limit is {reading.limits.max_edges:,} (max_edges). Keep fewer rows with "
            + (mention("where") + ", or raise the limit.")
        )
    partners = np.arange(count) + np.repeat(rows + 1 - (np.cumsum(later) - later), later)
    return np.repeat(members, later), members[partners], np.repeat(labels, later)
