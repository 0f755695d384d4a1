"""What ``consol cone`` prints, draws and writes."""

import fnmatch
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..display.units import Unit
from ..figures.cone_log import DrawnStratum, Track, cone_tracks, log_figure
from ..figures.figure import Figure
from ..figures.palette import INK, SERIES, soil_colours
from ..init.typical import WATER_DEPTH
from ..insitu import cone
from ..insitu.compression import YieldingEstimate
from ..insitu.dissipation import DissipationResult, interpret_dissipation
from ..insitu.layering import ConeLayer, cone_layers
from ..insitu.trace import Behaviour, ConeTrace, trace_of
from ..messages import InputError, Message, error, listed
from ..readers.ags.remarks import Remarks
from ..readers.insitu.files import read_cones
from ..writers.csv_file import write_csv

# Each column of the table: its key in the JSON, heading, unit, and format.
_COLUMNS = (
    ("qt_kpa", "qt", "kPa", ".0f"),
    ("friction_ratio_percent", "Rf", "%", ".1f"),
    ("ic", "Ic", "", ".2f"),
    ("unit_weight", "γ", "kN/m³", ".1f"),
    ("su_kpa", "su", "kPa", ".0f"),
    ("preconsolidation_kpa", "σp", "kPa", ".0f"),
    ("ocr", "OCR", "", ".1f"),
    ("recompression_ratio", "RR", "", ".3f"),
    ("compression_ratio", "CR", "", ".2f"),
    ("mv", "mv", "m²/MN", ".3f"),
)


@dataclass(frozen=True)
class ConeLog:
    """A cone with its layers and dissipation tests. A file of dissipation alone has no trace."""

    hole: str
    water_depth: float
    trace: ConeTrace | None
    layers: list[ConeLayer]
    decays: list[DissipationResult]

    def to_dict(self) -> dict[str, Any]:
        keys = ("x", "y", "crs", "ground_level", "predrilled", "area_ratio")
        about = {key: getattr(self.trace.test, key) for key in keys} if self.trace else {}
        return {"id": self.hole, **about, "water_depth": self.water_depth} | {
            "readings": len(self.trace.test.depth) if self.trace else 0,
            "layers": [_layer(layer) for layer in self.layers],
            "dissipation_tests": [{"depth": d.test.depth, "ch": d.ch, "remark": d.remark} for d in self.decays],
        }

    def lines(self) -> Iterator[str]:
        if self.trace:
            test = self.trace.test
            level = "" if test.ground_level is None else f", ground level {test.ground_level:g} m"
            span = f"{len(test.depth):,} readings from {test.depth[0]:.2f} to {test.depth[-1]:.2f} m"
            yield f"{self.hole}: {span}{level}, water at {self.water_depth:g} m."
            for row, start in ((1, f"{'Top':>6}{'Base':>6}  Soil"), (2, f"{'m':>6}{'m':>6}")):
                yield f"{start:<38}" + "".join(f"{column[row]:>7}" for column in _COLUMNS)
        for layer in map(_layer, self.layers):
            cells = (format(layer[key], style) if layer.get(key) is not None else "-" for key, *_, style in _COLUMNS)
            start = f"{layer['top']:>6.1f}{layer['base']:>6.1f}  {layer['description']}"
            yield f"{start:<38}" + "".join(f"{cell:>7}" for cell in cells)
        for decay in self.decays:
            found = (
                f"ch = {decay.ch:.3g} m²/year on reloading ({decay.remark})"
                if decay.ch
                else f"no ch, as {decay.remark}"
            )
            yield f"Dissipation in {self.hole} at {decay.test.depth:g} m: {found}."
        yield ""


def _layer(layer: ConeLayer) -> dict[str, Any]:
    values = {"qt_kpa": layer.qt, "friction_ratio_percent": layer.friction_ratio, "ic": layer.index}
    values |= {"unit_weight": layer.unit_weight, **layer.estimate.keys()}
    if isinstance(estimate := layer.estimate, YieldingEstimate):
        yielding = estimate.preconsolidation
        values |= {"su_kpa": layer.su, "preconsolidation_kpa": yielding, "ocr": yielding / estimate.stress}
    rounded = {key: value and float(f"{value:.4g}") for key, value in values.items()}
    return {"top": layer.top, "base": layer.base, "description": layer.description, **rounded}


