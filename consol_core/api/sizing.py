"""Designing a zone's treatment, and what comes of it."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import shapely
from shapely.geometry.base import BaseGeometry

from ..display.units import units_of
from ..mapping.grid import plan_map
from ..mapping.pool import open_pool
from ..messages import InputError, Message, Progress, error, listed, note, warning, warnings_first
from ..site import Site
from ..site.frame import to_stated
from ..site.job import Point
from ..site.quantities import LENGTH, Quantity, shown
from ..studies.sizing import selection
from ..studies.sizing.cautions import cautions
from ..studies.sizing.findings import Findings
from ..studies.sizing.levers import LEVERS, Steps, read
from ..studies.sizing.search import search
from ..studies.sizing.trials import Limits, Trials
from ..studies.sizing.zone import Zone
from ..writers.site_file import Changes, SiteFile

if TYPE_CHECKING:
    from pandas import DataFrame

    from ..figures.figure import Figure

_MILLIMETRES = Quantity("length", "mm", "cm or in")
Amount = float | str


def find_design(
    site: Site | str | os.PathLike[str],
    vary: Literal["spacing", "surcharge", "removal"],
    limit: Amount,
    *,
    zone: str | Sequence[str] = (),
    item: str | Sequence[str] = (),
    margin: Amount = 0,
    heave_limit: Amount | None = None,
    minimum: Any = None,
    maximum: Any = None,
    step: Amount | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> "Design":
    """The widest spacing, lowest surcharge or earliest removal that keeps a zone within ``limit`` after handover.

    ``site`` is a Site, or the path of a site file if the design is to be written as one. ``limit`` and
    ``heave_limit`` (the same by default) are in mm, from handover to the last time. ``zone`` names the structures,
    drain zones or loads whose area must meet them, less ``margin`` (m) at its edge. ``item`` names the drains or
    loads to change. Either follows from the other. The options run from ``minimum`` to ``maximum`` by ``step``, in
    the site file's units. Any amount may be text with a unit. Bad input raises ``InputError``.
    """
    tell = progress or (lambda phase, fraction: None)
    if vary not in LEVERS:
        raise InputError(error(f"{shown(vary)} cannot be varied.", "vary", f"Choose {listed(LEVERS)}."))
    tell("Building the ground model", 0.0)
    file = None
    if not isinstance(site, Site):
        file = SiteFile(path / "site.toml" if (path := Path(site)).is_dir() else path)
        site = file.site
    _require_handover(site)
    limits, told = _limits(site, limit, heave_limit)
    grid, boundary, assumed = plan_map(site)
    areas = selection.zone_items(site, _names(zone))
    items, joined = selection.items_to_change(site, vary, _names(item), areas, boundary)
    lever = LEVERS[vary](site, items, Steps(minimum, maximum, step))
    name = listed((f'"{each.name}"' for each in areas or items), 3)
    name, shape = _inset(site, name, selection.shape_of(site, areas or items, boundary), margin)
    places = Zone.of(site, name, shape, grid, boundary)
    with open_pool(workers, None) as pool:
        trials = Trials(lever, places, limits, pool)
        found = search(lever, places, trials, tell)
    treated = selection.shape_of(site, items, boundary.union(shape.envelope.buffer(1)))
    findings = Findings(lever, places, treated, limits, found, trials.model(found.reported.value))
    return Design(findings, [*told, *cautions(findings, trials), *joined], assumed, file)


class Design:
    """What ``find_design`` gives."""

    met: bool
    """Whether any option meets the limit."""
    value: float | None
    """The cheapest that does: a spacing or a height in m, a pressure in kPa, a force in kN, or a day."""
    site: Site | None
    """The site with that option, ready for ``analyse``."""
    residual: float
    """The greatest settlement that it leaves in the zone, mm; or that the nearest option does, if none meets."""
    verdict: str
    """The answer in words, with where it governs."""
    messages: list[Message]
    """The warnings, then the notes."""

    def __init__(self, findings: Findings, told: list[Message], assumed: list[Message], file: SiteFile | None) -> None:
        self._findings, self._cautions, self._file = findings, told, file
        messages = [*told, *findings.model.messages, *assumed]
        reported = findings.search.reported
        self.met, self.residual, self.verdict = reported.meets, reported.settlement, " ".join(findings.verdict)
        self.value = reported.value if self.met else None
        self._points = _points_to_add(findings)
        site = findings.model.site
        self.site = site.model_copy(update={"points": (*site.points, *self._points)}) if self.met else None
        if self._points:
            names = listed(point.id for point in self._points)
            messages.append(note(f"The map has no cell where the design governs, so its site gains points: {names}."))
        self.messages = warnings_first(dict.fromkeys(messages))

    def __repr__(self) -> str:
        return f"<Design: {self._findings.verdict[0]}>"

    @cached_property
    def options(self) -> "DataFrame":
        """The trade-off: a row for each option, the cheapest first, as in design.csv."""
        from pandas import DataFrame

        return DataFrame(self._findings.table())

    def plot(self) -> "Figure":
        """The trade-off as a chart, beside a plan of what the design leaves."""
        from ..figures.design import design_figure

        return design_figure(self._findings)

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the table, the chart and, for a site file, the design as site.toml. Gives the path of design.json."""
        from ..writers.design import write_design

        return write_design(self, Path(folder))

    def _changes(self) -> Changes:
        lever = self._findings.lever
        changes = {lever.LIST: {each.name: lever.keys(each, self.value or 0.0) for each in lever.items}}
        for point in self._points:
            x, y = (round(float(value), 9) for value in to_stated(lever.site, point.x, point.y))
            changes.setdefault("points", {})[point.id] = {"x": x, "y": y}
        return changes


