"""Where the report draws stress bulbs."""

from typing import NamedTuple

import numpy as np
import shapely

from ..analysis.stresses import influence_depth, shares_on
from ..arrays import Floats
from ..checks.layout import sides
from ..results.record import RunRecord
from ..site import Load
from ..works.timing import peak_of, share_on

_MOST = 3
_ALIKE = 6.0  # Footings are of one size while their areas are within this factor.
_WIDTHS = 2.5, 12.0  # the least and the greatest length of a line, in widths of its load
_DEPTHS = 2.6  # its length otherwise, in depths of influence


class BulbLine(NamedTuple):
    load: str
    vertices: Floats
    """(2, 2), in the working frame."""
    day: float


def bulb_lines(run: RunRecord) -> list[BulbLine]:
    """Through the heaviest footing of each size, towards its nearest neighbour. With none, across the largest fill."""
    model = run.model
    shaped = {i: load for i, load in enumerate(run.site.loads) if load.shape is not None and not load.existing}
    footings = {i: load for i, load in shaped.items() if i not in model.works.surface.of_load}
    shapes = np.array([load.shape for load in (footings or shaped).values()], object)
    pressures = np.abs(np.nan_to_num(model.net_pressure[list(footings or shaped)], nan=1.0))
    areas, loads = shapely.area(shapes), list((footings or shaped).values())
    chosen: list[int] = []
    for i in np.argsort(-pressures * areas, kind="stable").tolist():
        if all(abs(np.log(areas[i] / areas[other])) > np.log(_ALIKE) for other in chosen):
            chosen.append(i)
    pressing = sorted(chosen, key=lambda i: -pressures[i])[:_MOST] if footings else chosen[:1]
    return [_through(run, loads[i], shapes[areas > areas[i] / _ALIKE], shapes) for i in chosen if i in pressing]


def _through(run: RunRecord, load: Load, alike: np.ndarray, every: np.ndarray) -> BulbLine:
    shape, day = load.shape, _fullest(run, load)
    assert shape is not None
    middle = shape.centroid if shape.contains(shape.centroid) else shape.point_on_surface()
    if load.alignment is not None:  # Square to it, as near to the governing point as it comes.
        alignment = run.site.alignment_of(load)
        line, (begin, end) = alignment.centreline, alignment.range_of(load)
        inset = min((end - begin) / 2, 4 * shape.area / shape.length)
        station = np.clip(line.locate(*run.governing[1:])[0][0], begin + inset, end - inset)
        middle = shapely.Point(line.place(station))
    centre, width = np.array(middle.coords[0]), 2 * shapely.distance(middle, shape.boundary)
    towards = min(sides(shape)[1:], key=lambda side: np.hypot(*side))
    depth = influence_depth(run.model, centre[:1], centre[1:], day)[0]
    length = float(np.clip(_DEPTHS * depth, *np.multiply(_WIDTHS, width)))
    if load.alignment is not None:
        return BulbLine(load.name, np.column_stack(line.place(station, [-length / 2, length / 2])), day)
    for others in (each[~shapely.intersects(each, shape)] for each in (alike, every)):
        if len(others) and (gaps := shapely.distance(others, middle)).min() < length / 2:
            towards = np.array(others[gaps.argmin()].centroid.coords[0]) - centre
            break
    towards = towards if towards.any() else np.array([1.0, 0.0])
    towards = towards * np.sign(towards[np.abs(towards).argmax()]) / np.hypot(*towards)  # Eastwards, or northwards.
    return BulbLine(load.name, centre + np.outer([-0.5, 0.5], towards) * length, day)


def _fullest(run: RunRecord, load: Load) -> float:
    """The last result time at which a load is fully on, or else the first day on which it is."""
    days = [*reversed(run.site.times), *(day for day, _ in load.factors)]
    return next((day for day in days if abs(share_on(load, day)) >= abs(peak_of(load))), days[0])


def most_loaded(run: RunRecord) -> float:
    """The last of the result times at which the loads add most under the governing point."""
    x, y = np.array(run.governing[1:])[:, None]
    each = run.model.stress.vertical(x, y, np.array([[run.model.ground.depth / 2]]))[:, 0, 0]
    return max(reversed(run.site.times), key=lambda day: round(abs(float(shares_on(run.model, day) @ each)), 3))
