"""Chooses the two fields that hold an edge's ends."""

from collections.abc import Sequence
from itertools import combinations

from ....errors import GraphError, OptionError, quote
from ....messages import joined, mention
from ....names import key_of
from ...reading import Reading
from ..cells.marks import are_marks
from ..column import Column, Mask
from ..fields import Field, ambiguity, describe, find, shown
from ..table import EdgeTable
from . import vocabulary
from .advice import shape_advice

Pair = tuple[Field, Field]

_MAX_SHARE_OF_LOOPS = 0.5
"""Two columns that are equal in more rows than this are not the ends, but perhaps their layers."""
_MAX_COMPARED_BY_SAMPLES = 20
_MAX_COMPARED_IN_FULL = 8
_MAX_ROWS_COMPARED = 100_000
# Two columns are the ends by their values if their overlap (the Jaccard index) leads every other
# pair's by this factor, and they share this much of the smaller one's values.
_MIN_LEAD = 3
_MIN_SHARE_IN_COMMON = 0.2
# Small numbers meet by chance, so beside a third column of numbers the evidence must be stronger.
_MIN_OVERLAP_OF_NUMBERS = 0.75
_MAX_SHARE_OF_LOOPS_OF_NUMBERS = 0.1


def choose_ends(table: EdgeTable, taken: Sequence[Field], reading: Reading) -> Pair:
    """The source and the target: by the options, by the format, or else by detection.

    `taken` are the fields to which an option gives another role.
    """
    source, target = (
        None if (choice := reading.given(option)) is None else find(table.fields, option, choice)
        for option in ("source", "target")
    )
    if source and source is target:
        cause = f" both name {quote(source.option)}. Choose two different ones."
        raise OptionError.at("/target", mention("source") + " and " + mention("target") + cause)
    if not (source and target):
        free = [field for field in table.fields if field not in taken]
        pair = table.ends or _detect_ends(free, source or target, table, reading)
        if not pair:
            raise _unclear_ends(free, source, target, table)
        one, other = pair[::-1] if pair[1] is source or pair[0] is target else pair
        if not (table.ends or source):
            _warn_of_a_better_source(one, other, free, reading)
        source, target = source or one, target or other
    reading.read_as.update(source=source.option, target=target.option)
    return source, target


def _detect_ends(
    fields: Sequence[Field], known: Field | None, table: EdgeTable, reading: Reading
) -> Pair | None:
    """The ends by the fields' names or else by their values. `known` is one that was given."""
    names = [field.name for field in fields]
    named = [(fields[a], fields[b]) for a, b in vocabulary.end_pairs(names)]
    named = [pair for pair in named if known is None or known in pair]
    named = [pair for pair in named if pair[0].kind != "nested"] or named
    candidates = [field for field in fields if field is known or _may_be_an_end(field)]
    if len(named) == 1 and (known or named[0][0].name.casefold() == "source"):
        return named[0]
    if len(named) > 1 and (pair := _unqualified_pair(named)):
        return pair
    # `from` and `to` may as well be dates, and `x1` and `x2` coordinates.
    if likely := [pair for pair in named if not vocabulary.are_quantities(pair[0].samples)]:
        is_clear = len(likely) == 1 and not _are_numbers_beside_shared_names(likely[0], candidates)
        return likely[0] if is_clear else None
    if len(named) == 1 and len(candidates) < 2:
        return named[0]
    lone_end = any(vocabulary.names_an_end(each.name) for each in candidates if each is not known)
    if len(candidates) == 2 and not lone_end:
        return _only_pair(candidates[0], candidates[1], table, reading)
    if not 2 <= len(candidates) <= _MAX_COMPARED_IN_FULL:
        return None
    pair = _pair_that_shares_values(candidates, table.load(candidates), reading)
    if not pair or _are_marks_beside_names(pair, candidates):
        return None
    return pair if known is None or known in pair else None


def _may_be_an_end(field: Field) -> bool:
    """Whether the field has values, and is not named as a label or a measure is."""
    name, samples = field.name, field.samples
    other_role = name and (vocabulary.names_a_label(name) or vocabulary.is_measure(name, samples))
    return bool(samples) and field.kind == "plain" and not other_role


def _unqualified_pair(named: Sequence[Pair]) -> Pair | None:
    """The plain pair, such as `from` and `to`, if the others are like `from_port` and `to_port`."""
    texts = [pair for pair in named if not any(vocabulary.are_numbers(f.samples) for f in pair)]
    bare = [pair for pair in texts if vocabulary.names_an_end(pair[0].name)]
    if len(bare) != 1 or vocabulary.are_quantities(bare[0][0].samples):
        return None
    word = vocabulary.split_words(bare[0][0].name)[0]
    return bare[0] if all(word in vocabulary.split_words(one.name) for one, _ in texts) else None


