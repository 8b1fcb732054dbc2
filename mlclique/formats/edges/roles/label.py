"""Chooses the field that holds an edge's label."""

from collections.abc import Sequence

from ....errors import AmbiguousGraphError, OptionError
from ....messages import mention
from ...reading import NO_LABEL, Reading
from ..cells.marks import are_marks, truth_of
from ..cells.missing import is_blank, is_placeholder
from ..fields import Field, ambiguity, describe, find, matches
from ..table import EdgeTable
from . import vocabulary
from .advice import label_columns_advice

SHADOWED = "data."
"""The prefix of an attribute whose own name is taken, as in `data.source`."""

_FEW_EDGES = 1 / 3
_MOST_EDGES = 1 / 2
_MAX_RIVALS = 20
_OR_NONE = ", or " + mention("label", NO_LABEL) + " for no labels."


def choose_label(table: EdgeTable, taken: Sequence[Field], reading: Reading) -> Field | None:
    """The label: by the option, by the format, or else by detection. None for no labels.

    `taken` are the ends, and any link price.
    """
    choice = reading.given("label")
    if choice is None:
        others = [field for field in table.fields if field not in taken]
        if reading.part is not None:
            _refuse_own_labels(others, table)
            label = None
        else:
            label = table.label if table.label in others else _detect_label(others, table, reading)
    elif len(named := fields_named_by_label_option(table.fields, reading)) == 1:
        label = named[0]
    else:
        declined = not named and str(choice).casefold() == NO_LABEL
        label = None if declined else find(table.fields, "label", choice)
    if label in taken:
        detail = mention("label", choice) + " names an end of the edges. Choose another."
        raise OptionError.at("/label", detail)
    reading.read_as["label"] = label.option if label else None
    return label


def fields_named_by_label_option(fields: Sequence[Field], reading: Reading) -> list[Field]:
    """The fields that the option `label` may mean. An attribute comes before an end of its name."""
    if (choice := reading.given("label")) is None:
        return []
    shadowed = f"{SHADOWED}{choice}".casefold()
    return [f for f in fields if f.name.casefold() == shadowed] or matches(fields, choice)


def _refuse_own_labels(fields: Sequence[Field], table: EdgeTable) -> None:
    """Have the user choose between a part's name and its column that is named like a label."""
    filled = [f for f in fields if _has_values(f) and f.kind == "plain"]
    if named := [f for f in filled if f is table.label or vocabulary.names_a_label(f.name)]:
        advice = "Choose it with " + mention("label", named[0].option) + ", or set "
        advice += mention("label", NO_LABEL) + " for the names of the parts."
        raise ambiguity("The part has a label of its own", ["label"], named, advice)


def _has_values(field: Field) -> bool:
    """Whether the field holds more than placeholders and an exporter's bookkeeping."""
    is_empty = all(map(is_placeholder, field.samples))
    return not is_empty and not vocabulary.is_bookkeeping(field.name, field.samples)


def _detect_label(fields: Sequence[Field], table: EdgeTable, reading: Reading) -> Field | None:
    """The field called `label`, the only one named like a label, or the only one that can be."""
    exact = [field for field in matches(fields, "label") if field.samples]
    fields = list(filter(_has_values, fields))
    eligible = [field for field in fields if _is_eligible(field, reading)]
    named = [field for field in eligible if vocabulary.names_a_label(field.name)]
    if label := exact[0] if len(exact) == 1 else _without_strays(named, table):
        return _weighed_against(label, [f for f in fields if f is not label], table, reading)
    unmeasured = [f for f in eligible if not vocabulary.is_measure(f.name, f.samples)]
    if not named and not unmeasured:
        _warn_of_no_label(fields, reading)
        return None
    if not named and len(unmeasured) == 1:
        only = unmeasured[0]
        numbers = vocabulary.are_numbers(only.samples)
        # Beside a weight, a column of whole numbers may well be another measure.
        if len(eligible) == 1 or not numbers:
            if only.name or numbers:
                taken = describe([only]) if only.name else f"column {describe([only])}"
                advice = "If that is wrong, set " + mention("label") + _OR_NONE
                reading.doubt(
                    f"Took {taken} as the label. " + advice + label_columns_advice(fields)
                )
            return only
    hinted = [field for field in unmeasured if vocabulary.hints_at_a_label(field.name)]
    texts = [field for field in unmeasured if _is_text_for_people(field)]
    raise _unclear_label(list(dict.fromkeys([*named, *hinted, *texts, *unmeasured, *fields])))


