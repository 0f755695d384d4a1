"""QGIS styles (QML). Users' text reaches a map only through a field, never through the style."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, tostring

from ..figures.palette import rgb
from .products import RampStops


def _node(tag: str, *children: Element, **attributes: Any) -> Element:
    element = Element(tag, {name: str(value) for name, value in attributes.items()})
    element.extend(children)
    return element


def _document(*parts: Element, **attributes: Any) -> str:
    root = _node("qgis", *parts, version="3.22.0", **attributes)
    return "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n" + tostring(root, encoding="unicode")


def _colour(colour: str, alpha: int = 255) -> str:
    return ",".join(map(str, (*rgb(colour), alpha)))


@dataclass(frozen=True)
class Symbol:
    kind: str
    painter: str
    options: dict[str, Any]

    def node(self, name: int) -> Element:
        options = (_node("Option", type="QString", name=key, value=value) for key, value in self.options.items())
        layer = _node("layer", _node("Option", *options, type="Map"), **{"class": self.painter, "enabled": 1})
        return _node("symbol", layer, type=self.kind, name=name, alpha=1, clip_to_extent=1)


def line(colour: str, width: float, dashes: str = "solid", offset: float = 0) -> Symbol:
    """Widths and sizes are in millimetres on the page. ``offset`` is to the right."""
    options = {"line_color": _colour(colour), "line_width": width, "line_style": dashes, "joinstyle": "round"}
    return Symbol("line", "SimpleLine", options | {"offset": offset})


def fill(colour: str) -> Symbol:
    return Symbol("fill", "SimpleFill", {"color": _colour(colour), "outline_style": "no"})


def outline(colour: str, width: float, dashes: str = "solid") -> Symbol:
    options = {"style": "no", "outline_color": _colour(colour), "outline_width": width, "outline_style": dashes}
    return Symbol("fill", "SimpleFill", options)


def marker(shape: str, colour: str, size: float, edge: str = "#ffffff") -> Symbol:
    options = {"name": shape, "color": _colour(colour), "size": size, "outline_color": _colour(edge)}
    return Symbol("marker", "SimpleMarker", options | {"outline_width": 0.3})


def labels(
    expression: str, colour: str, *, along_line: bool = False, on_line: bool = False, size: float = 8, priority: int = 5
) -> Element:
    """Plain text with a white halo: beside a point, bent ``along_line``, or level ``on_line``."""
    halo = _node("text-buffer", bufferDraw=1, bufferSize=0.7, bufferColor="255,255,255,255", bufferOpacity=0.85)
    font = {"fontSize": size, "fontWeight": 50, "textColor": _colour(colour), "allowHtml": 0}
    text = _node("text-style", halo, fieldName=expression, isExpression=1, **font)
    if along_line:
        spacing = {"repeatDistance": 110, "repeatDistanceUnits": "MM"}
        placement = _node("placement", placement=2, placementFlags=9, priority=priority, **spacing)
    else:
        placement = _node("placement", placement=4 if on_line else 0, dist=1.2, distUnits="MM", priority=priority)
    rendering = _node("rendering", drawLabels=1, minFeatureSize=25 if along_line else 0, obstacle=int(not along_line))
    return _node("labeling", _node("settings", text, placement, rendering), type="simple")


def vector_style(
    rules: Iterable[tuple[str, str, Symbol]], labelling: Element | None = None, last_time: float | None = None
) -> str:
    """``rules`` are a legend entry, a filter and a symbol.

    A layer with a ``last_time`` follows the Temporal Controller, and shows that time alone while it is off.
    """
    rules = list(rules)
    when = "" if last_time is None else f'(@map_start_time IS NOT NULL OR "time_days" = {last_time!r})'
    entries = (
        _node("rule", key=f"rule{n}", symbol=n, label=label, filter=" AND ".join(filter(None, (test, when))))
        for n, (label, test, _) in enumerate(rules)
    )
    symbols = _node("symbols", *(symbol.node(n) for n, (_, _, symbol) in enumerate(rules)))
    parts = [_node("renderer-v2", _node("rules", *entries, key="rules"), symbols, type="RuleRenderer")]
    if labelling is not None:
        parts.append(labelling)
    if last_time is not None:
        span = {"startExpression": _as_local("begin"), "endExpression": _as_local("end")}
        parts.append(_node("temporal", enabled=1, mode=4, startField="begin", endField="end", limitMode=1, **span))
    categories = "Symbology|Labeling|Temporal"
    return _document(*parts, styleCategories=categories, labelsEnabled=int(labelling is not None))


def _as_local(field: str) -> str:
    """QGIS compares a feature's time with the frame as local times, but a GeoPackage marks it as UTC."""
    parts = ", ".join(f'{part}("{field}")' for part in ("year", "month", "day", "hour", "minute", "second"))
    return f"make_datetime({parts})"


def raster_style(ramp: RampStops, band: int, unit: str) -> str:
    low, high = ramp[0][0], ramp[-1][0]
    items = (_node("item", value=at, color=colour, alpha=255, label=f"{at:g} {unit}".strip()) for at, colour in ramp)
    legend = _node("rampLegendSettings", useContinuousLegend=1, suffix=f" {unit}".rstrip(), orientation=2)
    limits = {"minimumValue": low, "maximumValue": high}
    shader = _node("colorrampshader", *items, legend, colorRampType="INTERPOLATED", classificationMode=1, **limits)
    renderer = _node(
        "rasterrenderer",
        _node("rastershader", shader),
        type="singlebandpseudocolor",
        band=band,
        opacity=1,
        alphaBand=-1,
        classificationMin=low,
        classificationMax=high,
    )
    return _document(_node("pipe", renderer), styleCategories="Symbology")
