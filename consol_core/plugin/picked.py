"""What the plugin plots for a place or a line that was picked on the map. Its ``points`` come in ``crs``.

Each is of the job as it stands, or of one ``option``.
"""

from typing import Any

import numpy as np
import shapely

from ..analysis.model import Model
from ..analysis.settlements import Profile
from ..analysis.stresses import StressSection, stress_section
from ..arrays import Floats
from ..checks.times import close_times
from ..display.timeline import time_labels
from ..display.units import SI
from ..figures.bulbs import StressScale
from ..figures.column import deepest_of_interest, layers
from ..figures.palette import soil_colours
from ..ground.heads import head_depth
from ..mapping.contours import ContourScale, trace
from ..mapping.grid import Grid, plan_map
from ..messages import InputError, Progress, error
from ..mosaic import Mosaic
from ..readers.scenarios import scenarios_of
from ..site import Site
from ..site.frame import transform
from ..works import Horizon
from ..works.finished_surface import on_day
from .draft import map_titles
from .edited_job import EditedJob, document_of, nearest_step, option_model

Vertices = list[list[float]]

_STATIONS = 161, 1001  # along a line: at least, and at most
_APART = 2.0  # m, between those


def settlement_curves(
    job: EditedJob, points: Vertices, crs: str | None, progress: Progress, option: str = "", compare: bool = False
) -> dict[str, Any]:
    """Settlement (places, days) at a place, or along a line at the result times, and the ground there.

    To ``compare`` is to give a curve for the job and each of its options.
    """
    model = option_model(job, option, progress)
    site = model.site
    along, x, y = _stations(_working(site, points, crs))
    outside, curves = ~shapely.intersects_xy(plan_map(site)[1], x, y), {}
    for name in ("", *scenarios_of(*document_of(job))) if compare else (option,):
        other = model if name == option else option_model(job, name, progress)
        days = np.array(site.times) if len(x) > 1 else close_times(other.site)
        solved = other.solve(x, y, days, horizon=Horizon.of(other.site.map))
        total, residual = np.where(outside[:, None], np.nan, solved.total), np.where(outside, np.nan, solved.residual)
        curves[name] = {"days": days, "settlement_mm": total, "residual_mm": residual}
    surface = model.works.surface
    return _ground(model, x, y) | {
        "maps": map_titles(site),
        "along": along,
        "curves": curves,
        "top": [surface.top(x, y, on_day(day)) for day in site.times],
        "floor": [surface.floor(x, y, on_day(day)) for day in site.times],
    }


def depth_profile(
    job: EditedJob, points: Vertices, crs: str | None, progress: Progress, option: str = ""
) -> dict[str, Any]:
    """The column under a place, down to a little below the soil that compresses, in m, kPa and per cent.

    What varies in time is (times, depths). Soil that cannot drain has no pore pressure or effective stress.
    """
    model = option_model(job, option, progress)
    site = model.site
    x, y = _working(site, points, crs).T.copy()
    profile, columns = model.profiles(x, y)[0], model.ground.columns(x, y)
    deepest = deepest_of_interest(profile)
    colours = soil_colours([*(unit.name for unit in model.ground.units), *profile.soil])

    nodes = np.flatnonzero(profile.depth <= deepest)
    depth, initial, increase = profile.depth[nodes], profile.initial_stress[nodes], profile.stress_increase[nodes].T
    sealed = np.isin(profile.soil, [soil.name for soil in site.soils if soil.drainage == "none"])[nodes]
    excess = np.where(sealed, np.nan, profile.excess_pore_pressure[nodes].T)
    return _times(site) | {
        "depth": depth,
        "strata": [(soil, a, min(b, deepest), colours[soil]) for soil, a, b, _ in layers(profile) if a < deepest],
        "water_depth": columns.water_depth[0],
        "initial": initial,
        "initial_pore": site.ground.water_unit_weight * np.maximum(depth - head_depth(columns, depth[None])[0], 0),
        "preconsolidation": profile.preconsolidation[nodes],
        "increase": increase,
        "excess": excess,
        "effective": initial + increase - excess,
        "strain": _strain(profile)[nodes].T,
    }