def _without_strays(named: Sequence[Field], table: EdgeTable) -> Field | None:
    """The only field named like a label, or the one that most edges have if few have the others."""
    if not 1 < len(named) <= _MAX_RIVALS:
        return named[0] if len(named) == 1 else None
    shares = {field: _share_filled(field, table) for field in named}
    common = [field for field in named if shares[field] > _FEW_EDGES]
    return common[0] if len(common) == 1 and shares[common[0]] > _MOST_EDGES else None


def _is_eligible(field: Field, reading: Reading) -> bool:
    """Whether detection may choose the field. A nested one is usually a drawing tool's style."""
    return field.kind == "plain" or (field.kind == "nested" and bool(reading.given("edges_at")))


def _weighed_against(
    label: Field, others: Sequence[Field], table: EdgeTable, reading: Reading
) -> Field:
    """Check the field that is named like the label against the others, and warn of any rival.

    It is returned, unless few edges have it and most have a rival, which is then returned instead.
    """
    is_vague = vocabulary.names_a_label_vaguely(label.name)
    is_constant = len(label.samples) == 1
    named = [field for field in others if vocabulary.names_a_label(field.name)]
    hinted = [field for field in others if vocabulary.hints_at_a_label(field.name)]
    texts = [field for field in others if _is_text_for_people(field)]
    is_stray = bool(hinted or texts) and _share_filled(label, table) <= _FEW_EDGES
    plausible = [*named, *hinted, *(texts if is_vague or is_stray else ())]
    plausible = list(dict.fromkeys(plausible))[:_MAX_RIVALS]
    if is_stray:
        common = [f for f in plausible if _is_eligible(f, reading) and (is_vague or f in hinted)]
        common = [field for field in common if _share_filled(field, table) > _MOST_EDGES]
        common = [field for field in common if field in named] or common
        if len(common) > 1:
            raise _unclear_label([*common, label])
        if common:
            reading.doubt(
                f"Took {describe(common)} as the label, and not {describe([label])}, which few "
                "edges have. To change that, set " + mention("label", label.option) + "."
            )
            return common[0]
    # A field called `label` is meant as one, unless it can't tell any two edges apart.
    is_meant = label.name.strip().casefold() == "label" and not is_constant
    rivals = [
        field
        for field in plausible
        if field in named or (len(field.samples) > 1 and (field in hinted or not is_meant))
    ]
    marked = [field for field in others if are_marks(field.samples)]
    if rivals:
        reading.doubt(
            f"Took {describe([label])} as the label, and not {describe(rivals)}. To change "
            "that, set " + mention("label", rivals[0].option) + "."
        )
    elif is_vague and not is_meant and (advice := label_columns_advice(marked)):
        reading.doubt(f"Took {describe([label])} as the label." + advice)
    return label


def _is_text_for_people(field: Field) -> bool:
    """Whether the field holds names that edges may share, and is not named for something else."""
    if vocabulary.names_another_role(field.name) or field.kind != "plain":
        return False
    are_amounts = all(value[0].isdigit() for value in field.samples)  # Also `10G` and dates.
    return not are_amounts and any(truth_of(value) is None for value in field.samples)


def _share_filled(field: Field, table: EdgeTable) -> float:
    return 1 - float(table.load([field])[0].mask(is_blank).mean())


def _warn_of_no_label(fields: Sequence[Field], reading: Reading) -> None:
    """Warn of the fields that were passed over. A drawing's nested styles are not worth it."""
    hinted = [field for field in fields if vocabulary.hints_at_a_label(field.name)]
    plain = [field for field in fields if field.kind != "nested"]
    if ignored := list(dict.fromkeys([*hinted, *plain])):
        advice = "To use one as the label, set " + mention("label", ignored[0].option) + "."
        advice += label_columns_advice(fields)
        reading.doubt(f"Found no label, and ignored {describe(ignored)}. " + advice)


def _unclear_label(fields: Sequence[Field]) -> AmbiguousGraphError:
    advice = "Choose one with " + mention("label", fields[0].option) + _OR_NONE
    cause = "It is not clear which is the label. The candidates are"
    return ambiguity(cause, ["label"], fields, advice + label_columns_advice(fields))
