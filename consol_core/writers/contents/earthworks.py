"""The volumes of cut, fill and topping up, and the thickness of the topping up."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...results.record import RunRecord
from ..products import MapRaster, OutputTable, by_column, json_number
from ..ramps import GREENS, even_ramp


def rasters(run: RunRecord) -> Iterator[MapRaster]:
    if run.surface and "top_up" in run.surface.quantities.channels:
        title, band = "Fill added to hold the design level", partial(run.surface.band, "top_up")
        yield MapRaster(
            "top_up", title, "mm", run.surface.grid, [title], band, lambda _, high: even_ramp(GREENS, 0, high)
        )


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    yield "earthworks", by_column(_loads(run))


def entries(run: RunRecord) -> dict[str, Any]:
    if not (volumes := run.volumes).loads:
        return {}
    totals = {f"{key}_m3": json_number(getattr(volumes, key), 1) for key in ("fill", "cut", "top_up")}
    return {"earthworks": totals | {"greatest_top_up_mm": json_number(greatest_top_up(run)), "loads": _loads(run)}}


def greatest_top_up(run: RunRecord) -> float:
    """In mm, on the map or where the volume was summed."""
    mapped = [raster.band(0).range[1] for raster in rasters(run)]
    return max([run.volumes.greatest_top_up, *mapped])


def _loads(run: RunRecord) -> list[dict[str, Any]]:
    return [
        {"load": each.name, "fill_m3": json_number(each.fill, 1), "cut_m3": json_number(each.cut, 1)}
        for each in run.volumes.loads
    ]
