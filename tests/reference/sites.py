"""Seeded random sites of one point each. Every kind mixes its own keys with drains, creep and submergence."""

import numpy as np

from tests.verification.random_sites import between, random_keys

LEVEL = 10.0  # of the ground


def plain(seed):
    """Loads and dewatering on the original ground. The point is anywhere from a load's centre to beyond its edge."""
    site, random = random_keys(seed), np.random.default_rng([seed, 1])
    site["points"] = [site["points"][seed % 5]]
    for soil in site["soils"]:
        _vary_soil(soil, random)
    for drains in site["drains"]:
        drains |= {"transition_ratio": 5} if random.random() < 0.3 else {}
    for load in site["loads"]:
        load["gross"] = bool(load.get("depth") and random.random() < 0.3)
    if random.random() < 0.1 and site["ground"]["base"] == "drained":
        site["ground"]["top"] = "closed"
    if random.random() < 0.1:
        site["ground"]["water_depth"] = -random.uniform(0.2, 3)
    if random.random() < 0.25:
        site["dewatering"] = [_dewatering(random) for _ in range(random.integers(1, 3))]
    return site


def _vary_soil(soil, random):
    if random.random() < 0.2:
        soil |= {"modulus": between(random, 3000, 50000), "poisson": random.uniform(0.2, 0.5)}
    if random.random() < 0.2:
        soil["unit_weight_above_water"] = soil["unit_weight"] - random.uniform(0, 3)
    if "cv" in soil and random.random() < 0.3:
        soil["ch"] = soil["cv"] * random.uniform(1, 3)
    if "cv" in soil and "cc" in soil and random.random() < 0.3:
        soil["cv_r"] = soil["cv"] * random.uniform(2, 10)
    if "ocr" in soil and random.random() < 0.15:
        soil["ocr"] = random.uniform(0.6, 1)
    if "c_alpha" in soil and random.random() < 0.15:
        soil["end_of_primary"] = between(random, 30, 1000)


def _dewatering(random):
    start, duration = between(random, 5, 400), float(random.choice([0, between(random, 5, 200)]))
    zone = {"drawdown": random.uniform(0.5, 5), "start": start, "duration": duration}
    return zone | ({"remove": start + duration + between(random, 50, 800)} if random.random() < 0.5 else {})


def soft(seed):
    """Values that change with depth, falling permeability, finite strain, heads, and pumping from an aquifer."""
    site, random = plain(seed), np.random.default_rng([seed, 2])
    hole = site["boreholes"][0]
    hole["ground_level"] = LEVEL
    for soil in site["soils"]:
        _soften(soil, random)
    if random.random() < 0.5:  # A blanket of sand keeps the pores below it from closing.
        site["analysis"]["strain"] = "finite"
        site["soils"].append({"name": "blanket", "unit_weight": 19, "drainage": "free"})
        hole["layers"] = [
            {"soil": "blanket", "base": 2},
            *(each | {"base": each["base"] + 2} for each in hole["layers"]),
        ]
    if random.random() < 0.5:
        _add_aquifer(site, random)
    return site


def _soften(soil, random):
    for key in ("unit_weight", "mv", "cc", "cv", "k", "ocr", "pop", "modulus"):
        if key in soil and random.random() < 0.25:
            top, base = soil[key] * random.uniform(1, 1.1 if key == "unit_weight" else 1.6, 2)
            forms = [
                {"top": top, "base": base},
                {"depth": [[1, top], [9, base]]},
                {"level": [[LEVEL - 9, base], [LEVEL, top]]},
            ]
            soil[key] = forms[random.integers(3)]
    if "cv" in soil and "cv_r" not in soil:
        forms = [{}, {"ck_strain": random.uniform(0.2, 0.5)}]
        forms += [{"cv_r": "continuous"}, {"ck": soil["e0"] * random.uniform(0.25, 0.6)}] if "cc" in soil else []
        soil |= forms[random.integers(len(forms))]
    if "drainage" not in soil and "ch" not in soil and random.random() < 0.4:
        soil |= {"kh_kv": random.uniform(1, 4)} if random.random() < 0.7 else {"ch": between(random, 1, 20)}


