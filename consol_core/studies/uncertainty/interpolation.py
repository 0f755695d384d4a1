"""Bands over the whole map, from the samples at some of its cells.

A band's ratio to the ordinary settlement is much the same in cells that are alike: near each other, as far from a
borehole, and with ordinary curves of one size and shape. So the ratio is interpolated in the space of those traits,
where it stays smooth across the edges of loads and drains.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtri

from ...arrays import Floats, Ints, batches
from ...mapping.grid import cell_centres, cells_holding
from ...mapping.store import TileStore
from ...mapping.surface import Surface
from ...mapping.tiles import Tile
from ...results.uncertainty import LEVELS, NAMED
from ...site.uncertainty import Uncertainty
from .distribution import chance_over

_MOST_CANDIDATES = 30_000
_MOST_VALUES = 6_000_000  # held for the candidates
_CHECKED_SHARE = 0.1
_CELLS_AT_ONCE = 1024
_SHAPE_TIMES = 12
_SLIGHT = 0.02  # of the greatest movement on the map


@dataclass(frozen=True)
class Cells:
    x: Floats
    y: Floats
    ordinary: Floats
    """(n, times and any residual), mm."""
    distance: Floats
    """To the nearest borehole, m."""

    def select(self, rows: Ints | slice) -> "Cells":
        return Cells(self.x[rows], self.y[rows], self.ordinary[rows], self.distance[rows])


class PercentileInterpolator:
    """Chooses the cells to solve, the last ``checked`` of them at random, and then fills in the rest."""

    def __init__(self, surface: Surface, options: Uncertainty, wanted: Floats, spacing: float) -> None:
        """``wanted`` (n, 2) are places whose cells are solved if there is room. ``spacing`` is the holes', m."""
        self._surface, self._options, self._times = surface, options, surface.quantities.times
        self._greatest = max(max(abs(each.high), abs(each.low)) for each in surface.extremes) or 1.0
        self._width = np.sqrt(surface.cells) * surface.grid.cell
        self._spacing = spacing or self._width
        candidates, first = self._candidates(wanted[: options.solved_cells // 4])
        chosen, self.checked = self._choose(candidates, first)
        self.cells = candidates.select(chosen)

    def miss(self, shifts: Floats) -> Floats:
        """How far P10 and P90 are missed at each checked cell without it, over its greatest movement."""
        known, checked = np.s_[: -self.checked], np.s_[-self.checked :]
        cells = self.cells.select(checked)
        levels = self._interpolated(self._fit(self.cells.select(known), shifts[known]), cells)
        missed = np.abs(levels - cells.ordinary[:, None] - shifts[checked])[:, [NAMED["p10"], NAMED["p90"]]].max(
            axis=(1, 2)
        )
        return missed / self._size(cells)

    def fill(self, shifts: Floats) -> TileStore:
        """Each outcome's P10, then P50, P90 and chance.

        ``shifts`` (n, LEVELS, outcomes) are the quantiles at ``cells`` less the ordinary settlement there.
        """
        fit, store, count = self._fit(self.cells, shifts), self._surface.new_store(), shifts.shape[2]
        for tile in self._surface.tiles():
            cells, where = self._cells_of(tile)
            bands = np.full((4 * count, tile.flags.size), np.nan, np.float32)
            for part in batches(len(where), _CELLS_AT_ONCE):
                levels = self._interpolated(fit, cells.select(part)).transpose(1, 2, 0)
                bands[:, where[part]] = np.vstack([*levels[list(NAMED.values())], self._chance(levels)])
            store.add(replace(tile, bands=bands))
        return store

    def _chance(self, levels: Floats) -> Floats:
        chance, options = np.full(levels.shape[1:], np.nan), self._options
        for limit, part in ((options.limit, np.s_[: self._times]), (options.residual_limit, np.s_[self._times :])):
            if limit is not None:
                chance[part] = chance_over(levels[:, part], ndtri(LEVELS), 1000 * limit).round(4)
        return chance

    def _cells_of(self, tile: Tile) -> tuple[Cells, Ints]:
        """Those that have a value, and where they are in the flattened tile."""
        quantities, bands = self._surface.quantities, tile.bands.reshape(len(tile.bands), -1)
        ordinary = np.vstack(
            [bands[quantities.channels[key]] for key in ("settlement", "residual") if key in quantities.channels]
        )
        where = np.flatnonzero(np.isfinite(ordinary).all(axis=0))
        row, column = np.divmod(where, tile.flags.shape[1])
        x, y = cell_centres(self._surface.grid, tile.row + row, tile.column + column)
        return Cells(x, y, ordinary[:, where].T.astype(float), bands[quantities.count, where].astype(float)), where

    def _candidates(self, wanted: Floats) -> tuple[Cells, Ints]:
        """An even share of the cells, and which of them hold the wanted places."""
        grid, parts, marks = self._surface.grid, [], []
        share = min(_MOST_CANDIDATES, max(_MOST_VALUES // self._times, 8000)) / self._surface.cells
        random = np.random.default_rng(0)

        def numbers(x: Floats, y: Floats) -> Ints:
            row, column = cells_holding(grid, x, y)
            return np.where((column >= 0) & (column < grid.columns), row * grid.columns + column, -1)

        for tile in self._surface.tiles():
            cells = self._cells_of(tile)[0]
            marked = np.isin(numbers(cells.x, cells.y), numbers(*wanted.T))
            kept = np.flatnonzero(marked | (random.random(len(marked)) < share))
            parts.append(vars(cells.select(kept)).values())
            marks.append(marked[kept])
        return Cells(*map(np.concatenate, zip(*parts, strict=True))), np.flatnonzero(np.concatenate(marks))

    def _choose(self, candidates: Cells, first: Ints) -> tuple[Ints, int]:
        """Again and again the cell least like those chosen, favouring those that move most. Then some to check on."""
        total, count = len(candidates.x), self._options.solved_cells
        if total <= count:
            return np.arange(total), 0
        traits, weight = self._traits(candidates), np.sqrt(self._size(candidates))
        checked, chosen = round(_CHECKED_SHARE * count), first.tolist() or [int(weight.argmax())]
        unlike = cdist(traits, traits[chosen]).min(axis=1)
        while len(chosen) < count - checked:
            chosen.append(int((unlike * weight).argmax()))
            np.minimum(unlike, cdist(traits[chosen[-1:]], traits)[0], out=unlike)
        rest = np.setdiff1d(np.arange(total), chosen)
        random = np.random.default_rng(0).choice(rest, checked, replace=False, p=weight[rest] / weight[rest].sum())
        return np.r_[chosen, random], checked

    def _size(self, cells: Cells) -> Floats:
        return np.abs(cells.ordinary).max(axis=1) + _SLIGHT * self._greatest

    def _scale(self, cells: Cells) -> Floats:
        """(n, 1, outcomes): what a band is a ratio of. It does not vanish where settlement turns to heave."""
        peak = np.abs(cells.ordinary).max(axis=1, keepdims=True)
        return (np.abs(cells.ordinary) + 0.05 * peak + 1e-4 * self._greatest)[:, None]

    def _traits(self, cells: Cells) -> Floats:
        """The weights say what counts as alike. The error is not sensitive to them."""
        size, grid = self._size(cells), self._surface.grid
        steps = np.unique(np.linspace(0, self._times - 1, _SHAPE_TIMES).round().astype(int))
        shape = cells.ordinary[:, steps] / size[:, None] / np.sqrt(len(steps))
        residual = cells.ordinary[:, self._times :] / size[:, None]
        place = np.column_stack([cells.x - grid.west, cells.y - grid.north]) / self._width
        doubt = -np.expm1(-2 * cells.distance / self._spacing)
        return np.column_stack([place, 4 * shape, residual / 4, 0.3 * np.log(size), doubt / 4])

    def _fit(self, cells: Cells, shifts: Floats) -> tuple[Floats, Floats]:
        """Radial basis functions of distance itself, which do not overshoot, and a constant."""
        solved = np.flatnonzero(np.isfinite(shifts).all(axis=(1, 2)))
        if not len(solved):
            raise ArithmeticError("No sample of the map converged.")
        cells = cells.select(solved)
        ratios = (shifts[solved] / self._scale(cells)).reshape(len(solved), -1)
        traits = self._traits(cells)
        matrix = np.pad(cdist(traits, traits), (0, 1), constant_values=1)
        matrix[-1, -1] = 0
        return traits, np.linalg.solve(matrix, np.pad(ratios, ((0, 1), (0, 0))))

    def _interpolated(self, fit: tuple[Floats, Floats], cells: Cells) -> Floats:
        traits, weights = fit
        ratios = cdist(self._traits(cells), traits) @ weights[:-1] + weights[-1]
        levels = cells.ordinary[:, None] + ratios.reshape(len(ratios), len(LEVELS), -1) * self._scale(cells)
        return np.sort(levels, axis=1)
