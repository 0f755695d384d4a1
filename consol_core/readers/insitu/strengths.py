"""Undrained strengths in AGS files: vanes in the ground and the laboratory, and undrained triaxial tests."""

import re
from collections.abc import Callable, Iterator

from ...insitu.records import Strength
from ..ags.groups import AgsRow, Groups
from ..ags.index_tests import is_remoulded, sample_of, specimen_depth
from ..ags.values import DEPTH, Measure, number

_STRENGTH = Measure("kPa", 0, 2000)
# The headings of each test's peak strength, best first. A heading's prefix names its group.
_HEADINGS = {"vane": "IVAN_IVAN LVAN_VNPK CLSS_VNPK CLSS_HVP", "triaxial": "TRIT_CU TRIG_CU TRIX_CU"}
_DEVIATORS = ("TRIT_DEVF", "TRIX_DEVF")


def strengths(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> list[Strength]:
    """One for each kind of test, hole and depth, so that a multistage test counts by its first stage."""
    found: dict[tuple[str, float, str], Strength] = {}
    for test, row, su in _results(groups):
        field = "IVAN_DPTH" in row.values
        depth = number(row, "IVAN_DPTH", DEPTH, groups.remarks) if field else specimen_depth(row, groups.remarks)
        if (hole := hole_of(row)) is None or depth is None:
            groups.remarks.note("Tests without a known hole or depth were left out", row.hole or test)
        else:
            found.setdefault((hole, depth, test), Strength(hole, depth, su, test))
    return list(found.values())


def _results(groups: Groups) -> Iterator[tuple[str, AgsRow, float]]:
    general = {sample_of(row): row for row in groups.rows("TRIG")}
    headings = [(test, heading) for test, names in _HEADINGS.items() for heading in names.split()]
    for test, heading in [*headings, *(("triaxial", heading) for heading in _DEVIATORS)]:
        for row in groups.rows(heading[:4]):
            if test == "triaxial" and not _as_it_lay(general.get(sample_of(row)), heading in _DEVIATORS):
                continue
            if row.text(heading).startswith((">", "<")):
                groups.remarks.note("Strengths beyond the range of the vane were left out", row.hole)
            elif value := number(row, heading, _STRENGTH, groups.remarks):
                yield test, row, value / 2 if heading in _DEVIATORS else value


def _as_it_lay(general: AgsRow | None, must_say: bool) -> bool:
    """Whether a triaxial specimen was neither remoulded nor consolidated before it was sheared."""
    kind = general.text("TRIG_TYPE").upper() if general else ""
    if general and is_remoulded(general.text("TRIG_COND")):
        return False
    return bool(re.match("U|Q", kind)) if must_say else not re.match("C[AIDU]", kind)