def _add_aquifer(site, random):
    layers, table = site["boreholes"][0]["layers"], site["ground"]["water_depth"]
    gravel = {"name": "gravel", "unit_weight": 20, "mv": 0.02, "drainage": "free"}
    if random.random() < 0.6:
        gravel["head_depth"] = table + layers[-1]["base"] * random.uniform(-0.03, 0.4)
    site["soils"].append(gravel)
    layers.append({"soil": "gravel", "base": layers[-1]["base"] + 3})
    if random.random() < 0.6:
        wells = {"circle": {"x": -10, "y": 0, "diameter": 25}, "reach": 100}
        site["dewatering"] = [_dewatering(random) | wells | ({"aquifer": "gravel"} if random.random() < 0.7 else {})]


def levels(seed):
    """Fills, cuts, loads that are founded in them, old loads, and points above or below the original surface."""
    site, random = plain(seed), np.random.default_rng([seed, 3])
    hole, point, load = site["boreholes"][0], site["points"][0], site["loads"][0]
    hole["ground_level"], site["loads"] = LEVEL, [load]
    site["soils"].append({"name": "bedding", "unit_weight": 19, "mv": 0.05, "cv": 30})
    hole["layers"].append({"soil": "bedding", "base": hole["layers"][-1]["base"] + 4})
    surface = (_add_fill, _add_cut, _add_past)[seed % 3](site, random)
    if "rectangle" in load and surface:
        del load["depth"]
        embedment = random.uniform(0, 1.5)
        load |= {"embedment": embedment} if random.random() < 0.6 else {"base_level": LEVEL - surface - embedment}
        load["gross"] = bool(random.random() < 0.5)
    if surface:
        load |= {key: load[key] + 100 for key in ("start", "remove") if key in load}
    if random.random() < 0.4:
        point["depth"] = random.uniform(min(surface, 0), 3)
    return site


def _outline(site, random):
    """A rectangle round the first load and the point."""
    shape = site["loads"][0].get("rectangle", {"width": 0, "length": 0})
    width, length = (
        max(shape[side], 2 * site["points"][0]["x"]) + between(random, 2, 40) for side in ("width", "length")
    )
    return {"rectangle": {"x": 0, "y": 0, "width": width, "length": length}}


def _add_fill(site, random):
    """Gives the depth of the finished surface, as do the next two."""
    fill = {"height": random.uniform(1, 4), "unit_weight": 19, "duration": float(random.choice([0, 45]))}
    fill |= _outline(site, random) if random.random() < 0.6 else {}
    fill |= {"saturated_unit_weight": 21} if random.random() < 0.6 else {}
    fill |= {"top_up": between(random, 50, 1000)} if random.random() < 0.4 else {}
    if random.random() < 0.6:
        fill["soil"] = "hardcore"
        site["soils"].append({"name": "hardcore", "unit_weight": 19, "mv": 0.1, "drainage": "free"})
    site["analysis"]["submergence"] = bool(random.random() < 0.5)
    site["loads"].append(fill)
    return -fill["height"]


def _add_cut(site, random):
    depth, start = random.uniform(0.5, 3), float(random.choice([0, 40]))
    cut = {"level": LEVEL - depth, "unit_weight": 19, "start": start, "duration": float(random.choice([0, 45]))}
    site["loads"].append(cut | _outline(site, random))
    site["loads"][0].setdefault("rectangle", site["loads"][1]["rectangle"])
    site["loads"][0].setdefault("depth", 0)
    return depth


def _add_past(site, random):
    old = {"pressure": between(random, 10, 80)} | (_outline(site, random) if random.random() < 0.7 else {})
    old |= {"existing": True} if random.random() < 0.6 else {"start": -between(random, 20, 3000)}
    site["loads"].append(old | ({"remove": between(random, 5, 400)} if random.random() < 0.5 else {}))
    return 0


def rigid(seed):
    """A site of one of the other kinds, with a rigid raft round its point."""
    site = (plain, soft, levels)[seed % 3](seed + 1)
    raft = {"rectangle": {"x": site["points"][0]["x"] + 0.5, "y": 0.3, "width": 3, "length": 4}, "pressure": 60}
    site["points"][0].pop("depth", None)
    site["loads"].append(raft | {"start": 150, "embedment": 0.5, "rigid": True})
    return site


KINDS = {kind.__name__: kind for kind in (plain, soft, levels, rigid)}
