"""Solving the alternatives, and comparing them with the run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...analysis.contact import Contact
from ...analysis.model import Model
from ...arrays import Floats
from ...checks import Checks, check_structures
from ...checks.structures import StructureCheck
from ...display.units import elapsed
from ...ground import GroundModel
from ...mapping.pool import Pool
from ...messages import InputError, Message, listed, note, warning
from ...results.places import Place, coordinates
from ...results.record import RunRecord
from ...results.what_if import WhatIf
from ...site import Site
from ...works import Horizon
from .alternatives import ALTERNATIVES, WAITING, Alternative

MATTERS = 0.1, 5.0
"""A change matters beyond this share of the place's peak, and so many millimetres."""
MOST_PLACES = 300
"""Of the boreholes and points, and again of the footings, those that move most are solved again."""
_FAR = 8.0  # times a base's reach from its centroid


@dataclass(frozen=True)
class WhatIfs:
    rows: tuple[WhatIf, ...]
    checks: Checks
    """The run's, with each pass that an alternative overturns marked as fragile."""
    messages: tuple[Message, ...]


@dataclass(frozen=True)
class _Answers:
    """At the output times, mm: (places, times)."""

    at_places: Floats
    checks: Checks


def what_if(run: RunRecord, pool: Pool) -> WhatIfs:
    alternatives = [found for each in ALTERNATIVES if (found := each(run))]
    chosen = [0, *sorted(run.ranking[:MOST_PLACES])]
    places, horizon = [run.places[i] for i in chosen], Horizon.stack(run.horizons[i] for i in chosen)
    names, checks = frozenset(each.name for each in run.checks.footings_that_move_most(MOST_PLACES)), run.checks
    again = partial(_solve, places=places, horizon=horizon, footings=names)
    tasks = [partial(again, site=each.change.site) for each in alternatives if each.change]
    solved = iter(list(pool.run((run.model,), tasks)))
    followed = replace(checks, footings=tuple(each for each in checks.footings if each.name in names))
    ordinary = _Answers(run.curves.total[chosen][:, run.steps], followed)
    rows, messages = [], list(_left_out(run)) if tasks else []
    for each in alternatives:
        other = next(solved) if each.change else ordinary
        if isinstance(other, InputError):
            rows.append(replace(_compare(run, each, places, ordinary, ordinary), alternative=np.nan))
            messages.append(warning(f"If {each.title}, the site cannot be solved: {other.errors[0]}", "what if"))
            continue
        rows.append(row := _compare(run, each, places, ordinary, other))
        marked = zip(checks.structures, other.checks.structures, strict=True)
        checks = replace(checks, structures=tuple(_marked(*pair, each.title) for pair in marked))
        if row.matters:
            messages.append((note if each.answered else warning)(_told(run, row), "what if", each.fix))
    return WhatIfs(tuple(rows), checks, tuple(messages))


def _left_out(run: RunRecord) -> Iterator[Message]:
    for kind, count in ("boreholes and points", len(run.ranking)), ("footings", len(run.checks.footings)):
        if count > MOST_PLACES:
            text = f"Of the {count:,} {kind}, the {MOST_PLACES} that move most were solved under each alternative."
            yield note(text, "what if", "Every structure was checked in full.")


def _solve(
    model: Model, site: Site, places: list[Place], horizon: Horizon, footings: frozenset[str]
) -> _Answers | InputError:
    """As a run of that site would. It shares what it can with the run's own model."""
    ground, (x, y) = model.ground, coordinates(places)
    try:
        if site.times != model.site.times:  # Only waiting longer, which the same model can do.
            later = model.later_times[model.later_times <= site.times[-1]].tolist()
            checks = check_structures(model, later, only=footings)
            return _Answers(model.solve(x, y, site.times, horizon=horizon).total, replace(checks, site=site))
        if site.soils is not model.site.soils or site.ground is not model.site.ground:
            ground = GroundModel(site, like=ground)
        stress, kept = (model.stress, {}) if ground.depth == model.ground.depth else (None, _far_above_base(model))
        other = Model(
            site, ground=ground, stress=stress, surface=model.works.surface, contacts=model.contacts, kept=kept
        )
        return _Answers(other.solve(x, y, horizon=horizon).total, check_structures(other, only=footings))
    except InputError as problem:
        return problem


