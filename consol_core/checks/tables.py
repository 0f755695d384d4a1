"""The checks as tables and map layers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats
from ..site import Site
from ..site.frame import to_stated
from .footings import Footing
from .measures import MEASURES, ROAD_MEASURES, MovementMeasure
from .springs import Spring
from .stretches import Stretch, stretches_over_limit
from .structures import MeasureCheck, StructureCheck

CheckTable = dict[str, list[Any]]
"""A table by its columns. A missing number is NaN."""

_LEVEL = 1e-5


def one_in(ratio: float) -> str:
    """A slope as engineers write it, "1/350", to three figures."""
    if math.isnan(ratio):
        return ""
    return "0" if ratio < _LEVEL else f"1/{float(f'{1 / ratio:.3g}'):g}"


def ratio_text(measure: MovementMeasure, ratio: float) -> str:
    """As engineers write that measure; empty if it is not known."""
    if not measure.in_percent or math.isnan(ratio):
        return one_in(ratio)
    return f"{float(f'{round(100 * ratio, 4):.3g}'):g}\N{NO-BREAK SPACE}%"


def fails_if(titles: Sequence[str]) -> str:
    """The alternatives that overturn a pass, as words to follow "fails"; empty if there are none."""
    return ", or ".join(f"if {title}" for title in titles)


def findings(site: Site, checks: Sequence[StructureCheck]) -> CheckTable:
    """A row for each measure of each structure, at its worst."""
    pairs = [(check, finding) for check in checks for finding in check.findings]
    table = _columns(_finding(site, *pair) for pair in pairs)
    return table | _columns(_chainage(*pair) for pair in pairs if any(check.layout.road for check in checks))


def stretches(checks: Sequence[StructureCheck]) -> CheckTable:
    """A row for each stretch of an alignment that is over a limit."""
    return _columns(_stretch(each) for check in checks for each in stretches_over_limit(check))


def stretch_lines(checks: Sequence[StructureCheck]) -> CheckTable:
    """The same as lines."""
    return _columns(
        _stretch(each) | {"geometry": each.line} for check in checks for each in stretches_over_limit(check)
    )


def histories(site: Site, checks: Sequence[StructureCheck]) -> CheckTable:
    """A row for each structure and each output time from which its settlement counts."""
    rows, measures = [], _measures(checks)
    for check in checks:
        found = {finding.measure.key: finding.history for finding in check.findings}
        for step in np.flatnonzero(np.isin(check.times, site.times)):
            values = {_column(m): _rounded(m, found[m.key][step] if m.key in found else None) for m in measures}
            rows.append({"structure": check.name, "time_days": float(check.times[step]), **values})
    return _columns(rows)


def footings(site: Site, times: Floats, checked: Sequence[Footing], springs: Mapping[str, Spring]) -> CheckTable:
    """A row for each footing and output time."""
    if not checked:
        return {}
    steps = np.searchsorted(times, site.times)
    x, y = to_stated(site, *np.array([footing.place for footing in checked]).T)
    each: dict[str, Any] = {
        "footing": [f.name for f in checked],
        "x": x,
        "y": y,
        "start_days": [f.start for f in checked],
    }
    columns: CheckTable = {key: np.repeat(values, len(steps)).tolist() for key, values in each.items()}
    return (
        columns
        | {"time_days": list(site.times) * len(checked)}
        | _footing_values(checked, steps)
        | _springs(springs, len(steps))
    )


def footing_places(checked: Sequence[Footing], springs: Mapping[str, Spring]) -> CheckTable:
    """A point for each footing, at the last time."""
    if not checked:
        return {}
    values = _footing_values(checked, np.array([-1]))
    return {
        "footing": [footing.name for footing in checked],
        "start_days": [footing.start for footing in checked],
        **values,
        **_springs(springs, 1),
        "label": ["" if math.isnan(mm) else f"{round(mm)} mm" for mm in values["since_construction_mm"]],
        "geometry": [shapely.Point(footing.place) for footing in checked],
    }


def outlines(checks: Sequence[StructureCheck]) -> CheckTable:
    """An outline for each structure, with its verdict and its worst values."""
    rows, measures = [], _measures(checks)
    for check in checks:
        found = {finding.measure.key: finding.value for finding in check.findings}
        outline = check.layout.outline
        rows.append(
            {
                "structure": check.name,
                "kind": check.layout.kind,
                "verdict": check.verdict,
                "since_days": float(check.times[0]),
                "fails_from_days": math.nan if check.fails_from is None else round(check.fails_from, 1),
                **{_column(measure): _rounded(measure, found.get(measure.key)) for measure in measures},
                "label": check.name
                if check.verdict == "no limit"
                else f"{check.name}: {'fragile ' * bool(check.fragile)}{check.verdict}",
                "fails_if": "; ".join(check.fragile),
                "geometry": shapely.multilinestrings(shapely.get_parts(outline.boundary if outline.area else outline)),
            }
        )
    return _columns(rows)


def worst_places(site: Site, checks: Sequence[StructureCheck]) -> CheckTable:
    """A point where each measure that has a limit is worst; without limits, where settlement is greatest."""
    rows = []
    for check in checks:
        for finding in [one for one in check.findings if one.limit is not None] or [check.governing]:
            row = {key: value for key, value in _finding(site, check, finding).items() if key not in ("x", "y")}
            label = _label(finding.measure, finding.value)
            rows.append(row | {"label": label, "geometry": shapely.Point(check.place(finding))})
    return _columns(rows)


def _finding(site: Site, check: StructureCheck, finding: MeasureCheck) -> dict[str, Any]:
    measure = finding.measure
    x, y = to_stated(site, *check.place(finding)[:, None])
    return {
        "structure": check.name,
        "measure": measure.key,
        "value": _rounded(measure, finding.value),
        "limit": _rounded(measure, finding.limit),
        "unit": "m/m" if measure.is_ratio else "mm",
        "one_in": float(round(1 / finding.value)) if measure.is_ratio and finding.value >= _LEVEL else math.nan,
        "utilisation": math.nan if finding.utilisation is None else round(finding.utilisation, 3),
        "verdict": finding.verdict,
        "since_days": float(check.times[0]),
        "fails_from_days": math.nan if finding.fails_from is None else round(finding.fails_from, 1),
        "worst_at_days": round(finding.time, 4),
        "x": float(x[0]),
        "y": float(y[0]),
        "supports": "; ".join(check.supports(finding)),
        "depth_m": round(float(check.depth[finding.between[0]]), 4) + 0.0,
        "level_m": round(float(check.level[finding.between[0]]), 4) + 0.0,
        "fails_if": "; ".join(finding.fragile),
    }


def _chainage(check: StructureCheck, finding: MeasureCheck) -> dict[str, float]:
    if (road := check.layout.road) is None:
        return {"chainage_m": math.nan, "offset_m": math.nan}
    station, offset = road.locate(finding.between)
    return {"chainage_m": round(float(road.alignment.chainage(station)), 3), "offset_m": round(offset, 3) + 0.0}


def _stretch(stretch: Stretch) -> dict[str, Any]:
    measure = stretch.finding.measure
    begin, end = stretch.alignment.chainage([stretch.begin, stretch.end]).round(3).tolist()
    return {
        "structure": stretch.name,
        "measure": measure.key,
        "alignment": stretch.alignment.name,
        "from_m": begin,
        "to_m": end,
        "value": _rounded(measure, stretch.worst),
        "limit": _rounded(measure, stretch.finding.limit),
        "unit": "m/m" if measure.is_ratio else "mm",
    }


def _label(measure: MovementMeasure, value: float) -> str:
    text = ratio_text(measure, value) if measure.is_ratio else f"{value:.0f} mm"
    return f"{measure.title} {'unknown' if math.isnan(value) else text}"


def _measures(checks: Sequence[StructureCheck]) -> list[MovementMeasure]:
    """Those of roads have columns only on a site that uses them."""
    used = {finding.measure for check in checks for finding in check.findings}
    return [measure for measure in MEASURES if measure in used or measure not in ROAD_MEASURES]


def _footing_values(checked: Sequence[Footing], steps: np.ndarray) -> CheckTable:
    def column(series: Iterable[Floats | None], digits: int) -> list[float]:
        parts = [np.full(len(steps), np.nan) if values is None else values[steps] for values in series]
        return (np.concatenate(parts).round(digits) + 0.0).tolist()

    return {
        "settlement_mm": column((footing.settlement for footing in checked), 3),
        "since_construction_mm": column((footing.own_settlement for footing in checked), 3),
        "tilt": column((footing.tilt for footing in checked), 8),
        "tilt_direction_deg": column((footing.tilt_direction for footing in checked), 1),
        "depth_m": [round(footing.depth, 4) + 0.0 for footing in checked for _ in steps],
        "level_m": [round(footing.level, 4) + 0.0 for footing in checked for _ in steps],
    }


def _springs(springs: Mapping[str, Spring], repeats: int) -> CheckTable:
    """To five figures. The footings are in the same order."""
    names = ["net_force_kn", "contact_share", "spring_short_kn_per_m", "spring_long_kn_per_m"]
    names += [f"rocking_{axis}_{term}_knm_per_rad" for term in ("short", "long") for axis in "xy"]
    rows = [(each.force, each.bearing_share, *each.vertical, *each.rocking.ravel()) for each in springs.values()]
    return {
        name: np.repeat([float(f"{value:.5g}") for value in values], repeats).tolist()
        for name, values in zip(names, zip(*rows, strict=True), strict=False)
    }


def _column(measure: MovementMeasure) -> str:
    return measure.key if measure.is_ratio else f"{measure.key}_mm"


def _rounded(measure: MovementMeasure, value: float | None) -> float:
    return math.nan if value is None else round(float(value), 8 if measure.is_ratio else 3) + 0.0


def _columns(rows: Iterable[dict[str, Any]]) -> CheckTable:
    columns: CheckTable = {}
    for row in rows:
        for key, value in row.items():
            columns.setdefault(key, []).append(value)
    return columns
