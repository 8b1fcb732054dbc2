"""What the three models of options share: their parsing, and the wording of their faults."""

from collections.abc import Iterable, Mapping
from typing import Any, Self, get_args, get_origin

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from ..declarations import Declaration, declarations_of
from ..errors import MAX_FAULTS, Fault, OptionError
from ..messages import Message, joined, mention_at, nearest, pointer_to, quote


def advice_on(unknown: str, known: Iterable[str]) -> str:
    """Advice for an unknown option: the known name that is nearest to it, or to remove it."""
    guess = nearest(unknown, known)
    return f"Did you mean {guess!r}?" if guess else "Remove it."


def _is_list(annotation: Any) -> bool:
    return get_origin(annotation) is list or any(map(_is_list, get_args(annotation)))


class Options(BaseModel):
    """The base of the option models. `parse` refuses unknown and wrong values."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _take_one_item_as_a_list(cls, value: Any, info: ValidationInfo) -> Any:
        """R's `httr`, among others, sends a list of one name as that name."""
        if value is None or isinstance(value, bool):
            return value
        is_one = isinstance(value, str) or not isinstance(value, Iterable)
        if is_one and _is_list(cls.model_fields[str(info.field_name)].annotation):
            return [value]
        return value

    @classmethod
    def declarations(cls) -> Mapping[str, Declaration]:
        """What the form, the flags and the client need to know about each option, by name."""
        return declarations_of(cls)

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Check these values. The error lists the faults, and its message tells the first few."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            faults = [cls._fault(item) for item in error.errors()[:MAX_FAULTS]]
            raise OptionError(joined(" ", (fault.detail for fault in faults[:3])), faults) from None

    @classmethod
    def given_in(cls, options: "Options") -> dict[str, Any]:
        """The values of this model's options that `options` has changed from their defaults."""
        values = {name: getattr(options, name) for name in cls.model_fields}
        return {
            name: value for name, value in values.items() if value != cls.model_fields[name].default
        }

    @classmethod
    def _fault(cls, error: Mapping[str, Any]) -> Fault:
        """Reword one of pydantic's errors as a fault that names its option."""
        path, raised = error["loc"], error.get("ctx", {}).get("error")
        if isinstance(raised, OptionError):  # A validator of several options names its own place.
            return raised.faults[0]
        pointer = pointer_to(*path)
        if error["type"] == "extra_forbidden" and len(path) == 1:
            name = str(path[0])
            return Fault(f"There is no field {quote(name)}. {cls._advice(name)}", pointer)
        if error["type"] == "missing":
            cause = "is required"
        elif error["type"] == "extra_forbidden":
            cause = "is an unknown field. Check its spelling"
        elif error["type"] == "model_type":
            cause = "must be an object"
        elif isinstance(raised, ValueError):
            cause = raised.args[0]
        else:
            cause = error["msg"].removeprefix("Input ").removeprefix("String ")
        place = mention_at(*path) + " " if path else ""
        return Fault(Message(place, cause, "."), pointer)

    @classmethod
    def _advice(cls, unknown: str) -> str:
        """Advice for an unknown option. A model may override it to know common mistakes."""
        return advice_on(unknown, cls.model_fields)
