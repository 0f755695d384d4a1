"""Loads, and places to report, that do not stand where they were probably meant to."""

from collections.abc import Iterator

import numpy as np
import shapely

from ..arrays import Floats
from ..ground import GroundModel
from ..messages import Message, error, listed, note, warning
from ..site import Site
from .cells import label_of
from .finished_surface import FinishedSurface, on_day
from .founding import Founding, is_founded
from .horizon import Horizon
from .timing import end_of, peak_of, share_on, start_of

_CLEAR = 0.02  # m: a smaller gap is rounding
_THIN = 0.3  # m: of fill or of air, which changes little


def about_founding(
    site: Site, ground: GroundModel, surface: FinishedSurface, founding: Founding, net_pressure: Floats
) -> Iterator[Message]:
    yield from _in_the_air(site, ground, surface, founding)
    yield from _undermined(site, surface, founding)
    yield from _reported_in_the_air(site, ground, surface)
    loads = [(load, index) for index, load in enumerate(site.loads)]
    plain = [(q, i) for q, i in loads if i not in surface.of_load and q.shape is not None and not is_founded(q)]
    if sunk := [f"{q.name} {founding.floor[i]:.2f} m" for q, i in plain if founding.floor[i] > q.depth + _CLEAR]:
        text = f"Loads that stand in a cut act at its floor under their centres: {listed(sunk)}."
        yield warning(text, fix="Give each an embedment, a base_level, or its depth below the original ground.")
    fill = founding.floor - founding.top
    if buried := [i for q, i in plain if fill[i] > max(q.depth - founding.floor[i], _THIN) - 1e-9]:
        text = (
            f"{listed(site.loads[i].name for i in buried)}: taken to act on the original ground, under up to "
            f"{fill[buried].max():.2g} m of fill, which then neither spreads the load nor compresses."
        )
        yield warning(text, "loads", "Give embedment, the depth below the top of the fill, in place of depth.")
    if gross := [f"{load.name} {net_pressure[i]:.4g} kPa" for load, i in loads if load.gross]:
        yield note(f"Net of the overburden at their centres, gross loads are: {listed(gross)}.")
    if names := [load.name for load, i in loads if load.gross and net_pressure[i] < 0]:
        yield warning(f"The ground dug out weighs more than {listed(names)}, so it heaves there.")
    if names := [load.name for load, i in loads if founding.depth[i] >= ground.depth]:
        text = f"The ground model ends at {ground.depth:g} m, so it feels nothing from {listed(names)}."
        yield warning(text, fix="Check the load's depth, or extend the model with [ground] depth.")


def _in_the_air(site: Site, ground: GroundModel, surface: FinishedSurface, founding: Founding) -> Iterator[Message]:
    overhanging = {}
    for index, load in enumerate(site.loads):
        if not is_founded(load):
            continue
        if (gap := founding.top[index] - founding.depth[index]) > _CLEAR:
            level = founding.level[index]
            text = (
                f"base_level {level:g} m is {gap:.2f} m above the finished surface ({level - gap:.2f} m) as it starts."
            )
            yield error(text, label_of(load), "Lower it, give embedment instead, or start it after the fill under it.")
        elif load.shape is not None and index not in surface.of_load:
            corners = shapely.get_coordinates(load.shape)
            corners += 1e-3 * ((founding.x[index], founding.y[index]) - corners)
            x, y = corners[:: 1 + len(corners) // 32].T
            gaps = surface.top(x, y, on_day(start_of(load))) - founding.horizon(index).depth_under(x, y, ground)
            if gaps.max() > _THIN:
                overhanging[load.name] = gaps.max()
    if overhanging:
        text = (
            f"Part of the underside of {listed(overhanging)} is up to {max(overhanging.values()):.2g} m above the "
            "finished surface. It is taken to bear there all the same, through fill that has no weight."
        )
        yield warning(text, "loads", "Add the fill that makes up the level, or found it deeper.")


def _undermined(site: Site, surface: FinishedSurface, founding: Founding) -> Iterator[Message]:
    """Loads whose ground is dug away, or whose fill is removed, while they stand."""
    lowerings = {(cut.start, cut.load.name) for cut in surface.cuts}
    for each in surface.earthworks:
        days = (day for day, _ in each.load.factors if share_on(each.load, day) < peak_of(each.load) or not each.fills)
        lowerings |= {(day, each.load.name) for day in days if day >= each.start}
    left = {i for i, load in enumerate(site.loads) if i not in surface.of_load and load.shape is not None}
    for day, name in sorted(lowerings):
        rows = [i for i in sorted(left) if start_of(site.loads[i]) < day < end_of(site.loads[i])]
        gaps = surface.top(founding.x[rows], founding.y[rows], on_day(day)) - founding.depth[rows]
        lost = {i: gap for i, gap in zip(rows, gaps, strict=True) if gap > _CLEAR and share_on(site.loads[i], day)}
        left -= set(lost)
        for founded, make in ((True, error), (False, warning)):
            if some := [i for i in lost if is_founded(site.loads[i]) == founded]:
                names, gap = listed(site.loads[i].name for i in some), max(lost[i] for i in some)
                text = (
                    f'{names}: founded in ground that is dug away. From day {day:g}, after "{name}", '
                    f"the finished surface is up to {gap:.2f} m below the underside."
                )
                yield make(text, "loads", "Found it deeper, start it after that day, or remove it before.")


def _reported_in_the_air(site: Site, ground: GroundModel, surface: FinishedSurface) -> Iterator[Message]:
    points = [point for point in site.points if point.depth or point.level is not None]
    if not points:
        return
    x, y = np.array([(point.x, point.y) for point in points]).T
    depth = Horizon.stack(map(Horizon.of, points)).depth_under(x, y, ground)
    highest = np.minimum(surface.top(x, y, lambda load: 0 if load.height and load.height < 0 else peak_of(load)), 0)
    if names := [point.id for point, gap in zip(points, highest - depth, strict=True) if gap > _CLEAR]:
        text = f"{listed(names)}: above the ground and any fill, so the top of those is reported."
        yield warning(text, "points", "Check its level, or its depth, which is positive down.")
    if names := [point.id for point, below in zip(points, depth >= ground.depth, strict=True) if below]:
        text = f"{listed(names)}: at or below the base of the ground model ({ground.depth:g} m), where nothing settles."
        yield warning(text, "points", "Check its depth, or extend the model with [ground] depth.")
