"""An A3 sheet of the map and the time on show, with a legend, notes and a title block."""

from __future__ import annotations

import base64
import contextlib
import datetime
import itertools
from pathlib import Path

from qgis.core import QgsLayoutItemPage, QgsMapLayer, QgsPrintLayout, QgsRasterLayer, QgsRectangle
from qgis.PyQt.QtCore import QRectF

from ..about import Problem
from ..job.job import Job
from ..job.layers import LAYER
from ..plots.chart import MUTED
from ..results import timeline
from ..results.group import inputs_of, map_nodes
from ..results.summary import RasterInfo, Summary
from ..results.viewer import Viewer
from . import layers, legend
from .items import add_box, add_picture, add_text, text_height
from .plan import add_plan, add_scale_and_north
from .stamp import add_stamp

_BORDER = QRectF(10, 10, 400, 277)
_PLAN = QRectF(17, 14, 298, 266)
_PANEL = QRectF(319, 10, 91, 277)
_MARGIN, _CELL = 4.0, 10.5
_NOTE_SIZE, _MOST_FOR_NOTES = 7.5, 60.0
_SMALL_PART = 1 / 3


def make_drawing(viewer: Viewer, job: Job | None) -> QgsPrintLayout:
    """It is added to the project's layouts. Raises Problem unless the map of a run that is up to date is on show."""
    summary, group, project = viewer.summary, viewer.group, viewer.project
    if summary is None or group is None or viewer.out_of_date:
        raise Problem("A drawing is made from results that are up to date. Run the job first.")
    raster = summary.rasters.get(viewer.map_key or "")
    if raster is None or (raster.per_time and viewer.step not in raster.steps):
        raise Problem("No map is on show at this time. Choose one under Results.")
    when = summary.caption(viewer.step) if raster.per_time else ""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize("A3", QgsLayoutItemPage.Orientation.Landscape)
    stem = ", ".join(filter(None, (summary.name, raster.title, when)))
    names = itertools.chain([stem], (f"{stem} ({number})" for number in itertools.count(2)))
    layout.setName(next(name for name in names if project.layoutManager().layoutByName(name) is None))

    shown = _layer_on_show([node.layer() for node in map_nodes(group)[raster.key].findLayers()], raster, viewer.step)
    over, under = layers.base_maps(project, [entry.get(LAYER, "") for _, entry in job.sources()] if job else [])
    *vectors, colours = layers.copy_for_drawing(shown, group, project, layout.name())
    plan = add_plan(layout, _PLAN, [*over, *vectors, colours, *under], _extent(viewer, shown), colours.crs())
    plan.setIsTemporal(True)
    plan.setTemporalRange(timeline.frames(summary)[viewer.step])

    add_box(layout, _BORDER, 0.5)
    add_box(layout, _PANEL, 0.35)
    job = job if inputs_of(group) else None  # Results that were opened from their files may be another job's.
    logo = job.get("report", "logo") if job else None
    top = _add_title_block(
        layout, summary, f"{raster.title}\n{when}".strip(), job.folder / logo if job and logo else None
    )
    column = QRectF(_PANEL.left() + _MARGIN, _PANEL.top() + _MARGIN, _PANEL.width() - 2 * _MARGIN, 18)
    add_scale_and_north(layout, column, plan)

    def strip(start: float, height: float) -> QRectF:
        return QRectF(column.left(), start, column.width(), height)

    notes = "\n".join(f"{n}. {note}" for n, note in enumerate(_notes(summary, raster, viewer.step, job), 1))
    height = min(text_height(notes, column.width(), _NOTE_SIZE) + 1, _MOST_FOR_NOTES)
    add_text(layout, strip(top - height - 3, height), notes, _NOTE_SIZE, name="Notes")
    add_text(layout, strip(top - height - 8, 5), "Notes", 9, bold=True)
    add_text(layout, strip(column.bottom() + 3, 9), raster.heading, 9, bold=True)
    bar = strip(column.bottom() + 12, 0).adjusted(3, 0, -3, 0)
    legend.add_colour_scale(layout, bar, raster.ramp, colours.renderer().opacity())
    below = bar.top() + legend.SCALE_HEIGHT + 2
    legend.add_symbols(layout, strip(below, top - height - 11 - below), plan, vectors)
    add_stamp(layout, QRectF(_PLAN.left() + 10, _PLAN.top() + 6, _PLAN.width() - 20, 10), colours, inputs_of(group))
    layout.undoStack().stack().clear()
    project.layoutManager().addLayout(layout)
    return layout


