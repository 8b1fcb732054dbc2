"""Advice on a table whose roles are unclear: the likely ends, or another shape of table."""

from collections.abc import Mapping, Sequence
from itertools import chain, combinations
from typing import Any, NamedTuple

import numpy as np

from ....messages import Message, mention
from ....names import key_of
from ..cells.directions import is_direction
from ..cells.marks import are_marks, truth_of
from ..column import Column
from ..fields import MAX_ADVISED_LENGTH, Field
from ..table import EdgeTable
from . import vocabulary

Pair = tuple[Field, Field]

MAX_SHARE_OF_LOOPS = 0.5
"""Two columns that are equal in more rows than this are not the ends, but perhaps their layers."""
_MAX_COMPARED = 12
_MAX_ROWS_COMPARED = 10_000
_MIN_LEAD = 1.5
_MIN_OVERLAP = 0.5


class _Candidate(NamedTuple):
    """Two columns that may be the ends, and what speaks for them."""

    pair: Pair
    is_named: bool
    """Their names differ as a source's and a target's do."""
    shared_names: int
    """How many values they share that are no numbers."""
    overlap: float
    """The share of their values that both have: the Jaccard index."""
    loops: float

    @property
    def shares_names(self) -> bool:
        """Whether they share more than one stray word, such as `unknown`."""
        return self.shared_names > 1 or (
            self.shared_names == 1 and self.overlap >= _MIN_OVERLAP / 2
        )


def likely_ends(fields: Sequence[Field], known: Field | None, table: EdgeTable) -> Pair | None:
    """The pair that stands out as the ends, if one does. `known` is an end that was given."""
    fields = [field for field in fields if field is known or _may_hold_nodes(field)]
    named = [(fields[a], fields[b]) for a, b in vocabulary.end_pairs([f.name for f in fields])]
    fields = list(dict.fromkeys([*chain(*named), *fields[:_MAX_COMPARED]]))
    columns = dict(zip(fields, map(_spread_rows, table.load(fields)), strict=True))
    unnamed = [p for p in combinations(fields, 2) if p not in named and p[::-1] not in named]
    pairs = [pair for pair in (*named, *unnamed) if known is None or known in pair]
    found = [_candidate(pair, pair in named, columns) for pair in pairs]
    found = [c for c in found if (c.overlap or c.is_named) and c.loops <= MAX_SHARE_OF_LOOPS]
    found = [each for each in found if each.is_named] or found
    if by_names := [each for each in found if each.is_named or each.shares_names]:
        found = sorted(by_names, key=lambda each: -each.shared_names)
        rivals = [c for c in found[1:] if _MIN_LEAD * c.shared_names >= found[0].shared_names]
    else:
        # Small numbers meet by chance, but then they also meet within a row, as ends seldom do.
        found = [each for each in found if each.loops == 0 and each.overlap >= _MIN_OVERLAP]
        found = sorted(found, key=lambda each: -each.overlap)
        rivals = [each for each in found[1:] if _MIN_LEAD * each.overlap >= found[0].overlap]
    if found and all(_describes(rival.pair, found[0].pair, columns) for rival in rivals):
        return found[0].pair
    return None


def _candidate(pair: Pair, is_named: bool, columns: Mapping[Field, Column]) -> _Candidate:
    one, other = (set(columns[field].values) - {"", None} for field in pair)
    shared = one & other
    names = sum(not vocabulary.are_numbers([str(value)]) for value in shared)
    loops = share_of_loops(columns[pair[0]], columns[pair[1]])
    return _Candidate(pair, is_named, names, len(shared) / (len(one | other) or 1), loops)


def _describes(details: Pair, ends: Pair, columns: Mapping[Field, Column]) -> bool:
    """Whether each node has one value in the other pair, which is then its name or its city."""
    nodes, values = (
        [columns[field].values[code] for field in pair for code in columns[field].codes.tolist()]
        for pair in (ends, details)
    )
    return len(set(zip(nodes, values, strict=True))) == len(set(nodes))


def _may_hold_nodes(field: Field) -> bool:
    name, samples = field.name, field.samples
    other_role = vocabulary.names_a_detail(name) or vocabulary.is_measure(name, samples)
    return not are_marks(samples) and not other_role and not is_direction(name, samples)


def _spread_rows(column: Column) -> Column:
    step = len(column.codes) // _MAX_ROWS_COMPARED + 1
    return column.take(np.arange(0, len(column.codes), step)).compact().mapped(_key)


def _key(value: Any) -> str | None:
    return None if value is None else key_of(value)


def share_of_loops(one: Column, other: Column) -> float:
    """The share of the rows in which the two columns are equal."""
    codes = Column.of(one.values + other.values).codes
    return float(np.mean(codes[one.codes] == codes[len(one.values) + other.codes]))


def presence_advice(fields: Sequence[Field]) -> Message:
    """A sentence that names `member`, with the likely columns if there are any."""
    opening = " If the table lists who is present where, such as sites and their carriers, set "
    fields = [f for f in fields if f.samples and not vocabulary.is_measure(f.name, f.samples)]
    marked = columns_of_marks(fields)
    names = [field for field in fields if field not in marked]
    if marked and len(names) == 1:
        labels = mention("label_columns", [field.option for field in marked])
        return opening + mention("member", names[0].option) + " " + labels + "."
    labels_named = [field for field in names if vocabulary.hints_at_a_label(field.name)]
    others = [field for field in names if field not in labels_named]
    if len(others) > 1:
        others = [f for f in others if not vocabulary.is_bookkeeping(f.name, f.samples)]
    nodes = [field for field in others if vocabulary.names_a_node(field.name)] or others
    labels_named = labels_named or [field for field in others if field not in nodes]
    if len(nodes) == len(labels_named) == 1:
        label = mention("label", labels_named[0].option)
        return opening + mention("member", nodes[0].option) + " " + label + "."
    return opening + mention("member") + " and " + mention("label") + "."


def columns_of_marks(fields: Sequence[Field]) -> list[Field]:
    """The fields that may each be a label, with marks or prices in them, if there are several."""
    marked = [
        field
        for field in fields[: vocabulary.MAX_COLUMNS]
        if 0 < len(field.name) <= MAX_ADVISED_LENGTH
        and field.kind != "nested"
        and field.samples
        and not vocabulary.names_another_role(field.name)
        and all(truth_of(value) is not None for value in field.samples)
    ]
    return marked if len(marked) > 1 else []


def label_columns_advice(fields: Sequence[Field]) -> Message:
    """A sentence that names `label_columns`, if most of the fields may each be a label."""
    marked = columns_of_marks(fields)
    others = [f for f in fields if f not in marked and not vocabulary.names_another_role(f.name)]
    if len(marked) <= len(others):
        return Message()
    setting = mention("label_columns", [field.option for field in marked])
    return " If each of these columns is a label, set " + setting + "."
