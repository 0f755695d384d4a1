"""What the outputs hold, apart from the report.

To add a raster, table, layer or key of the summary, write a function of the run that gives it, and list that here.
It is then written, styled, listed in summary.json, loaded by the plugin and offered by the Python API. A function
gives nothing for a run that it does not concern.
"""

from typing import Any

from ...results.record import RunRecord
from ..products import MapLayer, MapRaster, OutputTable
from . import (
    chainages,
    earthworks,
    foundations,
    layers,
    leave_one_out,
    maps,
    monitoring,
    stresses,
    summary,
    tables,
    treatment,
    uncertainty,
    what_if,
)

RASTERS = (maps.rasters, earthworks.rasters, maps.drawdown, stresses.rasters, foundations.rasters, uncertainty.rasters)
TABLES = (
    tables.ordinary,
    chainages.tables,
    what_if.tables,
    earthworks.tables,
    treatment.tables,
    stresses.tables,
    leave_one_out.tables,
    uncertainty.tables,
    monitoring.tables,
)
LAYERS = (
    chainages.layers,
    leave_one_out.layers,
    uncertainty.layers,
    layers.checks,
    layers.places,
    stresses.layers,
    layers.works,
    treatment.layers,
    foundations.layers,
    layers.boundary,
)
"""From the top of the drawing order down. The contours lie under them all."""
SUMMARY_ENTRIES = (
    summary.entries,
    chainages.entries,
    what_if.entries,
    earthworks.entries,
    treatment.entries,
    leave_one_out.entries,
    uncertainty.entries,
    monitoring.entries,
)


def rasters_of(run: RunRecord) -> list[MapRaster]:
    return [raster for give in RASTERS for raster in give(run)]


def tables_of(run: RunRecord) -> dict[str, OutputTable]:
    """Those that have rows, by the names of their CSV files."""
    return {name: table for give in TABLES for name, table in give(run) if len(next(iter(table.values()), ()))}


def layers_of(run: RunRecord) -> list[MapLayer]:
    """Of a run that has a map."""
    return [layer for give in LAYERS for layer in give(run)]


def summary_of(run: RunRecord) -> dict[str, Any]:
    return {key: value for give in SUMMARY_ENTRIES for key, value in give(run).items()}
