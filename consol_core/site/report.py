"""What the report takes from the site file: its title block, its commentary and its sections."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainValidator, ValidationInfo

from .quantities import Coordinate, context_of

MOST_SECTIONS = 26  # They are lettered.


@dataclass(frozen=True)
class Logo:
    media_type: str
    content: bytes = field(repr=False)


def _logo(value: Any, info: ValidationInfo) -> Logo:
    if isinstance(value, Logo):
        return value
    if (read := context_of(info).read_logo) is None:
        raise ValueError("a site made from a mapping reads no files. Use load_site.")
    return read(value)


def _one_or_many(value: Any) -> Any:
    first = value[0] if isinstance(value, list | tuple) and value else None
    return [value] if isinstance(first, list | tuple) and first and not isinstance(first[0], list | tuple) else value


def _drawable(lines: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(lines) > MOST_SECTIONS:
        raise ValueError(f"there are {len(lines)} sections, over the limit of {MOST_SECTIONS}.")
    for number, line in enumerate(lines, 1):
        if len(set(line)) < 2:
            raise ValueError(f"line {number} has fewer than two different points. Write it like [[0, 0], [50, 10]].")
    return lines


LogoFile = Annotated[Logo, PlainValidator(_logo, json_schema_input_type=str)]
SectionLines = Annotated[
    tuple[tuple[tuple[Coordinate, Coordinate], ...], ...], BeforeValidator(_one_or_many), AfterValidator(_drawable)
]
