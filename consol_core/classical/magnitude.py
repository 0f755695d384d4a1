"""How much a layer settles. Settlement is in m, positive down; stresses are effective, in kPa."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import SECONDS_PER_YEAR, Values, above, at_least, between, finite, option, plain, require


def settlement_from_void_ratio(thickness: ArrayLike, e0: ArrayLike, final_void_ratio: ArrayLike) -> Values:
    """Settlement (m, down) of a layer ``thickness`` m thick: H Δe/(1 + e0) (Terzaghi 1943).

    >>> round(settlement_from_void_ratio(4, e0=1.0, final_void_ratio=0.9), 3)
    0.2
    """
    e0 = above("e0", e0)
    return plain(at_least("thickness", thickness) * (e0 - above("final_void_ratio", final_void_ratio)) / (1 + e0))


def settlement_from_mv(thickness: ArrayLike, mv: ArrayLike, stress_increase: ArrayLike) -> Values:
    """Settlement (m, down) from ``mv`` (m²/MN) and a ``stress_increase`` (kPa): mv Δσ H (Terzaghi 1943).

    >>> round(settlement_from_mv(5, mv=0.4, stress_increase=50), 3)
    0.1
    """
    strain = at_least("mv", mv) / 1000 * finite("stress_increase", stress_increase)
    return plain(at_least("thickness", thickness) * strain)


def settlement_from_cc(
    thickness: ArrayLike,
    e0: ArrayLike,
    cc: ArrayLike,
    initial_stress: ArrayLike,
    final_stress: ArrayLike,
    cr: ArrayLike | None = None,
    preconsolidation: ArrayLike | None = None,
) -> Values:
    """Settlement (m, down) along ``cr`` up to ``preconsolidation``, and ``cc`` beyond it (Terzaghi and Peck 1948).

    Stresses are in kPa, at the middle of the layer. Without ``preconsolidation`` the clay is normally consolidated.
    Unloading follows ``cr`` and gives a negative result.

    >>> round(settlement_from_cc(5, 0.9, 0.27, 70, 150, cr=0.03, preconsolidation=120), 5)
    0.08734
    """
    initial, final = above("initial_stress", initial_stress), above("final_stress", final_stress)
    greatest = initial if preconsolidation is None else above("preconsolidation", preconsolidation)
    require(greatest >= initial * (1 - 1e-12), "preconsolidation must be at least initial_stress.")
    if cr is None:
        require((greatest <= initial) & (final >= initial), "cr is needed for overconsolidated clay and for unloading.")
    cc, cr = at_least("cc", cc), at_least("cr", 0 if cr is None else cr)
    require(cr <= cc, "cr must not exceed cc.")
    change = cr * np.log10(final / initial) + (cc - cr) * np.log10(np.maximum(final / greatest, 1))
    return plain(at_least("thickness", thickness) * change / (1 + above("e0", e0)))


def secondary_settlement(
    thickness: ArrayLike, c_alpha: ArrayLike, void_ratio: ArrayLike, end_of_primary: ArrayLike, time: ArrayLike
) -> Values:
    """Creep (m, down) from ``end_of_primary`` to ``time`` (days): Cα H/(1 + ep) log(t/tp) (Mesri 1973).

    ``c_alpha`` is void ratio per log cycle, and ``void_ratio`` is that at the end of primary. Before then it is zero.

    >>> round(secondary_settlement(3, 0.02, 0.76, end_of_primary=548, time=1826), 4)
    0.0178
    """
    cycles = np.log10(np.maximum(at_least("time", time) / above("end_of_primary", end_of_primary), 1))
    strain = at_least("c_alpha", c_alpha) / (1 + above("void_ratio", void_ratio)) * cycles
    return plain(at_least("thickness", thickness) * strain)


def compressibility(
    e0: ArrayLike, final_void_ratio: ArrayLike, initial_stress: ArrayLike, final_stress: ArrayLike
) -> Values:
    """The coefficient av = −Δe/Δσ (m²/MN) of an increment between two stresses in kPa (Taylor 1948).

    >>> round(compressibility(1.01, 0.90, 50, 100), 2)
    2.2
    """
    step = at_least("final_stress", final_stress) - at_least("initial_stress", initial_stress)
    require(step != 0, "final_stress must differ from initial_stress.")
    return plain(1000 * (above("e0", e0) - above("final_void_ratio", final_void_ratio)) / step)


def volume_compressibility(
    e0: ArrayLike, final_void_ratio: ArrayLike, initial_stress: ArrayLike, final_stress: ArrayLike
) -> Values:
    """The coefficient mv = av/(1 + mean e) (m²/MN) of an increment between two stresses in kPa (Taylor 1948).

    >>> round(volume_compressibility(1.01, 0.90, 50, 100), 3)
    1.125
    """
    av = compressibility(e0, final_void_ratio, initial_stress, final_stress)
    return plain(av / (1 + (finite("e0", e0) + finite("final_void_ratio", final_void_ratio)) / 2))


def compression_index(
    e0: ArrayLike, final_void_ratio: ArrayLike, initial_stress: ArrayLike, final_stress: ArrayLike
) -> Values:
    """Fall of void ratio per log cycle of stress (kPa): Cc on first loading, Cr otherwise (Taylor 1948).

    >>> round(compression_index(1.01, 0.90, 50, 100), 3)
    0.365
    """
    cycles = np.log10(above("final_stress", final_stress) / above("initial_stress", initial_stress))
    require(cycles != 0, "final_stress must differ from initial_stress.")
    return plain((above("e0", e0) - above("final_void_ratio", final_void_ratio)) / cycles)


def permeability(cv: ArrayLike, mv: ArrayLike, water_unit_weight: ArrayLike = 9.81) -> Values:
    """k = cv mv γw (m/s), from ``cv`` in m²/year, ``mv`` in m²/MN and γw in kN/m³ (Terzaghi 1943).

    >>> f"{permeability(cv=2, mv=0.5):.2e}"
    '3.11e-10'
    """
    water = above("water_unit_weight", water_unit_weight)
    return plain(above("cv", cv) / SECONDS_PER_YEAR * above("mv", mv) / 1000 * water)


def net_pressure(gross_pressure: ArrayLike, unit_weight: ArrayLike, depth: ArrayLike) -> Values:
    """Pressure (kPa) less the weight of soil (kN/m³) dug out to ``depth`` (m): q − γD (Terzaghi and Peck 1948).

    >>> net_pressure(250, unit_weight=22, depth=3)
    184.0
    """
    dug = above("unit_weight", unit_weight) * at_least("depth", depth)
    return plain(finite("gross_pressure", gross_pressure) - dug)


def immediate_settlement(
    pressure: ArrayLike, width: ArrayLike, modulus: ArrayLike, poisson: ArrayLike, influence: ArrayLike
) -> Values:
    """Elastic settlement (m, down) on a half-space: q B (1 − ν²) I/E (Schleicher 1926).

    The net ``pressure`` and the ``modulus`` are in kPa. ``width`` (m) is a rectangle's shorter side or a circle's
    diameter. ``influence`` comes from :func:`circle_influence` or :func:`rectangle_influence`.

    >>> round(immediate_settlement(184, 20, 60_000, 0.45, circle_influence("centre")), 4)
    0.0489
    """
    stiffness = above("modulus", modulus) / (1 - between("poisson", poisson, 0, 0.5) ** 2)
    return plain(finite("pressure", pressure) * above("width", width) * above("influence", influence) / stiffness)


def circle_influence(position: str) -> float:
    """The factor I of a circle: ``"centre"``, ``"edge"`` or ``"mean"`` if flexible, or ``"rigid"`` (Boussinesq 1885).

    >>> [round(circle_influence(position), 2) for position in ("centre", "edge", "mean", "rigid")]
    [1.0, 0.64, 0.85, 0.79]
    """
    factors = {"centre": 1.0, "edge": 2 / np.pi, "mean": 8 / (3 * np.pi), "rigid": np.pi / 4}
    return option("position", position, factors)


def rectangle_influence(length_ratio: ArrayLike, position: str) -> Values:
    """The factor I of a rectangle whose length is ``length_ratio`` times its width (Schleicher 1926).

    ``position`` is ``"centre"``, ``"corner"`` or ``"mean"`` if it is flexible, all exact. ``"rigid"`` has no closed
    form: it is estimated as 0.925 of the mean, as for a circle.

    >>> [round(rectangle_influence(1, position), 2) for position in ("centre", "corner", "mean", "rigid")]
    [1.12, 0.56, 0.95, 0.88]
    """
    m = at_least("length_ratio", length_ratio, 1)
    centre = 2 / np.pi * (np.arcsinh(m) + m * np.arcsinh(1 / m))
    mean = centre + 2 / np.pi * (1 + m**3 - (1 + m**2) ** 1.5) / (3 * m)
    rigid = mean * circle_influence("rigid") / circle_influence("mean")
    factors: dict[str, Floats] = {"centre": centre, "corner": centre / 2, "mean": mean, "rigid": rigid}
    return plain(option("position", position, factors))


def footing_width(
    force: ArrayLike,
    settlement: ArrayLike,
    depth: ArrayLike,
    thickness: ArrayLike,
    e0: ArrayLike,
    cc: ArrayLike,
    initial_stress: ArrayLike,
) -> Values:
    """Width (m) of the square pad that settles by ``settlement`` (m) on normally consolidated clay.

    The ``force`` (kN) spreads at 2:1 to the middle of the clay, ``depth`` m below the pad, where the effective stress
    is ``initial_stress`` (kPa). Zero means that any width will do. Bearing capacity is not checked. It inverts
    :func:`settlement_from_cc` (Terzaghi and Peck 1948).

    >>> round(footing_width(500, 0.120, depth=2, thickness=4, e0=0.92, cc=0.36, initial_stress=37.2), 2)
    3.49
    """
    e0 = above("e0", e0)
    change = above("settlement", settlement) / above("thickness", thickness) * (1 + e0)
    require(change < e0, "settlement is more than the layer's voids.", "Give it in m.")
    allowed = above("initial_stress", initial_stress) * (10 ** (change / above("cc", cc)) - 1)
    return plain(np.maximum(np.sqrt(above("force", force) / allowed) - at_least("depth", depth), 0))
