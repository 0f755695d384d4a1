"""Settlement by chainage, and the alignments with their chainages marked."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ...figures import palette
from ...figures.chainage_marks import marked_stations
from ...results.chainages import ChainageResults
from ...results.record import RunRecord
from ...site import Site
from ...site.frame import to_stated
from ..products import MapLayer, OutputTable, json_number
from ..styles import labels, line, marker, vector_style

_MARKS = 20, 200  # at most, on each alignment: those whose labels come first, and all
_LABELLED_SCALE = 150  # The others are labelled once they are 1/150 m apart on the page.


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    if run.chainages:
        yield "chainage", _stacked([_rows(run.site, each) for each in run.chainages])


def _rows(site: Site, found: ChainageResults) -> dict[str, Any]:
    """One for each chainage, offset and time."""
    alignment, times = found.alignment, len(site.times)
    x, y = to_stated(site, *found.places)
    texts = np.array([alignment.text(station, site.report.units) for station in found.stations], object)
    each_place = {
        "alignment": np.full(len(x), alignment.name, object),
        "chainage": alignment.chainage(found.stations).round(4).repeat(len(found.offsets)),
        "offset": np.tile(found.offsets, len(found.stations)),
        "x": x,
        "y": y,
    }
    return {name: values.repeat(times) for name, values in each_place.items()} | {
        "time_days": np.tile(np.array(site.times, float), len(x)),
        "settlement_mm": found.reported.total.ravel(),
        "residual_mm": found.reported.residual.repeat(times),
        "label": texts.repeat(len(found.offsets) * times),
    }


def layers(run: RunRecord) -> Iterator[MapLayer]:
    if not run.chainages:
        return
    rules = [
        ("main", '"main" = 1', marker("circle", "#ffffff", 1.8, palette.INK)),
        ("between", '"main" = 0', marker("circle", palette.INK, 1.0)),
    ]
    label = labels(
        f'if("main" = 1 OR @map_scale < {_LABELLED_SCALE} * "apart_m", "label", NULL)', palette.INK, priority=8
    )
    marks = _stacked([_marks(run.site, each) for each in run.chainages])
    yield MapLayer("chainages", "Chainages", "Point", marks, vector_style(rules, label))
    alignments = run.site.alignments
    lines = {
        "geometry": [shapely.LineString(each.centreline.points) for each in alignments],
        "name": [each.name for each in alignments],
    }
    style = vector_style([("", "", line(palette.INK, 0.2, "dash dot"))])
    yield MapLayer("alignments", "Alignments", "LineString", lines, style)


def _marks(site: Site, found: ChainageResults) -> dict[str, Any]:
    alignment, system = found.alignment, site.report.units
    length = alignment.centreline.end - alignment.centreline.start
    main = marked_stations(alignment, length / _MARKS[0], system)
    stations = np.union1d(main, marked_stations(alignment, max(length / _MARKS[1], 5.0), system))
    return {
        "geometry": shapely.points(*alignment.centreline.place(stations)),
        "alignment": np.full(len(stations), alignment.name, object),
        "chainage_m": alignment.chainage(stations).round(4),
        "label": np.array([alignment.text(station, system) for station in stations], object),
        "main": np.isin(stations, main).astype(np.int32),
        "apart_m": np.full(len(stations), round(length / max(len(stations) - 1, 1), 1)),
    }


def entries(run: RunRecord) -> dict[str, Any]:
    return {"alignments": [_peaks(run.site, each) for each in run.chainages]} if run.chainages else {}


def _peaks(site: Site, found: ChainageResults) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": found.alignment.name}
    for name in ("settlement", "residual"):
        value, station, _ = found.greatest(residual=name == "residual")
        entry[f"{name}_mm"] = json_number(value)
        entry[f"{name}_at"] = found.alignment.text(round(station), site.report.units) if np.isfinite(value) else None
    return entry


def _stacked(parts: list[dict[str, Any]]) -> OutputTable:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