def _names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _require_handover(site: Site) -> None:
    if site.handover is None:
        fix = 'Add one at the top of the site file, like handover = "2 years".'
        raise InputError(error("The site has no handover, from which residual settlement counts.", "", fix))
    if site.handover >= site.times[-1]:
        fix = "Add a later time, such as the design life."
        raise InputError(error("handover is not before the last of the times, so nothing is left to limit.", "", fix))


def _limits(site: Site, limit: Amount, heave_limit: Amount | None) -> tuple[Limits, list[Message]]:
    given = {"limit": limit, "heave limit": limit if heave_limit is None else heave_limit}
    values = {name: read(_MILLIMETRES, value, name, site) for name, value in given.items()}
    for name, value in values.items():
        if value <= 0:
            raise InputError(error("it must be above zero.", name, 'Give millimetres, or text like "2 in".'))
    fix = 'A bare number is mm: write any other unit, like "0.05 m".'
    slips = [warning(f"The limit is only {values['limit']:g} mm.", fix=fix)] * (values["limit"] < 1)
    return Limits(*values.values()), slips


def _inset(site: Site, name: str, shape: BaseGeometry, margin: Amount) -> tuple[str, BaseGeometry]:
    if not (width := read(LENGTH, margin, "margin", site)):
        return name, shape
    if width < 0:
        raise InputError(error("it cannot be negative.", "margin", "Give how much of the zone's edge to leave out."))
    if (inner := shapely.buffer(shape, -width, join_style="mitre")).is_empty:
        raise InputError(error(f"{width:g} m leaves nothing of {name}.", "margin", "Use a smaller one."))
    unit = units_of(site).length
    return f"{name} less {unit.exact(width)} {unit.symbol} at its edge", inner


def _points_to_add(findings: Findings) -> tuple[Point, ...]:
    """The places that decide the design, where an ordinary run would not report them."""
    found, zone, site = findings.search, findings.zone, findings.lever.site
    deciding = dict.fromkeys(trial.governing for trial in (found.reported, found.cheaper) if trial and found.met)
    taken = {each.id for each in site.boreholes} | {each.id for each in site.points}
    free = (name for number in range(1, len(taken) + 3) if (name := f"design {number}") not in taken)
    return tuple(Point(id=next(free), x=zone.x[place], y=zone.y[place]) for place in deciding if zone.is_own(place))
