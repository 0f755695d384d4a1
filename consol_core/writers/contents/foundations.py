"""The contact pressure under rigid and eccentric footings, and the subgrade modulus under slabs."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ...analysis.contact import Contact
from ...arrays import Floats
from ...display.units import figures
from ...figures.contact import CLASSES, class_colour, uneven_footings
from ...mosaic import Mosaic
from ...results.record import RunRecord
from ...works import within
from ..products import MapLayer, MapRaster
from ..ramps import GREENS, logarithmic_ramp
from ..styles import fill, vector_style

SLAB = 25.0
"""The least area of a footing whose subgrade modulus is mapped, m²."""


def rasters(run: RunRecord) -> Iterator[MapRaster]:
    """A band for the long term, and one for the short if any soil has a modulus. Of two slabs, the smaller shows."""
    springs, surface = run.checks.springs, run.surface
    slabs = [(q.shape, springs[q.name].contact) for q in run.site.loads if _is_slab(run, q.name)]
    if surface is None or not slabs:
        return
    slabs.sort(key=lambda slab: -slab[1].area.sum())
    terms = {"Long term": 1, **({"Short term": 0} if any(each.settlement[0] > 0 for _, each in slabs) else {})}

    def band(index: int) -> Mosaic:
        def modulus(x: Floats, y: Floats) -> Floats:
            values = np.full(len(x), np.nan)
            for shape, contact in slabs:
                west, south, east, north = shapely.bounds(shape)
                near = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
                rows = near[within(shape, x[near], y[near])]
                values[rows] = contact.subgrade[[*terms.values()][index], _cell_at(contact, x[rows], y[rows])]
            return values

        return surface.band("distance").mapped(modulus)

    if np.isfinite(band(0).range[0]):
        title = "Subgrade modulus under slabs"
        yield MapRaster("subgrade_modulus", title, "kPa/m", surface.grid, [*terms], band, _ramp, shown=0)


def layers(run: RunRecord) -> Iterator[MapLayer]:
    if not (contacts := uneven_footings(run)):
        return
    shapes, pressures = zip(*map(_by_pressure, contacts.values()), strict=True)
    pressure, counts = np.concatenate(pressures), list(map(len, pressures))
    means = np.repeat([each.mean_pressure for each in contacts.values()], counts)
    columns = {
        "geometry": np.concatenate(shapes),
        "footing": np.repeat(np.array([*contacts], object), counts),
        "pressure_kpa": pressure.round(2),
        "times_mean": (pressure / means).round(3),
    }
    rules = [("none", '"times_mean" = 0', fill(class_colour(0)))]
    for low, high in pairwise([*CLASSES, 1e9]):
        label = f"{figures(low)} to {figures(high)}" if high < 1e9 else f"over {figures(low)}"
        test = f'"times_mean" > {low} AND "times_mean" <= {high}'
        rules.append((f"{label} × the mean", test, fill(class_colour(low + 1e-3))))
    yield MapLayer("contact_pressure", "Contact pressure", "MultiPolygon", columns, vector_style(rules))


def _by_pressure(contact: Contact) -> tuple[np.ndarray, Floats]:
    """The cells and their pressures. Those that have the same are joined, which makes far fewer features."""
    pressure, which = np.unique(contact.pressure.round(6), return_inverse=True)
    parts, cell = shapely.get_parts(contact.cells, return_index=True)
    order = np.argsort(which[cell], kind="stable")
    return shapely.multipolygons(parts[order], indices=which[cell][order]), pressure


def _is_slab(run: RunRecord, name: str) -> bool:
    spring = run.checks.springs.get(name)
    return spring is not None and spring.contact.area.sum() >= SLAB


def _cell_at(contact: Contact, x: Floats, y: Floats) -> np.ndarray:
    """The cell that holds each place, or else the nearest."""
    if not len(x):
        return np.zeros(0, int)
    return shapely.STRtree(contact.cells).query_nearest(shapely.points(x, y), all_matches=False)[1]


def _ramp(low: float, high: float) -> list[tuple[float, str]]:
    return logarithmic_ramp(GREENS, max(low, high / 30), high)
