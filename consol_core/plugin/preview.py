"""A site as shapes to draw, so that the plugin can show a job before it is run."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..analysis.model import Model
from ..mapping.grid import plan_map
from ..messages import InputError
from ..site import Site
from ..site.frame import to_stated
from ..site.job import SHAPED


def preview_site(site: Site) -> dict[str, Any]:
    """``messages`` as (kind, text), and ``shapes`` by list, as WKT in ``crs``."""
    try:
        model = Model(site)
        site = model.site  # with its banks from toe to toe
        messages = [*model.messages, *plan_map(site)[2]]
    except InputError as problem:
        messages = list(problem.errors)
    named: dict[str, list[tuple[str, BaseGeometry | None]]] = {
        "boreholes": [(hole.id, shapely.Point(hole.x, hole.y)) for hole in site.boreholes],
        "points": [(point.id, shapely.Point(point.x, point.y)) for point in site.points],
        "boundary": [("", site.map.boundary)],
    }
    for name in SHAPED:
        named[name] = [(item.name, item.shape) for item in getattr(site, name)]
    shapes = {
        name: [{"name": label, "wkt": _stated(site, shape).wkt} for label, shape in items if shape is not None]
        for name, items in named.items()
    }
    return {"crs": site.crs, "messages": [(message.kind, str(message)) for message in messages], "shapes": shapes}


def _stated(site: Site, shape: BaseGeometry) -> BaseGeometry:
    return shapely.transform(shape, lambda xy: np.column_stack(to_stated(site, xy[:, 0], xy[:, 1])))
