"""The section on springs and contact pressure."""

from collections.abc import Iterator

import numpy as np

from ...display.timeline import time_labels
from ...display.units import MISSING, Unit, figures
from ...figures.contact import contact_figure, uneven_footings
from ...results.record import RunRecord
from .blocks import Block, Illustration, Paragraph, ReportTable, long_table

_MOST_ROWS, _MOST_DRAWN = 1000, 3


def springs(run: RunRecord) -> Iterator[Block]:
    units, found = run.units, run.checks.springs
    if not found:
        return
    settled = {footing.name: footing.own_settlement[-1] for footing in run.checks.footings}
    yield Paragraph(
        "A spring is a footing's net load over the settlement that this load alone causes: immediate settlement in the "
        "short term, and with all of primary consolidation in the long. Earlier loads are taken to have finished "
        "consolidating the ground. A spring holds for that load only, and leaves out other loads, creep, and whatever "
        "earlier works have still to settle. The last column is what those add, less any consolidation still to come: "
        "impose it on the support."
    )
    rows = []
    for name, spring in list(found.items())[:_MOST_ROWS]:
        own = 1000 * spring.contact.settlement[1]
        rows.append(
            [
                name,
                _amount(units.force, spring.force, 4),
                *(_amount(units.spring, value) for value in spring.vertical),
                *(_amount(units.rocking, value) for value in spring.rocking[1]),
                f"{spring.bearing_share * 100:.0f}\N{NO-BREAK SPACE}%",
                units.movement.number(own, 1),
                units.movement.number(settled[name] - own, 1),
            ]
        )
    headings = [
        "Footing",
        units.force.heading("Net load"),
        *map(units.spring.heading, ("Short term", "Long term")),
        *map(units.rocking.heading, ("Rocking about x", "About y")),
        "Base in contact",
        *map(units.movement.heading, ("Settles alone", f"More by {time_labels(run.site.times)[-1]}")),
    ]
    caption = "Springs. Rocking is for the long term; footings.csv has the short term too."
    if not any(spring.contact.settlement[0] for spring in found.values()):
        caption = "Springs. There are none for the short term, as no soil under these footings has a modulus."
    yield from long_table(ReportTable(caption, headings, rows), 16)
    yield from _pressures(run)


def _pressures(run: RunRecord) -> Iterator[Block]:
    """Under the most eccentric footing, the largest and the most heavily pressed."""
    contacts = uneven_footings(run)
    loads = [load for load in run.site.loads if load.name in contacts]
    orders = (
        lambda load: np.hypot(*(load.eccentricity or (0, 0))) / np.sqrt(contacts[load.name].area.sum()),
        lambda load: contacts[load.name].area.sum(),
        lambda load: contacts[load.name].mean_pressure,
    )
    chosen = [
        loads[np.round([*map(order, loads)], 4).argmax()]
        for order in orders[not any(q.is_eccentric for q in loads) :]
        if loads
    ]
    for load in {load.name: load for load in (loads if len(loads) <= _MOST_DRAWN else chosen)}.values():
        caption = "A flexible load's pressure is a plane, cut off where it would pull."
        if load.rigid:
            caption = (
                "The long-term pressure that keeps this rigid base plane, under its own load. Each value is the mean "
                "over a cell. Soil is not taken to fail, so the values at the rim are higher than real ones."
            )
        yield Illustration(contact_figure(run, load), caption)


def _amount(unit: Unit, value: float, count: int = 3) -> str:
    return figures(unit(value), count) if np.isfinite(value) else MISSING
