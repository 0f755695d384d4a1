"""Contact pressure, in plan and along a line through the resultant."""

import numpy as np
import shapely

from ..analysis.contact import Contact
from ..results.record import RunRecord
from ..site import Load
from .axes import Axes, scale
from .curves import RIGHT
from .figure import Figure
from .marks import Dot, Mark, Path, Text, corners, shorten
from .palette import INK, MUTED, STRESS, UNDER, ramp
from .sheet import PlanSheet

CLASSES = (0, 0.25, 0.5, 0.8, 1.25, 2, 4)
"""The lower bounds of the classes of pressure, as multiples of the mean."""

_NONE = "#fbe3c4"
_TOP, _BOTTOM, _PLAN = 30.0, 190.0, 290.0


def uneven_footings(run: RunRecord) -> dict[str, Contact]:
    """Those that are rigid or eccentric, by name."""
    springs = run.checks.springs
    return {
        q.name: springs[q.name].contact for q in run.site.loads if q.name in springs and (q.rigid or q.is_eccentric)
    }


def class_colour(times_mean: float) -> str:
    return ramp(STRESS, int(np.searchsorted(CLASSES, times_mean)) / len(CLASSES)) if times_mean > 0 else _NONE


def contact_figure(run: RunRecord, load: Load) -> Figure:
    """The line runs the way that the load is eccentric, or else along x."""
    contact, units = run.checks.springs[load.name].contact, run.units
    cells, mean, offset = contact.cells, contact.mean_pressure, np.array(load.eccentricity or (0.0, 0.0))
    west, south, east, north = shapely.total_bounds(cells)
    sheet = PlanSheet((west, south, east, north), (20, _TOP, _PLAN - 20, _BOTTOM))
    marks: list[Mark] = [Text(20, 12, f"Contact pressure under {shorten(load.name, 50)}", 12, bold=True)]
    for cell, pressure in zip(cells, contact.pressure, strict=True):
        rings = [sheet.at(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shapely.get_parts(cell))]
        marks.append(Path(rings, MUTED, 0.25, class_colour(pressure / mean), tip=units.stress.text(pressure)))

    way = offset / np.hypot(*offset) if offset.any() else np.array([1.0, 0.0])
    reach = (shapely.get_coordinates(cells) - contact.centroid) @ way
    along = np.linspace(reach.min(), reach.max(), 601)
    line = contact.centroid + along[:, None] * way
    place, cell = shapely.STRtree(cells).query(shapely.points(line), "intersects")
    pressure = np.zeros(len(along))
    plane = run.model.works.loads.planes.get(run.site.loads.index(load))
    pressure[place] = contact.pressure[cell] if plane is None else mean * plane.at(line[place] - contact.centroid)
    along, line, pressure = (each[place.min() : place.max() + 1] for each in (along, line, pressure))
    across = scale([along], units.length, "From the centroid, along the line", most=6, tight=True)
    up = scale([0, pressure, mean], units.stress, "Pressure", most=5, rising=True)
    axes = Axes(_PLAN + 60, _TOP, RIGHT, _BOTTOM, across, up)
    x, y = sheet.at(contact.centroid + offset)
    marks += [
        Path([sheet.at(line[[0, -1]])], INK, 0.8, dash=4),
        Dot(x, y, 3.5, UNDER, "#ffffff", tip="Resultant"),
        *axes.frame(),
        axes.fill_between(along, pressure, np.zeros(len(along)), STRESS[2]),
        axes.line(along, pressure, INK, 1.1),
        axes.line(along[[0, -1]], np.full(2, mean), UNDER, 1.0, dash=4),
        Text(axes.x(0), axes.y(mean) - 8, f"mean {units.stress.text(mean)}", 9.5, UNDER, "middle", halo=True),
        *_key(),
    ]
    return Figure("Contact pressure", marks, _BOTTOM + 48)


def _key() -> list[Mark]:
    edges, top = np.linspace(20, _PLAN - 20, len(CLASSES) + 2), _BOTTOM + 20
    colours = [_NONE, *(class_colour(low + 1e-3) for low in CLASSES)]
    marks: list[Mark] = [Text(20, top - 8, "Times the mean. The dot is the resultant.", 9.5, INK)]
    marks += [Path([corners(edges[i], top, edges[i + 1], top + 9)], MUTED, 0.4, each) for i, each in enumerate(colours)]
    marks += [Text(at, top + 17, f"{low:g}", 9, MUTED, "middle") for at, low in zip(edges[1:], CLASSES, strict=False)]
    return [*marks, Text(edges[:2].mean() - 3, top + 17, "none", 9, MUTED, "middle")]
