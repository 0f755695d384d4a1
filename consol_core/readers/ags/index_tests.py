"""Index and density tests, from whichever groups hold them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from .groups import AgsRow, Groups
from .remarks import Remarks
from .values import DENSITY, DEPTH, PARTICLE_DENSITY, PERCENT, Measure, number

# What is measured, with its headings in AGS4 and AGS3. A heading's prefix names its group.
_HEADINGS: dict[str, tuple[Measure, str]] = {
    "water_content": (PERCENT, "LNMC_MC LDEN_MC CONG_MCI TRIT_IMC CLSS_NMC TRIX_MC"),
    "liquid_limit": (PERCENT, "LLPL_LL CLSS_LL"),
    "plastic_limit": (PERCENT, "LLPL_PL CLSS_PL"),
    "bulk_density": (DENSITY, "LDEN_BDEN CONG_BDEN TRIT_BDEN TRET_BDEN CLSS_BDEN TRIX_BDEN"),
    "particle_density": (PARTICLE_DENSITY, "LPDN_PDEN CLSS_PD"),
}
_PARENTS = {"LDEN": "LDEN", "CONG": "CONG", "TRIT": "TRIG", "TRIX": "TRIG", "TRET": "TREG"}


@dataclass(frozen=True)
class IndexTest:
    """One result: per cent for water content and the limits, Mg/m³ for densities."""

    hole: str
    depth: float  # m
    quantity: str
    value: float


def index_tests(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> list[IndexTest]:
    """One result of each quantity for each hole and depth, so that a multistage test counts once."""
    remoulded = {parent: _remoulded(groups, parent) for parent in set(_PARENTS.values())}
    found: dict[tuple[str, float, str], IndexTest] = {}
    for quantity, (measure, headings) in _HEADINGS.items():
        for heading in headings.split():
            skipped = remoulded.get(_PARENTS.get(heading[:4], ""), set())
            for row in groups.rows(heading[:4]):
                if not row.text(heading) or row.text(heading).upper() == "NP" or sample_of(row) in skipped:
                    continue
                hole, depth = hole_of(row), specimen_depth(row, groups.remarks)
                if hole is None or depth is None:
                    groups.remarks.note("Tests without a known hole or depth were left out", row.hole or heading[:4])
                elif value := number(row, heading, measure, groups.remarks):
                    found.setdefault((hole, depth, quantity), IndexTest(hole, depth, quantity, value))
    return list(found.values())


def specimen_depth(row: AgsRow, remarks: Remarks) -> float | None:
    """Metres below ground. A specimen depth above its sample's top is a blank or an offset, so the top holds."""
    depths = [number(row, heading, DEPTH, remarks) for heading in ("SPEC_DPTH", "SAMP_TOP")]
    return max((depth for depth in depths if depth is not None), default=None)


def sample_of(row: AgsRow) -> tuple[str, str, str]:
    return row.hole, row.text("SAMP_TOP"), row.text("SAMP_REF")


def _remoulded(groups: Groups, group: str) -> set[tuple[str, str, str]]:
    """The samples whose test was not made on the soil as it lay."""
    return {sample_of(row) for row in groups.rows(group) if is_remoulded(row.text(f"{group}_COND"))}


def is_remoulded(condition: str) -> bool:
    return bool(re.search("remou?ld|recompact|reconstit", condition, re.I))
