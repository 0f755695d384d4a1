"""What the user of a fitted site must be told."""

from collections.abc import Iterator

import numpy as np

from ...messages import Message, listed, note, warning
from ...results.monitoring import Monitoring, PlateFit
from ...site import Site
from .prior import USUAL_SPREAD

_PLACE = "[fit]"
_POOR = 0.05  # of a plate's settlement, as a root mean square miss
_FAR = 3.0  # standard deviations
_SCATTERED = 2.0
_CHECK = "Check the loads and their dates, the drains, and the ground there."


def about_fit(site: Site, found: Monitoring) -> Iterator[Message]:
    if poor := [f"{each.plate.id} ({each.miss:.0f} mm)" for each in found.plates if _is_poor(each)]:
        text = f"the fitted model does not follow the readings at {listed(poor)}, so its forecast there is doubtful."
        yield warning(text, _PLACE, f"{_CHECK} If the site has been changed since the fit, fit it again.")
    if far := [each for each in found.multipliers if each.greatest_z_score > _FAR]:
        sizes = (f"{e.soil} {e.factor} × {e.greatest if e.greatest * e.least > 1 else e.least:.2g}" for e in far)
        text = f"the readings need multipliers far outside their spreads: {listed(sizes)}."
        yield warning(text, _PLACE, f"They may be standing in for something else. {_CHECK}")
    if site.fit.local_scatter > _SCATTERED and len(found.plates) > 1:
        text = f"the plates differ from one another {site.fit.local_scatter:g} times as much as the spreads imply."
        yield warning(text, _PLACE, "Look in fit_plates.csv for one that is misplaced, misnamed or disturbed.")
    if sinking := [each.plate.id for each in found.plates if _ends_below(each)]:
        text = f"the last reading of {listed(sinking)} shows more settlement than the model can, and is set aside."
        yield warning(text, _PLACE, "Read it again soon: a plate that speeds up is a sign that the fill is failing.")
    if aside := [each for each in found.plates if each.outlier.any()]:
        days = (f"{e.plate.id} (day {listed(f'{day:g}' for day in e.plate.days[e.outlier])})" for e in aside)
        yield warning(f"readings set aside as outliers: {listed(days, 12)}.", _PLACE, "fit_readings.csv marks them.")
    late = [each for each in found.plates if abs(each.zero) > 2 * each.noise]
    if late:
        sizes = (f"{each.plate.id} ({each.zero:.0f} mm)" for each in late)
        text = f"plates zeroed after the ground had moved have the fitted model's settlement added: {listed(sizes)}."
        yield note(text, _PLACE)
    unzeroed = [record.point for record in site.fit.plates if record.own_zero and record.settlement_mm[0] != 0]
    if unzeroed:
        text = f"the first reading of {listed(unzeroed)} is far below the model, so it is taken to have a late zero."
        yield warning(text, _PLACE, "To confirm it, add a reading of 0 on the day of the zero.")
    if whole := [record.point for record in site.fit.plates if not record.own_zero]:
        yield note(f"readings that do not start from 0 count from the ground on day 0: {listed(whole)}.", _PLACE)
    soils = {soil.name: soil for soil in site.soils}
    if usual := [each for each in found.multipliers if getattr(soils[each.soil].spread, each.factor, None) is None]:
        sizes = (f"{key} {100 * size:g} %" for key, size in USUAL_SPREAD.items() if any(e.factor == key for e in usual))
        text = f"where a soil states no spread ({listed(e.soil for e in usual)}), the fit assumes {listed(sizes)}."
        yield note(text, _PLACE)


def _is_poor(each: PlateFit) -> bool:
    return not each.miss <= _POOR * np.abs(each.plate.settlement[each.used]).max() + 2 * each.noise


def _ends_below(each: PlateFit) -> bool:
    last = np.flatnonzero(~each.held_back)[-1]
    return bool(each.outlier[last] and each.plate.settlement[last] > each.fitted[last])
