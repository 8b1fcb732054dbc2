"""What the interfaces need to know about an option, worked out from its one declaration.

The form, the flags, the client and the API read a `Declaration`. None of them lists options by
name. Most of it follows from the field's type, and a `Hint` in the type says the rest:

    Condition = Annotated[StrictStr, Hint(placeholder="CONDITION", one_per_flag=True)]
    where: list[Condition] | None = Field(default=None, description="…")
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args

from pydantic import BaseModel

Kind = Literal["string", "boolean", "integer", "number", "array", "object"]


@dataclass(frozen=True)
class Hint:
    """What a type does not say about an option. It may stand anywhere in the field's type."""

    refers_to: Literal["node", "label"] | None = None
    """The items of the list, or the keys of the mapping, name the graph's nodes or labels."""
    placeholder: str | None = None
    """What stands for the value in `--help`."""
    one_per_flag: bool = False
    """Each use of the flag gives one item of the list, which is not split at commas."""
    of_objects: bool = False
    """The items of the list are JSON objects, and no names."""
    example: str | None = None
    """A value as JSON text, shown to someone whose form field is not JSON."""


@dataclass(frozen=True)
class Declaration:
    """One option."""

    name: str
    kind: Kind
    """Its JSON type. An option that takes a name or a number counts as a string."""
    description: str
    required: bool
    default: Any
    choices: tuple[str, ...]
    hint: Hint


@cache
def declarations_of(model: type[BaseModel]) -> Mapping[str, Declaration]:
    """The options of a model, by name and in the order in which they are declared."""
    properties = model.model_json_schema()["properties"]
    declarations = {}
    for name, field in model.model_fields.items():
        schema = properties[name].get("anyOf", [properties[name]])[0]
        declarations[name] = Declaration(
            name=name,
            kind=schema["type"],
            description=field.description or "",
            required=field.is_required(),
            default=properties[name].get("default"),
            choices=tuple(schema.get("enum", ())),
            hint=_find_hint([*field.metadata, field.annotation]) or Hint(),
        )
    return declarations


def _find_hint(annotations: Iterable[Any]) -> Hint | None:
    """The first hint in these types, or in the types that they are made of."""
    for annotation in annotations:
        hint = annotation if isinstance(annotation, Hint) else _find_hint(get_args(annotation))
        if hint:
            return hint
    return None
