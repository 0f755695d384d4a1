"""Designing drains, surcharges, treatment or pads, and what comes of it."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ..messages import Message, Progress
from ..readers.site_file import site_file_at
from ..site import Site
from ..studies.sizing.along.design import Zoning
from ..studies.sizing.design import Amount, DesignRecord, DesignRequest, size_works
from ..studies.sizing.ladder import Steps
from ..writers.site_file import SiteFile

if TYPE_CHECKING:
    from pandas import DataFrame

    from ..figures.figure import Figure


def find_design(
    site: Site | str | os.PathLike[str],
    vary: Literal["spacing", "surcharge", "removal", "length", "pads"],
    limit: Amount | None = None,
    *,
    zone: str | Sequence[str] = (),
    item: str | Sequence[str] = (),
    margin: Amount = 0,
    heave_limit: Amount | None = None,
    minimum: Any = None,
    maximum: Any = None,
    step: Amount | None = None,
    total: bool = False,
    max_pressure: Amount | None = None,
    along: str | None = None,
    zones: int | None = None,
    shortest: Amount | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> "Design":
    """The widest spacing, lowest surcharge, earliest removal, least depth or smallest pads that meet some limits.

    ``site`` is a Site, or the path of a site file if the design is to be written as one. ``limit`` and
    ``heave_limit`` (the same by default) are in mm, from handover to the last time, or from day 0 if ``total``.
    ``zone`` names the structures, zones or loads whose area must meet them, less ``margin`` (m) at its edge. With no
    ``limit``, and for pads, it names structures, which must meet their own limits. ``item`` names what to change.
    Either follows from the other. The options run from ``minimum`` to ``maximum`` by ``step``, and no pad presses
    with more than ``max_pressure``, in the site file's units. Any amount may be text with a unit. Bad input raises
    ``InputError``.

    ``along`` names an alignment, to design in at most so many ``zones`` of chainage, none less than ``shortest``.
    """
    request = DesignRequest(
        vary=vary,
        limit=limit,
        zone=zone,
        item=item,
        margin=margin,
        heave_limit=heave_limit,
        steps=Steps(minimum, maximum, step),
        total=total,
        max_pressure=max_pressure,
        zoning=Zoning(along, zones, shortest),
    )
    file = None
    if not isinstance(site, Site):
        file = SiteFile(site_file_at(Path(site)))
        site = file.site
    return Design(size_works(site, request, workers, progress or (lambda phase, fraction: None)), file)


class Design:
    """What ``find_design`` gives."""

    met: bool
    """Whether any option meets the limit."""
    value: float | None
    """The cheapest that does: a length in m, a pressure in kPa, a force in kN, a day, or the pads' m².

    Along an alignment, it is that of the dearest zone.
    """
    site: Site | None
    """The site with that option, ready for ``analyse``."""
    residual: float
    """The greatest settlement that it leaves in the zone, mm; or that the nearest option does, if none meets."""
    verdict: str
    """The answer in words, with where it governs."""
    messages: list[Message]
    """The warnings, then the notes."""

    def __init__(self, record: DesignRecord, file: SiteFile | None) -> None:
        self._record, self._sizing, self._file = record, record.sizing, file
        self.met, self.value, self.site = record.met, record.value, record.site
        self.residual, self.verdict = record.sizing.numbers()["residual_mm"], record.verdict
        self.messages = list(record.messages)

    def __repr__(self) -> str:
        return f"<Design: {self._sizing.verdict[0]}>"

    @cached_property
    def options(self) -> "DataFrame":
        """A row for each option, the cheapest first, or for each pad, as in design.csv."""
        from pandas import DataFrame

        return DataFrame(self._sizing.table())

    def plot(self) -> "Figure":
        """The trade-off as a chart, beside a plan of what the design leaves."""
        from ..figures.design import design_figure

        return design_figure(self._sizing)

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the table, the chart and, for a site file, the design as site.toml. Gives the path of design.json."""
        from ..writers.design import write_design

        index, messages = write_design(self._record, self._file, Path(folder))
        self.messages[:0] = messages
        return index
