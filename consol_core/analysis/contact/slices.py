"""The ground under some bases in thin slices, as it is when each is built, and their strain once drained."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...consolidation.drained import nodes_at
from ...consolidation.laws import SWELLING_LIMIT
from ...consolidation.materials import Materials
from ...consolidation.programme import factor_at
from ...consolidation.soils import LEAST_MV, LEAST_STRESS
from ...ground.columns import Columns, Property
from ...ground.profiles import properties_at
from ...site import Site
from ...works import Works, start_of

_EDGES = np.r_[0, np.geomspace(0.01, 200, 39)]  # below a base, in its half-widths
_STATES = 48  # of the earlier works, among which the greatest stress is looked for


@dataclass(frozen=True)
class BearingSlices:
    """n columns in m slices. Slopes are of strain against the natural logarithm of effective stress."""

    below: Floats
    """(n, m): the depth of each slice's middle below the base."""
    thickness: Floats
    modulus: Floats
    poisson: Floats
    mv: Floats
    """m²/kN."""
    share: Floats
    """Of a stress increase, that which stone columns leave to the soil."""
    initial: Floats
    """The effective stress as the base is built."""
    recompression: Floats
    yields: Floats
    """(n, m, k): ln(σ′/initial) at which the slope steepens: at σp, and at each point of a measured curve."""
    steepening: Floats
    """(n, m, k): by how much."""

    @property
    def cover(self) -> Floats:
        """(n,): the depth below the base of the first slice that compresses, roughly; infinite if none does."""
        softens = self.modulus + self.mv + self.recompression + self.steepening.sum(axis=-1) > 0
        return np.where(softens & (self.thickness > 0), self.below - self.thickness / 2, np.inf).min(
            axis=-1, initial=np.inf
        )

    def reshaped(self, *shape: int) -> "BearingSlices":
        """With the columns in several axes."""
        values = (getattr(self, field.name) for field in fields(self))
        return BearingSlices(*(each.reshape(*shape, *each.shape[1:]) for each in values))

    def consolidation(self, increase: Floats) -> tuple[Floats, Floats]:
        """Each slice's compression (m) under an increase of effective stress, and its slope, by ``laws``:

        ε = mv Δσ + RR log(σ′/σ0) + (CR − RR) log(max(σ′, σp)/σp)
        """
        mv, recompression = self.mv * self.share * self.thickness, self.recompression * self.thickness
        if not (recompression.any() or self.steepening.any()):
            return mv * increase, np.broadcast_to(mv, increase.shape)
        ratio = 1 + increase * (self.share / self.initial)
        held = np.maximum(ratio, SWELLING_LIMIT)
        log = np.log(held) + (ratio - held) / SWELLING_LIMIT
        compression, slope = mv * increase + recompression * log, recompression
        for k in range(self.yields.shape[-1]):
            beyond, steepening = log - self.yields[..., k], self.steepening[..., k] * self.thickness
            compression += steepening * np.maximum(beyond, 0)
            slope = slope + steepening * (beyond >= 0)
        return compression, mv + slope * (self.share / self.initial) / held


def slices_under(works: Works, loads: Ints, x: Floats, y: Floats, half_width: Floats) -> BearingSlices:
    """Under places (n,), each on the base of one of the site's loads: the ground, and any fill that is ground."""
    site, level, columns = works.site, works.founding.level[loads], works.ground.columns(x, y)
    underside = np.where(np.isnan(level), works.founding.depth[loads], columns.ground_level - level)
    depth, thickness = _cut(columns, underside, half_width)
    earlier = _earlier_stress(works, loads, x, y, depth) if _has_memory(columns) else (0.0, 0.0)
    parts = [_slices(site, columns, depth, thickness, underside, works.treatment.stress_share(x, y, depth), *earlier)]
    for fill, top, felt in _fills(works, loads, x, y, underside):
        depth, thickness = _cut(fill, underside - top, half_width)
        parts.append(_slices(site, fill, depth, thickness * felt[:, None], underside - top, np.ones(depth.shape)))
    kinks = max(part[-1].shape[2] for part in parts)
    for part in parts:
        part[-2:] = (np.pad(each, ((0, 0), (0, 0), (0, kinks - each.shape[2]))) for each in part[-2:])
    joined = [np.concatenate(each, axis=1) for each in zip(*parts, strict=True)]
    _, thickness, modulus, _, mv, _, _, recompression, _, steepening = joined
    yielding = ((thickness > 0) & (modulus + mv + recompression + steepening.any(axis=2) > 0)).any(axis=0)
    return BearingSlices(*(each[:, yielding] for each in joined))


