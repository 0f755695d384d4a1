"""The benchmark site, and variations on it. Each is the content of a site file."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from consol_core import Site
from consol_core.ground import GroundModel

Document = dict[str, Any]

# Cα/Cc, in the usual range for each kind of soil.
_CREEP_RATIOS = {"crust": 0.03, "soft clay": 0.04, "peat": 0.06}
_PAD_PITCH = 9.0  # m
_THINNEST = 0.05  # m: a thinner layer is not logged


def benchmark() -> Document:
    return tomllib.loads(Path(__file__).with_name("site.toml").read_text(encoding="utf-8"))


def with_cell(site: Document, cell: float) -> Document:
    return site | {"map": site["map"] | {"cell": cell}}


def without_drains(site: Document) -> Document:
    return {key: value for key, value in site.items() if key != "drains"}


def with_isotache(site: Document) -> Document:
    soils = [
        soil | {"c_alpha": _CREEP_RATIOS[soil["name"]] * soil["cc"]} if "cc" in soil else soil for soil in site["soils"]
    ]
    return site | {"soils": soils, "analysis": {"creep": "isotache"}}


def founded_in_fill(site: Document) -> Document:
    """The platform is ground, and the pads and tanks are founded in it."""
    hardcore = {"name": "hardcore", "unit_weight": 19, "mv": 0.05, "drainage": "free"}
    platform, preload, *built = site["loads"]
    founded = [{key: q[key] for key in q if key != "depth"} | {"embedment": q.get("depth", 0)} for q in built]
    return site | {"soils": [*site["soils"], hardcore], "loads": [platform | {"soil": "hardcore"}, preload, *founded]}


def on_a_slope(site: Document) -> Document:
    """The ground rises to the north-east, so that footings with an ``embedment`` each have a level of their own."""
    holes = [hole | {"ground_level": round(hole["x"] / 200 + hole["y"] / 310, 2)} for hole in site["boreholes"]]
    return site | {"boreholes": holes}


def with_soft_soil(site: Document) -> Document:
    """Finite strain, falling permeability, values that change with depth, a head in the sand, and wells in it."""
    soils = {soil["name"]: dict(soil) for soil in site["soils"]}
    for name, soil in soils.items():
        if "cc" in soil:
            soil["kh_kv"] = soil.pop("ch", soil["cv"]) / soil["cv"]
            soil["cv"] = {"top": 1.2 * soil["cv"], "base": 0.8 * soil["cv"]}
            soil |= {"cv_r": "continuous"} if name == "crust" else {"ck": soil["e0"] / (4 if name == "peat" else 2)}
    soils["soft clay"]["ocr"] = {"depth": [[2, 1.8], [8, 1.3], [18, 1.1]]}
    soils["sand"]["head_depth"] = 0.5
    wells = {"circle": {"x": 400, "y": 400, "diameter": 40}, "aquifer": "sand", "drawdown": 3, "reach": 200}
    timing = {"start": "2 months", "remove": "14 months"}
    return site | {"soils": list(soils.values()), "analysis": {"strain": "finite"}, "dewatering": [wells | timing]}


def more_times(site: Document, factor: int) -> Document:
    """Over the same span, evenly in log time."""
    times = Site.from_dict(site).times
    return site | {"times": np.geomspace(times[0], times[-1], factor * len(times)).round(2).tolist()}


def more_loads(site: Document, factor: int) -> Document:
    """Copies of the pads, on a grid over the free part of the platform."""
    platform, _preload, *built = (load.shape for load in Site.from_dict(site).loads if load.shape)
    free = platform.buffer(-4).difference(shapely.union_all(built).buffer(3))
    west, south, east, north = free.bounds
    x, y = np.meshgrid(np.arange(west, east, _PAD_PITCH), np.arange(south, north, _PAD_PITCH))
    places = np.column_stack([x.ravel(), y.ravel()])[shapely.contains_xy(free, x.ravel(), y.ravel())].round(1).tolist()
    pads = [load for load in site["loads"] if load["name"].startswith("pad")]
    added = []
    for index in range((factor - 1) * len(site["loads"])):
        pad, place = pads[index % len(pads)], dict(zip("xy", places[index], strict=True))
        added.append(pad | {"name": f"pad C{index}", "rectangle": pad["rectangle"] | place})
    return site | {"loads": site["loads"] + added}


def with_own_dates(site: Document, duration: float) -> Document:
    """Each pad starts on a day of its own, in random order over eight months, and takes ``duration`` days."""
    pads = [load for load in site["loads"] if load["name"].startswith("pad")]
    others = [load for load in site["loads"] if not load["name"].startswith("pad")]
    starts = np.random.default_rng(0).permutation(np.linspace(480, 720, len(pads))).round(2).tolist()
    dated = [pad | {"start": start, "duration": duration} for pad, start in zip(pads, starts, strict=True)]
    return site | {"loads": others + dated}


def more_boreholes(site: Document, factor: int) -> Document:
    """New holes at random, which log the modelled ground with a scatter of 10 % in each thickness."""
    random, ground = np.random.default_rng(0), GroundModel(Site.from_dict(site))
    corners = np.array(site["map"]["boundary"])
    places = random.uniform(corners.min(axis=0), corners.max(axis=0), ((factor - 1) * len(site["boreholes"]), 2))
    columns = ground.columns(places[:, 0].copy(), places[:, 1].copy())
    thickness = columns.thickness * random.lognormal(0, 0.1, columns.thickness.shape)
    bases = (thickness.cumsum(axis=1) * ground.depth / thickness.sum(axis=1, keepdims=True)).round(2).tolist()
    added = []
    for index, (x, y) in enumerate(places.round(1).tolist()):
        logged = np.flatnonzero(thickness[index] > _THINNEST)
        layers = [{"soil": columns.units[unit].name, "base": bases[index][unit]} for unit in logged]
        added.append({"id": f"X{index}", "x": x, "y": y, "layers": layers})
    return site | {"boreholes": site["boreholes"] + added}


def many_logs(holes: int, layers: int, shuffled: bool) -> Document:
    """Holes at random over a square kilometre, under a wide fill. Four soils come in turn, or in random order."""
    random, soils, boreholes = np.random.default_rng(0), benchmark()["soils"][:4], []
    for index, (x, y) in enumerate(random.uniform(0, 1000, (holes, 2)).round(1).tolist()):
        steps = random.integers(1, len(soils), layers) if shuffled else np.ones(layers, int)
        bases = random.uniform(0.2, 0.8, layers).cumsum().round(2).tolist()
        log = zip(steps.cumsum() % len(soils), bases, strict=True)
        strata = [{"soil": soils[soil]["name"], "base": base} for soil, base in log]
        boreholes.append({"id": f"X{index}", "x": x, "y": y, "layers": strata})
    return {"ground": {"water_depth": 1}, "soils": soils, "boreholes": boreholes, "loads": [{"pressure": 20}]}
