"""The methods that this site used, and what they leave out."""

import math
from collections.abc import Iterator
from typing import Any

from ...ground.columns import PINCH_OUT
from ...results.record import RunRecord
from ...site import Site, Soil
from ...site.profiles import numbers_in
from ...works import start_of
from . import treatment
from .blocks import Block, Paragraph, Points

_STRESS = {
    "boussinesq": "Boussinesq's solution is integrated over each load.",
    "westergaard": "Westergaard's solution, with Poisson's ratio 0, is integrated over each load.",
    "2:1": "Each load's force is spread evenly over its shape, grown by half the depth on every side.",
}
_ACROSS = {
    "layers": "The logs are correlated, and each layer's thickness and properties and the water table are interpolated "
    "({}). Each place has its own column, under its own stresses. Beyond the outermost boreholes, the nearest "
    "values hold.",
    "boreholes": "Settlement is calculated at the boreholes and interpolated between them ({}). A load that lies "
    "between boreholes is not seen.",
}
_CREEP = {
    "secondary": "Cα/(1 + ep) × H × log(t/tp), with time counted from the start of loading, and tp the end of primary "
    "consolidation: as given, or when the stratum reaches 95 % (sooner if it only just yields, and so is slow to "
    "finish), in which case it pauses while a new load consolidates. It fades out where the load is under a tenth of "
    "σ′0, and slows after a surcharge comes off.",
    "isotache": "The NEN-Bjerrum isotache law, coupled with flow. Such ground creeps without any load, and that "
    "background is part of the totals.",
}
_MEASURES = (
    "Differential settlement is the greatest less the least. Tilt is the slope of the least-squares plane (for a "
    "tank, through its shell). Slope is between neighbouring points or supports, and angular distortion is that slope "
    "with the tilt taken out. Deflection ratio is the sag or hog from a chord over the chord's length, for each "
    "straight row and each sagging or hogging part of it. Out-of-plane settlement is the edge's departure from its "
    "own plane."
)
_ROAD_MEASURES = (
    "Residual settlement counts from handover. Change of grade is the difference in settlement between two places a "
    "stated length apart along the alignment, over that length. Loss of crossfall is the same between the centreline "
    "and either edge, in either sense."
)
_LENSES = (
    "A free-draining or sealing lens that pinches out between boreholes acts in full for about "
    f"{(1 - PINCH_OUT) * 100:.0f} % of the way to a hole that did not meet it, and then fades smoothly to nothing."
)
_SKIN = (
    "With cv alone, soil just below σ′p is Cc/Cr times less permeable than just above it. Where a clay stops yielding "
    "at its drained face, that slows the rest, and the map can show a step or a ring."
)
_SMALL_STRAIN = "Strains are taken as small. Where they are not, a warning says so."
_LIMITS = (
    "Flow and strain are vertical, apart from flow to drains. Sideways drainage, which speeds up narrow loads, and "
    "sideways squeezing of soft ground, which adds settlement near the edge of a fill, are left out.",
    "Stability, bearing capacity and piles are not considered.",
    "Stresses are those of a uniform half-space, whatever the layering. Stiff structures do not shift their load.",
    "The ground is known only at the boreholes. A soft pocket between them is missed, so differential settlement may "
    "be greater than calculated.",
    "The results are no better than the soil values. Rates are the least certain: field cv is often several times "
    "the laboratory's. Confirm them by monitoring.",
)


def methods(run: RunRecord) -> Iterator[Block]:
    yield Points(list(_used(run.site)))
    yield Paragraph("Limits", "heading")
    skin = [_SKIN] * any(map(_can_form_a_skin, run.site.soils))
    yield Points([("", text) for text in (*_LIMITS, *[_SMALL_STRAIN] * (run.site.analysis.strain == "small"), *skin)])
    if run.site.report.units == "US":
        yield Paragraph("Warnings, notes and the CSV and map files are in SI units.", "aside")


def _can_form_a_skin(soil: Soil) -> bool:
    return bool(
        soil.cv
        and not (soil.cv_r or soil.ck or soil.ck_strain)
        and (soil.pop or soil.preconsolidation or max(numbers_in(soil.ocr), default=1) > 1)
    )


