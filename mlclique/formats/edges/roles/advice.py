"""Advice on a table that may have another shape than a row for each edge."""

from collections.abc import Sequence

from ....messages import Message, mention
from ..cells.marks import truth_of
from ..fields import MAX_ADVISED_LENGTH, Field
from . import vocabulary


def shape_advice(fields: Sequence[Field]) -> Message:
    """A sentence that names `member` or `ends_separator`, with the columns if they are plain."""
    fields = [f for f in fields if f.samples and not vocabulary.is_measure(f.name, f.samples)]
    marked = columns_of_marks(fields)
    names = [field for field in fields if field not in marked]
    labels = [field for field in names if vocabulary.hints_at_a_label(field.name)]
    nodes = [field for field in names if field not in labels]
    is_joined = len(nodes) == 1 and all(value.count("-") == 1 for value in nodes[0].samples)
    if is_joined and not vocabulary.names_a_node(nodes[0].name):
        setting = mention("source", nodes[0].option) + " " + mention("ends_separator", "-")
        return " If one column holds both ends, set " + setting + "."
    setting = mention("member") + " and " + mention("label")
    if marked and len(names) == 1:
        columns = mention("label_columns", [field.option for field in marked])
        setting = mention("member", names[0].option) + " " + columns
    elif len(nodes) == len(labels) == 1:
        setting = mention("member", nodes[0].option) + " " + mention("label", labels[0].option)
    elif len(names) > 3:
        return Message()
    return (
        " If the table lists who is present where, such as sites and their carriers, set "
        + setting
        + "."
    )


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
