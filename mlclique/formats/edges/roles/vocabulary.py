"""What the name of a column or an attribute, and the look of its values, say about its role."""

import re
from collections.abc import Iterable, Sequence
from itertools import permutations

from ..cells.directions import is_direction, names_a_flag


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SOURCES = _set("source src from origin orig head subject start sender von quelle origen origem")
_TARGETS = _set(
    "target tgt trg dst dest destination to tail object end receiver recipient nach ziel destino"
)
# These mark the ends in `site_a, site_b` or `node1, node2`, but are as common in data.
_MARKS = {("a", "b"), ("a", "z"), ("1", "2"), ("u", "v"), ("i", "j"), ("left", "right")}
_THIRDS = {"2": ("0", "3"), "b": ("c",)}
_LABELS = _set(
    "label carrier operator provider airline vendor supplier owner layer relation relationship "
    "rel predicate interaction type kind category class colour color topic tag"
)
_LABEL_AFFIXES = _set("edge link name id code type")
_MEASURES = _set(
    "weight value distance dist length km miles cost price capacity count score strength width "
    "latency duration date time timestamp timeset interval since note notes comment comments "
    "remark remarks description peso poids gewicht вес"
)
_BOOKKEEPING = _set(
    "id index suid edgeid linkid networkxkey selected hidden directed undirected sharedname "
    "sharedinteraction graphics sourceport targetport sourcecaption targetcaption unnamed0"
)
_VAGUE_LABELS = _set("label type kind category class colour color tag")
"""Names for a label that columns with other content often have too."""
_LABEL_HINTS = _set(
    "carrier operator provider airline vendor supplier owner layer relation relationship "
    "predicate company network isp telco agency brand line route mode service group channel asn"
)
_NODES = _set(
    "site node vertex device host router switch facility location pop city airport station stop "
    "member person actor author user gene protein"
)
_DETAILS = _set(
    "caption port interface termination pin slot rack lat latitude lon lng longitude x y "
    "country region layer type timezone zip postcode"
)
"""Words for a property of an end. Such columns come in pairs too, as `port_a` and `port_b` do."""
_TIMES = _set("date time valid effective period term year")
_IDS = _set("id ids uuid guid key index no nr number ref code asn")
_STATES = _set("status state active enabled visible currency unit units url name title")
_WEIGHTS = _set("weight weights value strength count capacity bandwidth frequency flow")
_WEIGHTS |= _set("peso poids gewicht вес")  # As Gephi calls it in other languages.
_AMOUNTS = _WEIGHTS | _set(
    "price prices cost fee rate quote bid amount mrc nrc eur usd gbp latency rtt delay ms distance "
    "dist length km miles duration score speed"
)
_REMARKS = _set("note notes comment comments remark remarks description")
# The headings of a list of fees, weights or groups.
_NAME_HEADINGS = (_LABELS | _LABEL_HINTS | _NODES) | _set(
    "name id code label anbieter betreiber lieferant standort knoten opérateur fournisseur nom "
    "proveedor operador nombre sitio fornitore operatore nome leverancier naam"
)
_AMOUNT_HEADINGS = _set(
    "fee price cost charge amount rate rent value weight user customer demand traffic population "
    "revenue score priority subscriber employee headcount monthly yearly annual month year mrc nrc "
    "eur euro usd gbp chf preis kosten gebühr betrag gewicht nutzer monat prix coût frais tarif "
    "montant poid mois precio coste costo tarifa peso prezzo prij pri"
)
_QUALIFIERS = _set("per in of a pro par net gross fixed base setup total number excl incl vat")
_GROUPS = _set("group region country zone area city metro class category type team gruppe land")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?")
_FRACTION = re.compile(r"[-+]?\d*[.,]0*[1-9]\d*([eE][-+]?\d+)?")
_DATE = re.compile(
    r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})([ T].*)?|\d\d?:\d\d(:\d\d)?"
)
_MONTH = re.compile(
    r"(?i)(\d\d?\.? )?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w* .*20\d\d"
)
_MAX_NAME_LENGTH = 60
_MAX_NUMBER_LENGTH = 40
_MAX_WORDS_OF_AN_END = 4
_MAX_NAMES_PAIRED = 20
MAX_COLUMNS = 200
"""Columns beyond this many are not searched for a role; an option can still name them."""


