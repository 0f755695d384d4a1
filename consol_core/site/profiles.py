"""Soil values that change with depth."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import numpy as np
from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import core_schema

from ..arrays import Floats
from .quantities import LENGTH, context_of, shown

T = TypeVar("T")

_FORMS = "Write { top = 2, base = 1 }, or { depth = [[0, 2], [5, 1]] }, or the same with level."


@dataclass(frozen=True)
class DepthProfile:
    """Values that are joined by straight lines, and held beyond the first and the last.

    ``positions`` rise. They are depths below the original surface or levels, in m, or along a "stratum" 0 at its top
    and 1 at its base, wherever those lie.
    """

    along: Literal["stratum", "depth", "level"]
    positions: tuple[float, ...]
    values: tuple[float, ...]

    def at(self, depth: Any, top: Any, base: Any, ground_level: Any = np.nan) -> Floats:
        """The values at depths in a stratum that runs from ``top`` to ``base``. The arguments broadcast."""
        depth, top, base, ground_level = np.broadcast_arrays(depth, top, base, ground_level)
        if self.along == "stratum":
            return np.interp((depth - top) / np.maximum(base - top, 1e-300), self.positions, self.values)
        return np.interp(depth if self.along == "depth" else ground_level - depth, self.positions, self.values)

    def bends(self, ground_level: float = np.nan) -> tuple[float, ...]:
        """The depths at which its slope changes."""
        if self.along == "stratum":
            return ()
        return self.positions if self.along == "depth" else tuple(ground_level - z for z in self.positions[::-1])

    @property
    def written(self) -> dict[str, Any]:
        """As a site file in SI units gives it."""
        if self.along == "stratum":
            return {"top": self.values[0], "base": self.values[-1]}
        return {self.along: [list(point) for point in zip(self.positions, self.values, strict=True)]}

    def __truediv__(self, divisor: float) -> "DepthProfile":
        return replace(self, values=tuple(value / divisor for value in self.values))

    def __bool__(self) -> bool:
        return any(self.values)


def numbers_in(value: Any) -> tuple[float, ...]:
    """A number alone, or a profile's, among which are its least and its greatest. Anything else has none."""
    return value.values if isinstance(value, DepthProfile) else (value,) if isinstance(value, int | float) else ()


def side_by_side(one: float | DepthProfile, other: float | DepthProfile) -> Iterator[tuple[float, float, str]]:
    """Two values wherever either bends, and that place in words. Nothing, if only a borehole could line them up."""
    profiles = [value for value in (one, other) if isinstance(value, DepthProfile)]
    if len({profile.along for profile in profiles}) > 1:
        return
    along = profiles[0].along if profiles else None
    for z in sorted({z for profile in profiles for z in profile.positions}) or [0.0]:
        a, b = (float(np.interp(z, v.positions, v.values)) if isinstance(v, DepthProfile) else v for v in (one, other))
        stratum = f" at the stratum's {'base' if z else 'top'}"
        yield a, b, "" if along is None else stratum if along == "stratum" else f" at a {along} of {z:g} m"


def _read(given: Mapping[str, Any], number: Any, info: ValidationInfo) -> DepthProfile:
    """``number`` validates one value, as the key itself would."""
    if given.keys() == {"top", "base"}:
        return DepthProfile("stratum", (0.0, 1.0), (number(given["top"], "top"), number(given["base"], "base")))
    if given.keys() in ({"top"}, {"base"}):
        raise ValueError("a value that changes through a stratum needs both top and base. Give the other too.")
    if given.keys() not in ({"depth"}, {"level"}):
        raise ValueError(f"a profile cannot have the keys {{ {', '.join(map(shown, given))} }}. {_FORMS}")
    along: Any = next(iter(given))
    points = given[along].tolist() if hasattr(given[along], "tolist") else given[along]
    if not (_is_list(points) and points and all(_is_list(point) and len(point) == 2 for point in points)):
        raise ValueError(f"{shown(points)} is not a list of [{along}, value] pairs. {_FORMS}")
    positions = [LENGTH.read(z, context_of(info), along) for z, _ in points]
    values = [number(value, along) for _, value in points]
    if along == "level" and positions[0] > positions[-1]:
        positions, values = positions[::-1], values[::-1]
    if any(b <= a for a, b in pairwise(positions)):
        raise ValueError(f"its {along}s are out of order, or repeated. List [{along}, value] pairs from the top down.")
    if along == "depth" and positions[0] < 0:
        raise ValueError("a depth is below the ground, and cannot be negative. For levels, write level = [...].")
    return DepthProfile(along, tuple(positions), tuple(values))


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


class _NumberOrProfile:
    """Marks ``number | DepthProfile``, with any literal words. Each value of a profile must be such a number."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        options = get_args(source)
        words = [word for option in options if get_origin(option) is Literal for word in get_args(option)]

        def read(value: Any, number: Any, info: ValidationInfo) -> Any:
            if isinstance(value, str) and value.strip().lower() in words:
                return value.strip().lower()
            if isinstance(value, DepthProfile):
                return value
            if _is_list(value):
                raise ValueError(f"{shown(value)} is a list, not a number or a profile. {_FORMS}")
            return _read(value, number, info) if isinstance(value, Mapping) else number(value)

        number = next(option for option in options if get_origin(option) is Annotated)
        written = core_schema.plain_serializer_function_ser_schema(lambda value: getattr(value, "written", value))
        return core_schema.with_info_wrap_validator_function(read, handler(number), serialization=written)

    def __get_pydantic_json_schema__(self, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        parts = {"^(top|base)$": {"type": ["number", "string"]}, "^(depth|level)$": {"type": "array"}}
        profile = {"type": ["number", "string", "object"], "patternProperties": parts, "additionalProperties": False}
        return handler(schema) | profile


OR_PROFILE = _NumberOrProfile()
Varying = Annotated[T | DepthProfile, OR_PROFILE]
"""A soil's number, which may change with depth."""
