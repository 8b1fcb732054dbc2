"""The types of the options' values. Each has its check, its JSON schema and its `Hint`."""

import numbers
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    StrictInt,
    StrictStr,
    ValidationError,
    WithJsonSchema,
    WrapValidator,
)

from ..declarations import Hint
from ..limits import MAX_AMOUNT, MAX_TOTAL, PRICE_DECIMALS
from ..messages import quote


def _number(value: object, most: int = MAX_AMOUNT) -> int | float:
    """Check an amount. A whole number becomes an int, so that 2.0 is echoed as 2."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"must be a number, not {quote(value)}")
    # A Decimal NaN raises when it is ordered, so test for NaN first.
    if value != value or not 0 <= value <= most:  # type: ignore[operator]
        raise ValueError(f"must be from 0 to {most:,}")
    number = float(value)
    return int(number) if number.is_integer() else number


def _price(value: object) -> int | float:
    price = _number(value)
    if round(price, PRICE_DECIMALS) != price:
        raise ValueError(f"may have at most {PRICE_DECIMALS} decimals, and {price} has more")
    return price


def _seconds(value: object) -> int | float:
    negative = isinstance(value, int | float) and value < 0
    if negative or not (seconds := _number(value)):
        raise ValueError("must be more than 0")
    return seconds


def _name(value: object) -> object:
    try:
        hash(value)
    except TypeError:
        raise ValueError("must be a string or a number") from None
    return value


def _plain_integer(value: object) -> object:
    """Turn an integer of another type, such as NumPy's, into an int."""
    is_integer = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    return int(value) if is_integer else value  # type: ignore[call-overload]


def _amounts_by_name(value: Any, noun: str, amounts: str) -> Any:
    """Turn a pandas Series, whose index holds the labels or the nodes, into a dict."""
    if isinstance(value, Mapping) or not (hasattr(value, "items") and hasattr(value, "index")):
        return value
    by_name: dict[Any, Any] = {}
    for name, amount in value.items():
        if not isinstance(amount, numbers.Real | Decimal):
            raise ValueError(f"must have a number for each {noun}, and {quote(name)} has none")
        if name in by_name and by_name[name] != amount:
            raise ValueError(f"gives {quote(name)} two {amounts}. Keep one")
        by_name[name] = amount
    return by_name


def _column(value: object, validate: Callable[[object], object]) -> object:
    """Check a column's name or number, with one error in place of one for each of the two types."""
    try:
        return validate(value)
    except ValidationError:
        raise ValueError("must be a name of up to 1,024 characters, or a number from 1") from None


_AMOUNT = {"type": "number", "minimum": 0, "maximum": MAX_AMOUNT}
Budget = Annotated[int | float, PlainValidator(_number), WithJsonSchema(_AMOUNT)]
Price = Annotated[int | float, PlainValidator(_price), WithJsonSchema(_AMOUNT)]
Total = Annotated[
    int | float,
    PlainValidator(partial(_number, most=MAX_TOTAL)),
    WithJsonSchema(_AMOUNT | {"maximum": MAX_TOTAL}),
]
ANY_INTEGER = BeforeValidator(_plain_integer)
"""Lets a `StrictInt` take NumPy's integers. It stands after the field's limits."""
Count = Annotated[StrictInt, Field(ge=0, le=MAX_AMOUNT), ANY_INTEGER]
PositiveCount = Annotated[StrictInt, Field(ge=1, le=MAX_AMOUNT), ANY_INTEGER]
Seconds = Annotated[
    int | float,
    PlainValidator(_seconds),
    WithJsonSchema({"type": "number", "exclusiveMinimum": 0}),
    Hint(placeholder="SECONDS"),
]
Name = Annotated[Any, PlainValidator(_name), WithJsonSchema({"type": ["string", "number"]})]
"""A node or a label: a string or a number in JSON, any hashable object in Python."""
NodeName = Annotated[Name, Hint(refers_to="node", example='["AMS", "FRA"]')]
LabelName = Annotated[Name, Hint(refers_to="label", example='["north", "south"]')]
Prices = Annotated[
    dict[Name, Price],
    BeforeValidator(partial(_amounts_by_name, noun="label", amounts="prices")),
    WithJsonSchema({"type": "object", "additionalProperties": _AMOUNT}),
    Hint(refers_to="label", placeholder="A=PRICE,B=PRICE", example='{"north": 2}'),
]
Weights = Annotated[
    dict[Name, Price],
    BeforeValidator(partial(_amounts_by_name, noun="node", amounts="weights")),
    WithJsonSchema({"type": "object", "additionalProperties": _AMOUNT}),
    Hint(refers_to="node", placeholder="A=WEIGHT,B=WEIGHT", example='{"AMS": 1200}'),
]
NameOrNumber = Annotated[
    Annotated[StrictStr, Field(max_length=1024)] | StrictInt, WrapValidator(_column)
]
ColumnChoice = Annotated[NameOrNumber, Hint(placeholder="COLUMN")]
LabelColumn = Annotated[NameOrNumber, Hint(placeholder="COLUMN", example='["north", "south"]')]
Condition = Annotated[
    StrictStr,
    Field(max_length=2048),
    Hint(placeholder="CONDITION", one_per_flag=True, example='["status = active"]'),
]
