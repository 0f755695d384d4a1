"""Void ratios from what the laboratory measures."""

import numpy as np
from numpy.typing import ArrayLike

from ..classical import void_ratio_from_water_content
from ..classical.arguments import Values, above, between, finite, plain, require


def void_ratios_from_dry_mass(
    height: ArrayLike, dry_mass: ArrayLike, diameter: ArrayLike, specific_gravity: ArrayLike
) -> Values:
    """Void ratio at each ``height`` (mm), by the height of solids. ``dry_mass`` is in g and ``diameter`` in mm.

    >>> void_ratios_from_dry_mass([20, 18], dry_mass=119.3, diameter=75, specific_gravity=2.7).round(2)
    array([1. , 0.8])
    """
    volume = 1000 * above("dry_mass", dry_mass) / between("specific_gravity", specific_gravity, 1, 6)  # mm³
    return _from_solids(above("height", height), volume / (np.pi / 4 * above("diameter", diameter) ** 2))


def void_ratios_from_final_water_content(height: ArrayLike, water_content: float, specific_gravity: float) -> Values:
    """Void ratio at each ``height`` (mm), back from the last, at which the saturated ``water_content`` (%) was found.

    >>> void_ratios_from_final_water_content([20, 18], water_content=32, specific_gravity=2.5).round(2)
    array([1. , 0.8])
    """
    height = above("height", height)
    require(height.size > 0, "height is empty.")
    return _from_solids(height, height.flat[-1] / (1 + void_ratio_from_water_content(water_content, specific_gravity)))


def void_ratios_from_strain(strain: ArrayLike, e0: ArrayLike) -> Values:
    """Void ratio at each ``strain``: compression as a fraction of the height at which the void ratio was ``e0``.

    >>> void_ratios_from_strain([0, 0.1], e0=1.0).round(2)
    array([1. , 0.8])
    """
    return _from_solids(1 - finite("strain", strain), 1 / (1 + above("e0", e0)))


def _from_solids(height: Values, solids: Values) -> Values:
    require(height > solids, "The specimen would be thinner than its solids.", "Check the values and their units.")
    return plain(height / solids - 1)
