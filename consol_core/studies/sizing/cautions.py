"""What an engineer should know before relying on a design."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...display.units import dated, elapsed
from ...messages import Message, listed, note, warning
from ...site import Load
from ...works import Horizon, start_of
from .answer import Sizing
from .surcharges import is_surcharge, removal_of
from .trials import Trials
from .variables import DesignVariable, RemovalDay, Surcharge, ZoneVariable

_BEYOND_DOUBT = 1.01  # of a limit: the solver's own accuracy
_NEARLY_DONE = 0.9
_TIMES = 24  # at which movement between handover and the last time is looked at


def cautions(found: Sizing, trials: Trials) -> list[Message]:
    trial, zone = found.search.reported, found.zone
    told = [*_late_surcharges(found), *_other_options(found), *_coverage(found), *found.variable.messages]
    told += found.model.flag_messages(trial.flags, zone.x[trial.places], zone.y[trial.places])
    if found.search.met:
        told += [*_delayed_loads(found), *_between_cells(found), *_between_times(found), *_unfinished(found)]
        told += _without_them(found, trials)
    return told


def about_dearer(failed: Sequence[float], variable: DesignVariable, cause: str = "") -> Iterator[Message]:
    """Options that are dearer than the design, and fail."""
    if failed:
        names = listed(map(variable.label, failed), 3)
        yield warning(f"More is not always better here: some dearer options fail{cause}: {names}.")


def _late_surcharges(found: Sizing) -> Iterator[Message]:
    if found.limits.total:
        return
    site = found.model.site
    near = [load for load in site.loads if load.shape is None or load.shape.intersects(found.zone.shape)]
    if late := [f'"{load.name}"' for load in near if is_surcharge(load) and _off(load) > (site.handover or 0) + 1e-6]:
        text = f"{listed(late)} is not off by handover, so its rebound is set against the residual settlement."
        yield warning(text, fix="If it is a surcharge, remove it sooner or hand over later.")


def _delayed_loads(found: Sizing) -> Iterator[Message]:
    """Loads that came after a surcharge, and that a later removal overtakes."""
    site = found.model.site
    designed = {load.name: load for load in site.loads}
    for load in found.variable.items if isinstance(found.variable, RemovalDay) else ():
        off = _off(designed[load.name])
        starts = {
            other.name: start
            for other in site.loads
            if _off(load) - 1e-6 <= (start := start_of(other)) < off - 1e-6
            and other.name not in {each.name for each in found.variable.items}
            and (other.shape is None or load.shape is None or other.shape.intersects(load.shape))
        }
        if starts:
            text = (
                f'"{load.name}" is then not off until {dated(off, site)}, but loads on the same ground begin from '
                f"{dated(min(starts.values()), site)}: {listed(starts, 3)}. They were solved as acting together."
            )
            yield warning(text, fix="If they must wait for it, start them later and design again.")


def _other_options(found: Sizing) -> Iterator[Message]:
    search, label = found.search, found.variable.label
    if failed := [label(trial.value) for trial in search.trials if not math.isfinite(trial.use)]:
        yield warning(f"The solver failed somewhere for {listed(failed, 4)}, so they count as over the limit.")
    dearer = search.trials[search.position + 1 :] if search.met else []
    worse = [trial for trial in dearer if not trial.meets and math.isfinite(trial.use)]
    yield from about_dearer([t.value for t in worse], found.variable, " by heave" * all(t.heaves for t in worse))
    if search.cheaper and search.cheaper.on_map is not None and search.cheaper.on_map <= 1:
        text = f"{label(search.cheaper.value)} fails by so little that a map which interpolates would pass it."
        yield note(text, fix="Run it with --every-cell to see it fail.")


def _coverage(found: Sizing) -> Iterator[Message]:
    zone, variable = found.zone, found.variable
    if off_map := zone.beyond_map:
        yield note(f"{off_map:,} of the zone's {zone.cells:,} cells lie outside the map. They are checked too.")
    if isinstance(variable, Surcharge) and any(
        load.side_slope and not removal_of(load).kept for load in variable.items
    ):
        yield note("The toe of the surcharge stays where it is, so a higher one has a smaller crest.")
    if variable.site.map.method == "boreholes":
        text = "settlement is interpolated between the boreholes, so the design holds only as far as they see."
        yield warning(text, "[map] method", 'Use method = "layers" to solve every place.')


def _between_cells(found: Sizing) -> Iterator[Message]:
    x, y = found.zone.between_cells().T
    if not len(x):
        return
    horizon = found.zone.horizons.at(x, y, Horizon.of(found.model.site.map))
    residual = found.limits.residual(found.model.solve(x, y, found.model.times[-1:], horizon=horizon))
    use = found.limits.use(residual)
    if use[worst := int(use.argmax())] > _BEYOND_DOUBT:
        text = (
            f"The map's {found.length(found.zone.grid.cell)} cells miss a peak: at {found.where(x[worst], y[worst])} "
            f"the design leaves {_signed(found, residual[worst])}."
        )
        yield warning(text, fix="If that place matters, add it to [[points]] or use smaller cells, and design again.")


def _between_times(found: Sizing) -> Iterator[Message]:
    """Heave and later settlement may cancel, so that the residual hides both."""
    site, zone = found.variable.site, found.zone
    places = np.union1d(zone.spread(128), found.search.reported.extremes(16))
    x, y = zone.x[places], zone.y[places]
    days = found.since + np.geomspace(1e-4, 1, _TIMES)[:-1] * (site.times[-1] - found.since)
    (moved,) = found.moved(places, days, "total")
    use = found.limits.use(moved)
    place, time = np.unravel_index(use.argmax(), use.shape)
    if use[place, time] > _BEYOND_DOUBT:
        yield warning(
            f"The limit is met at the last time, but not on the way: by {elapsed(days[time])} there is "
            f"{_signed(found, moved[place, time])} since {found.counted} at {found.where(x[place], y[place])}."
        )


def _unfinished(found: Sizing) -> Iterator[Message]:
    """Slow ground meets a limit on all settlement for a while."""
    place, last = np.array([found.search.reported.governing]), found.given.times[-1]
    if found.limits.total and (degree := found.zone.solve(found.model, place, [last]).degree[0, 0]) < _NEARLY_DONE:
        text = f"At {elapsed(last)} the governing place is only {100 * degree:.0f} % consolidated, so more is to come."
        yield warning(text, fix="Add the design life to times.")


def _without_them(found: Sizing, trials: Trials) -> Iterator[Message]:
    """When even the cheapest drains or treatment will do, perhaps none are needed."""
    variable, zone = found.variable, found.zone
    if not isinstance(variable, ZoneVariable) or found.search.cheaper:
        return
    changed = {each.name for each in variable.items}
    kept = tuple(each for each in getattr(variable.site, variable.LIST) if each.name not in changed)
    site = variable.site.model_copy(update={variable.LIST: kept})
    places = np.union1d(zone.spread(2048), found.search.reported.extremes(16))
    residual = found.limits.residual(zone.solve(trials.model_of(site), places, site.times[-1:]))
    if found.limits.use(residual).max() <= 1:
        them = "them" if variable.LIST == "drains" else "it"
        text = f"without {them}, a sample of the zone leaves {found.movement(residual.max())}."
        yield warning(
            f"The {variable.LIST} may not be needed: {text}", fix=f"Run the site without {them} to confirm it."
        )


def _signed(found: Sizing, value: float) -> str:
    return f"{found.movement(abs(value))} of {'heave' if value < 0 else 'settlement'}"


def _off(load: Load) -> float:
    """The day on which it has come off; or is fully on, if it stays."""
    removal = removal_of(load)
    return (removal.fall or removal.rise)[-1][0]