def _are_numbers_beside_shared_names(pair: Pair, fields: Sequence[Field]) -> bool:
    """Whether numbers under `start` and `end` stand beside two columns that share names."""
    if pair[0].name.casefold() == "source" or not vocabulary.are_numbers(pair[0].samples):
        return False
    return any(map(_shared_samples, combinations(_text_fields(fields), 2)))


def _are_marks_beside_names(pair: Pair, fields: Sequence[Field]) -> bool:
    """Whether two columns share only `x`, or 0 and 1, as those of two labels do."""
    has_names = any(len(field.samples) > 2 for field in _text_fields(fields))
    return has_names and all(field.name and are_marks(field.samples) for field in pair)


def _only_pair(one: Field, other: Field, table: EdgeTable, reading: Reading) -> Pair | None:
    """The only two candidates, unless they share nothing and look like a node list: `id,age`."""
    columns = table.load([one, other])
    # A site may be called like its own city.
    apart = (~_are_loops(*columns)).nonzero()[0][:_MAX_ROWS_COMPARED]
    values, others = (set(column.take(apart).compact().values) for column in columns)
    if one.name and other.name and values.isdisjoint(others - {"", None}):
        has_id = any(vocabulary.is_bookkeeping(field.name, field.samples) for field in (one, other))
        if has_id and not _shared_samples((one, other)):
            return None
        doubt = f"Took {describe([one, other])} as the ends, though they seem to share no values."
        reading.doubt(doubt + shape_advice(table.fields))
    return one, other


def _pair_that_shares_values(
    fields: Sequence[Field], columns: Sequence[Column], reading: Reading
) -> Pair | None:
    """The two columns that share their values, where no other two come close."""
    sets = [set(column.values) - {"", None} for column in columns]
    overlaps = sorted(
        (len(sets[a] & sets[b]) / (len(sets[a] | sets[b]) or 1), a, b)
        for a, b in combinations(range(len(sets)), 2)
    )
    best, a, b = overlaps.pop()
    leads = best > _MIN_LEAD * (overlaps[-1][0] if overlaps else 0)
    if not leads or len(sets[a] & sets[b]) / min(len(sets[a]), len(sets[b])) < _MIN_SHARE_IN_COMMON:
        return None
    other_numbers = [
        values
        for index, values in enumerate(sets)
        if index not in (a, b) and all(key_of(value).isdigit() for value in values)
    ]
    loops = _are_loops(columns[a], columns[b]).mean()
    if not (other_numbers and vocabulary.are_numbers(fields[a].samples)):
        return (fields[a], fields[b]) if loops <= _MAX_SHARE_OF_LOOPS else None
    more_varied = len(sets[a] | sets[b]) > min(map(len, other_numbers))
    if not more_varied or best < _MIN_OVERLAP_OF_NUMBERS or loops > _MAX_SHARE_OF_LOOPS_OF_NUMBERS:
        return None
    reading.doubt(
        f"Took columns {shown(fields[a].option)} and {shown(fields[b].option)} as the ends, "
        "because they share the most values. If that is wrong, set "
        + (mention("source") + " and " + mention("target") + ".")
    )
    return fields[a], fields[b]


def _warn_of_a_better_source(
    source: Field, target: Field, fields: Sequence[Field], reading: Reading
) -> None:
    """Warn of a table such as `gene,target,source`, whose source is where the fact comes from."""
    if _shared_samples((source, target)):
        return
    for field in _text_fields(fields):
        if field not in (source, target) and _shared_samples((field, target)):
            reading.doubt(
                f"Took {describe([source])} as an end, but {describe([field])} has more in common "
                "with the other. If that is the end, set " + mention("source", field.option) + "."
            )
            return


def _unclear_ends(
    fields: Sequence[Field], source: Field | None, target: Field | None, table: EdgeTable
) -> Exception:
    """The refusal of a table whose ends can't be told."""
    missing = [name for name, end in (("source", source), ("target", target)) if not end]
    candidates = [field for field in fields if field not in (source, target)]
    if len(candidates) < len(missing):
        found = describe([*filter(None, (source, target)), *candidates]) or "nothing"
        cause = f"An edge needs a source and a target, and these have: {found}."
        return GraphError(cause + (shape_advice(table.fields) if len(table.fields) > 1 else ""))
    advice = "Choose with " + joined(" and ", map(mention, missing)) + "."
    if len(missing) == 2:
        advice += shape_advice(table.fields)
    cause = "It is not clear where the two ends of an edge are. The candidates are"
    return ambiguity(cause, missing, candidates, advice)


def _are_loops(one: Column, other: Column) -> Mask:
    """Whether the two columns are equal, in each row."""
    codes = Column.of(one.values + other.values).codes
    equal: Mask = codes[one.codes] == codes[len(one.values) + other.codes]
    return equal


def _text_fields(fields: Sequence[Field]) -> list[Field]:
    compared = fields[:_MAX_COMPARED_BY_SAMPLES]
    return [field for field in compared if not vocabulary.are_numbers(field.samples)]


def _shared_samples(pair: Sequence[Field]) -> int:
    return len(set(pair[0].samples).intersection(pair[1].samples))