def split_words(name: str) -> tuple[str, ...]:
    """A name's words in lower case: the same for `FromNodeId` and `from_node_id`."""
    return tuple(word.casefold() for word in _WORD.findall(name[:_MAX_NAME_LENGTH]))


def end_pairs(names: Sequence[str], *, marks: bool = True) -> list[tuple[int, int]]:
    """The positions of the pairs of names that differ in one word: a source's and a target's.

    With `marks`, words such as the `a` and `b` of `site_a, site_b` count too.
    """
    words = [split_words(name) for name in names[:MAX_COLUMNS]]
    if names.count("source") == names.count("target") == 1:
        return [(names.index("source"), names.index("target"))]
    if words.count(("source",)) == words.count(("target",)) == 1:
        return [(words.index(("source",)), words.index(("target",)))]
    ends = _SOURCES | _TARGETS | {word for pair in _MARKS if marks for word in pair}
    candidates = [
        index
        for index, name in enumerate(words)
        if len(name) <= _MAX_WORDS_OF_AN_END and not ends.isdisjoint(name)
    ]
    shortest = sorted(candidates, key=lambda index: len(words[index]))[:_MAX_NAMES_PAIRED]
    pairs = []
    for one, other in permutations(sorted(shortest), 2):
        differing = [(a, b) for a, b in zip(words[one], words[other], strict=False) if a != b]
        if len(differing) == 1 and len(words[one]) == len(words[other]):
            a, b = differing[0]
            marked = marks and (a, b) in _MARKS and not _is_in_a_series(words[other], b, words)
            if marked or (a in _SOURCES and b in _TARGETS):
                pairs.append((one, other))
    return pairs


def joined_by_cytoscape(names: Sequence[str]) -> tuple[int, int] | None:
    """In Cytoscape's edge table: the columns of names such as `A (pp) B`, and of their `pp`."""
    lower = [name.casefold() for name in names[:MAX_COLUMNS]]
    for name, kind in (("shared name", "shared interaction"), ("name", "interaction")):
        if name in lower and kind in lower and not end_pairs(names):
            return lower.index(name), lower.index(kind)
    return None


def _is_in_a_series(name: tuple[str, ...], mark: str, names: list[tuple[str, ...]]) -> bool:
    """Whether a third name goes on with the count: `V1` and `V2` say nothing beside a `V3`."""
    thirds = _THIRDS.get(mark, ())
    return any(tuple(third if word == mark else word for word in name) in names for third in thirds)


def names_an_end(name: str) -> bool:
    """Whether the whole name is a word for a source or a target."""
    return "".join(split_words(name)) in _SOURCES | _TARGETS


def names_a_label(name: str) -> bool:
    """Whether the name is a word for a label, alone or as in `link type` and `carrier_ids`."""
    words = set(split_words(name))
    if not words <= _LABELS | _LABEL_AFFIXES:
        words = {word.removesuffix("s") for word in words}
    return bool(words & _LABELS) and words <= _LABELS | _LABEL_AFFIXES


def names_a_label_vaguely(name: str) -> bool:
    """Whether a name for a label is one such as `type`, and not one such as `carrier`."""
    words = {word.removesuffix("s") for word in split_words(name)}
    return words.isdisjoint(_LABELS - _VAGUE_LABELS)


def hints_at_a_label(name: str) -> bool:
    """Whether the name is a label's, or ends as one might: `Company`, `Underlying carrier`."""
    words = [word.removesuffix("s") for word in split_words(name) if word not in _LABEL_AFFIXES]
    is_of_an_end = not (_SOURCES | _TARGETS | {"a", "b", "z"}).isdisjoint(words)
    return names_a_label(name) or (bool(words) and words[-1] in _LABEL_HINTS and not is_of_an_end)


def names_a_node(name: str) -> bool:
    """Whether the name is a word for what is linked, such as `site` or `Device name`."""
    words = [word for word in split_words(name) if word not in ("name", "id", "code")]
    return len(words) == 1 and words[0].removesuffix("s") in _NODES


def _names_a_detail(name: str) -> bool:
    """Whether the name is that of a part or a property of an end, such as `Termination A`."""
    words = split_words(name)
    return len(words) > 1 and not (_DETAILS | _TIMES).isdisjoint(words)


