"""The job's tables: its holes, its strata with the soil that each was given, and its oedometer tests."""

from typing import Any

from ..site.soils import SoilProperties
from .draft import Draft
from .units import in_units
from .values import rounded

TableColumns = dict[str, list[Any]]


def as_columns(rows: list[dict[str, Any]], always: tuple[str, ...] = ()) -> TableColumns:
    """Rows as columns, without those that are empty throughout."""
    names = dict.fromkeys(name for row in rows for name in row)
    table = {name: [row.get(name) for row in rows] for name in names}
    return {name: cells for name, cells in table.items() if name in always or any(c not in (None, "") for c in cells)}


def boreholes_table(draft: Draft) -> TableColumns:
    keys = ("id", "x", "y", "ground_level", "water_depth")
    table = as_columns([{key: hole.get(key) for key in keys} for hole in draft.data.holes], always=keys)
    return in_units(table, draft.request.units)


def strata_table(draft: Draft) -> TableColumns:
    """A layer keeps any values of its own, and its former name where that says more than its description."""
    order = {hole["id"]: number for number, hole in enumerate(draft.data.holes)}
    strata = [stratum for soil in draft.soils for stratum in soil.group.strata]
    given = {key for stratum in strata for key in (*stratum.layer, *stratum.values)}
    stated = [key for key in SoilProperties.model_fields if key in given]
    rows = []
    for stratum in sorted(strata, key=lambda s: (order[s.hole["id"]], s.layer["top"])):
        layer = stratum.layer
        renamed = layer["soil"].casefold() != stratum.soil.casefold() and layer["soil"] != layer.get("description")
        codes = layer.get("codes") or ([layer["soil"]] if renamed else [])
        row = {"id": stratum.hole["id"], "top": layer["top"], "base": layer["base"], "soil": stratum.soil}
        row |= {key: stratum.values.get(key, layer.get(key)) for key in stated}
        row |= {"codes": "; ".join(codes), "description": layer.get("description")}
        rows.append(row | {"origin": stratum.origin or layer.get("origin")})
    return in_units(as_columns(rows), draft.request.units)


def oedometer_table(draft: Draft) -> TableColumns:
    """Each specimen's results, for checking the soils' values."""
    rows = []
    for soil in draft.soils:
        for reading in soil.readings:
            curve = reading.compression
            low, high = (curve and curve.spread) or (None, None)
            numbers = {
                "e0": reading.specimen.e0,
                "effective_stress (kPa)": reading.stress,
                "mv (m2/MN)": reading.mv,
                "cv (m2/year)": reading.cv,
                "c_alpha_strain": reading.c_alpha_strain,
                "compression_ratio": reading.compression_ratio,
                "recompression_ratio": reading.recompression_ratio,
                "preconsolidation (kPa)": reading.preconsolidation,
                "lowest preconsolidation (kPa)": low,
                "highest preconsolidation (kPa)": high,
            }
            remark = (
                "" if reading.preconsolidation else "too short for preconsolidation; compression_ratio is a minimum"
            )
            rows.append(
                {"soil": soil.group.name, "id": reading.specimen.hole, "depth (m)": reading.specimen.depth}
                | {name: value and rounded(value, 3) for name, value in numbers.items()}
                | {"remark": remark if reading.compression_ratio else "too few void ratios for a curve"}
            )
    return as_columns(rows)
