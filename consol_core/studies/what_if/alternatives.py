"""The alternatives, and when each applies. A new one is a function here, listed in ``ALTERNATIVES``."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...analysis.settlements import Profile
from ...analysis.stresses import SIGNIFICANT
from ...arrays import Floats
from ...consolidation.creep import creep_fade
from ...display.timeline import time_label
from ...ground.columns import Property
from ...ground.overburden import effective_stress
from ...ground.profiles import properties_at
from ...messages import listed
from ...results.places import coordinates
from ...results.record import RunRecord
from ...site import Site, Soil

WAITING = "end of consolidation"

_DEEPEST = 3.0  # times the model's depth
_STRAIN = 0.1
_SKIN = 0.25  # m: strain has no bound at the very surface, so less soil than this does not count
_BARELY = 0.3  # log cycles of secondary creep, which is up to twice the end of primary
_ENDED = 0.005  # of a place's consolidation
_NEGLIGIBLE = 0.5  # mm


@dataclass(frozen=True)
class ChangedSite:
    """A changed site, and how a user would ask for it: ``setting`` and ``scenario`` are as in ``WhatIf``."""

    site: Site
    setting: str
    scenario: dict[str, Any] | None

    @classmethod
    def of_option(cls, site: Site, table: str, key: str, value: str | float, unit: str = "") -> "ChangedSite":
        """To one key of a table such as [analysis]. A number is in the model's ``unit``."""
        text = value if isinstance(value, str) else f"{value:g} {unit}"
        typed = f'"{text}"' if isinstance(value, str) or site.input_units != "SI" else f"{value:g}"
        changed = site.model_copy(update={table: getattr(site, table).model_copy(update={key: value})})
        return cls(changed, f"[{table}] {key} = {typed}", {table: {key: text}})


@dataclass(frozen=True)
class Alternative:
    name: str
    title: str
    """As in ``WhatIf``."""
    change: ChangedSite | None = None
    """None if it would change nothing."""
    fix: str = ""
    """How to settle the question."""
    answered: bool = False
    """Whether the site file has settled it already, by stating the usual choice."""


def deeper_ground(run: RunRecord) -> Alternative | None:
    """The lowest soil goes on down, until the loads add under a tenth of σ0."""
    site, model = run.site, run.model
    if {"depth", "base"} & (site.ground.model_fields_set - set(site.ground.unconfirmed)):
        return None
    x, y = _watched(run)
    columns = model.ground.columns(x, y)
    lowest = columns.unit_at(columns.base[:, -1:])[:, 0]
    laws = [Property.MV, Property.COMPRESSION_RATIO, Property.CURVE_SCALE, Property.MODULUS]
    values = np.broadcast_to(columns.properties, (len(x), *columns.properties.shape[1:]))[np.arange(len(x)), lowest]
    sealed = np.array([unit.drainage == "none" for unit in columns.units])[lowest]
    soft = np.where(sealed, values[:, Property.MODULUS] > 0, values[:, laws].any(axis=1))
    if not len(rows := np.flatnonzero(soft)):
        return None

    depths = np.tile(model.ground.depth * np.linspace(1, _DEEPEST, 41), (len(rows), 1))
    problem = model.works.problem(x, y, columns, 0.0)
    added = np.abs(np.tensordot(problem.programme.plateaus[:, :-1], problem.profiles(rows, depths), 1)).max(axis=0)
    initial = effective_stress(columns.select(rows), depths, site.ground.water_unit_weight)
    felt = np.flatnonzero((added >= SIGNIFICANT * initial).any(axis=0))
    soils = listed((columns.units[unit].name for unit in lowest[rows]), 2)
    if not len(felt):
        return Alternative("deeper ground", f"the {soils} goes on down, where the loads add little")
    depth = float(f"{depths[0, min(felt[-1] + 1, depths.shape[1] - 1)]:.3g}")
    length = run.units.length
    return Alternative(
        "deeper ground",
        f"the {soils} goes on down to {length.text(depth)}, and does not end at {length.text(model.ground.depth)}",
        ChangedSite.of_option(site, "ground", "depth", depth, "m"),
        "Set [ground] depth to where the compressible soil ends, and leave it out of unconfirmed.",
    )


def continuous_permeability(run: RunRecord) -> Alternative | None:
    """With ``cv`` alone, soil below σp is cc/cr times less permeable than above it."""
    site = run.site
    stepped = {
        soil.name
        for soil in _variants(site)
        if soil.cv and (soil.cc or soil.compression_ratio) and not soil.given("cv_r", "ck", "ck_strain")
    }
    if not stepped or not any(stepped.intersection(_yielding(profile)) for profile in _profiles(run)):
        return None
    changed = [soil.name for soil in site.soils if soil.name in stepped and not soil.cv_r]
    soils = [soil.model_copy(update={"cv_r": "continuous"}) if soil.name in changed else soil for soil in site.soils]
    scenario = {"soils": [{"name": name, "cv_r": "continuous"} for name in changed]} if changed else None
    names = listed((soil.name for soil in site.soils if soil.name in stepped), 3)
    return Alternative(
        "continuous permeability",
        f"the permeability of {names} has no jump at the preconsolidation stress",
        ChangedSite(site.model_copy(update={"soils": tuple(soils)}), 'cv_r = "continuous"', scenario),
        'Real clay has none: give cv_r = "continuous", or a measured cv_r.',
    )


