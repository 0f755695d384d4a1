"""The layers of results.gpkg, and how each looks."""

import datetime
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from ..display.timeline import frames, time_labels
from ..figures import palette
from ..mapping.contours import Scale
from ..mapping.grid import footprints
from ..mapping.products import Layer
from .styles import fill, labels, line, marker, outline, vector_style

if TYPE_CHECKING:
    from ..api.results import Results

_CONTOUR = "#5a3a28"
_DRAINS = "#1e8a6e"


def contour_layers(results: "Results", index: int) -> tuple[Layer, Layer]:
    """One time's part of the layers ``contours`` and ``bands``."""
    surface, times = results._surface, results.site.times
    assert surface is not None
    found, scale = surface.contours(index), surface.scale
    moment = _moments(times, results.site.start)[index]

    def when(count: int) -> dict[str, Any]:
        return {name: np.full(count, value) for name, value in moment.items()}

    lower, upper = found.band_levels, np.round(found.band_levels + scale.interval, 9)
    lines = {"geometry": found.lines, "settlement_mm": found.line_levels, **when(len(found.lines))}
    bands = {"geometry": found.bands, "settlement_mm": (lower + upper) / 2, "lower_mm": lower, "upper_mm": upper}
    line_style, band_style = _contour_styles(scale, float(times[-1]))
    return (
        Layer("contours", "Contours", "LINESTRING", lines, line_style),
        Layer("bands", "Settlement bands", "POLYGON", bands | when(len(lower)), band_style),
    )


@lru_cache(maxsize=4)
def _moments(times: tuple[float, ...], start: datetime.date | None) -> list[dict[str, Any]]:
    return [
        {"time_days": float(days), "time": label, "begin": np.datetime64(begin, "s"), "end": np.datetime64(end, "s")}
        for days, label, (begin, end) in zip(times, time_labels(times), frames(times, start), strict=True)
    ]


@lru_cache(maxsize=4)
def _contour_styles(scale: Scale, last_time: float) -> tuple[str, str]:
    lines = [("Settlement", '"settlement_mm" > 0', line(_CONTOUR, 0.18))]
    if scale.levels[0] < 0:
        lines.append(("Heave", '"settlement_mm" < 0', line(palette.HEAVE[-1], 0.25, "dash")))
    text = labels('"settlement_mm"', _CONTOUR, along_line=True, size=7.5, priority=3)
    bands = [
        (
            f"{lower:g} to {upper:g} mm" if lower >= 0 else f"{abs(upper):g} to {-lower:g} mm of heave",
            f'"lower_mm" = {lower!r}',
            fill(palette.settlement_colour((lower + upper) / 2, scale.low, scale.high)),
        )
        for lower, upper in pairwise(scale.levels.tolist())
    ]
    return vector_style(lines, text, last_time), vector_style(bands, None, last_time)


def site_layers(results: "Results") -> list[Layer]:
    """Everything but the contours, from the top of the drawing order down."""
    assert results._surface is not None
    boundary = results._surface.boundary
    edge = _plain(outline(palette.INK, 0.4, "dash dot"))
    return [
        *results._extras.layers,
        *_check_layers(results),
        *_place_layers(results),
        *_works_layers(results, boundary),
        Layer("boundary", "Boundary", "MULTIPOLYGON", {"geometry": [boundary], "name": [results.site.name]}, edge),
    ]


def _plain(symbol: Any, labelling: Any = None) -> str:
    return vector_style([("", "", symbol)], labelling)


def _place_layers(results: "Results") -> Iterable[Layer]:
    places, site = results._places, results.site
    solved, count = places.settlements, len(site.boreholes)
    columns: dict[str, Any] = {"geometry": shapely.points(places.x, places.y), "id": places.names}
    columns |= {"settlement_mm": solved.total[:, -1].round(3), "time_to_90_days": solved.time_to_90.round(1)}
    if site.handover is not None:
        columns["residual_mm"] = solved.residual.round(3)
    holes = {name: values[:count] for name, values in columns.items()}
    holes["depth_m"] = np.array([hole.layers[-1].base if hole.layers else None for hole in site.boreholes], float)
    holes |= {f"{key}_m": _numbers(site.boreholes, key) for key in ("ground_level", "water_depth")}
    name = labels('"id"', palette.INK, priority=7)
    yield Layer("boreholes", "Boreholes", "POINT", holes, _plain(marker("circle", palette.INK, 2.2), name))
    if site.points:
        points = {key: values[count:] for key, values in columns.items()}
        yield Layer("points", "Points", "POINT", points, _plain(marker("triangle", palette.SERIES[0], 2.8), name))


def _works_layers(results: "Results", everywhere: Any) -> Iterable[Layer]:
    site = results.site

    def zones(items: Sequence[Any], shapes: Iterable[Any], **keys: str) -> dict[str, Any]:
        named = {"geometry": [shape or everywhere for shape in shapes], "name": [item.name for item in items]}
        return named | {column: _numbers(items, key) for column, key in keys.items()}

    loads = zones(site.loads, footprints(site), depth_m="depth")
    loads["pressure_kpa"] = np.array(results._model.net_pressure, float)
    loads["start_days"] = np.array([load.factors[0][0] for load in site.loads], float)
    yield Layer("loads", "Loads", "MULTIPOLYGON", loads, _plain(outline(palette.INK, 0.3)))
    if site.drains:
        keys = {"spacing_m": "spacing", "length_m": "length", "install_days": "install", "vacuum_kpa": "vacuum"}
        drains = zones(site.drains, (zone.shape for zone in site.drains), **keys)
        yield Layer("drains", "Drains", "MULTIPOLYGON", drains, _plain(outline(_DRAINS, 0.45, "dash")))
    if site.dewatering:
        wells = zones(site.dewatering, (zone.shape for zone in site.dewatering), drawdown_m="drawdown")
        yield Layer("dewatering", "Dewatering", "MULTIPOLYGON", wells, _plain(outline(palette.WATER, 0.45, "dash")))


def _check_layers(results: "Results") -> Iterable[Layer]:
    def by_verdict(symbol: Any, labelling: Any) -> str:
        rules = [(word, f"\"verdict\" = '{word}'", symbol(colour)) for word, colour in palette.VERDICT.items()]
        return vector_style(rules, labelling)

    found = results._checks.layers()
    failures = labels("""if("verdict" = 'fail', "label", NULL)""", palette.VERDICT["fail"], priority=8)
    looks = {
        "structure_checks": (
            "Governing places",
            "POINT",
            by_verdict(lambda colour: marker("diamond", colour, 3), failures),
        ),
        "structures": (
            "Structures",
            "MULTILINESTRING",
            by_verdict(
                lambda colour: line(colour, 0.8), labels('"label"', palette.INK, on_line=True, size=9, priority=9)
            ),
        ),
        "footings": ("Footings", "POINT", _plain(marker("square", palette.MUTED, 1.2))),
    }
    for name, (title, kind, style) in looks.items():
        if name in found:
            yield Layer(name, title, kind, found[name], style)


def _numbers(items: Sequence[Any], key: str) -> Any:
    return np.array([getattr(item, key) for item in items], float)