def _far_above_base(model: Model) -> dict[int, Contact]:
    """The contacts of the rigid loads that deeper ground would let down evenly, with no change of their pressure."""
    room = model.ground.depth - model.works.founding.depth
    reach = {index: np.hypot(*(each.places - each.centroid).T).max() for index, each in model.contacts.items()}
    return {index: each for index, each in model.contacts.items() if _FAR * reach[index] < room[index]}


def _compare(run: RunRecord, each: Alternative, places: list[Place], ordinary: _Answers, other: _Answers) -> WhatIf:
    """The greatest change that matters, or else the greatest. The last times are compared, even if they differ."""
    checks, times = ordinary.checks, run.site.times
    footings = [Place(footing.name, *footing.place) for footing in checks.footings]
    structures = [Place(check.name, *check.layout.places.mean(axis=0)) for check in checks.structures]
    before, after = _curves(ordinary), _curves(other)
    after = np.column_stack([after[:, : len(times) - 1], after[:, -1]])
    change, peak = np.nan_to_num(np.abs(after - before)), np.nan_to_num(np.abs(before)).max(axis=1, keepdims=True)
    matters = change > np.maximum(MATTERS[0] * peak, MATTERS[1])
    size = (change * matters if matters.any() else change).round(2)
    # The governing point is often at a borehole or a footing, whose own name says more.
    order = np.roll(np.arange(len(size)), -1)
    place, step = np.unravel_index(size[order].argmax(), size.shape) if size.any() else (-1, len(times) - 1)
    place = order[place]
    pairs = zip(checks.structures, other.checks.structures, strict=True)
    verdicts = tuple((old.name, new.verdict) for old, new in pairs if old.verdict != new.verdict)
    return WhatIf(
        each.name,
        each.title,
        each.change.setting if each.change else "",
        [*places, *footings, *structures][place],
        times[step],
        float(before[place, step]),
        float(after[place, step]),
        verdicts,
        bool(verdicts) or bool(matters.any()),
        each.change.scenario if each.change else None,
    )


def _curves(solved: _Answers) -> Floats:
    """The places, then the footings, then the greatest movement under each structure: (all those, times)."""
    checks, times = solved.checks, solved.checks.site.times
    footings = [footing.settlement[np.searchsorted(checks.times, times)] for footing in checks.footings]
    structures = [_greatest(check, np.array(times)) for check in checks.structures]
    return np.vstack([solved.at_places, *footings, *structures])


def _greatest(check: StructureCheck, times: Floats) -> Floats:
    surface = check.surface[np.searchsorted(check.times, times).clip(max=len(check.times) - 1)]
    worst = surface[np.arange(len(times)), np.nan_to_num(np.abs(surface)).argmax(axis=1)]
    return np.where(times >= check.times[0], worst, np.nan)


def _marked(check: StructureCheck, other: StructureCheck, title: str) -> StructureCheck:
    findings = tuple(
        replace(old, fragile=(*old.fragile, title)) if (old.verdict, new.verdict) == ("pass", "fail") else old
        for old, new in zip(check.findings, other.findings, strict=True)
    )
    return replace(check, findings=findings)


def _told(run: RunRecord, row: WhatIf) -> str:
    movement, waits = run.units.movement, row.name == WAITING
    sign, verb = (-1, "heaves") if max(row.settlement, row.alternative) < 0 else (1, "settles")
    finer = int(abs(row.settlement) < 10)
    before, after = (movement.text(sign * value, finer) for value in (row.settlement, row.alternative))
    name = "the governing point" if row.place is run.governing else row.place.name
    text = f"If {row.title}, {name} {verb} {after}"
    text += f", against {before} at {elapsed(row.time)}." if waits else f" at {elapsed(row.time)}, against {before}."
    for verdict, word in (("fail", "fail"), ("pass", "pass"), ("unknown", "go unchecked")):
        if names := [name for name, new in row.verdicts if new == verdict]:
            text += f" {listed(names)} would then {word}."
    return text
