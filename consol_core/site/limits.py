"""The largest job that Consol takes on. Each limit is far above a real one, so passing it points to a slip."""

CELLS = 50_000_000  # inside the map's boundary
BOX_CELLS = 2_000_000_000  # in the box round it
BOREHOLES = 10_000
LAYERS = 500  # in one borehole
ITEMS = 100_000  # in each other list: soils, loads, drains, dewatering, structures, points
VERTICES = 1_000_000  # in all the shapes of one list, or in the boundary
TIMES = 1_000
ROWS = 500_000  # in one table or layer
COLUMNS = 1_000  # in one table
RASTER_CELLS = 25_000_000  # in one earthworks raster
SITE_FILE_BYTES = 20_000_000
DATA_FILE_BYTES = 200_000_000
DEPTH = 10_000.0  # m
EXTENT = 1_000_000.0  # m, across all boreholes


def least_cell(area: float, box: float) -> float:
    """The smallest cell, m, for a map of an area that lies in a box of another, both in m²."""
    return max(area / CELLS, box / BOX_CELLS) ** 0.5
