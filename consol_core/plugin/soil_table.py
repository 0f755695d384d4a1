"""For the plugin's table of soils: reading a table that is pasted into it, and plotting a soil's curve or gradients."""

import csv
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..display.units import SI, US, Units
from ..readers.files import Folder
from ..readers.items import read_rows
from ..readers.sources import Reading
from ..site import DepthProfile
from ..site.keys import Key, keys_of
from ..site.soils import SoilProperties
from ..validation.validator import Validator
from .tables import recognise_fields

_PASTED = "pasted.tsv"


def pasted_soils(rows: list[list[str]]) -> dict[str, Any] | None:
    """The ``soils`` of a table whose first row or column has headings, and ``messages``; None if neither has."""
    for grid in (rows, [list(column) for column in zip(*rows, strict=True)]):
        found = recognise_fields("soils", grid[0])
        if "name" in found and len(found) > 1:
            with tempfile.TemporaryDirectory() as folder:
                with Path(folder, _PASTED).open("w", encoding="utf-8", newline="") as file:
                    csv.writer(file, delimiter="\t").writerows(grid)
                reading = Reading(Folder(Path(folder)), Validator())
                soils = read_rows("soils", {"file": _PASTED}, reading)
            return {"soils": soils, "messages": [message.text for message in reading.validator.close()]}
    return None


def soil_plot(name: str, value: Any, input_units: str) -> dict[str, Any]:
    """The points of one property that is a curve or a gradient, and the titles of their axes."""
    validator = Validator()
    validator.context.input_units = input_units
    soil = validator.read(SoilProperties, {name: value})
    validator.close()
    units, read = US if input_units == "US" else SI, getattr(soil, name)
    if isinstance(read, DepthProfile):
        return _gradient(keys_of(SoilProperties)[name], read, units)
    stress, voids = np.reshape(read, (-1, 2)).T
    across = units.stress.heading("Effective stress")
    return {"along": "stress", "x": units.stress(stress), "y": voids, "across": across, "down": "Void ratio"}


def _gradient(key: Key, profile: DepthProfile, units: Units) -> dict[str, Any]:
    unit, positions = units.of(key.quantity) if key.quantity else units.ratio, np.array(profile.positions)
    is_share = profile.along == "stratum"
    return {
        "along": profile.along,
        "x": unit(np.array(profile.values)),
        "y": 100 * positions if is_share else units.length(positions),
        "across": unit.heading(key.label),
        "down": "Through stratum (%)" if is_share else units.length.heading(profile.along.capitalize()),
    }