def _fills(
    works: Works, loads: Ints, x: Floats, y: Floats, underside: Floats
) -> Iterator[tuple[Columns, Floats, Bools]]:
    """Each fill's columns, the depth at which they begin, and whether it compresses under each place's load."""
    for fill in works.fill_ground:
        felt = fill.felt[np.array(works.loads.group_of)[loads]]
        if felt.any() and fill.may_lie_below(underside):
            cover, top, base = fill.ends(x, y)
            yield fill.columns(x, y, cover, top, np.maximum(base, top)), cover, felt


def _cut(columns: Columns, underside: Floats, half_width: Floats) -> tuple[Floats, Floats]:
    """The middles and thicknesses of slices from an underside down. The middles are exact for a stress of 1/z²."""
    bases = columns.base - underside[:, None]
    edges = np.column_stack([half_width[:, None] * _EDGES, bases, columns.kinks() - underside[:, None]])
    edges = np.sort(np.nan_to_num(edges).clip(np.maximum(-underside, 0)[:, None], bases[:, -1:]).clip(0), axis=1)
    kept = np.diff(edges).any(axis=0)
    top, base = edges[:, :-1][:, kept], edges[:, 1:][:, kept]
    return underside[:, None] + np.sqrt(np.maximum(top, base / 4 * (top < 1e-6)) * base), base - top


def _slices(
    site: Site,
    columns: Columns,
    depth: Floats,
    thickness: Floats,
    underside: Floats,
    share: Floats,
    standing: Floats | float = 0.0,
    greatest: Floats | float = 0.0,
) -> list[Floats]:
    """The fields of ``BearingSlices``, given the stress that earlier works add now, and the most that they have."""
    nodes, kinks, to_come = nodes_at(Materials(columns, site.ground.water_unit_weight, "none"), depth)
    elastic = properties_at(columns, nodes["unit"].astype(np.int64), depth, (Property.MODULUS, Property.POISSON))
    unloaded = nodes["initial"]
    initial = np.maximum(unloaded + to_come + share * standing, np.maximum(SWELLING_LIMIT * unloaded, LEAST_STRESS))
    stresses = np.dstack([nodes["preconsolidation"], unloaded[..., None] * np.exp(kinks[..., 0])])
    reached = np.maximum(unloaded + to_come + share * greatest, initial)
    return [
        np.maximum(depth - underside[:, None], 1e-9),
        thickness,
        elastic[..., 0],
        elastic[..., 1],
        nodes["mv"] * (nodes["mv"] > LEAST_MV),
        share,
        initial,
        nodes["recompression"],
        np.log(np.maximum(stresses, reached[..., None]) / initial[..., None]),
        np.dstack([nodes["plastic"], kinks[..., 1]]),
    ]


def _has_memory(columns: Columns) -> bool:
    """Whether any soil's stiffness depends on the stress that it has borne."""
    return bool(columns.properties[..., [Property.COMPRESSION_RATIO, Property.CURVE_SCALE]].any())


def _earlier_stress(
    works: Works, loads: Ints, x: Floats, y: Floats, depth: Floats
) -> tuple[Floats | float, Floats | float]:
    """What the loads add just before each place's own begins, and the most that they have added by then."""
    histories = [group.factors for group in works.loads.groups]
    starts = np.array([start_of(works.site.loads[index]) for index in loads.tolist()])
    days = np.unique([day for history in histories for day, _ in history])
    days = days[days <= starts.max()]
    days = days[np.unique(np.linspace(0, len(days) - 1, min(len(days), _STATES)).round().astype(int))]
    shares = np.array([factor_at(history, np.r_[starts.clip(-1e300), days], after=False) for history in histories])
    now, before = shares[:, : len(starts)] * np.isfinite(starts), shares[:, len(starts) :]
    if not (now.any() or before.any()):
        return 0.0, 0.0
    stress = works.loads.stress.vertical(x, y, depth)
    states = np.tensordot(before.T, stress, 1) * (days[:, None] <= starts)[..., None]
    return np.einsum("gn,gnm->nm", now, stress), states.max(axis=0, initial=0)
