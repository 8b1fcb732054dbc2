"""Chooses the fields for all roles, as the table's shape calls for."""

from ....errors import OptionError, quote
from ....messages import mention
from ...reading import NO_LABEL, Reading
from ..fields import Field, describe, find
from ..table import EdgeTable, Roles, Shape
from .ends import choose_ends
from .label import choose_label, fields_named_by_label_option


def choose_roles(table: EdgeTable, reading: Reading) -> Roles:
    """The fields that hold the ends, the label and the price, and the shape of the table."""
    options = reading.options
    if table.is_matrix:
        return _roles_in_matrix(table, reading)
    if options.cell_prices and table.has_rows and not options.label_columns:
        shapes = mention("label_columns") + " or " + mention("matrix", True)
        raise OptionError.about("cell_prices", "needs " + shapes + ".")
    choices = (options.label_columns or ()) if table.has_rows else ()
    label_columns = tuple(dict.fromkeys(find(table.fields, "label_columns", c) for c in choices))
    reading.read_as_lists["label_columns"] = [field.option for field in label_columns]
    price = _choose_price(table, reading)
    priced = [price] if price else []
    named_as_label = fields_named_by_label_option(table.fields, reading)
    shape: Shape = "edges"
    option = "source" if options.ends_separator else "member"
    if (choice := reading.given(option)) is None or not table.has_rows:
        ends = choose_ends(table, [*label_columns, *priced, *named_as_label], reading)
    else:
        ends = (find(table.fields, option, choice),) * 2
        reading.read_as[option] = ends[0].option
        shape = "joined" if options.ends_separator else "member"
    if price:
        reading.read_as["link_price"] = price.option
    if price and price in (*ends, *label_columns, *named_as_label):
        cause = f"is {quote(price.option)}, which holds nodes or labels. Choose the prices."
        raise OptionError.about("link_price", cause)
    if label_columns:
        _refuse_ends_as_labels(ends, label_columns)
        return Roles(*ends, None, label_columns, price, shape)
    roles = Roles(*ends, choose_label(table, [*ends, *priced], reading), (), price, shape)
    if shape == "member" and not roles.label and reading.part is None:
        others = [field for field in table.fields if field not in ends]
        detail = mention("member") + " links the members that share a label, so set "
        detail += mention("label") + " to the column that they share."
        raise OptionError.at("/label", detail + f" There are: {describe(others) or 'no others'}.")
    return roles


def _roles_in_matrix(table: EdgeTable, reading: Reading) -> Roles:
    for option in ("label", "link_price"):
        if str(reading.given(option) or NO_LABEL).casefold() != NO_LABEL:
            cause = "names a column, and those of a matrix are nodes. For its prices, set "
            raise OptionError.about(option, cause + mention("cell_prices", True) + ".")
    fields = [field for field in table.fields if field.samples or field.name]
    while fields[1:] and not fields[1].name:  # Captions for groups of rows stand before the names.
        del fields[0]
    if len(fields) < 2:
        raise OptionError.about("matrix", "needs a column of names, and one for each node.")
    return Roles(fields[0], fields[0], None, tuple(fields[1:]), None, "matrix")


def _choose_price(table: EdgeTable, reading: Reading) -> Field | None:
    if (choice := reading.given("link_price")) is None or not table.has_rows:
        return None
    return find(table.fields, "link_price", choice)


def _refuse_ends_as_labels(ends: tuple[Field, Field], label_columns: tuple[Field, ...]) -> None:
    for field in label_columns:
        if field in ends:
            cause = f"has {quote(field.option)}, which holds the nodes. Leave it out."
            raise OptionError.about("label_columns", cause)