def _extent(viewer: Viewer, colours: QgsRasterLayer) -> QgsRectangle:
    """The whole map, unless the user has zoomed in to a small part of it."""
    whole = colours.extent()
    seen = viewer.canvas.mapSettings().mapToLayerCoordinates(colours, viewer.canvas.extent()).intersect(whole)
    return seen if 0 < seen.area() < _SMALL_PART * whole.area() else whole


def _layer_on_show(layers: list[QgsMapLayer], raster: RasterInfo, step: int) -> QgsRasterLayer:
    band = raster.steps.index(step) + 1 if raster.per_time else 1
    found = next((layer for layer in layers if layer is not None and layer.renderer().usesBands() == [band]), None)
    if found is None:
        raise Problem("The layer of this map has been removed. Open the results again.")
    return found


def _notes(summary: Summary, raster: RasterInfo, step: int, job: Job | None) -> list[str]:
    notes = ["The values are predictions. Read this drawing with the report of the same run."]
    if job and any(load.get("invented") for load in job.entries("loads")):
        notes.insert(0, "NOT FOR DESIGN: the loads include an invented example.")
    if raster.key == "settlement" and summary.maxima:
        peak, heave = (summary.maxima[step][key] for key in ("settlement_mm", "heave_mm"))
        notes.append(f"The greatest settlement at this time is {peak:,.{1 if peak < 10 else 0}f} mm.")
        notes += [f"The greatest heave, shown as negative, is {heave:,.0f} mm."] * (heave >= 1)
    notes += [f"{summary.verdict} The checks cover their whole period, not one time."] * bool(summary.verdict)
    if count := sum(kind == "warning" for kind, _ in summary.messages):
        notes.append(f"The run gave {count} warning{'s' * (count > 1)}, which the report lists.")
    crs = summary.crs if summary.crs and len(summary.crs) < 24 else "the site's grid"
    return [*notes, f"Coordinates are in metres, on {crs}."]


def _add_title_block(layout: QgsPrintLayout, summary: Summary, title: str, logo: Path | None) -> float:
    """At the foot of the panel. What the job does not give is left blank. Returns where its top is."""
    given, today = summary.title_block, datetime.date.today()
    rows: list[tuple[float, list[tuple[str, str | None]]]] = [  # Each row's height, and its cells.
        (1.2, [("Client", given.get("client"))]),
        (1.6, [("Project", summary.name)]),
        (1.9, [("Drawing", title)]),
        (1, [("Job number", given.get("job_number")), ("Revision", given.get("revision")), ("Date", f"{today}")]),
        (
            1,
            [
                ("Prepared by", given.get("author")),
                ("Checked by", given.get("checker")),
                ("Approved by", given.get("approver")),
            ],
        ),
        (0.9, [("Source", f"Consol {summary.version}, {Path(*summary.folder.parts[-2:]).as_posix()}")]),
    ]
    top = y = _PANEL.bottom() - _CELL * sum(share for share, _ in rows)
    for share, cells in rows:
        width = _PANEL.width() / len(cells)
        for number, (heading, words) in enumerate(cells):
            cell = QRectF(_PANEL.left() + number * width, y, width, share * _CELL)
            add_box(layout, cell)
            add_text(layout, QRectF(cell.left() + 1.5, y + 0.7, width - 3, 2.8), heading, 6, colour=MUTED)
            size, inside = 12 if share > 1.5 else 9 if share >= 1 else 7, cell.adjusted(1.5, 3.6, -1.5, -0.7)
            add_text(layout, inside, words or "", size, bold=share > 1.5, name=heading)
        y += share * _CELL
    with contextlib.suppress(OSError):  # It is embedded, so that the project can be moved.
        if logo and (content := logo.read_bytes()):
            top -= 20
            add_box(layout, cell := QRectF(_PANEL.left(), top, _PANEL.width(), 20))
            embedded = f"base64:{base64.b64encode(content).decode()}"
            add_picture(layout, cell.adjusted(2, 2, -2, -2), embedded, logo.suffix.lower() == ".svg", "Logo")
    return top
