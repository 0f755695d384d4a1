"""A fit as the ``[fit]`` table of a site file."""

import textwrap
from collections.abc import Iterable

import tomlkit

from ..site.fit import Fit, Multipliers, PlateRecord

_WIDTH = 116


def with_fit(text: str, fit: Fit) -> str:
    """A site file's text with the table added at its end."""
    lines = [
        "[fit]",
        "# Written by `consol fit`. Delete it, with its plates, to have the soils as they are stated.",
        *([] if fit.until is None else [f"until = {_number(fit.until)}  # later readings were held back"]),
        f"model_error = {_number(fit.model_error)}",
        f"local_scatter = {_number(fit.local_scatter)}",
        "multipliers = [  # at each plate; without a point, far from them all",
        *(f"  {_multipliers(each)}," for each in fit.multipliers),
        "]",
    ]
    for plate in fit.plates:
        lines += ["", *_plate(plate)]
    return ("\r\n" if "\r\n" in text else "\n").join([text.rstrip(), "", *lines, ""])


def _multipliers(entry: Multipliers) -> str:
    keys = entry.model_dump(exclude_defaults=True)
    pairs = (f"{key} = {_text(value) if isinstance(value, str) else _number(value)}" for key, value in keys.items())
    return f"{{ {', '.join(pairs)} }}"


def _plate(plate: PlateRecord) -> list[str]:
    return [
        "[[fit.plates]]",
        f"point = {_text(plate.point)}",
        f"own_zero = {str(plate.own_zero).lower()}",
        f"noise_mm = {_number(plate.noise_mm)}",
        *_numbers("days", plate.days),
        *_numbers("settlement_mm", plate.settlement_mm),
        *(_numbers("set_aside", plate.set_aside) if plate.set_aside else ()),
    ]


def _numbers(key: str, values: Iterable[float]) -> list[str]:
    text = ", ".join(map(_number, values))
    if len(key) + len(text) + 5 <= _WIDTH:
        return [f"{key} = [{text}]"]
    return [f"{key} = [", *(f"  {line}" for line in textwrap.wrap(text, _WIDTH, break_on_hyphens=False)), "]"]


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _text(value: str) -> str:
    return tomlkit.string(value).as_string()
