"""One column of soft clay, solved by iConsol and by Consol: the yardstick, and a check of each by the other."""

import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from consol_core import Site
from consol_core.analysis.model import Model
from consol_core.arrays import Floats

from .runs import Bench
from .tables import table

_ELEMENTS, _STEPS = 40, 100
_DAYS = np.geomspace(0.2, 20_000, _STEPS)

# The benchmark's soft clay, drained on both faces, under dry fill and a wide load. Units are those of a site file.
_CLAY = {"unit_weight": 15.5, "e0": 1.9, "cc": 0.75, "cr": 0.08, "ocr": 1.3, "k": 1e-9, "ck": 0.95}
_THICKNESS, _COVER, _COVER_WEIGHT, _WATER_WEIGHT, _LOAD = 8.0, 2.0, 20.0, 9.81, 60.0
_C_ALPHA = 0.03
_BATCH = 2048  # columns that Consol solves in one call


@cache
def column_seconds(creep: bool) -> float:
    """iConsol's CPU time for the column."""
    return _least_cpu(lambda: by_iconsol(creep), 9)


def by_iconsol(creep: bool) -> Floats:
    """Settlement in mm at each step."""
    from ucla_geotech_tools import ipyconsol

    depth, e0, ocr = np.linspace(0, _THICKNESS, _ELEMENTS + 1), _CLAY["e0"], _CLAY["ocr"]
    buoyant, top = _CLAY["unit_weight"] - _WATER_WEIGHT, _COVER * _COVER_WEIGHT
    nodal: dict[str, Any] = {
        "Cc": _CLAY["cc"],
        "Cr": _CLAY["cr"],
        # Each node has a virgin line of its own, through its σp, so that e0 is the same at every depth.
        "sigvref": ocr * (top + buoyant * depth),
        "esigvref": e0 - _CLAY["cr"] * np.log10(ocr),
        "ocrvoidratiotype": 1,
        "ocrvoidratio": e0,
        "Gs": 1 + buoyant * (1 + e0) / _WATER_WEIGHT,
        "kref": _CLAY["k"] * 86_400,
        "ekref": e0,
        "Ck": _CLAY["ck"],
        "Ca": _C_ALPHA * creep,
        "tref": 1.0,
        "dsigv": _LOAD,
    }
    nodal = {key: np.full(depth.shape, value) for key, value in nodal.items()}
    answer = ipyconsol.compute(depth=depth, qo=top, time=_DAYS, loadfactor=np.ones(_STEPS), drainagetype=0, **nodal)
    if not answer["e"].all():
        raise ArithmeticError("iConsol did not converge.")
    # Its own surface level gives each element the strain of its top node, which is only first-order accurate.
    return 1000 * np.trapezoid((e0 - answer["e"]) / (1 + e0), depth, axis=0)


def by_consol(creep: bool) -> Floats:
    """Settlement in mm at iConsol's steps."""
    return _model(creep).solve([0], [0]).total[0]


def _model(creep: bool) -> Model:
    cover = {"name": "cover", "unit_weight": _COVER_WEIGHT, "mv": 1e-6, "drainage": "free"}
    clay = {"name": "clay", **_CLAY} | ({"c_alpha": _C_ALPHA} if creep else {})
    layers = [{"soil": "cover", "base": _COVER}, {"soil": "clay", "base": _COVER + _THICKNESS}]
    site = {
        "format": 1,
        "times": _DAYS.tolist(),
        "analysis": {"creep": "isotache" if creep else "none"},
        "ground": {"water_depth": _COVER, "base": "drained"},
        "soils": [cover, clay],
        "boreholes": [{"id": "BH1", "x": 0, "y": 0, "layers": layers}],
        "loads": [{"pressure": _LOAD}],
    }
    return Model(Site.from_dict(site))


def _least_cpu(work: Callable[[], object], repeats: int) -> float:
    spans = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        spans.append(time.process_time() - began)
    return min(spans)


def _row(creep: bool) -> list[str]:
    model, places = _model(creep), np.zeros(_BATCH)
    theirs, ours = by_iconsol(creep), by_consol(creep)
    alone = _least_cpu(lambda: model.solve([0], [0]), 9)
    batched = _least_cpu(lambda: model.solve(places, places), 3) / _BATCH
    return [
        "Isotache creep" if creep else "No creep",
        f"{1e3 * column_seconds(creep):.0f} ms",
        f"{1e3 * alone:.1f} ms",
        f"{1e6 * batched:.0f} µs",
        f"{column_seconds(creep) / batched:,.0f}",
        f"{theirs[-1]:.1f} mm",
        f"{ours[-1]:.1f} mm",
        f"{100 * np.abs(ours - theirs).max() / theirs[-1]:.1f} %",
    ]


def column(bench: Bench) -> str:
    """One column, by iConsol and by Consol."""
    times = ["iConsol", "Consol, alone", "Consol, in a batch", "Ratio"]
    answers = ["Final, iConsol", "Final, Consol", "Greatest difference"]
    return table(["", *times, *answers], [_row(False), _row(True)])