def stress_bulbs(
    job: EditedJob, points: Vertices, crs: str | None, progress: Progress, option: str = "", day: float | None = None
) -> dict[str, Any]:
    """The stress increase under a line, at the result time that is nearest to ``day``."""
    model = option_model(job, option, progress)
    site = model.site
    vertices, step = _working(site, points, crs), nearest_step(site, day)
    _, x, y = _stations(vertices)
    found = stress_section(model, vertices, site.times[step], size=(len(x), 65))
    return _ground(model, x, y) | {
        "step": step,
        "along": found.along,
        "depth": found.depth,
        "stress": found.stress,
        "top": found.top,
        "influence": found.influence,
        "classes": _classes(found),
    }


def _strain(profile: Profile) -> Floats:
    """In per cent. A node that stands for no thickness, at the face of a stratum, has that of its nearest neighbour."""
    thick = np.flatnonzero(profile.thickness > 0)
    apart = np.abs(profile.depth[:, None] - profile.depth[thick]) + 1e6 * (profile.unit[:, None] != profile.unit[thick])
    own = np.where(profile.thickness > 0, np.arange(len(profile.depth)), thick[apart.argmin(axis=1)])
    return profile.compression[own] / profile.thickness[own, None] / 10


def _times(site: Site) -> dict[str, Any]:
    return {"times": site.times, "labels": time_labels(site.times)}


def _ground(model: Model, x: Floats, y: Floats) -> dict[str, Any]:
    """``columns`` has a row for each place, as the bands of a run's raster of the ground."""
    columns, names = model.ground.columns(x, y), [unit.name for unit in model.ground.units]
    return _times(model.site) | {
        "soils": [(name, soil_colours(names)[name]) for name in names],
        "columns": np.column_stack([columns.base, columns.water_depth, columns.ground_level]),
    }


def _working(site: Site, points: Vertices, crs: str | None) -> Floats:
    """(n, 2). Beyond the map the ground is a guess, so something of them must be on it."""
    places = np.column_stack(transform(crs, site.working_crs, *np.array(points).T))
    if len(places) > 1 and (places == places[0]).all():
        raise InputError(error("A section needs two different points."))
    shape = shapely.LineString if len(places) > 1 else shapely.MultiPoint
    if not (np.isfinite(places).all() and plan_map(site)[1].intersects(shape(places))):
        raise InputError(error("That is outside the settlement map."))
    return places


def _stations(vertices: Floats) -> tuple[Floats, Floats, Floats]:
    """Distance, x and y of even steps along a line; or of a lone place."""
    if len(vertices) == 1:
        return np.zeros(1), vertices[:, 0], vertices[:, 1]
    line = shapely.LineString(vertices)
    along = np.linspace(0, line.length, int(np.clip(line.length / _APART, *_STATIONS)))
    x, y = shapely.get_coordinates(shapely.line_interpolate_point(line, along)).T.copy()
    return along, x, y


def _classes(found: StressSection) -> list[dict[str, Any]]:
    """The rings, of distance and depth, round each class of stress. They are the classes of the report's bulbs."""
    classes = StressScale.of(found, SI.stress)
    cells = Grid(-0.5, 0.5, 1.0, len(found.depth), len(found.along))
    scale = ContourScale(classes.levels[0], classes.levels[-1], classes.step)
    traced = trace(Mosaic.of((0.9999 * found.stress.T).astype(np.float32)), cells, scale)
    size, origin = np.array([found.along[1], found.depth[0] - found.depth[1]]), np.array([0, found.depth[0]])
    return [
        {
            "label": f"{classes.label(index)} to {classes.label(index + 1)} kPa",
            "from": classes.levels[index],
            "colour": colour,
            "rings": [
                origin + size * shapely.get_coordinates(ring)
                for ring in shapely.get_rings(traced.areas[np.isclose(traced.area_levels, classes.levels[index])])
            ],
        }
        for index, colour in enumerate(classes.colours)
    ]
