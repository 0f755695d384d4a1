"""Small sites for the ground model's tests."""

import numpy as np
from hypothesis import strategies as st

from consol_core import Site
from consol_core.ground import GroundModel

METHODS = ["linear", "idw", "kriging", "nearest"]
SOILS = [
    {"name": "fill", "unit_weight": 19, "mv": 0.08, "drainage": "free"},
    {"name": "peat", "unit_weight": 11, "e0": 6, "cc": 2.8, "cr": 0.3, "pop": 10, "cv": 4},
    {"name": "clay", "unit_weight": 16, "e0": 1.5, "cc": 0.5, "cr": 0.05, "cv": 1.5},
    {"name": "sand", "unit_weight": 20, "mv": 0.03, "drainage": "free"},
    {"name": "rock", "unit_weight": 23, "drainage": "none"},
]
CORNERS = [(0, 0), (100, 0), (0, 100), (100, 100)]


def hole(x, y, log, **keys):
    """A borehole from a log such as ``"fill 1, clay 2-8"``: each soil with its base, or its top and base."""
    layers = log
    if isinstance(log, str):
        layers = []
        for layer in log.split(","):
            soil, depths = layer.split()
            ends = [float(depth) for depth in depths.split("-")]
            layers.append({"soil": soil, **dict(zip(("base", "top"), ends[::-1], strict=False))})
    return {"x": x, "y": y, "layers": layers, **keys}


def site(holes, method="linear", soils=SOILS, **ground):
    return Site.from_dict(
        {
            "map": {"interpolation": method},
            "ground": {key: value for key, value in {"water_depth": 1, **ground}.items() if value is not None},
            "soils": soils,
            "boreholes": [{"id": f"H{number}", **item} for number, item in enumerate(holes, 1)],
            "loads": [{"pressure": 20}],
        }
    )


def model(holes, method="linear", **keys):
    return GroundModel(site(holes, method, **keys))


def log_at(ground, x, y):
    """The column at a place, written as ``hole`` reads it, with touching units of one soil as one."""
    columns = ground.columns([x], [y])
    layers = []
    for unit, thickness, base in zip(columns.units, columns.thickness[0], columns.base[0], strict=True):
        if thickness > 1e-7:
            if layers and layers[-1][0] == unit.name:
                layers.pop()
            layers.append((unit.name, base))
    return ", ".join(f"{name} {round(base, 5):g}" for name, base in layers)


def thickness_of(ground, soil, x, y):
    return ground.columns(x, y).thickness[:, [unit.name == soil for unit in ground.units]].sum(axis=1)


def told(ground, kind):
    return " ".join(str(message) for message in ground.messages if message.kind == kind)


@st.composite
def investigations(draw):
    """Unrelated logs with repeats, gaps and any depth: scattered, gridded, clustered, in a line or nearly."""
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    count = draw(st.integers(1, 14))
    along = random.permutation(200)[:count] * 1.0
    places = {
        "scattered": np.column_stack([along, random.uniform(0, 200, count)]),
        "gridded": 40.0 * np.column_stack(np.divmod(np.arange(count), 3)),
        "clustered": np.column_stack([along // 70 * 70 + along / 50, along // 70 % 2 * 90 + random.random(count)]),
        "line": along[:, None] * [0.6, 0.8],
        "nearly": along[:, None] * [0.6, 0.8] + random.normal(0, 10.0 ** random.integers(-6, 0), (count, 2)),
    }[draw(st.sampled_from(["scattered", "gridded", "clustered", "line", "nearly"]))]
    holes = []
    for number, (x, y) in enumerate(places + draw(st.sampled_from([(0.0, 0.0), (651234.5, 6712345.25)]))):
        layers, top = [], 0.0
        for _ in range(random.integers(1, 8)):
            top = round(top + (random.random() < 0.15) * random.uniform(0.1, 2), 2)
            base = round(top + random.uniform(0.02, 5), 2)
            layers.append({"soil": SOILS[random.integers(len(SOILS))]["name"], "top": top, "base": base})
            if random.random() < 0.1:
                layers[-1]["unit_weight"] = round(random.uniform(12, 21), 1)
            top = base
        holes.append(hole(float(x), float(y), layers, id=f"H{number}", water_depth=round(random.uniform(0, 3), 1)))
    return holes
