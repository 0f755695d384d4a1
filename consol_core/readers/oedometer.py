"""Oedometer tests from a table or an AGS file, as the arrays that ``lab`` interprets."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from .. import lab
from ..arrays import Floats
from ..messages import InputError, Message, error, listed, note, warning
from ..site.quantities import Quantity
from ..validation.validator import Entry
from .ags import is_ags, read_oedometer
from .files import check_file
from .tables import DataTable, Vocabulary, read_table

_VOCABULARY = Vocabulary(
    {
        "specimen": "sample test specimen_id sample_id",
        "stress": "effective_stress effective_vertical_stress vertical_effective_stress vertical_stress applied_stress "
        "axial_stress pressure applied_pressure sigma sigma_v p load",
        "time": "elapsed_time elapsed t minutes stage_time load_stage_time increment_time",
        "void_ratio": "voids_ratio e",
        "strain": "axial_strain vertical_strain",
        "height": "thickness specimen_height sample_height specimen_thickness h",
        "settlement": "compression stage_settlement load_stage_settlement increment_settlement",
        "reading": "dial dial_reading dial_gauge gauge gauge_reading displacement deformation lvdt",
    },
    text=["specimen"],
)
_MILLIMETRES = Quantity("length", "mm", "cm or in")
_QUANTITIES = {
    "stress": Quantity("stress", "kPa", "MPa or psf"),
    "time": Quantity("time", "min", "s or h"),
    "void_ratio": Quantity("a pure number", ""),
    "strain": Quantity("a pure number", ""),
    **dict.fromkeys(("height", "settlement", "reading"), _MILLIMETRES),
}
_FOR_VOID_RATIOS = (
    "Give --e0; or --specific-gravity with --final-water-content; or --specific-gravity, --dry-mass and --diameter."
)
_HEADERS = "Head one column stress or time, and another height, settlement, reading, strain or void_ratio."
_Columns = dict[str, Floats]


@dataclass(frozen=True)
class Details:
    """What a table may leave out. ``height`` (mm) and ``e0`` are the specimen's at the start."""

    height: float | None = None
    e0: float | None = None
    dry_mass: float | None = None
    diameter: float | None = None
    specific_gravity: float | None = None
    final_water_content: float | None = None
    swelling: bool = False


@dataclass(frozen=True)
class Stage:
    """Heights (mm) against time (minutes) under one stress (kPa)."""

    stress: float | None
    time: Floats
    height: Floats
    e0: float | None


@dataclass(frozen=True)
class Record:
    """One specimen: its stresses and void ratios, its stages, and what the laboratory reported by increment."""

    name: str
    curve: tuple[Floats, Floats] | None = None
    stages: tuple[Stage, ...] = ()
    reported: list[dict[str, float | None]] = field(default_factory=list)


def read_records(path: Path, details: Details, sheet_name: str | None = None) -> tuple[list[Record], list[Message]]:
    """Every specimen in a file, and what was assumed. Raises InputError."""
    check_file(path)
    if is_ags(path):
        if details != Details():
            raise InputError(error("an AGS file describes its own specimens.", path.name, "Leave those options out."))
        return _from_ags(path)
    try:
        sheet = read_table(path, _VOCABULARY, sheet_name, wanted=list(_QUANTITIES))
    except InputError as problem:
        raise InputError(
            replace(each, fix=_HEADERS) if "columns =" in each.fix else each for each in problem.errors
        ) from None
    timed = "time" in sheet.columns
    measures = ("height", "settlement", "reading", "strain", "void_ratio")
    measure = next((key for key in (measures if timed else ("void_ratio", *measures)) if key in sheet.columns), None)
    if measure is None or not (timed or "stress" in sheet.columns):
        raise InputError(
            error(f"its columns are not those of an oedometer test: {sheet.headers}.", sheet.place, _HEADERS)
        )
    # The table reader's fixes speak of a site file's keys.
    messages = [replace(each, fix="") if "columns =" in each.fix else each for each in sheet.messages]
    keys = [key for key in ("stress", "time", measure) if key in sheet.columns]
    if bare := [f"{key} in {unit}" for key in keys if (unit := _QUANTITIES[key].unit) and not sheet.columns[key].unit]:
        messages.append(note(f"the header gives no unit, so bare numbers are {listed(bare)}.", sheet.place))
    records, specimens = [], _specimens(sheet, keys, path.stem, messages)
    if len(specimens) > 1 and details != Details():
        messages.append(warning("the same height, e0 and other details are used for every specimen.", sheet.place))
    for name, columns in specimens.items():
        place, said = sheet.place if len(specimens) == 1 else f"{sheet.place}, {name}", list[Message]()
        try:
            records.append(_record(name, columns, measure, bool(sheet.columns[measure].unit), details, said))
        except InputError as problem:
            raise InputError(replace(each, place=place) for each in problem.errors) from None
        messages += [replace(each, place=place) for each in said]
    return records, messages