def _used(site: Site) -> Iterator[tuple[str, str]]:
    soils = [*site.soils, *(layer for hole in site.boreholes for layer in hole.layers)]
    yield "Ground.", _ACROSS[site.map.method].format(site.map.interpolation)
    yield "Stress.", f"{_STRESS[site.analysis.stress]} Loads add, each acting on a half-space at its own depth."
    if any(soil.modulus for soil in soils):
        yield (
            "Immediate settlement.",
            "For a layer with a modulus, the elastic displacement at its top less that at its base. Only loads "
            "cause it: dewatering and vacuum do not.",
        )
    yield (
        "Compression.",
        (
            "Strain follows Cr up to the greatest stress so far and Cc beyond it, or mv, or a measured curve. It is "
            "integrated over depth, not taken at mid-layer."
        ),
    )
    yield (
        "Consolidation.",
        (
            "Flow is solved through the whole column, with pore pressure and flow continuous between layers, "
            "as loads come on and off. Uniform clay follows Terzaghi's curve. Free-draining soil holds no "
            "excess pressure. "
            "The degree of consolidation is measured against the works begun by that time."
        ),
    )
    if len({tuple(layer.soil for layer in hole.layers) for hole in site.boreholes}) > 1 and site.map.method == "layers":
        yield "Lenses.", _LENSES
    if site.drains:
        vacuum = " A vacuum acts in the drains, at a drained surface and in the free-draining soil they reach."
        yield (
            "Drains.",
            (
                "Barron's equal-strain radial flow, with smear and well resistance as given, acts down to the tips "
                "from the day of installation." + vacuum * any(zone.vacuum for zone in site.drains)
            ),
        )
    yield from treatment.methods(site)
    yield from _soft_soil(site, soils)
    yield from _water(site, soils)
    yield from _levels(site)
    if site.analysis.creep != "none" and any(soil.c_alpha or soil.c_alpha_strain for soil in soils):
        yield "Creep.", _CREEP[site.analysis.creep]
    else:
        yield "Creep.", "Not included. In peat and organic clay it can be much of the long-term settlement."
    if site.analysis.submergence:
        yield "Submergence.", "Whatever sinks below the water table becomes buoyant."
    if any(load.rigid for load in site.loads):
        yield (
            "Rigid loads.",
            "Each presses on the ground with the pressure that keeps its base plane in the long term, with no tension, "
            "under its own load. Other loads move and tilt that plane by Betti's theorem.",
        )
    if site.structures:
        yield "Structures.", _MEASURES
    if any(structure.has_road_limits for structure in site.structures):
        yield "Roads and railways.", _ROAD_MEASURES


def _soft_soil(site: Site, soils: list[Any]) -> Iterator[tuple[str, str]]:
    if any(soil.ck or soil.ck_strain for soil in soils):
        yield (
            "Permeability.",
            "Where Ck is given, k and kh fall tenfold as the void ratio falls by Ck. A stated cv or ch holds "
            "just above σ′p.",
        )
    if site.analysis.strain == "finite":
        yield (
            "Finite strain.",
            "Layers thin as they compress, which shortens the path of the water (Gibson). Depths are those of "
            "the original ground.",
        )


def _water(site: Site, soils: list[Any]) -> Iterator[tuple[str, str]]:
    if any(soil.head_depth is not None or soil.head_level is not None for soil in soils):
        yield "Heads.", "Initial pore pressure follows the stated heads, and is straight with depth between them."
    if zones := site.dewatering:
        parts = {
            "A zone with no reach lowers the water inside it, and not at all outside.": any(
                z.shape and not z.reach for z in zones
            ),
            "Beyond a zone with a reach, the drawdown falls as around one well of the same area (Thiem).": any(
                z.reach for z in zones
            ),
            "Pumping from an aquifer lowers only its head, and other drained faces keep theirs.": any(
                z.aquifer for z in zones
            ),
            "Drawdowns are as given, and add where they overlap.": True,
        }
        yield "Dewatering.", " ".join(text for text, applies in parts.items() if applies)


def _levels(site: Site) -> Iterator[tuple[str, str]]:
    loads = site.loads
    if any(load.given("thickness", "level") for load in loads):
        yield (
            "Earthworks.",
            (
                "A cut takes off the effective weight of the ground dug out, and floods below the water. From "
                "the day that it "
                "begins, its soil neither compresses nor holds water back, and its floor is what is reported."
            ),
        )
    if any(load.given("embedment", "base_level") for load in loads):
        yield (
            "Founding.",
            (
                "An embedment is below the finished surface, at its design level, on the day that the load "
                "starts. Fill spreads "
                "the load, and compresses under later loads only if it has a soil."
            ),
        )
    if any(load.top_up is not None for load in loads):
        yield (
            "Topping up.",
            "Fill is added at each place as the ground there sinks. Its stress dies away with depth as the "
            "fill's own does.",
        )
    if any(load.existing for load in loads):
        yield "Existing loads.", "They have finished settling. Their stress is part of σ′0, and σ′p is at least that."
    if any(-math.inf < start_of(works) < 0 for works in (*loads, *site.dewatering)):
        yield "Earlier works.", "Works before day 0 are solved from their own start. Settlement counts from day 0."
