"""What a user must be told of the bands: what they assume, and what they take to be certain."""

from collections.abc import Iterator

import numpy as np

from ...analysis.model import Model
from ...ground.multipliers import FACTORS, acting, log_spreads
from ...ground.properties import consolidates
from ...messages import Message, listed, note, warning
from ...results.uncertainty import LeaveOneOut, Percentiles
from .ensemble import Ensemble
from .thickness import FEWEST_LOGS

_TABLE = "[uncertainty]"
_MOST_MISS = 0.1  # that four in five of the checked cells may have
_FEW_SAMPLES = 100


def about_spreads(model: Model) -> Iterator[Message]:
    """For bands that are drawn from the soils' own spreads."""
    site, options = model.site, model.site.uncertainty
    stated, acts = log_spreads(site) > 0, acting(site, model.ground.columns(*model.ground.estimator.places.T))
    met = {unit.name for unit in model.ground.units}
    acts[[soil.name not in met for soil in site.soils]] = True  # A soil that is not in the ground is told elsewhere.
    soft = {unit.name for unit in model.ground.units if consolidates(unit)}
    if certain := [soil.name for soil in site.soils if soil.name in soft and soil.spread is None]:
        text = f"The bands take these soils' properties to be exactly known, so they are too narrow: {listed(certain)}."
        yield warning(text, _TABLE, "Give each a spread, like { compressibility = 0.25, rate = 0.5 }.")
    if idle := [f"{FACTORS[f]} of {site.soils[s].name}" for s, f in np.argwhere(stated & ~acts)]:
        text = f"These spreads have nothing to act on: {listed(idle)}."
        yield warning(text, _TABLE, "Give the soil such a value (for preconsolidation, above today's stress).")
    assumed = {
        "site_wide": f"{options.site_wide:.0%} of each spread's variance is common to the whole site".replace(
            "%", " %"
        ),
        "correlation_length": f"properties are correlated over {options.correlation_length:g} m",
    }
    keys = [key for key in assumed if key not in options.model_fields_set]
    if keys and stated.any():
        text = f"The bands assume that {', and that '.join(assumed[key] for key in keys)}."
        yield note(text, _TABLE, f"Differential settlement depends on this: set {' and '.join(keys)}.")


def about_leave_one_out(found: LeaveOneOut | None) -> Iterator[Message]:
    place = f"{_TABLE} leave_one_out"
    if found is None:
        yield warning("With boreholes at only one place, none can be left out.", place)
    elif len(found.names) < found.of:
        yield note(f"{len(found.names)} of the {found.of:,} boreholes were left out in turn.", place)


def about_percentiles(study: Percentiles, ensemble: Ensemble) -> Iterator[Message]:
    site, samples = ensemble.model.site, study.samples
    yield from _about_thickness(ensemble)
    if site.uncertainty.residual_limit is not None and site.handover is None:
        yield warning("residual_limit has no effect without a handover.", _TABLE, "Add handover, or remove it.")
    if samples < _FEW_SAMPLES:
        yield warning(f"With {samples} samples, P10, P90 and the probabilities are rough.", _TABLE, "Use 200 or more.")
    failed = [study.places.failed, [each.failed for each in study.structures]]
    if most := int(np.concatenate([*failed, study.map.solved.failed if study.map else []]).max()):
        text = f"Up to {most} of the {samples} samples did not converge at one place, and are left out of its band."
        yield warning(text, _TABLE, "Check that no spread takes a soil beyond what is possible.")
    if study.map and len(study.map.miss):
        usual, most_miss = np.median(study.map.miss), study.map.miss.max()
        text = (
            f"Every sample is solved at {len(study.map.solved.levels):,} cells, and the bands are carried from those "
            f"to the rest. At {len(study.map.miss)} cells kept back as a check, P10 and P90 were out by typically "
            f"{100 * usual:.1f} % of the cell's settlement, and at most {100 * most_miss:.1f} %."
        )
        tell = warning if np.quantile(study.map.miss, 0.8) > _MOST_MISS else note
        yield tell(text, f"{_TABLE} solved_cells", "Raise it for a closer map.")


def _about_thickness(ensemble: Ensemble) -> Iterator[Message]:
    model, thickness, place = ensemble.model, ensemble.thickness, f"{_TABLE} thickness_spread"
    if model.site.map.method == "boreholes":
        text = 'With method = "boreholes" the bands are those at the holes, and leave out what lies between them.'
        yield warning(text, _TABLE, 'Use method = "layers".')
        return
    units = model.ground.units[:-1]
    unknown = [unit.name for unit, few in zip(units, thickness.unknown, strict=True) if few and consolidates(unit)]
    if unknown:
        text = (
            f"Fewer than {FEWEST_LOGS} boreholes pass the base of {listed(dict.fromkeys(unknown))}, so the bands leave "
            "out how its thickness varies."
        )
        yield warning(text, place, "State it, like 0.2.")
    if thickness.varies and model.site.uncertainty.thickness_spread is None:
        text = (
            "How far the layers' thickness strays between boreholes is estimated from the logs. "
            f"It is correlated over about {thickness.length:.0f} m."
        )
        yield note(text, place)
