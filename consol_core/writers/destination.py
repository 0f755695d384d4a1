"""The folder of a run's results. It is checked before the solver is loaded."""

from pathlib import Path

from .folder import check_folder

SUMMARY, FITTED = "summary.json", "fitted.toml"


def check_destination(folder: Path, *, map: bool) -> None:
    """Refuse, before any solving, a folder in which the usual outputs could not be written."""
    maps = ["settlement.tif", "results.gpkg", "map.png"] if map else []
    check_folder(folder, SUMMARY, ["points.csv", "profiles.csv", "report.html", *maps])
