"""A site's loads as sources of stress, grouped by history."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..ground import GroundModel
from ..ground.overburden import total_stress
from ..messages import Message, note, warning
from ..site import History, Load, Site
from ..site.ledger import listed
from ..site.works import Timed
from ..stress import Area, Gridded
from .earthworks import earthworks


@dataclass(frozen=True)
class Loading:
    sources: list[Area | Gridded]
    histories: list[History]
    """By group."""
    net_pressure: Floats
    """By load, kPa; NaN for earthworks."""
    messages: list[Message]


def resolve(site: Site, ground: GroundModel) -> Loading:
    groups: dict[History, int] = {}
    sources: list[Area | Gridded] = []
    messages: list[Message] = []
    pressures = np.array([_pressure(load) for load in site.loads], dtype=float)
    centres = np.array([_centre(site, load) for load in site.loads]).reshape(-1, 2)
    columns = ground.columns(centres[:, 0], centres[:, 1]) if site.loads else None
    if columns is not None:
        depths = np.array([[load.depth] for load in site.loads])
        overburden = total_stress(columns, depths, site.ground.water_unit_weight)[:, 0]
        pressures -= np.where([load.gross for load in site.loads], overburden, 0)
        messages += _doubts(site, pressures, columns.water_depth, ground.depth)
    for load, pressure in zip(site.loads, pressures, strict=True):
        group = groups.setdefault(load.factors, len(groups))
        if math.isnan(pressure):
            source, told = earthworks(site, load, ground, group)
            sources.append(source)
            messages += told
        else:
            slope_width = abs(load.height or 0) * (load.side_slope or 0)
            sources.append(Area(load.shape, load.circle, float(pressure), load.depth, slope_width, group))
    return Loading(sources, list(groups), pressures, messages)


def start_of(load: Timed) -> float:
    """The day on which a load begins to come on."""
    days, factors = zip(*load.factors, strict=True)
    first = next((i for i, factor in enumerate(factors) if factor), 1)
    return days[first - 1]


def end_of(load: Timed) -> float:
    """The day from which a load is off for good; infinite if it stays."""
    days, factors = zip(*load.factors, strict=True)
    last = max((i for i, factor in enumerate(factors) if factor), default=-1)
    return (*days, math.inf)[last + 1]


def _pressure(load: Load) -> float:
    if load.pressure is not None:
        return load.pressure
    if load.height is not None and load.unit_weight is not None:
        return load.height * load.unit_weight
    if load.force is not None and load.shape is not None:
        return load.force / (math.pi * load.circle.diameter**2 / 4 if load.circle else load.shape.area)
    return math.nan


def _centre(site: Site, load: Load) -> tuple[float, float]:
    if (shape := load.shape) is not None:
        return shape.centroid.x, shape.centroid.y
    x, y = np.mean([(hole.x, hole.y) for hole in site.boreholes], axis=0)
    return x, y


def _doubts(site: Site, pressures: Floats, water_depths: Floats, model_depth: float) -> list[Message]:
    messages = []
    loads = list(zip(site.loads, pressures, water_depths, strict=True))
    if gross := [f"{load.name} {pressure:.4g} kPa" for load, pressure, _ in loads if load.gross]:
        messages.append(note(f"Net of the overburden at their centres, gross loads are: {listed(gross)}."))
    if names := [load.name for load, pressure, _ in loads if load.gross and pressure < 0]:
        messages.append(warning(f"The ground dug out weighs more than {listed(names)}, so it heaves there."))
    if names := [load.name for load, _, _ in loads if load.depth >= model_depth]:
        text = f"The ground model ends at {model_depth:g} m, so it feels nothing from {listed(names)}."
        messages.append(warning(text, fix="Check the load's depth, or extend the model with [ground] depth."))
    if names := [load.name for load, _, water in loads if load.unit_weight and water < -load.depth]:
        text = f"Fill stands in open water ({listed(names)}), and its unit_weight is used in full."
        messages.append(warning(text, fix="Give the part under water as a load of its own, at its buoyant weight."))
    return messages
