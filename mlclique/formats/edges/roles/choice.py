"""Chooses the fields for all roles, as the table's shape calls for."""

from ....errors import OptionError, quote
from ....messages import mention
from ...reading import Reading
from ..fields import Field, describe, find
from ..table import EdgeTable, Roles
from .ends import choose_ends
from .label import choose_label, fields_named_by_label_option


def choose_roles(table: EdgeTable, reading: Reading) -> Roles:
    """The roles of a list of edges or, with `member`, of a table of who is present where."""
    choices = (reading.options.label_columns or ()) if table.has_rows else ()
    label_columns = tuple(dict.fromkeys(find(table.fields, "label_columns", c) for c in choices))
    price = _choose_price(table, reading)
    priced = [price] if price else []
    named_as_label = fields_named_by_label_option(table.fields, reading)
    if (member := reading.given("member")) is None or not table.has_rows:
        taken = [*label_columns, *priced, *named_as_label]
        ends = choose_ends(table, taken, reading)
    else:
        ends = (find(table.fields, "member", member),) * 2
        reading.read_as["member"] = ends[0].option
    if price and price in (*ends, *label_columns, *named_as_label):
        cause = f"is {quote(price.option)}, which holds nodes or labels. Choose the prices."
        raise OptionError.about("link_price", cause)
    if label_columns:
        _refuse_ends_as_labels(ends, label_columns)
        return Roles(*ends, None, label_columns, price)
    roles = Roles(*ends, choose_label(table, [*ends, *priced], reading), price=price)
    if roles.is_presence and not roles.label:
        others = [field for field in table.fields if field not in ends]
        detail = mention("member") + " links the members that share a label, so set "
        detail += mention("label") + " to the column that they share."
        raise OptionError.at("/label", detail + f" There are: {describe(others) or 'no others'}.")
    return roles


def _choose_price(table: EdgeTable, reading: Reading) -> Field | None:
    if (choice := reading.given("link_price")) is None or not table.has_rows:
        return None
    return find(table.fields, "link_price", choice)


def _refuse_ends_as_labels(ends: tuple[Field, Field], label_columns: tuple[Field, ...]) -> None:
    for field in label_columns:
        if field in ends:
            cause = f"has {quote(field.option)}, which holds the nodes. Leave it out."
            raise OptionError.about("label_columns", cause)
