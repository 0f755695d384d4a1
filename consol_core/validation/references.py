"""What one table of a site takes from another: soils by name, the terrain, and the level of the ground."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..messages import listed
from ..site import Borehole, Site
from ..site.base import Finding
from ..site.profiles import DepthProfile
from ..site.quantities import shown
from ..site.soils import RELOADING, SoilProperties
from .validator import Located, Remark, Validator, closest

_LEVELS = {"loads": "base_level", "structures": "level", "points": "level"}
_NO_LEVELS = "Add ground_level to the boreholes, or terrain under [ground]."


def reference_findings(
    site: Site, lists: Mapping[str, list[Located]], mapping: Mapping[str, Any], validator: Validator
) -> Iterator[Remark]:
    if "soils" not in validator.incomplete:
        yield from _named_soils(site, lists)
    for load, entry, label in lists["loads"]:
        if (weight := load.saturated_unit_weight) and weight <= site.ground.water_unit_weight:
            text = f"saturated_unit_weight ({weight:g} kN/m³) is not above that of water, so the fill would float."
            yield Finding("saturated_unit_weight", text, "Give the total weight, not the buoyant one."), entry, label
    if site.boreholes and site.ground.terrain is None and "ground" not in validator.incomplete:
        yield from _levels(site, lists, mapping)
    for hole, entry, label in lists["boreholes"]:
        for finding in _crossing_profiles(site, hole):
            yield finding, entry, label


def _named_soils(site: Site, lists: Mapping[str, list[Located]]) -> Iterator[Remark]:
    soils = {soil.name: soil for soil in site.soils}
    logged = {layer.soil for hole in site.boreholes for layer in hole.layers}
    for name, key in (("loads", "soil"), ("treatment", "soil"), ("dewatering", "aquifer")):
        for item, entry, label in lists[name]:
            if (wanted := getattr(item, key)) is None:
                continue
            if wanted not in soils:
                guess = closest(wanted, soils)
                fix = f"Did you mean {shown(guess)}?" if guess else f"The soils are: {listed(soils)}."
                yield Finding(key, f"{key} names {shown(wanted)}, which is not a soil.", fix), entry, label
            elif name == "treatment":
                if soils[wanted].skip:
                    yield Finding(key, f"{key} names {shown(wanted)}, which is skipped.", "Name another."), entry, label
            elif soils[wanted].drainage != "free" or soils[wanted].skip:
                fix = 'Name a soil that has drainage = "free".'
                yield Finding(key, f"{key} names {shown(wanted)}, which is not free-draining.", fix), entry, label
            elif key == "aquifer" and logged and wanted not in logged:
                fix = "Log it, if only as a thin layer at the bottom of a hole."
                yield Finding(key, f"no borehole has the aquifer {shown(wanted)}.", fix), entry, label


def _levels(site: Site, lists: Mapping[str, list[Located]], mapping: Mapping[str, Any]) -> Iterator[Remark]:
    """An error for each key that is a level, if nothing gives that of the ground."""
    if any(hole.ground_level is not None for hole in site.boreholes):
        return
    wanting = [(key, each) for name, key in _LEVELS.items() for each in lists[name] if each.item.given(key)]
    if site.map.level is not None:
        wanting.append(("level", Located(site.map, mapping.get("map"), "[map]")))
    for soil in site.soils:
        wanting += [(key, Located(soil, mapping, f"soil {shown(soil.name)}")) for key in _by_level(soil)]
    for each in lists["boreholes"]:
        wanting += [(key, each) for layer in each.item.layers for key in _by_level(layer)]
    for key, (_, entry, label) in wanting:
        yield Finding(key, f"{key} goes by level, but the ground has no level.", _NO_LEVELS), entry, label


def _by_level(soil: SoilProperties) -> list[str]:
    return [key for key, value in soil.stated.items() if key == "head_level" or getattr(value, "along", "") == "level"]


def _crossing_profiles(site: Site, hole: Borehole) -> Iterator[Finding]:
    """Where two profiles of different kinds, which only a borehole lines up, make a soil softer on reloading."""
    soils, level = {soil.name: soil for soil in site.soils}, np.nan if hole.ground_level is None else hole.ground_level
    for layer in hole.layers:
        for virgin, reload in RELOADING.items():
            steep, flat = (getattr(layer, key) or getattr(soils[layer.soil], key) for key in (virgin, reload))
            if not (isinstance(steep, DepthProfile) and isinstance(flat, DepthProfile) and steep.along != flat.along):
                continue
            depths = np.clip([layer.top, *steep.bends(level), *flat.bends(level), layer.base], layer.top, layer.base)
            where = (depths, layer.top, layer.base, level)
            if getattr(site.soil_of(layer), virgin) and (crossed := flat.at(*where) > steep.at(*where)).any():
                text = f"in {shown(layer.soil)}, {reload} is above {virgin} at a depth of {depths[crossed][0]:g} m."
                yield Finding("layers", text, "Soil is stiffer on reloading: check both profiles.")
