"""Trying the model at places across the site, for heads and terrain that are impossible or unexpected."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..arrays import Floats
from ..messages import InputError, Message, error, listed, note, warning
from ..site import Site, Soil
from ..site.frame import to_stated
from .columns import Columns
from .heads import head_depth
from .overburden import effective_stress
from .properties import Property, consolidates
from .terrain import LEAST_DEPTH

_ACROSS = 41  # places each way
_THROUGH = np.array([1e-4, 0.25, 0.5, 0.75, 1 - 1e-4])  # of each unit's thickness
_RESHAPED = 0.5  # m
_SLIGHT = 0.05  # m of water


def places_to_check(site: Site) -> Floats:
    """(n, 2): the boreholes, and then a grid over the hull of them, the points and the loads."""
    holes = np.array([(hole.x, hole.y) for hole in site.boreholes])
    outlines = shapely.get_coordinates([load.shape for load in site.loads if load.shape is not None])
    corners = np.vstack([holes, outlines, *((point.x, point.y) for point in site.points)])
    axes = np.linspace(corners.min(axis=0), corners.max(axis=0), _ACROSS).T
    grid = np.column_stack([each.ravel() for each in np.meshgrid(*axes)])
    hull = shapely.multipoints(corners).convex_hull
    chosen = corners[len(holes) :: max(len(corners) // _ACROSS**2, 1)]
    return np.vstack([holes, chosen, grid[shapely.intersects_xy(hull, *grid.T)]])


def check_uplift(site: Site, columns: Columns, places: Floats) -> None:
    """Raise InputError if a stated head passes the weight of the ground above, at any of ``places_to_check``."""
    depth = (columns.base[..., None] - columns.thickness[..., None] * (1 - _THROUGH)).reshape(len(places), -1)
    water = site.ground.water_unit_weight
    above_table = head_depth(columns, depth) < columns.water_depth[:, None] - 1e-6
    excess = np.where(above_table, -effective_stress(columns, depth, water) / water, 0.0)
    lifted = excess.max(axis=1) > 1e-3
    if not lifted.any():
        return
    among = len(site.boreholes) if lifted[: len(site.boreholes)].any() else len(places)
    place, point = np.unravel_index(excess[:among].argmax(), excess.shape)
    shares = columns.select([int(place)]).properties[0, :, Property.HEAD_DEPTH_SHARE : Property.HEAD_LEVEL_SHARE + 1]
    stating = np.flatnonzero(shares.any(axis=1) & (columns.thickness[place] > 0))
    nearest = int(np.abs(stating - point // len(_THROUGH) - 0.1).argmin())  # Of two, the lower.
    soil = columns.units[int(stating[nearest])]
    text = (
        f"its head would lift the ground {_where(site, places, int(place))}: at a depth of {depth[place, point]:.1f} m "
        f"the water pressure passes the weight above by {excess[place, point]:.2g} m of head."
    )
    fix = "Check the head, the unit weights and the levels. A negative head_depth is above the ground."
    raise InputError(error(text, f'[[soils]] "{soil.name}"', fix))


def partly_stated(units: Sequence[Soil], logged: Floats) -> Iterator[Message]:
    """``logged`` is (logs, units, len(Property)), NaN where a log lacks a unit."""
    share = logged[..., Property.HEAD_DEPTH_SHARE] + logged[..., Property.HEAD_LEVEL_SHARE]
    if partly := [units[int(unit)].name for unit in np.flatnonzero((share == 0).any(axis=0) & (share > 0).any(axis=0))]:
        text = f"only some holes state a head for the {listed(partly)}, and it fades out towards the others."
        yield note(text, "ground model", "If it holds across the site, give it to the soil.")


def under_terrain(site: Site, columns: Columns, places: Floats) -> Iterator[Message]:
    """Hollows that go below the water table, or below every log."""
    raised = np.zeros(len(places)) if columns.raised is None else columns.raised
    ponded = np.where(columns.water_depth - raised >= 0, -columns.water_depth, 0.0)
    if ponded.max() > _SLIGHT:
        text = (
            f"it lies up to {ponded.max():.1f} m below the holes' water level, as "
            f"{_where(site, places, int(ponded.argmax()))}, and is taken to be under open water there."
        )
        yield warning(text, "[ground] terrain", "If it is dry, add a borehole there with its own water_depth.")
    if (bare := (raised < 0) & (columns.base[:, -1] < LEAST_DEPTH + 1e-6)).any():
        text = (
            f"it lies below the base of every log {_where(site, places, int(bare.argmax()))}, so nothing settles there."
        )
        yield warning(text, "[ground] terrain", "Check its datum and units, or set depth under [ground].")


def reshaped(site: Site, columns: Columns, places: Floats) -> Iterator[Message]:
    """How much soil a terrain adds to the logs, and takes from them. Added soil that consolidates is a warning."""
    if columns.raised is None:
        return
    raised, top = columns.raised, (columns.continuity >= 0.5).argmax(axis=1)
    soft = np.array([consolidates(unit) for unit in columns.units])[top]
    for added, tell in (raised * soft, warning), (raised * ~soft, note):
        if added[place := int(added.argmax())] > _RESHAPED:
            text = (
                f"to meet it, the {columns.units[top[place]].name} was made up to {added[place]:.1f} m thicker than "
                f"the holes show, as {_where(site, places, place)}."
            )
            yield tell(text, "[ground] terrain", "If other soil lies there, add a borehole.")
    if raised[place := int(raised.argmin())] < -_RESHAPED:
        text = f"to meet it, up to {-raised[place]:.1f} m was trimmed off the strata, as {_where(site, places, place)}."
        yield note(text, "[ground] terrain", "If they follow the slope instead, add a borehole there.")


def _where(site: Site, places: Floats, index: int) -> str:
    if index < len(site.boreholes):
        return f"at {site.boreholes[index].id}"
    east, north = (float(value[0]) for value in to_stated(site, *places[[index]].T))
    return f"at ({east:.8g}, {north:.8g})"
