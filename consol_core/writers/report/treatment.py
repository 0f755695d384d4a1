"""Treated ground: what each zone does and takes."""

from collections.abc import Iterator

from ...display.quantities import shown_quantities
from ...display.units import MISSING, elapsed
from ...results.record import RunRecord
from ...site import Site, Treatment
from ...works.treatment import flow_factor, improvement_factor, stress_ratio
from ..contents.treatment import totals
from .blocks import Block, Paragraph, ReportTable, long_table, positions

_PRINTED = 40
_METHODS = {
    "stone columns": (
        "Stone columns.",
        "Each works with its own cell of soil, at equal strain. From the day that they go in, the soil takes "
        "1/(1 + a (n − 1)) of any further stress, and they drain it, with cv and ch multiplied by 1 + n a/(1 − a) "
        "(Han and Ye). Creep is not reduced. Bulging, punching and clogging are left out.",
    ),
    "replace": (
        "Replacement.",
        "The new soil is there from the start, and does not compress under its own weight. What it weighs more than "
        "the old is a load at its base.",
    ),
    "stiffen": ("Stiffening.", "Compression and creep are divided by the factor from the start, and cv is unchanged."),
}


def methods(site: Site) -> list[tuple[str, str]]:
    return [_METHODS[method] for method in dict.fromkeys(zone.method for zone in site.treatment)]


def by_hand(zone: Treatment) -> str:
    """How the tables of the hand check allow for a treatment."""
    factor = improvement_factor(zone)
    if zone.drains:
        return (
            f"There, Δσ is the soil's share, 1/{factor:.2f} of what is added once the columns are in, and cv and ch "
            f"are {flow_factor(zone):.2f} times the soil's own."
        )
    if zone.soil:
        return f"There it is {zone.soil}. Below, σ′0 is the original, and Δσ includes the change of weight."
    return f"There, CR, RR, mv and creep are the soil's own, divided by {factor:g}."


def zones(run: RunRecord) -> Iterator[Block]:
    if not run.treatment:
        return
    yield from long_table(_effects(run), _PRINTED, prints=True)
    yield from long_table(_columns(run), _PRINTED, prints=True)
    if totals(run):
        yield from long_table(_quantities(run), _PRINTED, prints=True)
    if any(not each.quantities for each in run.treatment):
        yield Paragraph("A zone with no shape has no quantities, unless the map has a boundary.", "aside")


def _effects(run: RunRecord) -> ReportTable:
    length, movement = run.units.length, run.units.movement
    places = positions(run.site, [each.place.tolist() for each in run.treatment])
    rows = [
        [
            *(each.zone.name, each.zone.method, length.exact(each.zone.length), *place),
            *map(movement.number, (each.untreated, each.treated, each.below)),
        ]
        for each, place in zip(run.treatment, places, strict=True)
    ]
    headings = ["Zone", "Method", length.heading("Depth"), "x", "y"]
    headings += map(movement.heading, ("Untreated", "Treated", "From below it"))
    note = (
        "Each place is that of the zone's middle, its boreholes and its heaviest loads which would settle most. "
        "Untreated is with no treatment anywhere on the site."
    )
    return ReportTable(f"Settlement at {elapsed(run.site.times[-1])}.", headings, rows, "ll", note=note)


def _columns(run: RunRecord) -> ReportTable:
    rows = [
        [
            zone.name,
            "as stated" if zone.stress_ratio else f"Priebe's n{int(bool(zone.modulus_ratio))}",
            f"{zone.area_ratio:.3f}",
            *(f"{value(zone):.2f}" for value in (stress_ratio, improvement_factor, flow_factor)),
        ]
        for zone in run.site.treatment
        if zone.drains
    ]
    headings = ["Zone", "Load sharing", "Area ratio a", "Stress ratio n", "Improvement", "Factor on cv and ch"]
    note = (
        "The improvement, 1 + a (n − 1), divides the soil's stress. It divides settlement too only if mv is constant."
    )
    return ReportTable("Stone columns.", headings, rows, "ll", note=note)


def _quantities(run: RunRecord) -> ReportTable:
    total = shown_quantities(totals(run), run.units)
    named = [(each.zone.name, shown_quantities(each.quantities, run.units)) for each in run.treatment]
    named += [("Total", total)] * (len(named) > 1)
    rows = [[name, *(shown.get(heading, MISSING) for heading in total)] for name, shown in named]
    note = "In place, from the original surface, with no allowance for waste. The columns are the area over one cell's."
    return ReportTable("Quantities.", ["Zone", *total], rows, total=1 < len(rows) < _PRINTED, note=note)
