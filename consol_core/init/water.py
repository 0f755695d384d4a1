"""The water table of a draft: hole by hole where it was measured, or else one depth for the site."""

from dataclasses import dataclass

import numpy as np

from ..readers.ags import Investigation
from . import typical


@dataclass(frozen=True)
class DraftWater:
    depth: float  # m: the site's one depth, or the median of the holes'
    by_hole: bool
    measured: bool
    origin: str


def water_table(data: Investigation) -> DraftWater:
    """Choose the water table. Where it is one depth, the holes lose their own.

    Water seeps slowly into a hole in clay or peat, so strikes scatter below the true level: the shallow ones tell.
    """
    holes = [hole for hole in data.holes if hole.get("water_depth") is not None]
    depths, fix = [hole["water_depth"] for hole in holes], "Check water_depth under [ground]."
    if not holes:
        data.remarks.warn("No water levels are recorded, so this depth is assumed", f"{typical.WATER_DEPTH:g} m", fix)
        return DraftWater(typical.WATER_DEPTH, False, False, "No hole records water, so this is assumed.")
    ashore = [hole for hole in data.holes if not hole["layers"] and hole.get("water_depth") is None]
    if ashore and max(depths) <= 0:  # Cones that were pushed under water say nothing of those on land.
        for hole in ashore:
            hole["water_depth"] = typical.WATER_DEPTH
            cause = f"No water levels are recorded on land, so {typical.WATER_DEPTH:g} m is assumed in"
            data.remarks.warn(cause, hole["id"], "Check water_depth in the boreholes' table.")
        return DraftWater(typical.WATER_DEPTH, True, False, "On land, the depths in the boreholes' table are assumed.")
    span = f"{min(depths):g} to {max(depths):g} m" if min(depths) < max(depths) else f"{depths[0]:g} m"
    recorded = f"{span} at {len(holes)} of the {len(data.holes)} holes"
    if 2 * len(data.strike_holes) <= len(holes):
        origin = f"The water table follows the depths in the boreholes' table: {recorded}."
        if data.strike_holes:
            origin += f" {len(data.strike_holes)} were only seen while boring, and may be too deep."
        return DraftWater(float(np.median(depths)), True, not data.strike_holes, origin)
    depth = round(float(np.percentile(depths, 25)), 1)
    for hole in holes:
        cause = f"Few water levels are from standpipes, so the site has one, {depth:g} m, the shallow quartile of"
        data.remarks.note(cause, f"{hole['id']} {hole.pop('water_depth'):g} m", fix)
    return DraftWater(depth, False, False, f"The shallow quartile of the levels seen, mostly while boring: {recorded}.")
