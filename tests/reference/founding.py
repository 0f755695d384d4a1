"""Where each load bears, on a site whose original ground is level. Depths are from the original surface."""

from .timing import covers, factor, start


def founded(site, x, y):
    """The loads in the order of their starts, each with:

    ``underside``  the depth at which it acts
    ``thickness``  of a fill, or less than zero for a cut; zero for any other load
    ``bed``        the depth of the finished surface on which it was built
    ``centre``     its own, or the place x, y if it has no shape
    """
    level, placed = site["boreholes"][0].get("ground_level", 0), []
    for load in sorted(site.get("loads", []), key=start):
        shape = load.get("rectangle", {"x": x, "y": y})
        under = [each for each in placed if covers(each, shape["x"], shape["y"]) and factor(each, start(load), True)]
        floor = max([0, *(-each["thickness"] for each in under)])
        bed = floor - sum(max(each["thickness"], 0) for each in under)
        thickness = load["level"] - level if "level" in load else load.get("height", 0)
        if "embedment" in load:
            underside = bed + load["embedment"]
        elif "base_level" in load:
            underside = level - load["base_level"]
        else:
            underside = max(load.get("depth", 0), floor, -thickness)
        centre = shape["x"], shape["y"]
        placed.append(
            load | {"underside": underside, "thickness": thickness, "bed": bed, "centre": centre, "on": under}
        )
    return placed


def fill_as_ground(site, x, y):
    """The fill that has a ``soil`` as a site of its own, under the later loads, and its thickness. None without one."""
    loads = founded(site, x, y)
    fill = next((load for load in loads if "soil" in load and covers(load, x, y)), None)
    if fill is None:
        return None
    height, later = fill["thickness"], []
    for load in loads[loads.index(fill) + 1 :]:
        if load["underside"] < 0 or load["thickness"] > 0 or "rectangle" not in load:
            depth = height + load["underside"] if load["underside"] < 0 else 0
            dug = fill["unit_weight"] * depth * load.get("gross", False)
            pressure = load["pressure"] - dug if "pressure" in load else load["thickness"] * load["unit_weight"]
            kept = ("rectangle", "cells", "start", "duration", "remove", "remove_duration", "history")
            later.append({key: load[key] for key in kept if key in load} | {"pressure": pressure, "depth": depth})
    layer = {"soil": fill["soil"], "base": height, "unit_weight": fill["unit_weight"]}
    hole = {"layers": [layer], "water_depth": height}
    return {"ground": {}, "soils": site["soils"], "boreholes": [hole], "loads": later}, height
