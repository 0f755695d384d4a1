"""How a key of the site file is declared, and how everything else reads the declarations.

A key is declared once, as a field of its table::

    cv: Positive[Diffusivity] | None = key("Coefficient of consolidation", "For vertical flow", usual=(0.02, 1e6))

The type gives its unit, its choices and its impossible values. The schema, the warnings of a slip of the unit, the
columns of tables and the report read it from here. ``make keys`` writes it into the manual and the plugin's forms.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, Field

from .profiles import DepthProfile
from .quantities import Quantity

Form = Literal["quantity", "worded", "text", "flag", "times", "texts", "pairs", "raster", "shape", "table", "record"]
"""How a value is typed. A "worded" quantity usually has its unit with it, and a "record" is kept by the program."""


@dataclass(frozen=True)
class Key:
    """All that is known of a key. ``keys_of`` fills in what follows from its field."""

    label: str
    help: str
    """A sentence or two with no final stop. Other keys and values stand in `backticks`."""
    symbol: str = ""
    usual: tuple[float, float] | None = None
    """In the model's units. A value of any other size, zero apart, is warned of as a slip of the unit."""
    slip: str = ""
    """What to say then, if the likely slip is not of the unit."""
    absent: str = ""
    """What holds without it, where the default does not tell."""
    headers: str = ""
    """Other usual headers of its column in a table, parted by spaces, best first."""
    form: Form | None = None

    name: str = ""
    quantity: Quantity | None = None
    choices: tuple[str, ...] = ()
    default: Any = None
    required: bool = False
    varies: bool = False
    """Whether it may be a profile against depth."""

    @property
    def plain_help(self) -> str:
        return self.help.replace("`", "")

    def __call__(self, schema: dict[str, Any]) -> None:
        """Describe the key in its JSON Schema."""
        advice = schema.get("description", "")
        schema |= {"title": self.label, "description": f"{self.plain_help}. {advice}".strip()}


def key(label: str, help: str, default: Any = None, **more: Any) -> Any:
    """Declare a key that may be left out. ``more`` are fields of ``Key``."""
    return Field(default, json_schema_extra=Key(label, help, **more))


def required(label: str, help: str, **more: Any) -> Any:
    """Declare a key that must be given."""
    return Field(json_schema_extra=Key(label, help, **more))


@cache
def keys_of(table: type[BaseModel]) -> dict[str, Key]:
    """A table's declared keys, by name."""
    keys = {}
    for name, field in table.model_fields.items():
        if isinstance(declared := field.json_schema_extra, Key):
            parts = [*field.metadata, *_parts(field.annotation)]
            quantity = next((part for part in parts if isinstance(part, Quantity)), None)
            keys[name] = replace(
                declared,
                name=name,
                form=declared.form or _form(parts, quantity),
                quantity=declared.quantity or quantity,
                choices=tuple(part for part in parts if isinstance(part, str)),
                default=None if field.is_required() else field.default,
                required=field.is_required(),
                varies=DepthProfile in parts,
            )
    return keys


def tables_in(table: type[BaseModel]) -> Iterator[type[BaseModel]]:
    """A table, and every table that its keys hold."""
    yield table
    for field in table.model_fields.values():
        for held in tables_held(field.annotation):
            yield from tables_in(held)


def tables_held(annotation: Any) -> Iterator[type[BaseModel]]:
    return (part for part in _parts(annotation) if isinstance(part, type) and issubclass(part, BaseModel))


def _parts(annotation: Any) -> Iterator[Any]:
    """Every type, mark and literal value in an annotation, outermost first."""
    origin = get_origin(annotation)
    if origin is not Annotated:
        yield origin or annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _form(parts: list[Any], quantity: Quantity | None) -> Form:
    types = [part for part in parts if isinstance(part, type)]
    if float not in types and any(issubclass(each, BaseModel | dict) for each in types):
        return "table"
    if tuple in types:
        return "pairs" if types.count(tuple) > 1 else "times" if quantity else "texts"
    if quantity is not None and quantity.name == "time":
        return "worded"
    return "flag" if bool in types else "quantity" if quantity or int in types else "text"
