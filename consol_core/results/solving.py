"""Solving a site: its points, its structures and its map."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

from ..analysis.model import Model
from ..analysis.volumes import Volumes, volumes_of
from ..arrays import batches
from ..checks import Checks, check_structures
from ..checks.borehole_depths import BoreholeDepth, about_depths, borehole_depths
from ..checks.footings import Footing, check_footings, footing_batches
from ..checks.times import close_times
from ..checks.treatment import TreatedZone, about_treatment, check_treatment
from ..ground import GroundModel
from ..mapping.grid import plan_map
from ..mapping.pool import open_pool, reported
from ..mapping.strata import map_strata
from ..mapping.surface import Surface
from ..mapping.tiles import Tiling, solve_tile
from ..messages import Progress, part_of, warnings_first
from ..site import Site
from .chainages import ChainageResults, about_chainages
from .governing import find_governing
from .overview import Overview
from .places import PointResults, named_places
from .record import RunRecord

# The ground model's share of the progress bar grows with the number of logged layers.
_LAYERS_FOR_ALL, _MOST_FOR_GROUND = 100_000, 0.6
_POINTS_AT_ONCE = 256

Spare = Callable[[], None]
"""Work that nothing waits for."""


def solve_site(
    site: Site, *, map: bool, workers: int | None, scheduler: Any, progress: Progress, spare: Spare | None = None
) -> RunRecord:
    """The ordinary run, without any study. ``spare`` is begun by the first thread that has no solving left."""
    began = time.perf_counter()
    progress("Building the ground model", 0.0)
    share = min(_MOST_FOR_GROUND, sum(len(hole.layers) for hole in site.boreholes) / _LAYERS_FOR_ALL)
    model = Model(site, ground=GroundModel(site, part_of(progress, 0.0, share)))
    plan = plan_map(model.site) if map else None
    tiling = Tiling.of(model, *plan[:2]) if plan else None
    # The checks solve the rigid loads that the tiles need. The short tasks come last, to even out the finish.
    tiles = [partial(solve_tile, row=row, column=column) for row, column in tiling.corners] if tiling else []
    named = [partial(_solve_points, part=part) for part in batches(len(named_places(site)), _POINTS_AT_ONCE)]
    *earlier, last = footing_batches(model.site)
    tasks: list[Callable[..., Any]] = [
        *(partial(_check_footings, names=names) for names in earlier),
        partial(_check_structures, footings=last),
        *(partial(_solve_along, index=index) for index in range(len(site.alignments))),
        *tiles,
        *named,
        _volumes,
        _borehole_depths,
        _treatment,
        *([map_strata] if tiling else []),
    ]
    built = time.perf_counter()
    with open_pool(workers, scheduler) as pool:
        solved = pool.run((model, tiling), [*tasks, lambda *_: spare()] if spare and scheduler is None else tasks)
        done = reported(islice(solved, len(tasks)), len(tasks), partial(part_of(progress, share, 1.0), "Solving"))
        footings = tuple(chain.from_iterable(islice(done, len(earlier))))
        checks, along = next(done), tuple(islice(done, len(site.alignments)))
        checks = replace(checks, footings=footings + checks.footings)
        surface = Surface(tiling, islice(done, len(tiles)), site.map.contour_interval) if tiling else None
        points = PointResults.join(list(islice(done, len(named))))
        volumes, depths, treatment, strata = next(done), next(done), next(done), next(done, None)
    flagged = [(points.settlements.flags, points.x, points.y), *([surface.flagged()] if surface else [])]
    flagged += [each.flagged() for each in along]
    flags = model.flag_messages(*(np.concatenate(part) for part in zip(*flagged, strict=True)))
    about_map = [*plan[2], *surface.messages] if plan and surface else []
    told = [*checks.messages, *flags, *model.messages, *about_map, *about_treatment(model, treatment)]
    told += about_depths(site, depths) + about_chainages(checks, along)
    messages = tuple(warnings_first(dict.fromkeys(told)))
    overview = Overview.of(surface) if surface else None
    governing, curves = find_governing(model, checks, overview, [each.greatest()[2] for each in along])
    seconds = {"model": built - began, "solving": time.perf_counter() - built}
    return RunRecord(
        model,
        checks,
        points,
        along,
        surface,
        strata,
        overview,
        governing,
        curves,
        volumes,
        depths,
        treatment,
        messages,
        seconds,
    )


def _solve_points(model: Model, tiling: Tiling | None, part: slice) -> PointResults:
    return PointResults.solve(model, part)


def _solve_along(model: Model, tiling: Tiling | None, index: int) -> ChainageResults:
    return ChainageResults.solve(model, model.site.alignments[index])


def _volumes(model: Model, tiling: Tiling | None) -> Volumes:
    return volumes_of(model)


def _borehole_depths(model: Model, tiling: Tiling | None) -> tuple[BoreholeDepth, ...]:
    return borehole_depths(model)


def _treatment(model: Model, tiling: Tiling | None) -> tuple[TreatedZone, ...]:
    return check_treatment(model)


def _check_footings(model: Model, tiling: Tiling | None, names: frozenset[str]) -> tuple[Footing, ...]:
    return check_footings(model, close_times(model.site), names)


def _check_structures(model: Model, tiling: Tiling | None, footings: frozenset[str]) -> Checks:
    return check_structures(model, springs=True, only=footings)
