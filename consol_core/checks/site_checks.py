"""The checks of a whole site."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..arrays import Floats
from ..display.timeline import time_label
from ..messages import Message, listed, note, warning
from ..site import Site
from ..works import start_of
from . import tables
from .footings import Footing, check_footings
from .horizons import states_horizon
from .springs import Spring, about_springs, springs_of
from .structures import StructureCheck, check_structure
from .tables import CheckTable
from .times import close_times

if TYPE_CHECKING:
    from ..analysis.model import Model

_NEARLY_DONE = 0.9
_END_EFFECT = 5.0  # m
_SHALLOW = 1.0  # m: a footing this near the original surface settles much as that does


@dataclass(frozen=True)
class Checks:
    site: Site
    times: Floats
    """The days at which the footings are followed; they include the output times."""
    footings: tuple[Footing, ...]
    structures: tuple[StructureCheck, ...]
    springs: Mapping[str, Spring] = field(default_factory=dict)
    """By footing, where they were asked for."""

    def footings_that_move_most(self, count: int) -> list[Footing]:
        """At any time that was solved, up or down."""
        return sorted(self.footings, key=lambda each: -np.nan_to_num(np.abs(each.settlement)).max())[:count]

    @property
    def failed(self) -> bool:
        return any(check.verdict == "fail" for check in self.structures)

    @property
    def passed(self) -> bool:
        """Whether there are limits, and all were checked and met."""
        return {check.verdict for check in self.structures} - {"no limit"} == {"pass"}

    @property
    def fragile(self) -> dict[str, tuple[str, ...]]:
        """The structures that pass, but fail under some alternatives; and those, in words that follow "if"."""
        return {check.name: check.fragile for check in self.structures if check.fragile}

    @property
    def verdict(self) -> str:
        """On all the structures that have limits, with any pass that is fragile; empty when none has a limit."""
        alike: dict[tuple[str, ...], list[str]] = {}
        for name, titles in self.fragile.items():
            alike.setdefault(titles, []).append(name)
        but = (
            f"{listed(names)} {'passes, but fails' if len(names) == 1 else 'pass, but fail'} {tables.fails_if(titles)}."
            for titles, names in alike.items()
        )
        return " ".join([self._overall(), *but])

    def _overall(self) -> str:
        limited = [check for check in self.structures if check.verdict != "no limit"]
        horizon = f"up to {time_label(self.site.times[-1], 3)}"
        for verdict, one, many in (
            ("fail", "exceeds a limit", "exceed a limit"),
            ("unknown", *["could not be checked"] * 2),
        ):
            if found := [check for check in limited if check.verdict == verdict]:
                share = f"{len(found)} of {len(limited)} structures" if len(limited) > 1 else "One structure"
                return f"{share} {one if len(found) == 1 else many}: {_names(found)}."
        if len(limited) == 1:
            return f"{limited[0].name} meets its limits {horizon}."
        return f"All {len(limited)} structures with limits meet them {horizon}." if limited else ""

    @property
    def messages(self) -> list[Message]:
        told = [
            make(f"{text}: {_names(found)}.", "structures", fix)
            for applies, make, text, fix in _CAUTIONS
            if (found := [check for check in self.structures if applies(check)])
        ]
        return [
            *told,
            *_unearned(self.site, self.structures),
            *_uncounted(self),
            *about_springs(self.site, self.springs),
        ]

    def tables(self) -> dict[str, CheckTable]:
        """The tables that have rows, by name."""
        made = {
            "structures": tables.findings(self.site, self.structures),
            "structure_history": tables.histories(self.site, self.structures),
            "over_limit": tables.stretches(self.structures),
            "footings": tables.footings(self.site, self.times, self.footings, self.springs),
        }
        return {name: columns for name, columns in made.items() if columns}

    def layers(self) -> dict[str, CheckTable]:
        """The map layers that have features, by name. Each has a ``geometry`` column, in the working frame."""
        made = {
            "structures": tables.outlines(self.structures),
            "structure_checks": tables.worst_places(self.site, self.structures),
            "over_limit": tables.stretch_lines(self.structures),
            "footings": tables.footing_places(self.footings, self.springs),
        }
        return {name: columns for name, columns in made.items() if columns}


def check_structures(
    model: "Model", later: Sequence[float] = (), springs: bool = False, only: Container[str] | None = None
) -> Checks:
    """Follow every footing and structure to the site's last time, and on to any ``later`` ones. No map is needed.

    ``only`` names the footings to list. Structures are always checked in full.
    """
    times = np.r_[close_times(model.site), later]
    footings = check_footings(model, times, only)  # First, as their times cover what structures ask of rigid loads.
    structures = tuple(check_structure(model, structure, times) for structure in model.site.structures)
    return Checks(model.site, times, footings, structures, springs_of(model) if springs else {})


def _names(checks: Iterable[StructureCheck]) -> str:
    return listed(check.name for check in checks)


def _has(check: StructureCheck, verdict: str, *measures: str) -> bool:
    return any(finding.verdict == verdict and finding.measure.key in measures for finding in check.findings)


def _unearned(site: Site, checks: Iterable[StructureCheck]) -> Iterator[Message]:
    """Passes that follow from how the site is modelled, whatever the ground does."""
    bending = [check for check in checks if _has(check, "pass", "distortion", "deflection_ratio", "out_of_plane")]
    rafts = [load.shape for load in site.loads if load.rigid]
    if flat := [c for c in bending if any(shapely.intersects_xy(raft, *c.layout.places.T).all() for raft in rafts)]:
        text = f"These cannot fail by bending, as they stand on one rigid load, which stays plane: {_names(flat)}."
        yield warning(text, "structures", "To check distortion, take rigid off that load.")
    if bending and site.map.method == "boreholes":
        text = f"Interpolating between boreholes smooths away the bending of these, so they pass: {_names(bending)}."
        yield warning(text, "structures", 'Use [map] method = "layers".')


def _uncounted(checks: Checks) -> Iterator[Message]:
    """Checks that are not of all that a structure feels."""
    plain = [c for c in checks.structures if not (c.structure.loads or states_horizon(c.structure))]
    x, y = np.reshape([each.place for each in checks.footings if abs(each.depth) > _SHALLOW], (-1, 2)).T
    if founded := [c for c in plain if c.layout.outline.area and shapely.intersects_xy(c.layout.outline, x, y).any()]:
        text = (
            "These are checked at the original surface, but hold footings that are not founded there: "
            f"{_names(founded)}."
        )
        yield warning(text, "structures", "Name the footings in loads, or give the structure a depth or a level.")

    def began_earlier(check: StructureCheck) -> bool:
        return any(-np.inf < start_of(load) < 0 for load in check.structure.members(checks.site.loads))

    if early := [c for c in checks.structures if c.structure.since is None and began_earlier(c)]:
        text = f"These were begun before day 0, and what they had settled by then is not counted: {_names(early)}."
        yield warning(text, "structures", "To count it, make day 0 earlier. To confirm it, set since = 0.")


def _unsolved(check: StructureCheck) -> bool:
    return bool(np.isnan(check.surface).any())


def _has_slopes(check: StructureCheck) -> bool:
    return any(finding.measure.key in ("slope", "distortion") for finding in check.findings)


def _fails_at_the_end(check: StructureCheck) -> bool:
    if (road := check.layout.road) is None:
        return False
    line, near = road.alignment.centreline, (check.structure.grade_length or 0) + _END_EFFECT
    failing = (one for one in check.findings if one.verdict == "fail" and one.measure.key == "grade_change")
    return any(not line.start + near < road.locate(one.between)[0] < line.end - near for one in failing)


_CAUTIONS = (
    (_unsolved, warning, "Not checked, as a place under them has no answer or they are built after the last time", ""),
    (
        lambda check: _has(check, "unknown", "distortion", "out_of_plane") and not _unsolved(check),
        warning,
        "Distortion could not be checked, as any movement of so few supports is a pure tilt",
        "Limit the slope between them, δ/L, with max_slope instead.",
    ),
    (
        lambda check: _has(check, "unknown", "deflection_ratio") and not _unsolved(check),
        warning,
        "The deflection ratio could not be checked, as no three supports stand in a row",
        "Give a footprint or a line instead, or remove max_deflection_ratio.",
    ),
    (
        lambda check: _has(check, "unknown", "crossfall_loss") and not _unsolved(check),
        warning,
        "Crossfall could not be checked, as there is no crest to measure it across",
        "Give the structure a width.",
    ),
    (
        _fails_at_the_end,
        warning,
        "The change of grade is worst near an end of the alignment, where its banks stop at a vertical face",
        "If the bank runs on, lengthen the alignment, and keep the check short of its ends with from and to.",
    ),
    (
        lambda check: check.layout.outline.length < (check.structure.grade_length or 0) - 0.5,
        warning,
        "These are shorter than their grade_length, so the change of grade is from end to end",
        "",
    ),
    (
        lambda check: bool(check.layout.road) and check.structure.has_road_limits and not check.structure.width,
        note,
        "With no width, these are checked across the crest, or on the centreline where there is no bank",
        "Set width to that of the pavement or the track.",
    ),
    (
        lambda check: check.verdict == "pass" and check.degree < _NEARLY_DONE,
        warning,
        "These pass up to the last time, but the ground under them is then less than 90 % consolidated",
        "Add the design life to times.",
    ),
    (
        lambda check: check.layout.pads > 1,
        warning,
        "These footprints hold separate footings, but their slope and distortion are those of a grid over the floor",
        "To check from footing to footing, name them in loads instead.",
    ),
    (
        lambda check: (check.layout.spacing or 0) > (check.structure.spacing or np.inf),
        warning,
        "The spacing given would need too many points, and was widened",
        "Split the structure into parts to check it more closely.",
    ),
    (
        lambda check: check.layout.spacing is not None and check.structure.spacing is None and _has_slopes(check),
        note,
        "Slope and distortion depend on the spacing of the points checked, which was chosen from the size of",
        "Set spacing to the distance between supports or joints.",
    ),
    (
        lambda check: check.structure.since is None and not check.structure.loads and not check.since,
        note,
        "Settlement counts from day 0, as it would for a structure that stands already, for",
        "Set since for one that is built later.",
    ),
)
