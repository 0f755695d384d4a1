"""The files that other programs leave beside a result, and trust over the result itself."""

from pathlib import Path

JOURNALS = ("-wal", "-journal")
"""SQLite's. They may hold edits that are not yet in the database, and would corrupt any other database."""

# Pyramids, statistics, masks and attribute tables, of GDAL, QGIS, ArcGIS and ERDAS.
_AFTER_NAME = (
    *(f"{part}{statistics}" for part in (".ovr", ".msk", ".msk.ovr") for statistics in ("", ".aux.xml")),
    *(".aux.xml", ".aux", ".rrd", ".vat.dbf", ".vat.cpg", *JOURNALS, "-shm"),
)
_AFTER_STEM = (".aux", ".rrd")  # of a raster


def sidecars(name: str, present: list[str]) -> list[str]:
    """Those of a folder's files that belong to the file ``name``, in whatever case they are spelt."""
    own = {f"{name}{ending}".casefold() for ending in _AFTER_NAME}
    if (path := Path(name)).suffix in (".tif", ".png"):
        own |= {f"{path.stem}{ending}".casefold() for ending in _AFTER_STEM}
    return [other for other in present if other.casefold() in own]


def has_pending_edits(path: Path) -> bool:
    journals = (path.with_name(path.name + ending) for ending in JOURNALS)
    return any(journal.is_file() and journal.stat().st_size > 0 for journal in journals)
