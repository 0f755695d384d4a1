"""What a reader needs first, and the record of the run."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...display.units import dated, elapsed
from ...messages import Message
from ...results.places import Place, coordinates, reported_degree
from ...results.record import RunRecord
from ...results.wording import at_horizon
from ...version import __version__
from . import monitoring
from .blocks import Badge, Block, Headlines, Paragraph, Points, ReportTable, position
from .structures import overview
from .title_block import commentary
from .uncertainty import headline
from .what_if import alternatives


def verdict(run: RunRecord) -> Iterator[Block]:
    checks = run.checks
    if checks.verdict:
        found = {"unknown" if check.fragile else check.verdict for check in checks.structures}
        yield Badge(next(one for one in ("fail", "unknown", "pass") if one in found), checks.verdict)
    yield Headlines(_headlines(run))
    yield Paragraph(_story(run))
    yield from _after_handover(run)
    yield from monitoring.headline(run)
    yield from headline(run)
    if warnings := [message for message in run.messages if message.kind != "note"]:
        yield Paragraph("Warnings", "heading")
        yield Points(list(map(_point, warnings)), "warnings")
    yield from overview(run)
    yield from alternatives(run)
    yield from commentary(run)
    notes = sum(message.kind == "note" for message in run.messages)
    remarks = ["The run gave no warnings."] * (not warnings)
    remarks += ["No limits were set, so nothing is passed or failed."] * (not checks.verdict)
    remarks += [f"What was assumed or repaired is listed at the end ({notes} in all)."] * bool(notes)
    yield Paragraph(" ".join([*remarks, "Stability and bearing capacity are not checked."]), "aside")


def notes(run: RunRecord) -> Iterator[Block]:
    if found := [message for message in run.messages if message.kind == "note"]:
        yield Points(list(map(_assumption, found)))


def record(run: RunRecord) -> Iterator[Block]:
    sources = run.site.sources
    origin = "from the files below" if sources else "from values given in Python, with no files"
    yield Paragraph(f"Calculated by Consol {__version__} {origin}.")
    if sources:
        yield ReportTable("Input files.", ["File", "SHA-256"], list(sources.items()), "lc")


def _point(message: Message) -> tuple[str, str]:
    text = f"{message.text} {message.fix}"
    return (f"{message.place}:", text) if message.place else ("", text[:1].upper() + text[1:])


def _assumption(message: Message) -> tuple[str, str]:
    """For a checker, who has no site file: without the keys that it concerns, and without advice on changing them."""
    place = re.sub(r"^\[\[\w+\]\] ?|^\[\w+\].*", "", message.place)
    return _point(replace(message, place=place, fix=""))


def _is_governing(run: RunRecord, place: Place) -> bool:
    return math.dist(place[1:], run.governing[1:]) < 0.01


def _named(run: RunRecord, place: Place) -> str:
    return run.label(place.name) or position(run.site, place[1:])


def _after_handover(run: RunRecord) -> Iterator[Block]:
    """The place that settles most is often treated ground, and not the one that settles longest."""
    site, movement, peak = run.site, run.units.movement, run.residual_peak
    if peak is None or site.handover is None:
        return
    span = f"From handover at {elapsed(site.handover)} to {elapsed(site.times[-1])}"
    text = f"{span} that point settles {movement.text(run.curves.residual[0])}"
    among = "on the site" if run.surface else "of the places solved"
    if _is_governing(run, peak.place):
        yield Paragraph(f"{text}, the most {among}.")
        return
    away = run.units.length.text(math.dist(peak.place[1:], run.governing[1:]))
    text += f". The most {among}, {movement.text(peak.residual)}, is {away} away at {_named(run, peak.place)}"
    slow = f", where 90 % consolidation takes {elapsed(peak.time_to_90)}" if math.isfinite(peak.time_to_90) else ""
    yield Paragraph(f"{text}{slow}.")


def _headlines(run: RunRecord) -> list[tuple[str, str, str]]:
    site, solved, movement = run.site, run.curves, run.units.movement
    greatest = solved.total[0, run.steps[run.governing_step]]
    where = at_horizon(run.horizons[0], run.units)
    title = "Greatest heave" if greatest < 0 else "Greatest settlement"
    items = [
        (title, movement.text(abs(greatest)), f"at {elapsed(site.times[run.governing_step])}{',' * bool(where)}{where}")
    ]
    if peak := run.residual_peak:
        where = "at the same place" if _is_governing(run, peak.place) else f"elsewhere: at {_named(run, peak.place)}"
        items.append(("Greatest after handover", movement.text(peak.residual), where))
    if np.isfinite(days := solved.time_to_90[0]):
        items.append(("90 % consolidated after", elapsed(days), "where settlement is greatest"))
    elif np.isfinite(degree := reported_degree(solved)[0, -1]):
        items.append(
            (f"Consolidated by {elapsed(site.times[-1])}", f"{degree * 100:.0f} %", "where settlement is greatest")
        )
    distance = run.model.ground.distance(*coordinates([run.governing]))[0]
    nearest = min(run.boreholes, key=lambda hole: np.hypot(hole.x - run.governing.x, hole.y - run.governing.y))
    return [
        *items,
        ("Nearest borehole", run.units.length.text(distance), f"{run.label(nearest.name)}, from there"),
    ]


def _story(run: RunRecord) -> str:
    site, solved, movement = run.site, run.curves, run.units.movement
    step = run.steps[run.governing_step]
    parts = (("immediate", solved.immediate), ("consolidation", solved.primary), ("creep", solved.secondary))
    causes = [f"{name} {movement.text(part[0, step])}" for name, part in parts if abs(part[0, step]) >= 0.05]
    shares = ", ".join(causes) * (len(causes) > 1)
    among = "on the site" if run.overview and site.map.method == "layers" else "of the places solved"
    text = (
        f"The governing point, which moves most {among}{at_horizon(run.horizons[0], run.units)}, is at "
        f"{position(site, run.governing[1:])}. "
        f"By {dated(site.times[run.governing_step], site)} it has moved {movement.text(solved.total[0, step])}"
        f"{f': {shares}' if shares else ''}."
    )
    if abs(background := solved.background[0, step]) >= 0.5:
        text += f" Of that, {movement.text(background)} is creep that would happen without any works."
    if (view := run.overview) and view.low <= -1 and solved.total[0, step] >= 0:
        text += f" The greatest heave is {movement.text(-view.low)}."
    return text
