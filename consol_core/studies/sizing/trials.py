"""Solving an option: at a few of the zone's places, or at all of them as an ordinary run would."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ...analysis.model import Model
from ...analysis.settlements import Settlements
from ...arrays import Floats, Ints, batches
from ...ground import GroundModel
from ...mapping.pool import Pool
from ...mapping.tiles import Tiling, solve_tile
from ...site import Site
from ...works.load_stress import LoadStress
from .variables import DesignVariable
from .zone import Zone

SOLVED_CELLS = 6000
"""In a larger zone, the cells are the map's, interpolated where it would be; then the worst are solved."""
_WORST = 512
_BATCH = 512
_MAP_SHARE, _MAP_LEAST = 0.06, 2.0  # of the limit, and mm: twice what a map allows itself in interpolating residuals


@dataclass(frozen=True)
class Limits:
    """On movement up to the last time, mm. Both are positive."""

    settlement: float
    heave: float
    total: bool = False
    """Whether all movement since day 0 counts as the residual, and not only that after handover."""

    def residual(self, solved: Settlements) -> Floats:
        """(n,): what is limited, of places that are solved to the last time."""
        return solved.total[:, -1] if self.total else solved.residual

    def use(self, residual: Floats) -> Floats:
        """The share of its limit that each place uses; infinite where the solver failed."""
        shares = np.maximum(residual / self.settlement, -residual / self.heave)
        return np.where(np.isnan(residual), np.inf, shares)


