"""A pad that is the same about both its axes needs only a quarter of its cells solved."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats, Ints
from .cells import CellPattern


@dataclass(frozen=True)
class Symmetry:
    """n cells, of which q stand for themselves and their mirror images."""

    own: Ints
    """(q,): those cells."""
    image_of: Ints
    """(n,): which of them stands for each cell."""
    mirrors: Ints
    """(n, n): where each cell goes, in the reflection that takes a row's cell to the one that stands for it."""

    @property
    def is_mirrored(self) -> bool:
        return len(self.own) < len(self.image_of)

    def folded(self, values: Floats) -> Floats:
        """(..., n) summed over mirror images: (..., q)."""
        return values @ np.eye(len(self.own))[self.image_of] if self.is_mirrored else values

    def unfolded(self, rows: Floats) -> Floats:
        """How each place answers to each cell (b, n, n), from how the ``own`` places do (b, q, n)."""
        return rows[:, self.image_of[:, None], self.mirrors] if self.is_mirrored else rows


@lru_cache(maxsize=8)
def symmetry_of(pattern: CellPattern, mirrored: bool) -> Symmetry:
    places, every = pattern.places, np.arange(len(pattern.places))
    if not mirrored:
        return Symmetry(every, every, np.zeros((0, 0), np.int64))
    reflected = places * np.where(places < -1e-9, -1, 1)[:, None]
    mirrors = np.abs(reflected[:, :, None] - places).sum(axis=3).argmin(axis=2)
    own, image_of = np.unique(mirrors[every, every], return_inverse=True)
    return Symmetry(own, image_of, mirrors)


def with_one_corner(places: Floats, few: Ints, weights: Floats) -> tuple[Ints, Floats]:
    """Weights (b, 3, 9) on a rectangle's middle, and four inner and four outer places, as weights on six.

    Its own load settles the outer four alike, and how other loads make them differ is taken from the inner four.
    """
    order = np.argsort(np.hypot(*places[few].T).round(9), kind="stable")
    x, y = places[few[order]].T
    terms = np.column_stack([np.ones(9), x, y, x * y])
    from_six = np.eye(6)[np.minimum(np.arange(9), 5)]
    from_six[6:, 1:5] = (terms[6:] - terms[5]) @ np.linalg.pinv(terms[1:5])
    return few[order[:6]], weights[..., order] @ from_six
