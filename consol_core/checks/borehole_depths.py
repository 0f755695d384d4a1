"""Whether each borehole goes as deep as the loads reach."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from ..analysis.model import Model
from ..analysis.stresses import DEEPEST, influence_depth
from ..display.units import Unit, units_of
from ..messages import Message, listed, note
from ..site import Borehole, Site

DepthVerdict = Literal["deep enough", "ends in incompressible ground", "too short"]


@dataclass(frozen=True)
class BoreholeDepth:
    """Depths are in metres."""

    name: str
    logged: float
    influence: float
    """The deepest at any stage: at the hole itself, or at the middle of a load to which it is the nearest hole."""
    load: str
    """That load, or nothing."""
    last_soil: str
    verdict: DepthVerdict


def borehole_depths(model: Model) -> tuple[BoreholeDepth, ...]:
    site = model.site
    loads = [load for load in site.loads if load.shape is not None and not load.existing]
    holes = shapely.points([(hole.x, hole.y) for hole in site.boreholes])
    middles = shapely.point_on_surface(np.array([load.shape for load in loads], object))
    nearest = np.r_[np.arange(len(holes)), shapely.STRtree(holes).nearest(middles) if loads else []].astype(int)
    depths = influence_depth(model, *shapely.get_coordinates(np.r_[holes, middles]).T.copy()).round(2)
    order = np.lexsort((-depths, nearest))
    deepest = order[np.searchsorted(nearest[order], np.arange(len(holes)))]
    names = [""] * len(holes) + [load.name for load in loads]
    return tuple(
        _judged(site, hole, float(depths[place]), names[place])
        for hole, place in zip(site.boreholes, deepest.tolist(), strict=True)
    )


def about_depths(site: Site, holes: tuple[BoreholeDepth, ...]) -> list[Message]:
    """A note only: what deeper soil would add, in millimetres, is one of the what-ifs."""
    short = sorted((hole for hole in holes if hole.verdict == "too short"), key=lambda h: h.logged - h.influence)
    if not short:
        return []
    length, worst = units_of(site).length, short[0]
    where = f"under {worst.load}" if worst.load else "there"
    one, names = len(short) == 1, listed((hole.name for hole in short), 5)
    text = (
        f"{names} {'stops' if one else 'stop'} in compressible soil above the depth at which the loads add a tenth of "
        f"the initial effective stress. {'It' if one else worst.name} is {length.text(worst.logged)} deep, and that "
        f"depth is {influence_text(worst.influence, length)} {where}."
    )
    return [note(text, "boreholes", "borehole_depths.csv has every hole.")]


def influence_text(depth: float, length: Unit) -> str:
    return "more than " * (depth >= DEEPEST) + length.text(depth)


def _judged(site: Site, hole: Borehole, influence: float, load: str) -> BoreholeDepth:
    last = hole.layers[-1]
    soil = site.soil_of(last)
    consolidates = soil.drainage != "none" and (soil.mv or soil.cc or soil.compression_ratio or soil.curve)
    verdict: DepthVerdict = "too short" if consolidates or soil.modulus else "ends in incompressible ground"
    return BoreholeDepth(
        hole.id, last.base, influence, load, last.soil, "deep enough" if last.base >= influence else verdict
    )
