"""The level of the original ground: from the holes, or from a terrain model."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..messages import InputError, Message, error, note, warning
from ..site import Raster
from .completion import Estimator
from .interpolation import Interpolator
from .logs import SiteLogs, named
from .terrain import FADE, Terrain

_PLACE = "[ground] terrain"
_DISAGREEMENT = 0.5  # m between a hole's level and the terrain's


class GroundLevels:
    def __init__(self, logs: SiteLogs, raster: Raster | None, estimator: Estimator, interpolator: Interpolator) -> None:
        self.terrain = None if raster is None else Terrain(raster)
        levels = np.array([log.stated("ground_level") for log in logs.items])
        self.messages: list[Message] = []
        if self.terrain is not None:
            surveyed, weight = self.terrain.at(logs.places)
            self.messages += _against_terrain(logs, levels, surveyed, weight)
            levels = np.where(np.isnan(levels) & (weight > 0), surveyed, levels)
        known = np.isfinite(levels)
        if known.any() and not known.all():
            holes = named(log for log, has in zip(logs.items, known, strict=True) if not has)
            text = f"the ground level at {holes} was interpolated from the other holes."
            self.messages.append(note(text, "ground model"))
        self._field = interpolator.fit(estimator.fill(levels, known)[:, None]) if known.any() else None

    def at(self, places: Floats) -> tuple[Floats, Floats | None]:
        """The level at places (n, 2), or NaN; and with a terrain, how far that is above what the holes give."""
        levels = np.full(len(places), np.nan) if self._field is None else self._field.at(places)[:, 0]
        if self.terrain is None:
            return levels, None
        raised = self.terrain.height_above(places, levels)
        return levels + raised, raised

    def most_raised(self) -> float:
        """About the greatest height of the terrain above what the holes give, m."""
        raised = None if self.terrain is None else self.at(self.terrain.samples())[1]
        return 0.0 if raised is None else float(raised.max(initial=0.0))


def _against_terrain(logs: SiteLogs, stated: Floats, surveyed: Floats, weight: Floats) -> Iterator[Message]:
    def where(found: np.ndarray) -> str:
        return named(logs.items[index] for index in np.flatnonzero(found))

    if not weight.any() and np.isnan(stated).all():
        text = "no borehole lies on it or has a ground_level, so the strata have no levels."
        raise InputError(error(text, _PLACE, "Check its extent and CRS, or give the boreholes a ground_level."))
    if (outside := weight < 1 - 1e-9).any():
        text = f"it has no data at {where(outside)}. Over {FADE:g} m beyond its data, the holes' levels take its place."
        yield note(text, _PLACE) if weight.any() else warning(text, _PLACE, "Check its extent and CRS.")
    if (taken := np.isnan(stated) & (weight > 0)).any():
        yield note(f"it gives the ground level at {where(taken)}.", _PLACE)
    apart = np.nan_to_num(surveyed - stated) * weight
    if (differing := np.abs(apart) > _DISAGREEMENT).any():
        worst = int(np.abs(apart).argmax())
        text = (
            f"it disagrees with the ground_level of {where(differing)}, and is {abs(apart[worst]):.1f} m "
            f"{'higher' if apart[worst] > 0 else 'lower'} at {logs.items[worst].name}. The strata keep their levels, "
            "and the top of each log was trimmed or thickened to meet it."
        )
        yield warning(
            text, _PLACE, "Check that they share a datum. Without ground_level, a log hangs from the terrain."
        )
