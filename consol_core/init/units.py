"""The job's values as the bare numbers of its ``input_units``."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from ..site.boreholes import Borehole, InSituResults, Layer
from ..site.keys import keys_of
from ..site.quantities import STRESS, Quantity
from .values import rounded

SOIL_QUANTITIES = {name: key.quantity for name, key in keys_of(Layer).items()}
_QUANTITIES = (
    {name: key.quantity for name, key in keys_of(Borehole).items()}
    | {name: STRESS for name in keys_of(InSituResults) if name != "n60"}
    | dict.fromkeys(("paired_mv", "correlated_mv", "calibrated_mv"), SOIL_QUANTITIES["mv"])
    | SOIL_QUANTITIES
    | {"depth": SOIL_QUANTITIES["top"]}
)


def bare(value: float, quantity: Quantity, units: str, figures: int = 8) -> float:
    """A value in the model's unit, as a bare number. It is rounded only if it is converted."""
    size = quantity.bare_size(units)
    return value if size == 1 else rounded(value / size, figures)


def bare_curve(curve: Iterable[Sequence[float]], units: str, figures: int = 8) -> list[list[float]]:
    return [[bare(stress, STRESS, units, figures), void_ratio] for stress, void_ratio in curve]


def in_units(table: dict[str, list[Any]], units: str) -> dict[str, list[Any]]:
    """Columns of site-file keys as they are written. In US units the headers say so."""
    written: dict[str, list[Any]] = {}
    for key, cells in table.items():
        quantity = _QUANTITIES.get(key)
        if key == "curve":
            written[key] = [cell and json.dumps(bare_curve(cell, units)) for cell in cells]
        elif quantity and quantity.bare_unit(units) != quantity.unit:
            converted = [cell if cell is None else bare(cell, quantity, units) for cell in cells]
            written[f"{key} ({quantity.bare_unit(units)})"] = converted
        else:
            written[key] = cells
    return written
