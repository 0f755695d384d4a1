"""The draft of a site: logs and tests in; soils, a load and a place on Earth out."""

from dataclasses import dataclass
from functools import partial

from ..insitu.trace import ConeTrace
from ..messages import InputError, error
from ..readers.ags import Investigation
from ..readers.soil_names import GroundType
from ..site.frame import Frame
from .cone_holes import log_cones
from .correlated import HoleTests, tested_strength
from .dissipation import give_rates
from .grouping import group_strata
from .heads import give_heads
from .layer_values import give_layer_values
from .layout import Layout, lay_out
from .location import Location
from .pairing import SiteCalibration
from .placing import place_holes
from .request import Request
from .review import StratumToCheck, strata_to_check
from .scatter import from_its_strata
from .soft_soil import with_a_crust, with_permeability
from .soils import DraftSoil, draft_soils
from .water import DraftWater, water_table


@dataclass(frozen=True)
class Draft:
    data: Investigation
    request: Request
    location: Location
    frame: Frame
    soils: list[DraftSoil]
    layout: Layout
    water: DraftWater
    review: list[StratumToCheck]
    traces: dict[str, ConeTrace]
    calibration: SiteCalibration


def draft_site(data: Investigation, request: Request) -> Draft:
    """Raises InputError if the data cannot make a site."""
    data, location, frame = place_holes(data, request)
    water = water_table(data)
    traces = log_cones(data, water.depth)
    strength_of = partial(tested_strength, tests=HoleTests(data.field.spts, data.field.strengths), traces=traces)
    groups = group_strata(data.holes, dict(data.meanings), request.from_table, strength_of, data.remarks)
    if all(group.kind is GroundType.NOT_LOGGED for group in groups):
        raise InputError(error("No stratum describes any soil.", data.remarks.place, "Ask for the complete logs."))
    soils = draft_soils(data, groups, water.depth)
    calibration = give_layer_values(data, soils, traces, water.depth)
    give_rates(data, soils, water.depth)
    highest = min(stratum.layer["top"] for soil in soils if not soil.skipped for stratum in soil.group.strata)
    soils = [with_permeability(with_a_crust(from_its_strata(soil, calibration), highest)) for soil in soils]
    give_heads(data, soils, water.depth)
    review = strata_to_check([(soil.group, soil.values) for soil in soils], water.depth)
    draft = Draft(data, request, location, frame, soils, lay_out(data.holes), water, review, traces, calibration)
    for name in draft.layout.outside:
        data.remarks.note("The map covers the main group of holes, and not", name, "Change [map] boundary to see them.")
    return draft
