"""Soil columns as arrays: what the ground model gives and the solver takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Floats, Ints
from ..site import Soil


class Property(IntEnum):
    """Positions along the last axis of ``Columns.properties``. Units are the site's; zero means absent.

    Every default is filled in, and the laws add, so any weighted mean of two soils is a valid soil:
    strain is that from MV plus that from the ratios, permeability is K plus that from CV,
    and the preconsolidation stress is max(OCR σ0 + POP, PRECONSOLIDATION).
    """

    UNIT_WEIGHT = 0
    UNIT_WEIGHT_ABOVE_WATER = 1
    E0 = 2
    COMPRESSION_RATIO = 3
    RECOMPRESSION_RATIO = 4
    MV = 5
    CURVE_SCALE = 6  # 1 for a soil with a ``curve``: it multiplies the curve's strains
    OCR = 7
    POP = 8
    PRECONSOLIDATION = 9
    CV = 10
    CV_R = 11
    CH = 12
    K = 13
    CK = 14
    MODULUS = 15
    POISSON = 16
    C_ALPHA = 17
    C_ALPHA_STRAIN = 18
    END_OF_PRIMARY = 19
    CV_CONTINUOUS = 20  # 1 where cv on reloading is CV × CR/RR; CV_R is then CV
    CK_STRAIN = 21  # Beside CK, the two add as 1/CK_STRAIN + (1 + E0)/CK.
    KH_KV = 22


@dataclass(frozen=True)
class Columns:
    """The ground under n places, as the same units from the top down. A unit that is absent has no thickness."""

    units: tuple[Soil, ...]
    """Each unit's soil: its name, ``drainage`` and ``curve``. The numbers that count are in ``properties``."""
    thickness: Floats
    """(n, units), m."""
    continuity: Floats
    """(n, units): how surely a unit is there, from 1 at a hole that logged it to 0 where it pinches out."""
    properties: Floats
    """(n, units, len(Property)), or (1, …) when they are the same everywhere."""
    water_depth: Floats
    """(n,), m; negative under open water."""
    ground_level: Floats
    """(n,), m; NaN when no hole has a level."""

    @property
    def base(self) -> Floats:
        """(n, units): the depth of each unit's base, m."""
        return np.cumsum(self.thickness, axis=1)

    def select(self, places: slice | Sequence[int] | Ints) -> "Columns":
        """The columns at some of the places."""
        rows = np.arange(len(self.thickness))[places if isinstance(places, slice) else np.asarray(places)]
        properties = self.properties if len(self.properties) == 1 else self.properties[rows]
        arrays = (
            self.thickness[rows],
            self.continuity[rows],
            properties,
            self.water_depth[rows],
            self.ground_level[rows],
        )
        return Columns(self.units, *arrays)
