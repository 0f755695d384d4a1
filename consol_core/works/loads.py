"""A site's loads as sources of stress, grouped by history."""

import math

import numpy as np

from ..arrays import Floats
from ..ground import GroundModel
from ..ground.columns import Columns
from ..ground.overburden import total_stress
from ..messages import Message, listed, note, warning
from ..site import History, Load, Site
from ..stress import Area, Gridded, StressField
from .earthworks import earthworks, sample
from .kind import KindOfWorks
from .timing import end_of, start_of


class Loads(KindOfWorks):
    """``stress`` saves working out the same loads again."""

    def __init__(self, site: Site, ground: GroundModel, exact: bool, stress: StressField | None) -> None:
        sources, self.histories, self.net_pressure, messages = _resolve(site, ground)
        self.stress = stress or StressField(sources, site.analysis.stress, ground.depth, exact)
        self.messages = messages + self.stress.messages

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        return self.stress.vertical(x, y, depth)

    def breaks(self, x: Floats, y: Floats, columns: Columns) -> Floats:
        return self.stress.breaks(x, y)


def _resolve(site: Site, ground: GroundModel) -> tuple[list[Area | Gridded], list[History], Floats, list[Message]]:
    if not site.loads:
        return [], [], np.zeros(0), []
    groups = {history: group for group, history in enumerate(dict.fromkeys(load.factors for load in site.loads))}
    pressures = np.array([_pressure(load) for load in site.loads], dtype=float)
    gridded: dict[int, Gridded] = {}
    messages: list[Message] = []
    for index in np.flatnonzero(np.isnan(pressures)).tolist():
        gridded[index], told = earthworks(site, site.loads[index], ground, groups[site.loads[index].factors])
        messages += told

    x, y = np.array([_centre(site, load) for load in site.loads]).T
    floors, told = _floors(site, gridded, x, y)
    depths = np.maximum([load.depth for load in site.loads], floors)
    columns = ground.columns(x, y)
    overburden = total_stress(columns, np.column_stack([floors, depths]), site.ground.water_unit_weight)
    pressures -= np.where([load.gross for load in site.loads], overburden[:, 1] - overburden[:, 0] * (floors > 0), 0)
    sources = [
        gridded.get(index) or _area(load, float(pressures[index]), float(depths[index]), groups[load.factors])
        for index, load in enumerate(site.loads)
    ]
    messages += told + _doubts(site, pressures, columns.water_depth, ground.depth)
    return sources, list(groups), pressures, messages


def _area(load: Load, pressure: float, depth: float, group: int) -> Area:
    return Area(load.shape, load.circle, pressure, depth, abs(load.height or 0) * (load.side_slope or 0), group)


def _floors(site: Site, gridded: dict[int, Gridded], x: Floats, y: Floats) -> tuple[Floats, list[Message]]:
    """The depth already dug at each load's centre when it comes on. The soil above that cannot carry it."""
    floors, starts = np.zeros(len(x)), np.array([start_of(load) for load in site.loads])
    shaped = np.array([load.shape is not None and index not in gridded for index, load in enumerate(site.loads)])
    messages = []
    for index, works in gridded.items():
        if works.cut is None:
            continue
        later = (starts >= starts[index]) & (starts < end_of(site.loads[index])) & (np.arange(len(x)) != index)
        floors += np.nan_to_num(sample(works.cut, x, y)) * (later & shaped)
        if names := [site.loads[other].name for other in np.flatnonzero(later & ~shaped)]:
            text = (
                f"Where it lies over the cut of {site.loads[index].name}, {listed(names)} presses on soil that is gone."
            )
            messages.append(warning(text, fix="Keep it clear of the cut, or give that part as a load with a shape."))
    if sunk := [
        f"{load.name} {floor:.2f} m" for load, floor in zip(site.loads, floors, strict=True) if floor > load.depth
    ]:
        text = f"Loads that stand in a cut act at its floor under their centres: {listed(sunk)}."
        messages.append(warning(text, fix="Give each its depth below the original ground."))
    return floors, messages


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
