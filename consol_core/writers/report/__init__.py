"""The calculation report: one offline HTML file that prints on A4.

A section is a function that yields blocks (see ``blocks``) from a ``RunRecord``. To add one, list it in ``SECTIONS``.
A section that yields nothing is left out.
"""

from collections.abc import Callable, Iterable
from pathlib import Path

import jinja2
from markupsafe import Markup

from ...results.record import RunRecord
from ...version import __version__
from . import (
    alignments,
    earthworks,
    foundations,
    hand,
    inputs,
    logs,
    methods,
    monitoring,
    references,
    sand,
    settlement,
    stresses,
    structures,
    summary,
    title_block,
    treatment,
    uncertainty,
)
from .blocks import Block, Section, numbered

SECTIONS: tuple[tuple[str, Callable[[RunRecord], Iterable[Block]]], ...] = (
    ("Summary", summary.verdict),
    ("Long section", alignments.long_sections),
    ("Settlement map", settlement.plan),
    ("Settlement after handover", settlement.after_handover),
    ("Settlement against time", settlement.against_time),
    ("Fit to the settlement plates", monitoring.fit),
    ("Sections", settlement.sections),
    ("Stress bulbs and depth of influence", stresses.bulbs),
    ("Stresses and isochrones", settlement.columns),
    ("Where the settlement arises", settlement.shares),
    ("Earthworks", earthworks.volumes),
    ("Treated ground", treatment.zones),
    ("Structure checks", structures.checks),
    ("Footings", structures.footings),
    ("Springs and contact pressure", foundations.springs),
    ("Uncertainty", uncertainty.percentiles),
    ("Each borehole, predicted from the others", uncertainty.left_out),
    ("Hand check", hand.check),
    ("Hand check under a failed structure", hand.under_failure),
    ("Hand check: footings on sand", sand.footings_on_sand),
    ("Logs and tests", logs.logs),
    ("Soil values and pore pressure against depth", logs.against_depth),
    ("Inputs: the ground", inputs.ground),
    ("Inputs: the works", inputs.works),
    ("Methods and limits", methods.methods),
    ("Assumptions and repairs", summary.notes),
    ("References", references.references),
    ("Record", summary.record),
)

_FOLDER = Path(__file__).parent


def write_report(path: Path, run: RunRecord) -> None:
    made = [(title, list(make(run))) for title, make in SECTIONS]
    sections = numbered(Section(title, blocks) for title, blocks in made if blocks)
    pages = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined)
    title = title_block.title(run)
    html = pages.from_string(_asset("report.html")).render(
        zip=zip,
        title=title,
        css_title=Markup("".join(f"\\{ord(letter):06x}" for letter in title_block.footer(run))),
        version=__version__,
        facts=title_block.facts(run),
        logo=title_block.logo(run),
        sections=sections,
        style=Markup(_asset("report.css")),
        script=Markup(_asset("slider.js")),
    )
    path.write_text(html, encoding="utf-8", errors="replace")


def _asset(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")
