"""The logs of the job that is being edited, and sections through its ground model. Nothing is solved.

Numbers are in the job's input units, since corrections are typed from them. Places are in its CRS.
"""

import contextlib
import re
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats
from ..display.units import SI, US, Units
from ..figures.cone_log import Track, hole_tracks, spot_track
from ..figures.palette import soil_colours
from ..ground import GroundModel
from ..ground.columns import Columns
from ..messages import InputError, Progress
from ..site import Borehole, Site
from ..site.boreholes import InSituResults
from ..site.frame import to_stated, to_working
from ..validation.corrections import CORRECTED
from .edited_job import EditedJob, ground_of, site_of

_STATIONS = 300
_REACH = 0.08  # Holes are drawn if they are within this share of a section's length from it.
_OF_THE_GROUND = ("crs", "input_units", "boreholes", "soils", "corrections", "ground", "map")
_OF_MATCHING = ("name", "match", "match_description", "skip")
_UNFINISHED = "The soils or the water are not complete yet, so the correlation may change. Check lists what is wanted."


def view_ground(job: EditedJob, line: list[list[float]], progress: Progress) -> dict[str, Any]:
    """The ``logs``, and the ``section`` along a line if that has a length."""
    site, finished = _as_far_as_it_goes(job)
    ground = ground_of(site, progress)
    holes = sorted([*site.boreholes, *_left_out(job, site)], key=lambda hole: _naturally(hole.id))
    vertices = np.column_stack(to_working(site, *np.reshape(line, (-1, 2)).T))
    has_length = np.isfinite(vertices).all() and np.diff(vertices, axis=0).any()
    section = _section(site, ground, holes, vertices, finished) if has_length else None
    return {"logs": _logs(site, ground, holes, finished), "section": section}


def _logs(site: Site, ground: GroundModel, holes: list[Borehole], finished: bool) -> dict[str, Any]:
    units, used = _units(site), {hole.id for hole in site.boreholes}
    x, y = np.array([(hole.x, hole.y) for hole in holes]).T
    columns, sequence = ground.columns(x, y), [unit.name for unit in ground.units]
    water = columns.water_depth if finished else np.full(len(holes), np.nan)
    levels = [
        at if hole.ground_level is None else hole.ground_level
        for hole, at in zip(holes, columns.ground_level, strict=True)
    ]
    told = [message for message in ground.messages if message.kind == "warning"]
    return {
        "crs": site.crs,
        "length_unit": units.length.symbol,
        "colours": soil_colours([*sequence, *(soil.name for soil in site.soils)]),
        "soils": [soil.name for soil in site.soils],
        "units": sequence,
        "unit_depths": units.length(_mean_depths(columns)),
        "order": site.ground.order,
        "warnings": [str(message) for message in told] if finished else [_UNFINISHED],
        "holes": [
            _log(hole, levels[number], water[number], units)
            | {"x": place[0], "y": place[1], "left_out": hole.id not in used}
            for number, (hole, *place) in enumerate(zip(holes, *to_stated(site, x, y), strict=True))
        ],
    }


def _mean_depths(columns: Columns) -> Floats:
    """(units, 2): each unit's mean top and base, at the holes that have it."""
    there = columns.thickness > 0
    edges = np.stack([columns.base - columns.thickness, columns.base], axis=-1)
    return (edges * there[..., None]).sum(axis=0) / np.maximum(there.sum(axis=0), 1)[:, None]


def _section(
    site: Site, ground: GroundModel, holes: list[Borehole], vertices: Floats, finished: bool
) -> dict[str, Any]:
    """The depth of each unit's base along a line; and the holes that are near it, nearest first."""
    path, length = shapely.LineString(vertices), _units(site).length
    points = shapely.points([(hole.x, hole.y) for hole in holes])
    chainage, offset = shapely.line_locate_point(path, points), shapely.distance(path, points)
    near = np.argsort(offset, kind="stable")[: np.count_nonzero(offset <= _REACH * path.length)]
    bends = np.cumsum(np.hypot(*np.diff(vertices, axis=0).T))
    along = np.unique(np.r_[np.linspace(0, path.length, _STATIONS), chainage[near[:_STATIONS]], bends[:-1]])
    columns = ground.columns(*shapely.get_coordinates(shapely.line_interpolate_point(path, along)).T)
    return {
        "chainage": length(along),
        "level": length(columns.ground_level),
        "water_depth": length(columns.water_depth if finished else along * np.nan),
        "units": [unit.name for unit in ground.units],
        "bases": length(columns.base.T),
        "holes": [(number, length(chainage[number]), length(offset[number])) for number in near],
    }


