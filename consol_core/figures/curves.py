"""Settlement against time, under the history of the works."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..analysis.settlements import Settlements
from ..arrays import Floats
from ..checks.times import events
from ..results.places import index_of
from ..results.record import RunRecord
from ..results.wording import at_horizon
from ..site import History, Raster
from ..works import end_of, start_of
from .axes import Axes, AxisScale, legend, scale, time_scale
from .figure import WIDTH, Figure
from .marks import Mark, Path, Text, shorten
from .palette import INK, SERIES, TREATMENT, WATER

LEFT, RIGHT = 56.0, WIDTH - 24
OTHERS = "#c3cad1"
_ROW = 21.0
_MOST_ROWS = 9
_MOST_OTHERS = 80


def settlement_figure(run: RunRecord, points: Sequence[str] | str | None = None) -> Figure:
    """At the named boreholes and points; by default at the governing point and a spread of the others."""
    names = [place.name for place in run.places]
    total = run.curves.total
    if points is None:
        chosen, others = _spread(run)
    else:
        wanted = [points] if isinstance(points, str) else points
        chosen, others = [1 + index_of(name, names[1:], "borehole or point") for name in wanted], []
    marks, axes = time_chart(run, [total[chosen + others]], "Settlement", 300)
    times, keys = run.curve_times, []
    marks.append(Path([axes.points(times, total[i]) for i in others], OTHERS, 0.6))
    for rank, i in enumerate(chosen):
        colour = INK if i == 0 else SERIES[(rank - (0 in chosen)) % len(SERIES)]
        marks.append(axes.line(times, total[i], colour, 2.2 if i == 0 else 1.4, tip=names[i]))
        marks += axes.dots(times[run.steps], total[i, run.steps], colour, 1.9)
        keys.append((run.label(names[i]) + at_horizon(run.horizons[i], run.units), colour, "line"))
    key, height = legend(keys + [("Others", OTHERS, "line")] * bool(others), LEFT, axes.bottom + 36, RIGHT)
    return Figure("Settlement against time", marks + key, height)


def footings_figure(run: RunRecord) -> Figure:
    """Every footing's settlement from the start of its own construction, with the greatest and least named."""
    footings = sorted(run.checks.footings, key=lambda footing: -np.nan_to_num(footing.own_settlement[-1]))
    first = min(footing.start for footing in footings)
    across = time_axis(run, first)
    down = scale([0, *(footing.own_settlement for footing in footings)], run.units.movement, "Since construction")
    axes = Axes(LEFT, 8, RIGHT, 208, across, down)
    named = footings if len(footings) <= len(SERIES) else [*footings[:3], footings[-1]]
    others = footings[3 : -1 : len(footings) // _MOST_OTHERS + 1] if len(named) < len(footings) else []
    marks = [*axes.frame(), Path([axes.points(run.curve_times, f.own_settlement) for f in others], OTHERS, 0.6)]
    keys = [(footing.name, colour, "line") for footing, colour in zip(named, SERIES, strict=False)]
    marks += [axes.line(run.curve_times, f.own_settlement, colour) for f, colour in zip(named, SERIES, strict=False)]
    key, height = legend(keys + [("Others", OTHERS, "line")] * bool(others), LEFT, axes.bottom + 36, RIGHT)
    return Figure("Settlement of footings", marks + key, height)


def comparison_figure(run: RunRecord, solved: Settlements, estimate: Floats) -> Figure:
    """The first place that is ``solved``, beside a hand ``estimate`` of consolidation at the run's curve times."""
    total, primary = solved.total[0], solved.primary[0]
    curves = [("Solver, consolidation", primary, INK, "line"), ("By hand", estimate, SERIES[1], "dash")]
    curves += [("Solver, all causes", total, OTHERS, "line")] * (not np.allclose(total, primary, atol=0.05))
    down = scale([0, total, primary, estimate], run.units.movement, "Settlement")
    axes = Axes(LEFT, 8, RIGHT, 178, time_axis(run), down)
    lines = [
        axes.line(run.curve_times, values, colour, dash=5 * (kind == "dash")) for _, values, colour, kind in curves
    ]
    key, height = legend([(name, colour, kind) for name, _, colour, kind in curves], LEFT, axes.bottom + 36, RIGHT)
    return Figure("The hand estimate and the solver", [*axes.frame(), *lines, *key], height)


def time_axis(run: RunRecord, since: float = 0.0) -> AxisScale:
    """The time scale for what begins on a day."""
    end = run.site.times[-1] or 1.0
    days = np.r_[events(run.site), run.site.times]
    return time_scale(since or days[days > 0].min(initial=end) / 4, end)


def time_chart(run: RunRecord, values: list[Floats], title: str, height: float) -> tuple[list[Mark], Axes]:
    """Empty axes of movement against time, beneath the history of the works."""
    across = time_axis(run)
    marks, top = _history(run, across)
    axes = Axes(LEFT, top + 8, RIGHT, top + 8 + height, across, scale([0, *values], run.units.movement, title))
    marks += axes.frame()
    if run.site.handover is not None:
        marks += axes.event(run.site.handover, "Handover")
    return marks, axes


def _spread(run: RunRecord) -> tuple[list[int], list[int]]:
    """The places to colour, spread from the one that moves most to the one that moves least, and the rest."""
    order, movement = run.ranking, run.movement
    chosen = order
    if len(order) > len(SERIES):
        targets = np.linspace(movement[order[0]], movement[order[-1]], 7)
        chosen = list(dict.fromkeys(order[np.abs(movement[order] - target).argmin()] for target in targets))
    rest = [i for i in order if i not in chosen]
    alone = any(run.places[i][1:] == run.governing[1:] and movement[i] == movement[0] for i in chosen)
    return [0] * (not alone) + chosen, rest[:: len(rest) // _MOST_OTHERS + 1]


def _history(run: RunRecord, across: AxisScale) -> tuple[list[Mark], float]:
    """A row for each history that the works follow, and where the rows end."""
    rows = _rows(run)
    shown = rows if len(rows) <= _MOST_ROWS else rows[: _MOST_ROWS - 1]
    bottom = 6 + _ROW * min(len(rows), _MOST_ROWS)
    if not rows:
        return [], 0
    marks = Axes(LEFT, 4, RIGHT, bottom, across, AxisScale(0, 1, [], "Works")).frame(across=False)
    for number, (label, history, colour) in enumerate(shown):
        knots, factors = np.array(history).T
        knots = knots + 1e-9 * np.arange(len(knots))  # A repeated day is a jump.
        days = np.unique(np.r_[run.curve_times, knots].clip(0, across.end))
        share = np.interp(days, knots, factors)
        top = 7 + number * _ROW
        row = Axes(LEFT, top, RIGHT, top + _ROW - 4, across, AxisScale(max(*factors, 1e-9), min(*factors, 0), []))
        marks += [row.fill_between(days, share, 0, colour, opacity=0.25), row.line(days, share, colour, 0.8)]
        marks.append(Text(RIGHT - 5, top + 8, label, 9.5, INK, "end"))
    if len(shown) < len(rows):
        marks.append(Text(RIGHT - 5, bottom - 11, f"and {len(rows) - len(shown)} more histories", 9.5, INK, "end"))
    return marks, bottom


def _rows(run: RunRecord) -> list[tuple[str, History, str]]:
    site, units = run.site, run.units
    groups = defaultdict(list)
    for load, pressure in zip(site.loads, run.model.net_pressure, strict=True):
        groups[load.factors].append((load.name, pressure))
    rows = []
    for history, members in groups.items():
        name, pressure = members[0]
        more = (
            f" and {len(members) - 1} more"
            if len(members) > 1
            else f", {units.stress.text(pressure)}" * bool(np.isfinite(pressure))
        )
        rows.append((shorten(name, 40) + more + " (existing)" * bool(history[0][1]), history, "#8a6a3a"))
    for load in (load for load in site.loads if load.top_up is not None):
        begins, ends = start_of(load), min(load.top_up or 0.0, end_of(load))
        rows.append(
            (f"{shorten(load.name, 40)}, topped up", ((begins, 0), (begins, 1), (ends, 1), (ends, 0)), SERIES[1])
        )
    for zone in site.drains:
        rows.append((shorten(zone.name, 40), ((zone.install, 0), (zone.install, 1)), WATER))
        if zone.vacuum:
            start = zone.install if zone.vacuum_start is None else zone.vacuum_start
            off = () if zone.vacuum_end is None else ((zone.vacuum_end, 1), (zone.vacuum_end, 0))
            rows.append((f"vacuum, {units.stress.text(zone.vacuum)}", ((start, 0), (start, 1), *off), SERIES[3]))
    for treated in site.treatment:
        rows.append((shorten(treated.name, 40), ((treated.install, 0), (treated.install, 1)), TREATMENT))
    for well in site.dewatering:
        size = "" if isinstance(well.drawdown, Raster) else f", {units.length.text(well.drawdown)}"
        size += f" in {shorten(well.aquifer, 20)}" if well.aquifer else ""
        rows.append((shorten(well.name, 40) + size, well.factors, SERIES[2]))
    return sorted(rows, key=lambda row: row[1][0][0])
