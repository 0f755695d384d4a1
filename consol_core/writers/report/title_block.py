"""The head of the report, and the foot of its pages."""

import base64
import datetime
import re
from collections.abc import Iterator

from ...results.record import RunRecord
from ...site.frame import parse_crs
from ...version import __version__
from .blocks import Block, Paragraph


def title(run: RunRecord) -> str:
    return run.site.name or "Unnamed site"


def facts(run: RunRecord) -> list[tuple[str, str]]:
    """In rows of three. What is not given is left blank, to be filled in by hand."""
    site, given, today = run.site, run.site.report, datetime.date.today()
    return [
        ("Client", given.client),
        ("Job number", given.job_number),
        ("Revision", given.revision),
        ("Coordinates", crs_name(site.crs)),
        ("Day 0", f"{site.start.day} {site.start:%B %Y}" if site.start else "Start of the works"),
        ("Calculated", f"{today.day} {today:%B %Y}, Consol {__version__}"),
        ("Prepared by", given.author),
        ("Checked by", given.checker),
        ("Approved by", given.approver),
    ]


def logo(run: RunRecord) -> str:
    """As the source of an image, in which an SVG can run no script."""
    found = run.site.report.logo
    return f"data:{found.media_type};base64,{base64.b64encode(found.content).decode()}" if found else ""


def footer(run: RunRecord) -> str:
    given = run.site.report
    parts = given.job_number[:20], title(run)[:50], given.revision and f"Revision {given.revision[:12]}"
    return " · ".join(filter(None, parts))


def commentary(run: RunRecord) -> Iterator[Block]:
    if text := run.site.report.commentary.strip():
        yield Paragraph("The engineer's commentary", "heading")
        yield from (Paragraph(part) for part in re.split(r"\n\s*\n", text))


def crs_name(crs: str | None) -> str:
    return "Local, in metres" if crs is None else crs if len(crs) < 24 else parse_crs(crs).name