def _units(site: Site) -> Units:
    return US if site.input_units == "US" else SI


def _naturally(name: str) -> list[Any]:
    """A key by which BH2 comes before BH10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())]


def _as_far_as_it_goes(job: EditedJob) -> tuple[Site, bool]:
    """The site, without its works if they have faults; and whether its soils and water are its own.

    Logs are looked at before the soils have values, so stand-ins then take their place.
    """
    with contextlib.suppress(InputError):
        return site_of(job), True
    keys = {name: value for name, value in job["keys"].items() if name in _OF_THE_GROUND}
    try:
        return site_of(job | {"keys": keys}), True
    except InputError:
        with contextlib.suppress(InputError, TypeError):  # The second, if the tables are not tables.
            soils = [soil if "file" in soil else _stand_in(soil) for soil in keys.get("soils", [])]
            stand_ins = {"soils": soils, "ground": {"water_depth": 0} | keys.get("ground", {}), "map": {}}
            return site_of(job | {"keys": keys | stand_ins}), False
        raise


def _stand_in(soil: dict[str, Any]) -> dict[str, Any]:
    drainage = "none" if soil.get("drainage") == "none" else "free"
    values = {} if soil.get("skip") else {"unit_weight": 18, "e0": 1, "drainage": drainage}
    return {key: soil[key] for key in _OF_MATCHING if key in soil} | values


def _left_out(job: EditedJob, site: Site) -> list[Borehole]:
    """Nothing, if they cannot be read: that may be why they are left out."""
    if any(each.leave_out for each in site.corrections):
        with contextlib.suppress(InputError):
            kept = [
                entry for entry in job["keys"]["corrections"] if isinstance(entry, dict) and not entry.get("leave_out")
            ]
            whole, _ = _as_far_as_it_goes(job | {"keys": job["keys"] | {"corrections": kept}})
            used = {hole.id for hole in site.boreholes}
            return [hole for hole in whole.boreholes if hole.id not in used and whole.working_crs == site.working_crs]
    return []


def _log(hole: Borehole, level: float, water_depth: float, units: Units) -> dict[str, Any]:
    strata = [
        {
            "top": round(units.length(layer.top), 4),
            "base": round(units.length(layer.base), 4),
            "soil": layer.soil,
            "description": layer.description,
            "origin": layer.origin,
            "corrected": layer.origin.startswith(CORRECTED),
        }
        for layer in hole.layers
    ]
    tracks = [*hole_tracks(hole.tests, water_depth, units), *_measured(hole.tests, units)] if hole.tests else []
    return {
        "id": hole.id,
        "level": units.length(level),
        "water_depth": units.length(water_depth),
        "strata": strata,
        "tracks": [_track(track, units) for track in tracks],
    }


def _measured(tests: InSituResults, units: Units) -> list[Track]:
    """The piezometers and the laboratory's tests."""
    kinds = (
        ("u", units.stress, tests.pore_pressure),
        ("γ", units.unit_weight, tests.unit_weight),
        ("σ′p", units.stress, tests.preconsolidation),
        ("mv", units.compressibility, tests.mv),
        ("cv", units.diffusivity, tests.cv),
    )
    return [spot_track(title, unit, results) for title, unit, results in kinds if results]


def _track(track: Track, units: Units) -> dict[str, Any]:
    return {
        "title": track.unit.heading(track.title),
        "dots": track.dots,
        "logarithmic": track.across is not None and track.across.logarithmic,
        "series": [
            (name, track.unit(np.asarray(values)), units.length(np.asarray(depths)), colour)
            for name, values, depths, colour in track.series
        ],
    }
