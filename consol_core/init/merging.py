"""Several files as one investigation: on one grid, with each hole once and every test in its hole.

One name at one place is one hole, with the deeper log. One name at two places is two holes, and the second is named
after its file too. A file that states no coordinate system is taken to be on that of the others.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ..insitu.records import FieldTests
from ..messages import InputError, error, listed
from ..readers.ags import Investigation, with_tests
from ..readers.ags.groups import AgsRow
from ..readers.ags.holes import HoleNames
from ..readers.ags.remarks import Remarks
from ..readers.insitu.spt import spts
from ..readers.insitu.strengths import strengths
from ..site.frame import parse_crs, transform
from .location import stated_crs
from .placing import in_grid_units
from .request import Request
from .sources import SourceFile, SourceFiles
from .strata import Hole

_SAME_PLACE = 2.0  # m, or feet


def merge(sources: SourceFiles, request: Request) -> Investigation:
    """Raises InputError if no hole is left."""
    files, remarks = sources.files, sources.remarks
    whole = _on_one_grid([file for file in files if file.data.holes], request, remarks)
    holes: dict[str, Hole] = {}
    renamed = [_add_holes(file, holes, remarks) for file in files]
    parts = [_with_its_tests(file, names, holes) for file, names in zip(files, renamed, strict=True)]
    field = _in_their_holes(sum((part.field for part in parts), FieldTests()), holes, sources)
    sounded = {test.hole for test in field.cones}
    return replace(
        whole,
        holes=[hole for name, hole in holes.items() if hole["layers"] or name in sounded],
        remarks=remarks,
        name=next((part.name for part in parts if part.name), sources.name),
        locality=next((part.locality for part in parts if part.locality), ""),
        meanings=tuple(each for part in parts for each in part.meanings),
        specimens=tuple(dict.fromkeys(each for part in parts for each in part.specimens)),
        tests=tuple(dict.fromkeys(each for part in parts for each in part.tests)),
        piezometers=tuple(dict.fromkeys(each for part in parts for each in part.piezometers)),
        bare_lengths=tuple(dict.fromkeys(each for part in parts for each in part.bare_lengths)),
        strike_holes=frozenset(each for part in parts for each in part.strike_holes),
        field=field,
    )


def _on_one_grid(files: list[SourceFile], request: Request, remarks: Remarks) -> Investigation:
    """Move the holes to one coordinate system, and give an investigation that states it."""
    if len({(file.data.system, file.data.grid, type(file.data.holes[0]["x"])) for file in files}) < 2:
        return files[0].data if files else Investigation([], remarks)
    stated = [stated_crs(file.data) for file in files]
    counts = Counter(crs for file, crs in zip(files, stated, strict=True) if crs for _ in file.data.holes)
    target = request.crs or max(counts, key=lambda crs: (parse_crs(crs).is_projected, counts[crs]), default=None)
    for file, crs in zip(files, stated, strict=True):
        data = file.data
        in_grid_units(data, crs or target, request)
        if crs and target and not parse_crs(crs).equals(parse_crs(target)):
            remarks.note(f"Positions were converted to {target} from", f"{crs} in {file.path.name}")
            moved = transform(crs, target, *([hole[axis] for hole in data.holes] for axis in "xy"))
            for hole, x, y in zip(data.holes, *moved, strict=True):
                hole |= {"x": round(float(x), 8), "y": round(float(y), 8)}
        elif not crs and counts:
            remarks.warn(f"Files that state no grid were taken to be on {target}", file.path.name, "Check the plan.")
    return Investigation([], remarks, grid=target if target and counts else "")


def _add_holes(file: SourceFile, holes: dict[str, Hole], remarks: Remarks) -> dict[str, str]:
    """Add a file's holes, and give the new names of those whose own belongs to a hole somewhere else."""
    renamed = {}
    for hole in file.data.holes:
        name = own = hole["id"]
        near = _SAME_PLACE if max(abs(hole["x"]), abs(hole["y"])) > 180 or hole["x"] % 1 == 0 else 2e-5  # degrees
        while name in holes and math.dist(*((each["x"], each["y"]) for each in (hole, holes[name]))) > near:
            name = renamed[own] = f"{name} ({file.path.stem})"
        if own in renamed:
            remarks.warn("Holes that share a name with one elsewhere were renamed", name)
        if (first := holes.setdefault(name, hole)) is not hole:
            if first["layers"] and hole["layers"]:
                remarks.note("Holes that are logged in two files keep the deeper log", name)
            first["layers"] = max(first["layers"], hole["layers"], key=lambda log: log[-1]["base"] if log else 0)
            first |= {key: value for key, value in hole.items() if first.get(key) is None}
        hole["id"] = name
    return renamed


def _with_its_tests(file: SourceFile, renamed: dict[str, str], holes: dict[str, Hole]) -> Investigation:
    data = file.data
    field = data.field.each(lambda test: replace(test, hole=renamed.get(test.hole, test.hole)))
    data = replace(data, field=field, strike_holes=frozenset(renamed.get(name, name) for name in data.strike_holes))
    if not file.groups:
        return data
    groups, names = file.groups, HoleNames(holes, data.remarks)

    def hole_of(row: AgsRow) -> str | None:
        return renamed.get(name := names(row) or "", name) or None

    field += FieldTests(spts=tuple(spts(groups, hole_of)), strengths=tuple(strengths(groups, hole_of)))
    data = with_tests(replace(data, field=field), groups, hole_of)
    for group, count in groups.unread().items():
        data.remarks.note("Groups that were not used, with their rows", f"{group} ({count:,})")
    return data


def _in_their_holes(field: FieldTests, holes: dict[str, Hole], sources: SourceFiles) -> FieldTests:
    """One cone for each hole, the deepest; and each other test once."""
    remarks = sources.remarks
    if not holes and len({test.hole for test in field.cones}) == 1:
        name = field.cones[0].hole
        remarks.warn(
            "A lone cone without a position was put at (0, 0)", name, "Enter its x and y in the boreholes' table."
        )
        holes[name] = {"id": name, "x": 0.0, "y": 0.0, "ground_level": field.cones[0].ground_level, "layers": []}
    cones = {}
    fix = "Add x and y to their files, or give a table of id, x and y as well."
    for test in sorted(field.cones, key=lambda test: -test.depth[-1]):
        if test.hole not in holes:
            remarks.warn("Cones without a position were left out", test.hole, fix)
        elif test.hole in cones:
            remarks.note("Cones that come in more than one file were read once", test.hole)
        else:
            cones[test.hole] = test
            if holes[test.hole].get("water_depth") is None and test.water_depth is not None:
                holes[test.hole]["water_depth"] = test.water_depth
    if not cones and not any(hole["layers"] for hole in holes.values()):
        faults = [replace(each, kind="error") for each in sources.messages if each.kind == "warning"][:5]
        if field.cones:
            raise InputError(
                [*faults, error(f"no cone has a position: {listed(t.hole for t in field.cones)}.", remarks.place, fix)]
            )
        fix = "It reads AGS, GEF, BRO XML, and tables of boreholes or cones."
        raise InputError([*faults, error("no borehole log or cone test can be read here.", remarks.place, fix)])
    return FieldTests(
        tuple(cones[name] for name in holes if name in cones),
        _once(field.dissipations, lambda test: (test.hole, round(test.depth, 2))),
        _once(field.spts, lambda test: test),
        _once(field.strengths, lambda test: test),
    )


def _once(tests: Iterable[Any], identity: Callable[[Any], object]) -> tuple[Any, ...]:
    return tuple({identity(test): test for test in tests}.values())