def isotache_creep(run: RunRecord) -> Alternative | None:
    """Secondary creep waits for consolidation to end, and isotache creep does not."""
    site, place = run.site, run.governing
    creeping = [soil for soil in _variants(site) if (soil.c_alpha or soil.c_alpha_strain) and soil.drainage != "none"]
    if site.analysis.creep != "secondary" or not creeping or not all(map(_has_isotaches, creeping)):
        return None
    profile, columns = run.governing_profile, run.model.works.ground.columns([place.x], [place.y])
    values = properties_at(columns, profile.unit[None], profile.depth[None])[0]
    slope = values[:, Property.C_ALPHA_STRAIN] + values[:, Property.C_ALPHA] / (1 + values[:, Property.E0])
    fade = creep_fade(profile.stress_increase[:, -1] / (profile.initial_stress + 1e-8))
    per_cycle = 1000 * (slope * fade) @ profile.thickness
    if not run.curves.secondary[0, -1] < _BARELY * per_cycle:
        return None
    return Alternative(
        "isotache creep",
        "the soil creeps while it consolidates, and not only afterwards",
        ChangedSite.of_option(site, "analysis", "creep", "isotache"),
        'Set [analysis] creep = "isotache", or state "secondary" if that is what you mean.',
        "creep" in site.analysis.model_fields_set,
    )


def finite_strain(run: RunRecord) -> Alternative | None:
    site = run.site
    if site.analysis.strain == "finite" or not any(_strained(profile) > _SKIN for profile in _profiles(run)):
        return None
    return Alternative(
        "finite strain",
        "layers thin as they compress",
        ChangedSite.of_option(site, "analysis", "strain", "finite"),
        'Set [analysis] strain = "finite", or state "small" if that is what you mean.',
        "strain" in site.analysis.model_fields_set,
    )


def waiting(run: RunRecord) -> Alternative | None:
    """Residual settlement and verdicts stop at the last time, whatever is still to come."""
    site, last = run.site, run.site.times[-1]
    if site.handover is None and not site.structures:
        return None
    days = np.r_[last, run.model.later_times]
    solved = run.model.flexible(*_watched(run), days)
    primary, degree = np.nan_to_num(solved.primary), np.nan_to_num(solved.degree, nan=1.0)
    furthest = np.maximum.accumulate(np.abs(primary), axis=1)
    # The first never vanishes in soil that cannot drain, nor the second while creep goes on changing the loads.
    to_come = np.minimum(furthest * (1 - degree) / (degree + 1e-9), np.abs(primary - primary[:, -1:]))
    unfinished = np.flatnonzero((to_come > np.maximum(_ENDED * furthest[:, -1:], _NEGLIGIBLE)).any(axis=0))
    if not len(unfinished):
        return Alternative(WAITING, "consolidation runs to its end, as it has")
    end = float(days[unfinished[-1] + 1])
    times = (*site.times, end)
    return Alternative(
        WAITING,
        f"consolidation runs to its end, at about {time_label(end)}",
        ChangedSite(
            site.model_copy(update={"times": times}), f'times = [..., "{time_label(end)}"]', {"times": [*times]}
        ),
        "Add the design life to times. If it is the last of them already, say so with design_life = true.",
        site.design_life,
    )


ALTERNATIVES: tuple[Callable[[RunRecord], Alternative | None], ...] = (
    deeper_ground,
    continuous_permeability,
    isotache_creep,
    finite_strain,
    waiting,
)


def _watched(run: RunRecord) -> tuple[Floats, Floats]:
    """The places that move most, with each structure's middle and the footings that move most."""
    x, y = coordinates(run.places[i] for i in (0, *run.ranking[:50]))
    footings = run.checks.footings_that_move_most(10)
    middles = (each.layout.places[np.nan_to_num(np.abs(each.surface[-1])).argmax()] for each in run.checks.structures)
    more = np.array([*(each.place for each in footings), *middles]).reshape(-1, 2)
    return np.r_[x, more[:, 0]], np.r_[y, more[:, 1]]


def _profiles(run: RunRecord) -> list[Profile]:
    """Under the governing point, and then the boreholes and points."""
    return [run.governing_profile, *run.at_points.profiles]


def _strained(profile: Profile) -> float:
    """The thickness that is strained far, m."""
    return float(profile.thickness[profile.compression.max(axis=1) > 1000 * _STRAIN * profile.thickness].sum())


def _yielding(profile: Profile) -> list[str]:
    """The soil at each depth that the loads take past σp."""
    past = profile.initial_stress + profile.stress_increase.max(axis=1) > 1.001 * profile.preconsolidation
    return [profile.soil[i] for i in np.flatnonzero(past)]


def _variants(site: Site) -> Iterator[Soil]:
    """Each soil that is logged, once for each set of keys that its layers override."""
    kinds = {(layer.soil, frozenset(layer.model_fields_set)): layer for hole in site.boreholes for layer in hole.layers}
    return (site.soil_of(layer) for layer in kinds.values())


def _has_isotaches(soil: Soil) -> bool:
    virgin, reload = (soil.cc, soil.cr) if soil.cc else (soil.compression_ratio, soil.recompression_ratio)
    return virgin is not None and virgin != reload
