"""Percentiles and probabilities as rasters, tables, a layer and a key of the summary."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...checks.tables import outlines
from ...display.timeline import time_label, time_labels
from ...display.units import percent
from ...figures import palette
from ...mapping.grid import Grid
from ...results.places import coordinates
from ...results.record import RunRecord
from ...results.uncertainty import NAMED, MapPercentiles, Percentiles, inputs, shares_of
from ...results.wording import at_horizon
from ...site import Site
from ...site.frame import to_stated
from ...works import Horizon
from ..products import MapLayer, MapRaster, OutputTable, RampStops, by_column, json_number
from ..ramps import even_ramp, settlement_ramp
from ..styles import labels, line, vector_style

_LEAST_SHARE = 0.0005


def rasters(run: RunRecord) -> Iterator[MapRaster]:
    if run.uncertainty and run.uncertainty.map and run.surface:
        yield from _rasters(run.uncertainty.map, run.site, run.surface.grid)


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    if run.uncertainty:
        yield from _tables(run.uncertainty, run)


def layers(run: RunRecord) -> Iterator[MapLayer]:
    if run.uncertainty and any(np.isfinite(each.chance) for each in run.uncertainty.structures):
        yield _structure_layer(run.uncertainty)


def entries(run: RunRecord) -> dict[str, Any]:
    return {"uncertainty": _summary(run.uncertainty, run)} if run.uncertainty else {}


def _summary(study: Percentiles, run: RunRecord) -> dict[str, Any]:
    site, options = run.site, run.site.uncertainty
    return {
        "samples": study.samples,
        "seed": options.seed,
        "limit_mm": options.limit and 1000 * options.limit,
        "residual_limit_mm": options.residual_limit and 1000 * options.residual_limit,
        "governing": {
            "time_days": site.times[run.governing_step],
            **{
                f"{key}_mm": json_number(study.places.levels[0, level, study.columns[run.governing_step]])
                for key, level in NAMED.items()
            },
        },
        "structures": [
            {"name": each.check.name, "probability": json_number(each.chance, 4)}
            for each in study.structures
            if np.isfinite(each.chance)
        ],
    }


def _rasters(over_map: MapPercentiles, site: Site, grid: Grid) -> Iterator[MapRaster]:
    options, count = site.uncertainty, len(site.times)
    where = at_horizon(Horizon.of(site.map))
    kinds = [("", f"settlement{where}", time_labels(site.times), 0, options.limit)]
    if site.handover is not None:
        kinds.append(
            ("residual_", f"residual settlement{where}", [time_label(site.handover)], count, options.residual_limit)
        )
    for prefix, what, names, first, limit in kinds:
        steps = range(first, first + len(names))
        low = min(over_map.band("p10", step).range[0] for step in steps)
        high = max(over_map.band("p90", step).range[1] for step in steps)
        looks = {key: (f"{key.upper()} {what}", "mm", settlement_ramp(float(low), float(high))) for key in NAMED}
        if limit is not None:
            title = f"Probability of {what} over {1000 * limit:g} mm"
            looks["probability"] = title, "", even_ramp(palette.CHANCE, 0, 1)
        for key, (title, unit, ramp) in looks.items():
            band = partial(_band, over_map, key, first)
            named = [title] if prefix else names
            yield MapRaster(prefix + key, title, unit, grid, named, band, partial(_fixed, ramp), per_time=not prefix)


def _band(over_map: MapPercentiles, key: str, first: int, index: int) -> Any:
    return over_map.band(key, first + index)


def _fixed(ramp: RampStops, low: float, high: float) -> RampStops:
    """The percentiles share one scale, so that they can be compared."""
    return ramp


def _tables(study: Percentiles, run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    site, count = run.site, len(run.site.times)
    names = np.array([place.name for place in run.places[1:]], object)
    x, y = to_stated(site, *coordinates(run.places[1:]))

    def percentiles(columns: Any, ordinary: OutputTable) -> OutputTable:
        levels = study.places.levels[1:, :, columns]
        where = (("point", names), ("x", x), ("y", y))
        table: dict[str, Any] = {key: np.repeat(values, len(columns)) for key, values in where}
        table |= {**ordinary, **{f"{key}_mm": levels[:, level].ravel() for key, level in NAMED.items()}}
        return table | {"probability": study.places.chance[1:, columns].ravel()}

    ordinary = {
        "time_days": np.tile(site.times, len(x)),
        "settlement_mm": run.curves.total[1:, run.steps].ravel(),
    }
    yield "percentiles", percentiles(study.columns[:count], ordinary)
    if site.handover is not None:
        yield "residual_percentiles", percentiles(study.columns[count:], {"residual_mm": run.curves.residual[1:]})
    yield "structure_percentiles", by_column(_structure_rows(study))
    yield "sensitivity", by_column(_sensitivity_rows(study, site, names))


def _structure_rows(study: Percentiles) -> Iterator[dict[str, Any]]:
    for structure in study.structures:
        for measure in structure.measures:
            finding = measure.finding
            yield {
                "structure": structure.check.name,
                "measure": finding.measure.key,
                "unit": "m/m" if finding.measure.is_ratio else "mm",
                "value": abs(finding.value),
                **{key: float(measure.levels[level]) for key, level in NAMED.items()},
                "limit": np.nan if finding.limit is None else finding.limit,
                "probability": measure.chance,
                "structure_probability": structure.chance,
            }


def _sensitivity_rows(study: Percentiles, site: Site, names: Any) -> Iterator[dict[str, Any]]:
    """The whole site at every time; then each place at the last."""
    last, causes = len(site.times) - 1, inputs(site)
    by_place = shares_of(study.places.variance[1:, :, study.columns])
    subjects = [("", study.shares, 0), *((name, shares, last) for name, shares in zip(names, by_place, strict=True))]
    for name, shares, first in subjects:
        for step in range(first, shares.shape[1]):
            what = {"result": "settlement" if step <= last else "residual", "time_days": site.times[min(step, last)]}
            for index in np.argsort(-shares[:, step], kind="stable"):
                if (share := float(shares[index, step])) >= _LEAST_SHARE:
                    cause, soil = causes[index]
                    yield {"point": name, **what, "input": cause, "soil": soil, "share": round(share, 3)}


def _structure_layer(study: Percentiles) -> MapLayer:
    limited = [each for each in study.structures if np.isfinite(each.chance)]
    columns: OutputTable = {
        "geometry": outlines([each.check for each in limited])["geometry"],
        "structure": [each.check.name for each in limited],
        "probability": np.array([each.chance for each in limited]),
        "label": [f"{each.check.name}: {percent(each.chance, study.samples)}" for each in limited],
    }
    rules = [
        ("Under 10 %", '"probability" < 0.1', line(palette.VERDICT["pass"], 0.8)),
        ("10 to 50 %", '"probability" >= 0.1 AND "probability" < 0.5', line(palette.VERDICT["unknown"], 0.8)),
        ("50 % or more", '"probability" >= 0.5', line(palette.VERDICT["fail"], 0.8)),
    ]
    style = vector_style(rules, labels('"label"', palette.INK, on_line=True, size=9, priority=10))
    return MapLayer("structure_probability", "Probability of exceeding a limit", "MultiLineString", columns, style)
