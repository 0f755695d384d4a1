"""Real sites from their files to settlements."""

import re
import tomllib
from itertools import pairwise

import numpy as np
import pytest

from consol_core import analyse
from consol_core.init import start_job
from consol_core.readers.ags import read_oedometer
from consol_core.readers.site_file import load_site, site_from_document

# Each cone, the hole sampled beside it, and the depths that its specimens stand for: the soft layers in which they lie.
BESIDE = {
    "DPN17": ("DPN17/01", (0, 1.27, 3.68, 5.86)),
    "DPN19": ("DPN19/01", (0.72, 3.74, 5.73)),
    "DPN43C": ("DPN43/01", (4.78, 8.71)),
    "DPN45A": ("DPN45/01A", (4.4, 5.85, 8.2)),
}


def forth_settlements(shared, folder, dropped):
    """By cone, the mm of primary settlement under 40 kPa: from a job without the ``dropped`` groups, and by hand from
    the oedometers' own void ratios."""
    path = shared / "real" / "ags" / "forth-crossing.ags"
    groups = re.split(r'^(?="\*\*)', path.read_text(encoding="cp1252"), flags=re.M)
    (folder / "a.ags").write_text("".join(each for each in groups if each[3:7] not in dropped), encoding="utf-8")
    job = start_job(folder / "a.ags", folder / "job")
    assert not job.draft.data.specimens
    keys = tomllib.loads(job.site.read_text(encoding="utf-8"))
    keys |= {"loads": [{"pressure": 40}], "times": ["5000 years"], "analysis": {"creep": "none"}}
    profiles = analyse(site_from_document(keys, job.site), map=False).profiles
    specimens, found = read_oedometer(path)[0], {}
    for cone, (hole, depths) in BESIDE.items():
        own = profiles[profiles["point"] == cone]
        from_cone = -np.diff(np.interp([depths[0], depths[-1]], own["depth_m"], own["settlement_mm"]))[0]
        by_hand = 0
        for test, (top, base) in zip((each for each in specimens if each.hole == hole), pairwise(depths), strict=True):
            stress = np.interp(test.depth, own["depth_m"], own["initial_effective_stress_kpa"])
            curve = np.log([1, *test.stress[:-1]]), [test.e0, *test.void_ratio[:-1]]
            before, after = np.interp(np.log([max(stress, 1), stress + 40]), *curve)
            by_hand += 1000 * (base - top) * (before - after) / (1 + before)
        found[cone] = (from_cone, by_hand)
    return found


@pytest.mark.parametrize("dropped", ["CONG CONS", "CONG CONS GEOL CLSS TRIX TRIG ISPT"])
def test_at_forth_the_cones_alone_are_within_a_factor_of_two_of_the_oedometers(shared, tmp_path, dropped):
    found = forth_settlements(shared, tmp_path, dropped.split())
    from_cones, by_hand = np.sum(list(found.values()), axis=0)
    assert 0.5 < from_cones / by_hand < 2


def test_amsterdam_has_its_peat(shared, tmp_path):
    site = load_site(start_job(shared / "real" / "amsterdam", tmp_path).site)
    assert len(site.boreholes) == 17 and site.crs == "EPSG:28992" and site.analysis.strain == "finite"
    with_peat = [h.id for h in site.boreholes if any(s.soil == "peat" and s.top < 5.5 < s.base + 1 for s in h.layers)]
    assert len(with_peat) >= 13 and max(len(hole.layers) for hole in site.boreholes) <= 12
    assert 100 < analyse(site, map=False).points["settlement_mm"].max() < 1500
