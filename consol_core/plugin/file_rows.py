"""Rows of a data file as entries of the site file, so that the plugin can edit them and leave the file alone."""

import copy
import glob
from typing import Any

from ..messages import InputError, error
from ..readers.site_file import read_items
from ..site import Site
from .edited_job import EditedJob, document_of, option_site


def take_out_rows(job: EditedJob, name: str, number: int, rows: list[str]) -> dict[str, Any]:
    """The ``entries`` that can stand for some named rows of an entry of the list ``name``, and its new ``exclude``.

    It refuses unless the job and each of its options would then have the same items as now.
    """
    document, path = document_of(job)
    source = _listed(document[name])[number]
    items = read_items(name, source, path.parent)
    entries = [_as_keys(item) for item in items if str(item.get("name", item.get("id", ""))) in rows]
    exclude = [*_listed(source.get("exclude", [])), *map(glob.escape, rows)]
    keys = copy.deepcopy(job["keys"])
    keys[name] = [*_listed(keys[name]), *entries]
    keys[name][number]["exclude"] = exclude
    options = ["", *(option.get("name", "") for option in _listed(document.get("scenarios", [])))]
    before = [_items(option_site(job, option), name) for option in options]
    try:
        if before == [_items(option_site(job | {"keys": keys}, option), name) for option in options]:
            return {"entries": entries, "exclude": exclude}
    except InputError:
        pass
    text = "It depends on its file's CRS or units, or an option changes that file."
    raise InputError(error(text, fix="Change it in the file."))


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _items(site: Site, name: str) -> list[str]:
    """In no order. Rasters cannot be compared with ==, and the repr of a shape is cut short."""
    return sorted(repr([getattr(value, "wkt", value) for _, value in item]) for item in getattr(site, name))


def _as_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_keys(inner) for key, inner in value.items() if inner is not None}
    if isinstance(value, list | tuple):
        return [_as_keys(inner) for inner in value]
    return value if isinstance(value, int | float) else str(value)  # A shape becomes its WKT.
