"""Checks that take more than one table of a site: names, distances, overlaps and sizes."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from ..messages import listed
from ..site import limits
from ..site.base import Finding
from ..site.job import INSTALLED, SHAPED, Site
from ..site.quantities import Context, shown
from ..site.rasters import Raster
from ..site.shapes import SHAPES, Shaped
from ..site.treatment import Treatment
from ..site.works import FOUNDING, Drains
from .alignments import without_banks
from .references import reference_findings
from .validator import Located, Remark, Validator, closest

_DEEP = 300.0  # m
_FAR = 1000.0  # m from the nearest borehole, beyond which the ground is unknown


Lists = Mapping[str, list[Located]]


def site_findings(site: Site, lists: Lists, mapping: Mapping[str, Any], validator: Validator) -> Iterator[Remark]:
    """Each finding, with the entry and the label that place it."""
    if not site.boreholes and not validator.failed:
        yield (
            Finding("boreholes", "no borehole has a usable layer.", "Skip fewer soils, or leave fewer out."),
            mapping,
            "",
        )
    yield from _ground(site, lists, mapping.get("ground"), validator)
    yield from _likely_slips(site, lists, mapping)
    yield from reference_findings(site, lists, mapping, validator)
    yield from _bare_lengths(mapping, validator.context)
    yield from _idle_gross(site, lists)
    yield from _ids(lists)
    yield from _timing(site, lists, mapping)
    if too_large := list(_sizes(site, lists, mapping)):
        yield from too_large
        return
    yield from _distances(site, lists, mapping)
    yield from _overlapping_zones(
        [each for name in INSTALLED for each in lists[name] if not validator.refused(each.entry)]
    )
    yield from _overlapping_levels([each for each in lists["loads"] if not validator.refused(each.entry)])
    yield from _structures(site, lists, validator)
    yield from () if "loads" in validator.incomplete else without_banks(site, lists)
    yield from _unconfirmed(site, mapping)
    if not validator.failed:
        places = {place.id for place in site.boreholes} | {place.id for place in site.points}
        for finding in site.fit.strangers({soil.name for soil in site.soils}, places):
            yield finding, mapping.get("fit"), "[fit]"


def _structures(site: Site, lists: Lists, validator: Validator) -> Iterator[Remark]:
    names = [load.name for load in site.loads if load.given(*SHAPES)]
    for structure, entry, label in lists["structures"]:
        for pattern in structure.unmatched(site.loads) if "loads" not in validator.incomplete else ():
            guess = closest(pattern, names)
            fix = f"Did you mean {shown(guess)}?" if guess else f"The loads with a shape are: {listed(names)}."
            yield Finding("loads", f"no load with a shape is named {shown(pattern)}.", fix), entry, label
        if structure.since is not None and structure.since >= site.times[-1]:
            yield Finding("since", "since is not before the last of the times.", "Add a later time."), entry, label
        if structure.max_residual and site.handover is None:
            fix = 'Add one at the top of the site file, like handover = "2 years".'
            yield Finding("max_residual", "max_residual counts from handover, and there is none.", fix), entry, label


def _unconfirmed(site: Site, mapping: Mapping[str, Any]) -> Iterator[Remark]:
    used = {layer.soil for hole in site.boreholes for layer in hole.layers}
    used |= {load.soil for load in site.loads if load.soil} | {zone.soil for zone in site.treatment if zone.soil}
    owners = {soil.name: soil.unconfirmed for soil in site.soils if soil.name in used}
    flagged = [
        f"{name} ({', '.join(keys)})" for name, keys in (owners | {"[ground]": site.ground.unconfirmed}).items() if keys
    ]
    if flagged:
        text = f"these values were not measured, and are unconfirmed: {'; '.join(flagged)}."
        yield Finding("", text, "Check each one, then delete it from its unconfirmed list.", "warning"), mapping, ""


def _ground(site: Site, lists: Lists, entry: Any, validator: Validator) -> Iterator[Remark]:
    holes, names = site.boreholes, [soil.name for soil in site.soils]
    doubtful = "ground" in validator.incomplete or any(validator.refused(hole.entry) for hole in lists["boreholes"])
    if holes and site.ground.water_depth is None and all(hole.water_depth is None for hole in holes) and not doubtful:
        fix = "Add water_depth under [ground], or to a borehole."
        yield Finding("water_depth", "water_depth is missing: nothing says where the water table is.", fix), entry, ""
    for name in site.ground.order if "soils" not in validator.incomplete else ():
        if name not in names:
            guess = closest(name, names)
            fix = f"Did you mean {shown(guess)}?" if guess else f"The soils are: {listed(names)}."
            yield Finding("order", f"order names {shown(name)}, which is not a soil.", fix), entry, "[ground]"
    if not holes:
        return
    bottom = site.ground.depth or max(hole.layers[-1].base for hole in holes)
    has_levels = "ground" in validator.incomplete or any(hole.ground_level is not None for hole in holes)
    has_levels |= site.ground.terrain is not None
    for load, source, label in lists["loads"]:
        if load.depth >= bottom:
            text = f"at a depth of {load.depth:g} m it is below the modelled ground ({bottom:g} m), so it does nothing."
            yield (
                Finding("depth", text, "Check depth, or extend the model with [ground] depth.", "warning"),
                source,
                label,
            )
        if (
            (load.level is not None or (load.is_bank and load.height is None))
            and load.terrain is None
            and not has_levels
        ):
            fix = "Add a terrain raster, or ground_level to the boreholes."
            yield Finding("level terrain", "level needs the level of the existing ground.", fix), source, label


def _likely_slips(site: Site, lists: Lists, mapping: Mapping[str, Any]) -> Iterator[Remark]:
    xy = np.array([(hole.x, hole.y) for hole in site.boreholes]).reshape(-1, 2)
    if len(xy) > 1 and 0 < np.ptp(xy, axis=0).max() < 0.1 and 1 < np.abs(xy).max() <= 180:
        text = "all the boreholes are within 0.1 m of each other: their coordinates look like degrees."
        yield Finding("crs", text, 'If they are, set crs = "EPSG:4326", with x the longitude.', "warning"), mapping, ""
    for hole, entry, label in lists["boreholes"]:
        if hole.layers[-1].base > _DEEP:
            text = f"the log is over {_DEEP:g} m deep."
            yield (
                Finding("layers", text, 'Check the unit of its depths, or write it, like "850 cm".', "warning"),
                entry,
                label,
            )
    if (
        site.ground.water_depth is not None
        and site.boreholes
        and all(h.water_depth is not None for h in site.boreholes)
    ):
        text = "water_depth has no effect, because every borehole has its own."
        yield Finding("water_depth", text, "", "note"), mapping.get("ground"), "[ground]"


def _bare_lengths(mapping: Mapping[str, Any], context: Context) -> Iterator[Remark]:
    """On a grid in feet, whoever writes width = 8 beside x and y in feet probably means feet."""
    if context.bare_lengths and context.coordinate_metres not in (1.0, None) and mapping.get("input_units") is None:
        examples = listed((f"{key} = {value:g}" for key, value in context.bare_lengths.items()), 5)
        text = f"the coordinates are not in metres, but lengths with no unit were read as metres: {examples}."
        fix = 'At the top, add input_units = "US" for feet, psf, pcf and kips, or input_units = "SI" for metres.'
        yield Finding("crs", text, fix, "warning"), mapping, ""


def _idle_gross(site: Site, lists: Lists) -> Iterator[Remark]:
    """At the surface a gross load displaces nothing, unless it stands in open water or in a cut."""
    depths = [site.ground.water_depth, *(hole.water_depth for hole in site.boreholes)]
    digs = any((load.height or 0) < 0 or load.given("thickness", "level") or load.is_bank for load in site.loads)
    if digs or site.ground.terrain is not None or any((depth or 0) < 0 for depth in depths):
        return
    for load, entry, label in lists["loads"]:
        if load.gross and not load.given(*FOUNDING):
            fix = "Add the founding depth."
            yield Finding("gross depth", "gross has no effect at depth 0.", fix, "warning", idle=True), entry, label


def _ids(lists: Lists) -> Iterator[Remark]:
    seen: set[str] = set()
    for item, entry, label in (*lists["boreholes"], *lists["points"]):
        if item.id in seen:
            yield Finding("id", "another borehole or point has this id.", "Give each its own."), entry, label
        seen.add(item.id)


def _timing(site: Site, lists: Lists, mapping: Mapping[str, Any]) -> Iterator[Remark]:
    last = site.times[-1]
    if not (site.loads or site.dewatering or any(zone.vacuum for zone in site.drains)):
        yield Finding("", "the site has no loads.", "Add a [[loads]] entry.", "warning"), mapping, ""
    if site.handover is not None and site.handover >= last:
        text = "handover is not before the last of the times, so no result shows settlement after it."
        yield Finding("handover times", text, "Add a later time, such as the design life.", "warning"), mapping, ""
    if site.start is not None and site.start.toordinal() + last > site.start.max.toordinal():
        yield (
            Finding("times start", "the last time is after the year 9999.", "Shorten it, or remove start."),
            mapping,
            "",
        )
    for name in ("loads", "dewatering", *INSTALLED):
        for item, entry, label in lists[name]:
            if (
                not getattr(item, "existing", False)
                and (item.install if name in INSTALLED else item.factors[0][0]) > last
            ):
                text = "it begins after the last of the times, so no result shows it."
                yield Finding("start install history", text, "Add a later time.", "warning"), entry, label


def _sizes(site: Site, lists: Lists, mapping: Mapping[str, Any]) -> Iterator[Remark]:
    fix = "Simplify the outlines."
    for name in SHAPED:
        count = sum(
            len(item.polygon or ()) + sum(map(len, item.holes)) + shapely.get_num_coordinates(item.geometry)
            for item, _, _ in lists[name]
        )
        if count > limits.VERTICES:
            text = f"the {name} have {count:,} vertices, over the limit of {limits.VERTICES:,}."
            yield Finding(name, text, fix), mapping, ""
    boundary, cell, entry = site.map.boundary, site.map.cell, mapping.get("map")
    if (count := shapely.get_num_coordinates(boundary)) > limits.VERTICES:
        text = f"the boundary has {count:,} vertices, over the limit of {limits.VERTICES:,}."
        yield Finding("boundary", text, fix), entry, "[map]"
    if cell is not None and site.boreholes:
        covered = [shapely.Point(hole.x, hole.y) for hole in site.boreholes] + [_extent(load) for load in site.loads]
        west, south, east, north = shapely.total_bounds(covered if boundary is None else boundary).tolist()
        box = (east - west) * (north - south)
        area = boundary.area if boundary is not None else 0.0 if site.alignments else box  # A strip is sized later.
        if (least := limits.least_cell(area, box)) > cell:
            text = f"cell = {cell:g} m gives more than the limit of {limits.CELLS:,} cells."
            fix = f"Use a cell of {1.1 * least:.2g} m or more, or a smaller boundary."
            yield Finding("cell", text, fix), entry, "[map]"


def _extent(item: Any) -> Any:
    """Where an item is; None if it is everywhere."""
    if hasattr(item, "x"):
        return shapely.Point(item.x, item.y)
    raster = next((value for _, value in item if isinstance(value, Raster)), None)
    return shapely.box(*raster.bounds) if raster is not None and item.shape is None else item.shape


def _distances(site: Site, lists: Lists, mapping: Mapping[str, Any]) -> Iterator[Remark]:
    if not site.boreholes:
        return
    xy = np.array([(hole.x, hole.y) for hole in site.boreholes])
    fix = "Check that both are in the same crs and unit, and that x and y are not swapped."
    away = np.hypot(*(xy - np.median(xy, axis=0)).T)
    for (_, entry, label), distance in zip(lists["boreholes"], away, strict=True):
        if distance > max(10 * _FAR, 20 * np.median(away)) or distance > limits.EXTENT / 2:
            text = f"it is {distance / 1000:,.0f} km from the other boreholes."
            yield (
                Finding(
                    "x y",
                    text,
                    "Correct its x and y, or exclude it.",
                    "error" if distance > limits.EXTENT / 2 else "warning",
                ),
                entry,
                label,
            )
    holes = shapely.STRtree(shapely.points(xy))
    boundary = [Located(site.map.boundary, mapping.get("map"), "[map] boundary")] if site.map.boundary else []
    for name in (*SHAPED, "points", "map"):
        items = boundary if name == "map" else lists[name]
        shapes = np.array([each.item if name == "map" else _extent(each.item) for each in items], dtype=object)
        (found, _), distances = holes.query_nearest(shapes, return_distance=True, all_matches=False)
        # One far item may be meant. A whole list that is kilometres away is in other coordinates.
        lost = name in ("loads", *INSTALLED, "map") and len(found) and distances.min() > 2 * _FAR
        for index, distance in zip(found, distances, strict=True):
            if distance > _FAR:
                text = f"it is {distance / 1000:,.{int(distance < 1e4)}f} km from the nearest borehole."
                kind: Any = "error" if lost or distance > 100 * _FAR else "warning"
                yield (
                    Finding(" ".join((*SHAPES, "x", "boundary")), text, fix, kind),
                    items[index].entry,
                    items[index].label,
                )


def _overlapping_zones(zones: list[Located]) -> Iterator[Remark]:
    everywhere = shapely.box(-1e13, -1e13, 1e13, 1e13)
    shapes = [everywhere if (shape := zone.item.shape) is None else shape for zone in zones]
    tree = shapely.STRtree(shapes)
    for later, (zone, entry, label) in enumerate(zones):
        for earlier in sorted(tree.query(shapes[later], predicate="intersects")):
            if earlier >= later or not (clash := _clash(zones[earlier].item, zone)):
                continue
            common = shapes[later].intersection(shapes[earlier])
            if common.area > 0.005 * common.length:  # More than a draughtsman's sliver, 10 mm wide.
                text = f"this zone overlaps {zones[earlier].label}, and {clash[0]}."
                yield Finding(" ".join(SHAPES), text, clash[1]), entry, label
                break


def _clash(earlier: Drains | Treatment, later: Drains | Treatment) -> tuple[str, str] | None:
    """Why two zones cannot share ground, and the fix. Drains come before treatments."""
    if isinstance(earlier, Treatment):
        return "ground takes one treatment only", "Trim one of them, or draw the two as one zone."
    if isinstance(later, Treatment):
        return ("stone columns are drains themselves", "Trim one of them.") if later.drains else None
    placing = Shaped.model_fields.keys() - {"width"} | {later.width_key}
    differing = [key for key, value in later if key not in placing and _differ(value, getattr(earlier, key))]
    fix = "Trim one of them, or give both the same values."
    return (f"they disagree on {', '.join(differing)}", fix) if differing else None


def _overlapping_levels(loads: list[Located]) -> Iterator[Remark]:
    """Each design level stands over the original ground, so a second lift would count the first again."""
    levels = [each for each in loads if each.item.level is not None and _extent(each.item) is not None]
    levels = [each for each in levels if not each.item.is_bank]  # A bank stands on what is there.
    shapes = [_extent(each.item) for each in levels]
    tree = shapely.STRtree(shapes)
    for later, (load, entry, label) in enumerate(levels):
        for earlier in sorted(index for index in tree.query(shapes[later], predicate="intersects") if index < later):
            common = shapes[later].intersection(shapes[earlier])
            if common.area > 0.005 * common.length and _same_ground(load.terrain, levels[earlier].item.terrain):
                text = (
                    f"it overlaps {levels[earlier].label}, and each level stands over the original ground, "
                    "so the earthworks that they share count twice."
                )
                fix = "Give a later lift as a height, or the earlier surface as its terrain."
                yield Finding("level", text, fix, "warning"), entry, label
                break


def _same_ground(one: Raster | None, other: Raster | None) -> bool:
    if one is None or other is None:
        return one is other
    return np.array_equal(one.values, other.values, equal_nan=True)


def _differ(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return abs(one - other) > 1e-9 * abs(one)
    return bool(one != other)
