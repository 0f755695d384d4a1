"""Each structure's measures against its limits: pass or fail, where, and from when."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..arrays import Floats
from ..site import Site
from ..site.structures import Structure
from ..works import Horizon, start_of
from ..works.finished_surface import on_day
from .horizons import depth_and_level, states_horizon, structure_horizon
from .layout import CheckLayout, lay_out
from .measures import MEASURES, MovementMeasure
from .movement import solve_since
from .road_layout import lay_out_road
from .times import INSTANT

if TYPE_CHECKING:
    from ..analysis.model import Model

Verdict = Literal["fail", "unknown", "pass", "no limit"]
_WORST_FIRST: tuple[Verdict, ...] = ("fail", "unknown", "pass", "no limit")
_REFINEMENT = 17


@dataclass(frozen=True)
class MeasureCheck:
    """One measure of one structure, in mm or as a ratio."""

    measure: MovementMeasure
    history: Floats
    """At the structure's times."""
    value: float
    """At its worst."""
    time: float
    """The day on which it is worst."""
    between: tuple[int, int]
    """The places of the layout at which it is worst."""
    limit: float | None
    fails_from: float | None = None
    fragile: tuple[str, ...] = ()
    """The alternatives under which a pass fails, in words that follow "if"."""

    @property
    def utilisation(self) -> float | None:
        return None if self.limit is None else abs(self.value) / self.limit

    @property
    def verdict(self) -> Verdict:
        if self.limit is None:
            return "no limit"
        return "unknown" if np.isnan(self.value) else "fail" if abs(self.value) > self.limit else "pass"

    @property
    def severity(self) -> tuple[int, float]:
        """Sorts the worst first."""
        return _WORST_FIRST.index(self.verdict), -np.nan_to_num(self.utilisation or 0)


@dataclass(frozen=True)
class StructureCheck:
    structure: Structure
    layout: CheckLayout
    horizon: Horizon
    depth: Floats
    level: Floats
    """(n,), m: where in the ground each of its places is."""
    since: float
    """What happens from this instant on counts. It is the first of ``times``, or just after that if it is handover."""
    times: Floats
    """(t,): from the day its settlement counts, to the site's last time."""
    surface: Floats
    """(t, n), mm: the settlement since that day."""
    findings: tuple[MeasureCheck, ...]
    degree: float
    """The least degree of consolidation under it at the last time."""

    @property
    def name(self) -> str:
        return self.structure.name

    @property
    def verdict(self) -> Verdict:
        return self.governing.verdict

    @property
    def governing(self) -> MeasureCheck:
        """The finding nearest to its limit, or furthest past it; without limits, the greatest settlement."""
        return min(self.findings, key=lambda finding: finding.severity)

    @property
    def fragile(self) -> tuple[str, ...]:
        """The alternatives under which it fails, if it passes."""
        titles = (title for finding in self.findings for title in finding.fragile)
        return tuple(dict.fromkeys(titles)) if self.verdict == "pass" else ()

    @property
    def fails_from(self) -> float | None:
        """The day on which it first passes any limit."""
        return min((one.fails_from for one in self.findings if one.fails_from is not None), default=None)

    def place(self, finding: MeasureCheck) -> Floats:
        """Where a finding is worst: the low place of a differential or a tilt, else midway between its places."""
        ends = self.layout.places[list(finding.between)]
        return ends[0] if finding.measure.key in ("differential", "tilt") else ends.mean(axis=0)

    def supports(self, finding: MeasureCheck) -> tuple[str, ...]:
        """The loads at which a finding is worst, for a group."""
        return tuple(dict.fromkeys(self.layout.names[i] for i in finding.between)) if self.layout.names else ()


def counts_from_handover(structure: Structure, site: Site) -> bool:
    return structure.has_road_limits and structure.since is None and site.handover is not None


def counted_from(structure: Structure, site: Site) -> float:
    """The day from which a structure's settlement counts."""
    if structure.since is not None:
        return structure.since
    if counts_from_handover(structure, site):
        return site.handover or 0.0
    return max(min(map(start_of, structure.members(site.loads)), default=0.0), 0.0)


