"""Numbers the labels."""

from collections.abc import Hashable

import numpy as np

from ...graph import Ids, count_of
from ...messages import mention
from ...names import keys_of
from ..reading import Reading
from .column import Column, Mask
from .name_checks import (
    refuse_long,
    refuse_non_names,
    warn_of_look_alikes,
    without_unused_non_names,
)
from .table import EdgeRows, EdgeTable


def number_labels(
    edges: EdgeRows, proper: Mask, table: EdgeTable, reading: Reading
) -> tuple[list[Hashable], Ids]:
    """The distinct labels as first written, and each edge's index into them.

    `proper` marks the edges that are not self-loops. An edge without a label gets the label `""`.
    """
    column = edges.labels or Column([""], np.zeros(len(proper), np.int32))
    is_own_label = not table.label or reading.read_as.get("label") == table.label.option
    listed = table.listed_labels if is_own_label and not reading.options.label_separator else ()
    column = Column([*column.values, *listed], column.codes)
    column = without_unused_non_names(column, reading)
    refuse_non_names(column, "label", edges.locate)
    refuse_long(column, "label", edges.locate, reading)
    written = ["" if value is None else value for value in column.values]
    keys = keys_of(written)
    is_kept = np.bincount(column.codes[proper], minlength=len(keys)) > 0
    # A label that only self-loops have is dropped with them. One that no edge has is kept.
    is_kept |= edges.keeps_unused_labels or np.bincount(column.codes, minlength=len(keys)) == 0
    kept = np.flatnonzero(is_kept)
    merged = Column.of(map(keys.__getitem__, kept.tolist()))
    index = np.zeros(len(keys), np.int32)
    index[kept] = merged.codes
    label_ids = index[column.codes]
    labels = [written[code] if keys[code] != "" else "" for code in kept[merged.first_rows()]]
    if "" in labels and (edges.labels or not (reading.given("label") or table.is_matrix)):
        count = int(np.count_nonzero(label_ids[proper] == labels.index("")))
        warning = f'Gave the label "" to {count_of(count, "edge")} without one.'
        if count and table.is_grid and labels[label_ids[0]] != "":
            setting = mention("fill_down", [reading.read_as["label"] or ""])
            warning += " If an empty cell means the one above, set " + setting + "."
        if count:
            (reading.guess if len(labels) > 1 else reading.warn)(warning)
    warn_of_look_alikes(merged.values, "label", reading)
    return labels, label_ids
