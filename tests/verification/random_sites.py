"""Seeded, invented sites that span what the solver must handle."""

from typing import Any

import numpy as np

from consol_core import Site

_TIMES = [1, 7, 30, 60, 90, 180, 270, 365, 550, 730, 1100, 1800, 3650, 7300, 18000, 36500]


def random_site(seed: int) -> Site:
    return Site.from_dict(random_keys(seed))


def random_keys(seed: int) -> dict[str, Any]:
    """One borehole of two to six layers, up to three loads, and points at their centres, edges and surroundings."""
    random = np.random.default_rng(seed)
    creep = random.choice(["none", "none", "secondary", "isotache"])
    soils = [_soil(random, f"soil {i}", creep) for i in range(random.integers(2, 7))]
    thickness = [0.01 if random.random() < 0.1 else between(random, 0.4, 12) for _ in soils]
    layers = [{"soil": soil["name"], "base": base} for soil, base in zip(soils, np.cumsum(thickness), strict=True)]
    loads = [_load(random, f"load {i}") for i in range(random.integers(1, 4))]
    reach = [load["rectangle"]["width"] / 2 for load in loads if "rectangle" in load] or [1.0]
    offsets = [0, 0.8 * reach[0], reach[0], 1.1 * reach[-1] + 0.3, 1.5 * reach[0] + 2]
    return {
        "format": 1,
        "times": _TIMES,
        "analysis": {"creep": str(creep), "submergence": bool(random.random() < 0.2)},
        "ground": {
            "water_depth": random.choice([0, random.uniform(0, 4)]),
            "base": random.choice(["closed", "drained"]),
        },
        "soils": soils,
        "boreholes": [{"id": "BH1", "x": 0, "y": 0, "layers": layers}],
        "loads": loads,
        "drains": [_drains(random, sum(thickness))] if random.random() < 0.3 else [],
        "points": [{"id": f"P{i}", "x": x, "y": 0} for i, x in enumerate(offsets)],
    }


def between(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _soil(random: np.random.Generator, name: str, creep: str) -> dict[str, Any]:
    kind = random.choice(["sand", "linear", "clay", "clay", "clay", "peat", "by k", "curve"])
    soil: dict[str, Any] = {"name": name, "unit_weight": random.uniform(14.5, 20)}
    if kind == "sand":
        return soil | {"mv": between(random, 0.01, 0.2), "drainage": "free"}
    flow = {"cv": between(random, 0.3, 50)}
    if kind == "linear":
        return soil | flow | {"mv": between(random, 0.05, 2)}
    if kind == "curve":
        stress = 6.25 * 2.0 ** np.arange(9)
        fall = random.uniform(0.05, 0.12) * np.clip(stress / between(random, 40, 300), 0.1, 1)
        return soil | flow | {"curve": np.column_stack([stress, 1.6 - np.cumsum(fall)]).tolist()}
    e0, ratio = (random.uniform(4, 10), 0.4) if kind == "peat" else (random.uniform(0.8, 2.5), random.uniform(0.1, 0.3))
    cc = ratio * (1 + e0)
    soil |= {"e0": e0, "cc": cc, "cr": cc / random.uniform(4, 12)}
    histories: list[dict[str, float]] = [{}, {"ocr": random.uniform(1, 2.5)}, {"pop": between(random, 5, 100)}]
    soil |= histories[random.integers(3)]
    if kind == "peat":
        soil["unit_weight"] = random.uniform(10.3, 12)
    if creep != "none":
        soil["c_alpha"] = cc * random.uniform(0.02, 0.06)
    return soil | ({"k": between(random, 1e-10, 1e-7), "ck": e0 / 2} if kind == "by k" else flow)


def _load(random: np.random.Generator, name: str) -> dict[str, Any]:
    start, duration = (float(random.choice([0, between(random, 5, 400)])) for _ in range(2))
    load: dict[str, Any] = {"name": name, "pressure": between(random, 10, 150), "start": start, "duration": duration}
    if random.random() < 0.8:
        width = between(random, 1, 60)
        load["rectangle"] = {"x": 0, "y": 0, "width": width, "length": width * between(random, 1, 4)}
        load["depth"] = float(random.choice([0, random.uniform(0.3, 2)]))
    if random.random() < 0.25:
        load |= {"remove": start + duration + between(random, 50, 800), "remove_duration": random.choice([0.0, 20.0])}
    return load


def _drains(random: np.random.Generator, depth: float) -> dict[str, Any]:
    drains = {"pattern": "triangle", "spacing": random.uniform(1, 3), "diameter": 0.066, "smear_ratio": 2, "kh_ks": 2}
    drains |= {"length": depth * random.uniform(0.4, 1), "install": random.choice([0.0, 20.0])}
    if random.random() < 0.3:
        drains["discharge"] = between(random, 5, 200)
    return drains | ({"vacuum": 60, "vacuum_start": 30, "vacuum_end": 250} if random.random() < 0.3 else {})