def limit_of(structure: Structure, measure: MovementMeasure) -> float | None:
    """A structure's limit in the measure's own unit."""
    limit = getattr(structure, f"max_{measure.key}")
    return limit if limit is None or measure.is_ratio else limit * 1000


def measures_of(structure: Structure, layout: CheckLayout) -> list[MovementMeasure]:
    """The measures that have a limit, or mean something for this kind of structure."""
    idle = {
        **dict.fromkeys((measure.key for measure in MEASURES), layout.road is not None),
        "settlement": bool(structure.max_residual),
        "residual": True,
        "grade_change": not structure.grade_length,
        "crossfall_loss": not structure.has_road_limits or not layout.road,
        "out_of_plane": layout.kind != "tank",
        "deflection_ratio": not layout.rows or layout.road,
        "distortion": not layout.can_bend or layout.road,
    }
    return [measure for measure in MEASURES if limit_of(structure, measure) or not idle.get(measure.key)]


def check_structure(model: "Model", structure: Structure, days: Floats, dated: bool = True) -> StructureCheck:
    """Unless it is ``dated``, which takes a second solve, it does not say from when a limit is passed."""
    layout = lay_out_road(model, structure) if structure.alignment else lay_out(structure, model.site.loads)
    horizon = structure_horizon(structure, layout, model.site, model.works.founding)
    if layout.road and structure.has_road_limits and model.works.fill_ground and not states_horizon(structure):
        x, y = layout.places.T.copy()  # A pavement feels the compression of the fill too.
        horizon = Horizon(model.works.surface.top(x, y, on_day(model.times[-1])).clip(max=0), horizon.level)
    depth, level = depth_and_level(horizon, layout.places[:, 0].copy(), layout.places[:, 1].copy(), model.ground)
    since = counted_from(structure, model.site)
    times = np.r_[since, days[days > since]]
    since += 2 * INSTANT * counts_from_handover(structure, model.site)  # That day is before it, as on the map.
    total, datum, degree = solve_since(model, layout.places, horizon, times, since)
    surface = total - datum if times[0] <= days[-1] else np.full_like(total, np.nan)
    findings = [_find(m, layout, times, surface, limit_of(structure, m)) for m in measures_of(structure, layout)]
    found = _date_failures(model, layout, horizon, since, times, findings) if dated else tuple(findings)
    least = float(np.nan_to_num(degree, nan=1).min())
    return StructureCheck(structure, layout, horizon, depth, level, since, times, surface, found, least)


def _find(
    measure: MovementMeasure, layout: CheckLayout, times: Floats, surface: Floats, limit: float | None
) -> MeasureCheck:
    values, first, second = measure.find(layout, surface)
    worst = len(times) - 1 - int(np.abs(values[::-1]).round(9).argmax())  # The latest of equals.
    between = int(first[worst]), int(second[worst])
    return MeasureCheck(measure, values, float(values[worst]), float(times[worst]), between, limit)


def _date_failures(
    model: "Model", layout: CheckLayout, horizon: Horizon, since: float, times: Floats, findings: list[MeasureCheck]
) -> tuple[MeasureCheck, ...]:
    """The findings, with the day on which each limit is first passed, from a second solve of those steps."""
    steps = {}
    for index, finding in enumerate(findings):
        if finding.verdict == "fail":
            after = int(np.argmax(np.abs(finding.history) > finding.limit))
            steps[index] = np.linspace(times[max(after - 1, 0)], times[after], _REFINEMENT)
    if not steps:
        return tuple(findings)
    total, datum, _ = solve_since(model, layout.places, horizon, np.concatenate(list(steps.values())), since)
    dated = list(findings)
    for (index, days), surface in zip(steps.items(), np.split(total - datum, len(steps)), strict=True):
        finding = findings[index]
        reached = np.maximum.accumulate(np.abs(finding.measure.find(layout, surface).value))
        dated[index] = replace(finding, fails_from=float(np.interp(finding.limit or 0, reached, days)))
    return tuple(dated)