def _from_ags(path: Path) -> tuple[list[Record], list[Message]]:
    specimens, messages = read_oedometer(path)
    if not specimens:
        raise InputError(error("it holds no oedometer increments (group CONS).", path.name, "Ask the laboratory."))
    records = []
    for each in specimens:
        stress, e = (
            (each.stress, each.void_ratio) if each.e0 is None else ((0, *each.stress), (each.e0, *each.void_ratio))
        )
        rows = zip(each.stress, each.mv, each.cv, each.c_alpha, strict=True)
        reported = [dict(zip(("stress", "mv", "cv", "c_alpha_strain"), row, strict=True)) for row in rows]
        curve = (np.array(stress, dtype=float), np.array(e)) if each.void_ratio else None
        records.append(Record(each.name, curve, reported=reported))
    if bare := [record.name for record in records if record.curve is None]:
        messages.append(warning(f"there are no void ratios to interpret for {listed(bare)}.", path.name))
    return records, messages


def _specimens(sheet: DataTable, keys: list[str], name: str, messages: list[Message]) -> dict[str, _Columns]:
    """The numbers of each specimen. A name, or a stress beside a time, holds until the next is given."""
    found: dict[str, list[list[float]]] = defaultdict(list)
    left_out, held = [], {}
    for row in sheet.rows:
        name = str(row.get("specimen", name))
        if "time" in keys and "stress" in row:
            held = {"stress": row["stress"]}
        if all(key in row or key in held for key in keys):
            found[name].append([_number(sheet, row, key, row.get(key, held.get(key))) for key in keys])
        else:
            left_out.append(row.place.rpartition(" ")[2])
    sheet.raise_errors()
    if not found:
        raise InputError(error(f"no row has {listed(keys)}.", sheet.place, "Fill them in."))
    if left_out:
        messages.append(warning(f"rows with an empty cell are left out: {listed(left_out)}.", sheet.place))
    return {name: dict(zip(keys, np.array(rows).T, strict=True)) for name, rows in found.items()}


def _number(sheet: DataTable, row: Entry, key: str, cell: object) -> float:
    try:
        return _QUANTITIES[key].read(cell)
    except ValueError as fault:
        sheet.messages.append(error(f"{sheet.columns[key].header}: {fault}", row.place))
        return np.nan


def _record(
    name: str, columns: _Columns, measure: str, has_unit: bool, details: Details, said: list[Message]
) -> Record:
    stress, time = columns.get("stress"), columns.get("time")
    rows = np.arange(columns[measure].size)
    runs = [rows] if stress is None else np.split(rows, np.flatnonzero(np.diff(stress)) + 1)
    if stress is not None and len(runs) == rows.size:
        time = None  # It is each load's duration.
    values = columns[measure]
    if measure in ("settlement", "reading", "strain"):
        values = _compression(values, measure, stress, runs, details.swelling, said)
    if measure == "strain" and not has_unit:
        per_cent = np.abs(values).max() > 1
        said.append(note(f"strain has no unit, and is taken to be {'in per cent' if per_cent else 'a fraction'}."))
        values = values / (100 if per_cent else 1)
    start, height = _heights(values, measure, details, needed=time is not None or details.dry_mass is not None)
    given = measure == "void_ratio"
    e0, e = (details.e0 or float(values[0]), values) if given else _void_ratios(start, height, details)
    stages = () if time is None else _stages(runs, stress, time, height, e, said)
    if stress is None or (stages and len(runs) == 1):
        return Record(name, stages=stages)
    if e is None:
        if not stages:
            raise InputError(error(f"void ratios cannot be worked out from {measure} alone.", fix=_FOR_VOID_RATIOS))
        said.append(note("without void ratios there is no compression curve.", fix=_FOR_VOID_RATIOS))
        return Record(name, stages=stages)
    ends = [run[-1] for run in runs]
    stress, e = stress[ends], e[ends]
    if stress[0] > 0 and e0 is not None and e0 != e[0]:
        stress, e = np.append(0, stress), np.append(e0, e)
    return Record(name, (stress, e), stages)