@dataclass(frozen=True)
class Trial:
    """What is known of an option: its residual settlement at some of the zone's places, or at all."""

    value: float
    limits: Limits
    places: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    residual: Floats = field(default_factory=lambda: np.zeros(0))
    flags: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    whole: bool = False
    on_map: float | None = None
    """The most of a limit that the ordinary map would show used, if that was worked out."""

    @property
    def use(self) -> float:
        return float(self.limits.use(self.residual).max(initial=0))

    @property
    def meets(self) -> bool:
        """False is certain; true is only if it is ``whole``."""
        return self.use <= 1

    @property
    def settlement(self) -> float:
        """The greatest, mm; negative if everywhere heaves."""
        return float(self.residual.max())

    @property
    def heave(self) -> float:
        """The greatest, mm, positive."""
        return float(np.maximum(-self.residual.min(), 0)) + 0.0

    @property
    def heaves(self) -> bool:
        """Whether heave governs."""
        return self.heave / self.limits.heave > self.settlement / self.limits.settlement

    @property
    def governing(self) -> int:
        return int(self.places[self.limits.use(self.residual).argmax()])

    def extremes(self, count: int) -> Ints:
        """The ``count`` places that settle most, and half as many that settle least."""
        order = self.places[np.argsort(self.residual, kind="stable")]
        return np.union1d(order[-count:], order[: count // 2])


class Trials:
    """Solves options, and keeps what it has found."""

    def __init__(self, variable: DesignVariable, zone: Zone, limits: Limits, pool: Pool, ground: GroundModel) -> None:
        self._variable, self._zone, self._limits, self._pool = variable, zone, limits, pool
        site, self._ground = variable.site, ground
        self._found: dict[float, Trial] = {}
        self._models: dict[float, Model] = {}
        self._stresses: dict[Any, LoadStress] = {}
        self._bulky = any(load.given("thickness", "level") for load in site.loads)  # Too large to keep for each option.

    def __getitem__(self, value: float) -> Trial:
        return self._found.get(value) or Trial(value, self._limits)

    def model(self, value: float) -> Model:
        if (model := self._models.get(value)) is None:
            model = self.model_of(self._variable.applied(value))
            self._models = {value: model} if self._bulky else self._models | {value: model}
        return model

    def model_of(self, site: Site) -> Model:
        """Options share the ground, and their stresses too unless the loads differ in size or in grouping."""
        groups: dict[Any, int] = {}
        key = tuple((groups.setdefault(q.factors, len(groups)), q.pressure, q.force, q.height) for q in site.loads)
        model = Model(site, ground=self._ground, stress=self._stresses.get(key))
        self._stresses = {key: model.stress} if self._bulky else self._stresses | {key: model.stress}
        return model

    def sample(self, values: Iterable[float], places: Ints, step: Callable[[], None] = lambda: None) -> None:
        """Solve each option at those of the places where it is not yet known."""
        tasks = [partial(self._sampled, self[value], places) for value in values if not self[value].whole]
        for trial in self._pool.run((), tasks):
            self._found[trial.value] = trial
            step()

    def complete(self, value: float, step: Callable[[], None]) -> Trial:
        """Solve an option everywhere in the zone. Where the map would differ, the worse of the two counts."""
        if self[value].whole:
            return self[value]
        zone, model = self._zone, self.model(value)
        tiling = Tiling.of(model, zone.grid, zone.boundary)
        mapped = np.flatnonzero(zone.on_map) if tiling.seeds is not None else np.zeros(0, np.int64)
        everywhere, shown, places = np.arange(len(zone.x)), None, np.arange(len(zone.x))
        if len(mapped) > SOLVED_CELLS:
            shown = self._map(value, tiling, mapped, step)
            places = np.union1d(np.setdiff1d(everywhere, mapped), shown.extremes(_WORST))
        solved = self._solved(self[value], np.setdiff1d(places, self[value].places), step)
        if shown is None and len(mapped) and self._is_close(solved):
            shown = self._map(value, tiling, mapped, step)
        self._found[value] = replace(solved if shown is None else _worse(solved, shown, len(everywhere)), whole=True)
        return self[value]

    def _is_close(self, trial: Trial) -> bool:
        """Whether interpolation could change the verdict."""
        limit = self._limits.heave if trial.heaves else self._limits.settlement
        doubt = max(_MAP_SHARE, _MAP_LEAST / limit)
        return -doubt < trial.use - 1 < doubt / 2

    def _sampled(self, trial: Trial, places: Ints) -> Trial:
        places = np.setdiff1d(places, trial.places)
        return _joined(trial, [self._at(self.model(trial.value), places)]) if len(places) else trial

    def _solved(self, trial: Trial, places: Ints, step: Callable[[], None]) -> Trial:
        model, parts = self.model(trial.value), []
        tasks = (partial(self._at, places=places[batch]) for batch in batches(len(places), _BATCH))
        for part in self._pool.run((model,), tasks):
            parts.append(part)
            step()
        return _joined(trial, parts)

    def _at(self, model: Model, places: Ints) -> tuple[Ints, Floats, Ints]:
        solved = self._zone.solve(model, places, model.times[-1:])
        return places, self._limits.residual(solved), solved.flags

    def _map(self, value: float, tiling: Tiling, cells: Ints, step: Callable[[], None]) -> Trial:
        """Some cells as the map would have them: the very tiles that a run solves."""
        rows, columns, size = self._zone.rows[cells], self._zone.columns[cells], tiling.size
        corners = np.unique(np.column_stack([rows, columns]) // size, axis=0) * size
        tasks = (partial(solve_tile, row=row, column=column) for row, column in corners.tolist())
        channel, parts = tiling.quantities.channels["settlement" if self._limits.total else "residual"].stop - 1, []
        for tile in filter(None, self._pool.run((self.model(value), tiling), tasks)):
            held = (rows // size == tile.row // size) & (columns // size == tile.column // size)
            at = rows[held] - tile.row, columns[held] - tile.column
            parts.append((cells[held], tile.bands[channel][at].astype(float), tile.flags[at].astype(np.int64)))
            step()
        return _joined(Trial(value, self._limits), parts)


def _joined(trial: Trial, parts: list[tuple[Ints, Floats, Ints]]) -> Trial:
    places, residual, flags = map(np.concatenate, zip((trial.places, trial.residual, trial.flags), *parts, strict=True))
    return replace(trial, places=places, residual=residual, flags=flags)


def _worse(solved: Trial, shown: Trial, count: int) -> Trial:
    """Every place, each with the worse of its solved and its mapped value."""
    residual, flags, use = np.zeros(count), np.zeros(count, np.int64), solved.limits.use
    residual[solved.places], flags[solved.places] = solved.residual, solved.flags
    residual[shown.places] = shown.residual
    on_map = float(use(residual).max())
    worse = use(solved.residual) > use(residual[solved.places])
    residual[solved.places[worse]] = solved.residual[worse]
    flags[shown.places] |= shown.flags
    return Trial(solved.value, solved.limits, np.arange(count), residual, flags, on_map=on_map)
