"""Making up the depth by which the interpolated units beneath a short hole fail to reach the last unit's top."""

from ..arrays import Floats
from .beds import Beds

FIRM = 0.25  # m²/MN: the greatest mv of a soil that may be thickened to make up the depth


def make_up(
    thickness: Floats, continuity: Floats, last_unit: int, shortfall: float, lenses: float, beds: Beds
) -> float:
    """Thicken a column (units,) below its log, which stops in ``last_unit``, and give the shortfall that is left, m.

    The bed in which it stops takes the place of the ``lenses`` (m) that other holes have in that bed. Firm beds share
    the rest, but never those of the site's softest soil. What they have no room for lets the last unit start higher.
    If that one is soft, the stiffest bed that most holes around have takes it instead.
    """
    below, softest = [units for units in beds.of(thickness[:-1]) if units[-1] >= last_unit], max(beds.mv)
    replaced = min(shortfall, lenses)
    shortfall -= replaced - _share(thickness, below[:1], replaced, beds)
    firm = [units for units in below if beds.mv[units[-1]] <= FIRM and beds.mv[units[-1]] < softest]
    shortfall = _share(thickness, firm, shortfall, beds)
    stiffer = [units[-1] for units in below if continuity[units[-1]] >= 0.5 and beds.mv[units[-1]] < beds.mv[-1]]
    if beds.stiff[-1] or not stiffer:
        return shortfall
    thickness[min(stiffer, key=beds.mv.__getitem__)] += shortfall
    return 0.0


def _share(thickness: Floats, among: list[list[int]], shortfall: float, beds: Beds) -> float:
    """Thicken beds in proportion, none beyond the most that a log shows, and give the shortfall that is left."""
    sizes = [sum(map(thickness.item, units)) for units in among]
    rooms = [max(beds.most_logged(units) - size, 0.0) for units, size in zip(among, sizes, strict=True)]
    total = sum(sizes)
    for units, size, room in sorted(zip(among, sizes, rooms, strict=True), key=lambda bed: bed[2] / bed[1]):
        added = min(shortfall * size / max(total, size), room)
        thickness[units[-1]] += added
        shortfall, total = shortfall - added, total - size
    return shortfall
