"""The bands and the leave-one-out test as rasters, tables, layers and keys of the summary."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..checks.tables import outlines
from ..display.timeline import time_label, time_labels
from ..display.units import percent
from ..figures import palette
from ..figures.outcome import Outcome, coordinates
from ..mapping.grid import Grid
from ..mapping.products import Extras, Layer, MapRaster, Ramp, Table, by_column
from ..site import Site
from ..site.frame import to_stated
from ..studies.uncertainty.distribution import NAMED
from ..studies.uncertainty.leave_one_out import LeftOut
from ..studies.uncertainty.places import inputs
from ..studies.uncertainty.study import MapBands, Study, shares_of
from .rasters import even_ramp, settlement_ramp
from .styles import labels, line, marker, vector_style
from .summary import json_number

_LEAST_SHARE = 0.0005


def add_study(extras: Extras, study: Study, outcome: Outcome, grid: Grid | None) -> None:
    site, options = outcome.site, outcome.site.uncertainty
    extras.tables |= {name: table for name, table in _tables(study, outcome) if len(next(iter(table.values()), ()))}
    if study.map and grid:
        extras.rasters += _rasters(study.map, site, grid)
    if any(np.isfinite(each.chance) for each in study.structures):
        extras.layers.append(_structure_layer(study))
    extras.summary["uncertainty"] = {
        "samples": study.ensemble.samples,
        "seed": options.seed,
        "limit_mm": options.limit and 1000 * options.limit,
        "residual_limit_mm": options.residual_limit and 1000 * options.residual_limit,
        "governing": {
            "time_days": site.times[outcome.governing_step],
            **{
                f"{key}_mm": json_number(study.places.levels[0, level, study.columns[outcome.governing_step]])
                for key, level in NAMED.items()
            },
        },
        "structures": [
            {"name": each.check.name, "probability": json_number(each.chance, 4)}
            for each in study.structures
            if np.isfinite(each.chance)
        ],
    }


def add_left_out(extras: Extras, found: LeftOut, site: Site) -> None:
    count = len(site.times)
    x, y = to_stated(site, *found.places.T)
    each: dict[str, Any] = {"borehole": np.array(found.names, object), "x": x, "y": y}
    each |= {"distance_m": found.distance, "whole_log": found.whole}
    extras.tables["leave_one_out"] = {key: np.repeat(values, count) for key, values in each.items()} | {
        "time_days": np.tile(site.times, len(x)),
        "logged_mm": found.logged[:, 0].ravel(),
        "predicted_mm": found.predicted[:, 0].ravel(),
        "miss_mm": (found.predicted - found.logged)[:, 0].ravel(),
        "governing_logged_mm": found.logged[:, 1].ravel(),
        "governing_predicted_mm": found.predicted[:, 1].ravel(),
    }
    columns = {
        "geometry": shapely.points(found.places),
        "borehole": found.names,
        "time_days": np.full(len(x), site.times[found.step]),
        "logged_mm": found.logged[:, 0, found.step].round(3),
        "predicted_mm": found.predicted[:, 0, found.step].round(3),
        "miss_mm": found.miss.round(3),
        "label": [f"{miss:+z.0f} mm" if np.isfinite(miss) else "" for miss in found.miss],
    }
    rules = [
        ("The others predict too little", '"miss_mm" < 0', marker("circle", palette.UNDER, 2.6)),
        ("The others predict too much", '"miss_mm" >= 0', marker("circle", palette.OVER, 2.6)),
    ]
    style = vector_style(rules, labels('"label"', palette.INK, size=9, priority=9))
    extras.layers.append(Layer("leave_one_out", "Miss with each borehole left out", "POINT", columns, style))
    extras.summary["leave_one_out"] = {
        "boreholes": len(x),
        "time_days": site.times[found.step],
        "rms_mm": json_number(found.root_mean_square(found.miss)),
        "rms_share": json_number(found.root_mean_square(found.relative_miss), 4),
    }


def _rasters(bands: MapBands, site: Site, grid: Grid) -> Iterator[MapRaster]:
    options, count = site.uncertainty, len(site.times)
    kinds = [("", "settlement", time_labels(site.times), 0, options.limit)]
    if site.handover is not None:
        kinds.append(("residual_", "residual settlement", [time_label(site.handover)], count, options.residual_limit))
    for prefix, what, names, first, limit in kinds:
        steps = range(first, first + len(names))
        low = min(np.nanmin(bands.band("p10", step)) for step in steps)
        high = max(np.nanmax(bands.band("p90", step)) for step in steps)
        looks = {key: (f"{key.upper()} {what}", "mm", settlement_ramp(float(low), float(high))) for key in NAMED}
        if limit is not None:
            title = f"Probability of {what} over {1000 * limit:g} mm"
            looks["probability"] = title, "", even_ramp(palette.CHANCE, 0, 1)
        for key, (title, unit, ramp) in looks.items():
            band = partial(_band, bands, key, first)
            named = [title] if prefix else names
            yield MapRaster(prefix + key, title, unit, grid, named, band, partial(_fixed, ramp), per_time=not prefix)


def _band(bands: MapBands, key: str, first: int, index: int) -> Any:
    return bands.band(key, first + index)


def _fixed(ramp: Ramp, low: float, high: float) -> Ramp:
    """The percentiles share one scale, so that they can be compared."""
    return ramp


def _tables(study: Study, outcome: Outcome) -> Iterator[tuple[str, Table]]:
    site, count = outcome.site, len(outcome.site.times)
    names = np.array([place.name for place in outcome.places[1:]], object)
    x, y = to_stated(site, *coordinates(outcome.places[1:]))

    def percentiles(columns: Any, ordinary: Table) -> Table:
        levels = study.places.levels[1:, :, columns]
        where = (("point", names), ("x", x), ("y", y))
        table: dict[str, Any] = {key: np.repeat(values, len(columns)) for key, values in where}
        table |= {**ordinary, **{f"{key}_mm": levels[:, level].ravel() for key, level in NAMED.items()}}
        return table | {"probability": study.places.chance[1:, columns].ravel()}

    ordinary = {
        "time_days": np.tile(site.times, len(x)),
        "settlement_mm": outcome.solved.total[1:, outcome.steps].ravel(),
    }
    yield "percentiles", percentiles(study.columns[:count], ordinary)
    if site.handover is not None:
        yield "residual_percentiles", percentiles(study.columns[count:], {"residual_mm": outcome.solved.residual[1:]})
    yield "structure_percentiles", by_column(_structure_rows(study))
    yield "sensitivity", by_column(_sensitivity_rows(study, site, names))


def _structure_rows(study: Study) -> Iterator[dict[str, Any]]:
    for structure in study.structures:
        for band in structure.measures:
            finding = band.finding
            yield {
                "structure": structure.check.name,
                "measure": finding.measure.key,
                "unit": "m/m" if finding.measure.is_ratio else "mm",
                "value": abs(finding.value),
                **{key: float(band.levels[level]) for key, level in NAMED.items()},
                "limit": np.nan if finding.limit is None else finding.limit,
                "probability": band.chance,
                "structure_probability": structure.chance,
            }


def _sensitivity_rows(study: Study, site: Site, names: Any) -> Iterator[dict[str, Any]]:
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


def _structure_layer(study: Study) -> Layer:
    limited = [each for each in study.structures if np.isfinite(each.chance)]
    columns: Table = {
        "geometry": outlines([each.check for each in limited])["geometry"],
        "structure": [each.check.name for each in limited],
        "probability": np.array([each.chance for each in limited]),
        "label": [f"{each.check.name}: {percent(each.chance, study.ensemble.samples)}" for each in limited],
    }
    rules = [
        ("Under 10 %", '"probability" < 0.1', line(palette.VERDICT["pass"], 0.8)),
        ("10 to 50 %", '"probability" >= 0.1 AND "probability" < 0.5', line(palette.VERDICT["unknown"], 0.8)),
        ("50 % or more", '"probability" >= 0.5', line(palette.VERDICT["fail"], 0.8)),
    ]
    style = vector_style(rules, labels('"label"', palette.INK, on_line=True, size=9, priority=10))
    return Layer("structure_probability", "Probability of exceeding a limit", "MULTILINESTRING", columns, style)