def interpret(file: Path, pattern: str | None, water_depth: float | None) -> tuple[list[ConeLog], list[Message]]:
    if water_depth is not None and not math.isfinite(water_depth):
        raise InputError(error("it is not a depth.", "--water-depth", "Give metres below the ground."))
    remarks = Remarks(file.name)
    tests = read_cones(file, remarks)
    cones = {test.hole: test for test in tests.cones}
    holes = list(dict.fromkeys([*cones, *(test.hole for test in tests.dissipations)]))
    if not holes:
        fix = "A table needs columns headed like depth (m), qc (MPa), fs (kPa) and u2 (kPa)."
        raise InputError(
            [*(error(m.text, m.place) for m in remarks.messages()), error("it holds no cone test.", file.name, fix)]
        )
    chosen = [hole for hole in holes if pattern in (None, hole) or fnmatch.fnmatch(hole.lower(), str(pattern).lower())]
    if not chosen:
        raise InputError(error(f"no cone is called {pattern}.", file.name, f"It has {listed(holes, 20)}."))
    logs = []
    for hole in chosen:
        test = cones.get(hole)
        water = test.water_depth if water_depth is None and test else water_depth
        if water is None:
            water = WATER_DEPTH
            remarks.warn(f"The water table is assumed at {water:g} m in", hole, "Give it with --water-depth.")
        trace = trace_of(test, water) if test else None
        for assumed in trace.assumed if trace else ():
            remarks.note(f"Cones {assumed}", hole)
        decays = [interpret_dissipation(each, water) for each in tests.dissipations if each.hole == hole]
        logs.append(ConeLog(hole, water, trace, cone_layers(trace) if trace else [], decays))
    return logs, remarks.messages()


def save_plots(logs: list[ConeLog], path: Path) -> list[str]:
    """A picture of each cone. With several, each file's name ends in its cone's."""
    drawn = [(log, log.trace) for log in logs if log.trace]
    paths: list[Path] = []
    for log, trace in drawn:
        name = re.sub(r"[^-\w]", "_", log.hole)[:60]
        own = path.with_stem(f"{path.stem}-{name}") if drawn[1:] else path
        paths.append(own.with_stem(f"{own.stem}-{len(paths)}") if own in paths else own)
        _figure(log, trace).save(paths[-1])
    return list(map(str, paths))


def _figure(log: ConeLog, trace: ConeTrace) -> Figure:
    colours = dict(zip(Behaviour, soil_colours(["peat", "organic", "clay", "sand"]).values(), strict=True))
    strata = [
        DrawnStratum(
            each.top,
            each.base,
            each.description,
            colours[each.behaviour],
            {"unit_weight": each.unit_weight, **each.estimate.keys()},
        )
        for each in log.layers
    ]
    yielding = np.full(len(trace.depth), np.nan)
    for layer in log.layers:
        inside = trace.between(layer.top, layer.base)
        yielding[inside] = trace.effective_stress[inside] + layer.estimate.keys().get("pop", np.nan)
    stresses = [
        ("σ′v", trace.effective_stress, trace.depth, SERIES[2]),
        ("σp chosen", yielding, trace.depth, SERIES[3]),
    ]
    tracks = cone_tracks(trace.depth, trace.qt, trace.fs, trace.u2, log.water_depth, "qt")
    tracks += [Track("Ic", Unit(""), [("", trace.index, trace.depth, INK)]), Track("Stress", Unit("kPa"), stresses)]
    return log_figure(log.hole, strata, tracks, log.water_depth)


def save_table(logs: list[ConeLog], path: Path, source: Path) -> None:
    if path.exists() and path.samefile(source):
        raise InputError(error("this is the file of readings.", str(path), "Give --table another name."))
    parts = [_steps(log.hole, log.trace) for log in logs if log.trace]
    if parts:
        write_csv(path, {key: np.concatenate([part[key] for part in parts]) for key in parts[0]})


def _steps(hole: str, trace: ConeTrace) -> dict[str, Any]:
    net, stress, index = trace.net, trace.effective_stress, trace.index
    fs = trace.friction_ratio * trace.qt / 100
    return {
        "id": np.full(len(net), hole, object),
        "depth_m": trace.depth,
        **{f"{name}_kpa": getattr(trace, name) for name in ("qc", "fs", "u2", "qt", "effective_stress")},
        "friction_ratio_percent": np.where(np.isnan(trace.fs), np.nan, trace.friction_ratio),
        "bq": (trace.u2 - trace.hydrostatic) / net,
        "qtn": cone.behaviour_index(net, fs, stress)[1],
        "ic": index,
        "behaviour": np.array([Behaviour(each).name.lower() for each in trace.behaviour], object),
        "unit_weight": trace.unit_weight,
        "unit_weight_robertson": cone.robertson_unit_weight(trace.qt, trace.friction_ratio),
        "unit_weight_mayne": cone.mayne_unit_weight(fs, stress),
        "preconsolidation_kpa": cone.preconsolidation(net, index, trace.behaviour < Behaviour.CLAY),
        "reloading_modulus_kpa": cone.reloading_modulus(net, stress, index),
        "k_m_per_s": cone.permeability(index),
        "n60": trace.qt / cone.resistance_per_blow(index),
    }