def heads_dates(names: Sequence[str]) -> bool:
    """Whether a row's ends are such as a note's `Valid from` and `Valid to`."""
    pairs = end_pairs(names)
    return bool(pairs) and all(not _TIMES.isdisjoint(split_words(names[one])) for one, _ in pairs)


def names_an_id(name: str) -> bool:
    """Whether the name is that of an id or a code, whose digits are not an amount."""
    return not _IDS.isdisjoint(split_words(name)) or _names_bookkeeping(name)


def names_a_weight(name: str) -> bool:
    """Whether the name is that of an amount at which 0 means no link, unlike a price."""
    return names_an_amount(name) and not _WEIGHTS.isdisjoint(split_words(name))


def names_an_amount(name: str) -> bool:
    """Whether the name is that of a weight, a price or a length."""
    words = split_words(name)
    return not _AMOUNTS.isdisjoint(words) and (_REMARKS | _IDS | _STATES).isdisjoint(words)


def names_another_role(name: str) -> bool:
    """Whether the name is that of an id, a measure, a state or an end's detail, and of no label."""
    words = set(split_words(name))
    others = _IDS | _STATES | _AMOUNTS | _MEASURES | _SOURCES | _TARGETS | _NODES
    is_other = (
        bool(words & others) or names_a_flag(name) or _names_a_detail(name) or names_an_id(name)
    )
    return is_other and not names_a_label(name)


def _stems(name: str) -> set[str]:
    return {word.removesuffix("s") for word in split_words(name) if not word.isdigit()}


def heads_names(name: str) -> bool:
    """Whether this is a list's heading for its labels or nodes, such as `Carrier name`."""
    words = {word.removesuffix("s") for word in split_words(name)}
    return bool(words) and words <= _NAME_HEADINGS


def heads_amounts(name: str) -> bool:
    """Whether this is a heading such as `Fee 2026` or `€/month`, and no cell such as `no fee`."""
    words = _stems(name) - _QUALIFIERS - _NAME_HEADINGS
    return words <= _AMOUNT_HEADINGS if words else name in ("€", "$", "£")


def hints_at_money(name: str) -> bool:
    """Whether any word of the name is one that heads amounts."""
    return not _stems(name).isdisjoint(_AMOUNT_HEADINGS | {"setup"})


def heads_groups(name: str) -> bool:
    """Whether this is a heading such as `Region`."""
    return len(split_words(name)) == 1 and not _stems(name).isdisjoint(_GROUPS)


def counts_rows(name: str) -> bool:
    """Whether this is a heading such as `No.`, of a column that only numbers the rows."""
    return name.casefold().rstrip(".") in ("#", "no", "nr", "pos", "row", "index")


def is_bookkeeping(name: str, values: Sequence[str]) -> bool:
    """Whether an exporter added the field: an edge's id, or its direction."""
    # NetworkX numbers parallel edges by `key`, unless its caller gave keys that mean something.
    is_counter = name == "key" and are_numbers(values)
    return is_counter or _names_bookkeeping(name) or is_direction(name, values)


def _names_bookkeeping(name: str) -> bool:
    return name.startswith("_") or "".join(split_words(name)) in _BOOKKEEPING


def is_measure(name: str, values: Sequence[str]) -> bool:
    """Whether the field is a weight, a date or a remark: about one edge, and not shared."""
    words = split_words(name)
    if words and words[-1] in _MEASURES and (words[-1] != "value" or are_numbers(values)):
        return True
    numbers = [value for value in values if are_numbers([value])] if names_an_amount(name) else []
    return are_quantities(numbers or values)  # A price is one even beside `no bid`.


def is_dated(value: str) -> bool:
    """Whether the value is a date, also one such as `March 2025`."""
    return bool(_DATE.fullmatch(value) or _MONTH.fullmatch(value))


def are_numbers(values: Iterable[str]) -> bool:
    """Whether every value is written as a number."""
    return all(len(value) < _MAX_NUMBER_LENGTH and _NUMBER.fullmatch(value) for value in values)


def are_quantities(values: Sequence[str]) -> bool:
    """Whether the values are dates, times, or numbers that are not all whole."""
    if are_numbers(values):
        return any(map(_FRACTION.fullmatch, values))
    return all(map(_DATE.fullmatch, values))
