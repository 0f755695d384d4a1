"""Cones as holes: their layers stand wherever no log describes the ground."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..insitu.layering import ConeLayer, cone_layers, layer_between
from ..insitu.trace import Behaviour, ConeTrace, trace_of
from ..readers.ags import Investigation
from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from .consistency import CLAYS
from .strata import BESIDE, FLATNESS, Hole, LoggedStratum, read_log

BEHAVIOURS = {
    GroundType.PEAT: Behaviour.PEAT,
    GroundType.ORGANIC: Behaviour.ORGANIC,
    GroundType.GRANULAR: Behaviour.SAND,
    **dict.fromkeys((*CLAYS, GroundType.SOFT_MADE), Behaviour.CLAY),
}
"""The ground in which the correlations hold."""

_THINNEST = 0.3  # m of a cone's layer that is worth adding to a log


def log_cones(data: Investigation, water_depth: float) -> dict[str, ConeTrace]:
    """Add each cone's layers to its hole, and give the traces by hole. ``water_depth`` serves where a hole has none."""
    holes, meanings = {hole["id"]: hole for hole in data.holes}, dict(data.meanings)
    cones = [test for test in data.field.cones if test.hole in holes]
    logs = {name: log for name, hole in holes.items() if cones and (log := _described(hole, meanings))}
    traces = {}
    for test in cones:
        hole = holes[test.hole]
        nearest = logs.get(test.hole) or _log_beside(hole, logs)
        logged = [(s.layer["top"], s.layer["base"], BEHAVIOURS[s.kind]) for s in nearest if s.kind in BEHAVIOURS]
        trace = traces[test.hole] = trace_of(test, hole.get("water_depth", water_depth), logged)
        for assumed in trace.assumed:
            (data.remarks.warn if "peat" in assumed and not logged else data.remarks.note)(
                f"Cones {assumed}", test.hole
            )
        own = [stratum.layer for stratum in logs.get(test.hole, [])]
        if added := [_as_logged(layer) for layer in _in_the_gaps(trace, own)]:
            if hole["layers"]:
                data.remarks.note("Logs were completed from their cones, where they describe no soil", test.hole)
            hole["layers"] = sorted([*own, *added], key=lambda layer: layer["top"])
    return traces


def _described(hole: Hole, meanings: Mapping[str, str]) -> list[LoggedStratum]:
    vague = (GroundType.NOT_LOGGED, GroundType.UNKNOWN)
    log = read_log(hole, meanings, Remarks(""))
    # A table's own name for a soil says more than a cone can, even if it is not understood.
    return [s for s in log if s.kind not in vague or (s.kind is vague[1] and not s.layer.get("description"))]


def _log_beside(hole: Hole, logs: Mapping[str, list[LoggedStratum]]) -> list[LoggedStratum]:
    distances = ((math.dist(hole["metres"], log[0].hole["metres"]), name) for name, log in logs.items())
    distance, name = min(distances, default=(math.inf, ""))
    return logs[name] if distance <= BESIDE else []


def _in_the_gaps(trace: ConeTrace, logged: list[dict[str, Any]]) -> Iterator[ConeLayer]:
    gaps = list(
        zip([0, *(each["base"] for each in logged)], [*(each["top"] for each in logged), math.inf], strict=True)
    )
    for layer in cone_layers(trace):
        for start, end in gaps:
            top, base = max(layer.top, start), min(layer.base, end)
            if (top, base) == (layer.top, layer.base):
                yield layer
            elif base - top >= _THINNEST and trace.between(top, base).any():
                yield layer_between(trace, top, base, layer.behaviour)


def _as_logged(layer: ConeLayer) -> dict[str, Any]:
    words = f"{layer.description} (from the cone)"
    return {"top": layer.top, "base": layer.base, "soil": words, "description": words, "behaviour": layer.behaviour}


def name_like_the_logs(sounded: list[LoggedStratum], logged: list[LoggedStratum]) -> None:
    """Give cones' layers the soils of the boreholes, so that the two are correlated.

    A layer takes the soil of a borehole beside it that has like ground at its depth, whether soft or stiff, natural or
    fill. Failing that, it takes the nearest logged soil of its own type.
    """
    places = np.array([(*s.hole["metres"], s.layer["top"], s.layer["base"]) for s in logged]).reshape(-1, 4)
    for stratum in sounded:
        middle = stratum.layer["top"] + stratum.thickness / 2
        across = np.hypot(*(places[:, :2] - stratum.hole["metres"]).T)
        down = np.maximum(np.maximum(places[:, 2] - middle, middle - places[:, 3]), 0)
        order = np.argsort(np.hypot(across, FLATNESS * down), kind="stable")
        beside = (logged[at] for at in order[(across[order] <= BESIDE) & (down[order] == 0)])
        like = next((other for other in beside if _may_be(stratum.kind, other.kind)), None)
        like = like or next((logged[at] for at in order if logged[at].kind is stratum.kind), None)
        stratum.kind, stratum.soil = (like.kind, like.soil) if like else (stratum.kind, stratum.kind.value)


def _may_be(sounded: GroundType, logged: GroundType) -> bool:
    if sounded is GroundType.GRANULAR:
        return logged in (GroundType.GRANULAR, GroundType.MADE)
    clays = (*CLAYS, GroundType.ORGANIC, GroundType.SOFT_MADE)
    return sounded in clays and logged in clays