def _compression(
    values: Floats, measure: str, stress: Floats | None, runs: list[np.ndarray], swelling: bool, said: list[Message]
) -> Floats:
    """Compression since the start, from a gauge that may run either way, and may be zeroed at each load."""
    if len(runs) > 1 and all(run.size > 1 and values[run[0]] == 0 for run in runs):
        said.append(note(f"{measure} starts from zero at each load, so the increments were added up."))
        before = np.cumsum([0, *(values[run[-1]] for run in runs[:-1])])
        values = values + np.repeat(before, [run.size for run in runs])
    if measure == "reading":
        values = values - values[0]
    if stress is not None and len(runs) > 1:
        backwards = values[np.flatnonzero(stress == stress.max())[-1]] < values[0]
    else:
        backwards = (values[-1] < values[0]) != swelling
        if not swelling and (backwards or measure == "reading"):
            said.append(note("the specimen is taken to compress.", fix="If it swelled, give --swelling."))
    return -values if backwards else values


def _heights(values: Floats, measure: str, details: Details, needed: bool) -> tuple[float, Floats]:
    """The height at the start, and at each row. Where mm are not ``needed``, they may be in proportion only."""
    if measure == "height":
        start, height = details.height or float(values[0]), values
    elif details.height is None and (needed or measure in ("settlement", "reading")):
        raise InputError(error(f"{measure} does not give the specimen's height.", fix="Give --height, in mm."))
    elif measure in ("settlement", "reading"):
        start = details.height or 0.0
        height = start - values
    else:
        start = details.height or 20.0
        share = 1 - values if measure == "strain" else (1 + values) / (1 + (details.e0 or abs(values[0])))
        height = start * share
    if not 2 <= start <= 2000 or height.min() <= 0:
        text = f"the specimen would be from {height.min():.4g} to {max(height.max(), start):.4g} mm high."
        raise InputError(error(text, fix=f"Check the height, and give the unit in the header of {measure}."))
    return start, height


def _void_ratios(start: float, height: Floats, d: Details) -> tuple[float | None, Floats | None]:
    """The void ratio at the start, and at each row, by whichever way the details allow."""
    heights = np.append(start, height)
    if sum(way is not None for way in (d.e0, d.dry_mass, d.final_water_content)) > 1:
        raise InputError(error("void ratios are given in more than one way.", fix=_FOR_VOID_RATIOS))
    if d.e0 is not None:
        e = lab.void_ratios_from_strain(1 - heights / start, d.e0)
    elif d.final_water_content is not None and d.specific_gravity is not None:
        e = lab.void_ratios_from_final_water_content(heights, d.final_water_content, d.specific_gravity)
    elif d.dry_mass is not None and d.diameter is not None and d.specific_gravity is not None:
        e = lab.void_ratios_from_dry_mass(heights, d.dry_mass, d.diameter, d.specific_gravity)
    elif any(part is not None for part in (d.dry_mass, d.diameter, d.specific_gravity, d.final_water_content)):
        raise InputError(error("the options are not enough for void ratios.", fix=_FOR_VOID_RATIOS))
    else:
        return None, None
    return float(e[0]), e[1:]


def _stages(
    runs: list[np.ndarray], stress: Floats | None, time: Floats, height: Floats, e: Floats | None, said: list[Message]
) -> tuple[Stage, ...]:
    running = len(runs) > 1 and bool(np.all(np.diff(time) >= 0))
    if running:
        said.append(note("time runs on through the test, so each load is timed from the reading nearest its start."))
    stages = []
    for run in runs:
        if run.size == 1 and len(runs) > 1:
            continue
        t, first = time[run], run[0]
        if running and first:
            t = t - (time[first - 1] if t[0] - time[first - 1] <= 2 * (t[1] - t[0]) else t[0])
        load = None if stress is None else float(stress[first])
        stages.append(Stage(load, t, height[run], None if e is None else float(e[first])))
    return tuple(stages)
