"""Fills and cuts that do not fit together as they were probably meant to."""

from collections.abc import Iterator

import numpy as np
import shapely

from ..messages import Message, listed, warning
from .banks import Bank
from .cells import label_of
from .earthworks import Earthwork
from .finished_surface import FinishedSurface, on_day
from .shapes import centroids, tiles

_SLIGHT = 0.1  # m
_MOST_NOTCHES = 5


def about_earthworks(surface: FinishedSurface) -> Iterator[Message]:
    for each in surface.earthworks:
        yield from each.messages
        if each.raster is not None and not each.bank and surface.under(each):
            yield from _over_earlier_works(surface, each)
        if each.bank and each.load.height is not None:
            yield from _follows_other_works(surface, each, each.bank)
    sloped = [each for each in surface.earthworks if each.load.side_slope and each.fills and not each.bank]
    notches = list(_notches(sloped))
    yield from notches[:_MOST_NOTCHES]
    if more := notches[_MOST_NOTCHES:]:
        yield warning(f"{len(more)} more pairs of sloped fills leave a notch where they meet.", "loads")


def _over_earlier_works(surface: FinishedSurface, each: Earthwork) -> Iterator[Message]:
    """Levels are measured from the original ground, and cuts dig only that."""
    whole = each.cells.cover > 0.999
    x, y = (values[whole][:: 1 + whole.sum() // 5000] for values in each.cells.places)
    thickness, shares = each.thickness(x, y), on_day(each.start)
    floor, top = surface.floor(x, y, shares, each), surface.top(x, y, shares, each)
    if each.load.level is not None and (off := np.abs(top[thickness > 0]).max(initial=0)) > _SLIGHT:
        text = f"its level is measured from the original ground, so over earlier works it ends up to {off:.2f} m out."
        yield warning(text, label_of(each.load), "Give a later lift as a height or a thickness.")
    if (left := (floor - top)[thickness < 0].max(initial=0)) > _SLIGHT:
        text = f"it digs the ground under up to {left:.2f} m of earlier fill, whose weight stays on."
        yield warning(
            text, label_of(each.load), "Leave that part out of the fill, or take it off with a negative height."
        )


def _follows_other_works(surface: FinishedSurface, each: Earthwork, bank: Bank) -> Iterator[Message]:
    """A ``height`` is above whatever stands on the centreline, so at a junction one bank climbs over the other."""
    others = (other for other in surface.under(each) if other.load.alignment != each.load.alignment)
    steps = {other.load.name: np.ptp(other.thickness(*bank.centreline_places)) for other in others}
    if met := [name for name, step in steps.items() if step > _SLIGHT]:
        text = f"its height is above what is there, so its crest steps by {max(steps.values()):.2f} m at {listed(met)}."
        yield warning(text, label_of(each.load), "For works that meet at one level, give it a level instead.")


def _notches(fills: list[Earthwork]) -> Iterator[Message]:
    """Each fill slopes on all its sides, even where it meets another."""
    shapes = np.array([fill.load.shape for fill in fills], dtype=object)
    for i, j in shapely.STRtree(shapes).query(shapes, "dwithin", _SLIGHT).T.tolist() if fills else ():
        a, b = fills[i], fills[j]
        if i >= j or a.start >= b.end or b.start >= a.end:
            continue
        height, slope = min(a.load.height or 0, b.load.height or 0), max(a.load.side_slope or 0, b.load.side_slope or 0)
        wider = [shape.buffer(_SLIGHT, join_style="mitre") for shape in (shapes[i], shapes[j])]
        joint, outline = shapely.intersection(*wider), shapely.union_all(wider).boundary
        if joint.is_empty or joint.area > 0.9 * min(shape.area for shape in wider):  # One stands on the other.
            continue
        x, y = centroids(tiles(joint, joint.length / 40))
        as_one = np.minimum((shapely.distance(outline, shapely.points(x, y)) - _SLIGHT) / slope, height)
        if (notch := (as_one - a.thickness(x, y) - b.thickness(x, y)).max()) > max(_SLIGHT, 0.05 * height):
            text = (
                f"{a.load.name} and {b.load.name} each slope down to the edge that they share, which leaves a notch "
                f"{notch:.2g} m deep, so the joint settles too little."
            )
            yield warning(text, "loads", "Draw them as one polygon, and add any difference in height as a second lift.")
