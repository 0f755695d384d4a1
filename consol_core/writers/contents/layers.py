"""The layers of an ordinary run, and how each looks."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from ...figures import palette
from ...mapping.grid import footprints
from ...results.record import RunRecord
from ...site import Raster
from ...works import end_of, start_of
from ...works.drawdown import extent_of
from ...works.earthworks import is_earthwork
from ..products import MapLayer
from ..styles import labels, line, marker, outline, vector_style

_DRAINS = "#1e8a6e"


def boundary(run: RunRecord) -> Iterator[MapLayer]:
    columns = {"geometry": [_boundary(run)], "name": [run.site.name]}
    yield MapLayer("boundary", "Boundary", "MultiPolygon", columns, _plain(outline(palette.INK, 0.4, "dash dot")))


def _boundary(run: RunRecord) -> Any:
    assert run.surface is not None
    return run.surface.boundary


def _plain(symbol: Any, labelling: Any = None) -> str:
    return vector_style([("", "", symbol)], labelling)


def places(run: RunRecord) -> Iterator[MapLayer]:
    found, site = run.at_points, run.site
    solved, count = found.settlements, len(site.boreholes)
    columns: dict[str, Any] = {"geometry": shapely.points(found.x, found.y), "id": found.names}
    columns |= {"settlement_mm": solved.total[:, -1].round(3), "time_to_90_days": solved.time_to_90.round(1)}
    if site.handover is not None:
        columns["residual_mm"] = solved.residual.round(3)
    holes = {name: values[:count] for name, values in columns.items()}
    holes["depth_m"] = np.array([hole.layers[-1].base if hole.layers else None for hole in site.boreholes], float)
    holes |= {f"{key}_m": _numbers(site.boreholes, key) for key in ("ground_level", "water_depth")}
    name = labels('"id"', palette.INK, priority=7)
    yield MapLayer("boreholes", "Boreholes", "Point", holes, _plain(marker("circle", palette.INK, 2.2), name))
    if site.points:
        points = {key: values[count:] for key, values in columns.items()}
        points |= {"depth_m": found.depth[count:].round(4), "level_m": found.level[count:].round(4)}
        yield MapLayer("points", "Points", "Point", points, _plain(marker("triangle", palette.SERIES[0], 2.8), name))


def works(run: RunRecord) -> Iterator[MapLayer]:
    site, everywhere = run.site, _boundary(run)

    def zones(items: Sequence[Any], shapes: Iterable[Any], **keys: str) -> dict[str, Any]:
        named = {"geometry": [shape or everywhere for shape in shapes], "name": [item.name for item in items]}
        return named | {column: _numbers(items, key) for column, key in keys.items()}

    loads = zones(site.loads, footprints(site))
    founding = run.model.works.founding
    loads["depth_m"] = founding.depth.round(4)
    loads["level_m"] = (run.model.ground.level(founding.x, founding.y) - founding.depth).round(4)
    loads["pressure_kpa"] = np.array(run.model.net_pressure, float)
    loads["start_days"] = np.array([None if load.existing else start_of(load) for load in site.loads], float)
    loads["end_days"] = np.nan_to_num([end_of(load) for load in site.loads], posinf=np.nan)
    loads["planar"] = np.isfinite(founding.level).astype(np.int32)
    loads["earthworks"] = np.array([is_earthwork(load) for load in site.loads], np.int32)
    yield MapLayer("loads", "Loads", "MultiPolygon", loads, _plain(outline(palette.INK, 0.3)))
    if site.drains:
        keys = {"spacing_m": "spacing", "length_m": "length", "install_days": "install", "vacuum_kpa": "vacuum"}
        drains = zones(site.drains, (zone.shape for zone in site.drains), **keys)
        yield MapLayer("drains", "Drains", "MultiPolygon", drains, _plain(outline(_DRAINS, 0.45, "dash")))
    if site.dewatering:
        wells = zones(
            site.dewatering, (zone.shape or extent_of(zone) for zone in site.dewatering), drawdown_m="drawdown"
        )
        yield MapLayer("dewatering", "Dewatering", "MultiPolygon", wells, _plain(outline(palette.WATER, 0.45, "dash")))


def checks(run: RunRecord) -> Iterator[MapLayer]:
    def by_verdict(symbol: Any, labelling: Any) -> str:
        firm = """coalesce("fails_if", '') = ''"""
        rules = [
            (word, f"\"verdict\" = '{word}' AND {firm}", symbol(colour)) for word, colour in palette.VERDICT.items()
        ]
        rules.append(("pass, but fails under an alternative", f"NOT {firm}", symbol(palette.FRAGILE)))
        return vector_style(rules, labelling)

    found = run.checks.layers()
    failures = labels("""if("verdict" = 'fail', "label", NULL)""", palette.VERDICT["fail"], priority=8)
    looks = {
        "structure_checks": (
            "Governing places",
            "Point",
            by_verdict(lambda colour: marker("diamond", colour, 3), failures),
        ),
        "over_limit": ("Stretches over a limit", "LineString", _plain(line(palette.VERDICT["fail"], 1.6, offset=10))),
        "structures": (
            "Structures",
            "MultiLineString",
            by_verdict(
                lambda colour: line(colour, 0.8), labels('"label"', palette.INK, on_line=True, size=9, priority=9)
            ),
        ),
        "footings": ("Footings", "Point", _plain(marker("square", palette.MUTED, 1.2))),
    }
    for name, (title, kind, style) in looks.items():
        if name in found:
            yield MapLayer(name, title, kind, found[name], style)


def _numbers(items: Sequence[Any], key: str) -> Any:
    """Empty where there is none, or a raster in its place."""
    values = (getattr(item, key) for item in items)
    return np.array([None if isinstance(value, Raster) else value for value in values], float)
