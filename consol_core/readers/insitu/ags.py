"""Cones and dissipation tests in AGS files: the groups SCPG, SCPT, SCDG and SCDT, or in AGS3, STCN."""

from collections import defaultdict
from collections.abc import Callable
from statistics import median

import numpy as np

from ...arrays import Floats
from ...insitu.records import ConeTest, Dissipation, FieldTests
from ...messages import InputError, Message
from ..ags.groups import AgsRow, Groups
from .readings import cone_test, converted, dissipation, optional, to_number

HoleOf = Callable[[AgsRow], str | None]

# Each column's headings, best first, and the unit that the standard gives it.
_COLUMNS = {
    "SCPT": {"depth": ("DPTH", "m"), "qc": ("RES", "MPa"), "fs": ("FRES", "MPa"), "u2": ("PWP2", "MPa")},
    "STCN": {"depth": ("DPTH", "m"), "qc": ("RES", "MPa"), "fs": ("FRES", "kPa"), "u2": ("PWP2", "kPa")},
}


def cone_tests(groups: Groups, hole_of: HoleOf) -> FieldTests:
    """The cones, without their positions. Of several, one that cannot be read is left out with a warning."""
    group = "STCN" if groups.version == 3 else "SCPT"
    pushes = _by_hole(groups, "SCPG", hole_of)
    cones, faults = [], list[Message]()
    for hole, rows in _by_hole(groups, group, hole_of).items():
        try:
            cones.append(_cone(hole, group, rows, pushes.get(hole, []), groups))
        except InputError as problem:
            faults += problem.errors
    if faults and not cones and not groups.rows("GEOL"):
        raise InputError(faults[:5])
    for fault in faults:
        groups.remarks.warn("Cones were left out", fault.text.rstrip("."), fault.fix)
    return FieldTests(tuple(cones), tuple(_dissipations(groups, hole_of, pushes)))


def _by_hole(groups: Groups, group: str, hole_of: HoleOf) -> dict[str, list[AgsRow]]:
    found = defaultdict(list)
    for row in groups.rows(group):
        if (hole := hole_of(row)) is None:
            groups.remarks.warn("Cone readings of holes that are not listed were left out", row.hole or group)
        else:
            found[hole].append(row)
    return found


def _column(rows: list[AgsRow], heading: str, usual: str, target: str, groups: Groups) -> Floats:
    """A group may come twice in a file, in other units."""
    values = np.array([to_number(row.values.get(heading) or None) for row in rows])
    units = np.array([row.units.get(heading, "").strip(" -") or usual for row in rows])
    for unit in set(units[np.isfinite(values)].tolist()):
        values[units == unit] = converted(values[units == unit], unit, target, heading, groups.remarks.place)
    return values


def _first(rows: list[AgsRow], heading: str) -> float | None:
    return next((value for row in rows if (value := optional(row.text(heading))) is not None), None)


def _cone(hole: str, group: str, rows: list[AgsRow], pushes: list[AgsRow], groups: Groups) -> ConeTest:
    def column(suffix: str, usual: str) -> Floats:
        return _column(rows, f"{group}_{suffix}", usual, "m" if usual == "m" else "kPa", groups)

    columns = {name: column(*heading) for name, heading in (_COLUMNS[group] | {"qt": ("QT", "MPa")}).items()}
    if np.isnan(columns["fs"]).all():
        columns["fs"] = _column(rows, f"{group}_FRR", "%", "%", groups) * columns["qc"] / 100
    if np.isnan(columns["u2"]).all() and np.isfinite(first := column("PWP1", _COLUMNS[group]["u2"][1])).any():
        if groups.version == 3:  # It numbers the sensors, and does not say where they are.
            groups.remarks.note("A cone's only pore pressure (STCN_PWP1) was taken as u2", hole)
            columns["u2"] = first
        else:
            groups.remarks.note("Pore pressure on the cone's face (u1) is not used", hole)
    if len({row.values.get("SCPG_TESN") for row in rows}) > 1:
        groups.remarks.note("Several pushes of a cone in one hole were joined by depth", hole)
    water = _column(pushes, "SCPG_WAT", "m", "m", groups)
    water_depth = median(water[np.isfinite(water)].tolist()) if np.isfinite(water).any() else None
    area_ratio = _first(pushes, "SCPG_CAR") or _first(rows[:1], "STCN_CAR")
    return cone_test(
        hole, columns, groups.remarks.place, groups.remarks, area_ratio=area_ratio, water_depth=water_depth
    )


def _dissipations(groups: Groups, hole_of: HoleOf, pushes: dict[str, list[AgsRow]]) -> list[Dissipation]:
    tests: dict[tuple[str, float], dict[str, list[AgsRow]]] = defaultdict(lambda: {"SCDG": [], "SCDT": []})
    for group in ("SCDG", "SCDT"):
        for hole, rows in _by_hole(groups, group, hole_of).items():
            for row, depth in zip(rows, _column(rows, "SCDG_DPTH", "m", "m", groups).tolist(), strict=True):
                if np.isfinite(depth):
                    tests[hole, depth][group].append(row)
    return [_dissipation(*where, rows, pushes.get(where[0], []), groups) for where, rows in tests.items()]


def _dissipation(
    hole: str, depth: float, rows: dict[str, list[AgsRow]], pushes: list[AgsRow], groups: Groups
) -> Dissipation:
    def stated(rows: list[AgsRow], heading: str, usual: str, target: str) -> float | None:
        return next((value for value in _column(rows, heading, usual, target, groups).tolist() if value > 0), None)

    general, readings = rows["SCDG"], rows["SCDT"]
    return dissipation(
        hole,
        depth,
        _column(readings, "SCDT_SECS", "s", "s", groups),
        _column(readings, "SCDT_PWP2", "MPa", "kPa", groups),
        equilibrium=stated(general, "SCDG_PWPE", "MPa", "kPa"),
        cone_area=stated(pushes, "SCPG_CSA", "cm2", "mm2"),
        reported_t50=stated(general, "SCDG_T", "s", "s") if _first(general, "SCDG_DDIS") in (None, 50) else None,
        reported_ch=stated(general, "SCDG_CH", "m2/year", "m2/year"),
    )
