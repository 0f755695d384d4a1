"""Makes sample_site/readings.csv: ``python tests/fitting/sample_readings.py``.

The readings are synthetic. Each plate's are an ordinary run of the sample with other soil values, plus noise and the
usual mishaps of a survey.
"""

import datetime
import tomllib
from pathlib import Path

import numpy as np

from consol_core.analysis.model import Model
from consol_core.readers.site_file import site_from_document

SITE = Path(__file__).parents[2] / "sample_site" / "site.toml"
TRUTH = {"soft clay": (1.2, 0.7), "peat": (1.1, 1.3)}  # times the stated cc and cr, and cv and ch
SCATTER = (0.07, 0.15)  # of the logarithms of those, from plate to plate
NOISE = 2.0  # mm
DAYS = np.r_[0:126:7, 126:365:14]
ZEROED_LATE = {"SP05": 98}
BURIED = {"SP03": (70, 150)}
MISREAD = {("SP02", 196): 100, ("SP08", 105): -60}
HEADING = """\
# SYNTHETIC: no plate was read. Made by tests/fitting/sample_readings.py from runs of this site with other soils:
# soft clay 1.2 times as compressible and 0.7 times as quick; peat 1.1 and 1.3 times; those vary by 7 and 15 % from
# plate to plate. Noise is 2 mm. SP05 is zeroed late; SP03 is buried for a while; SP02 and SP08 are misread once.
point,date,settlement_mm
"""


def true_settlement(number, days):
    """Of the plate SP01 to SP10, mm."""
    random, keys = np.random.default_rng([1, number]), tomllib.loads(SITE.read_text(encoding="utf-8"))
    for soil in (soil for soil in keys["soils"] if soil["name"] in TRUTH):
        softer, quicker = TRUTH[soil["name"]] * random.lognormal(0, SCATTER)
        soil |= {key: soil[key] * softer for key in ("cc", "cr")} | {key: soil[key] * quicker for key in ("cv", "ch")}
    site = site_from_document(keys, SITE)
    plate = next(point for point in site.points if point.id == f"SP{number:02}")
    return Model(site).solve([plate.x], [plate.y], days).total[0]


def rows():
    for number in range(1, 11):
        name, noise = f"SP{number:02}", np.random.default_rng([2, number]).normal(0, NOISE, len(DAYS))
        there = (ZEROED_LATE.get(name, 0) <= DAYS) & ~np.isin(DAYS, range(*BURIED.get(name, (0, 0))))
        read = (true_settlement(number, DAYS) + noise)[there]
        for day, mm in zip(DAYS[there].tolist(), read - read[0], strict=True):
            date = datetime.date(2027, 3, 1) + datetime.timedelta(day)
            yield f"{name},{date},{mm + MISREAD.get((name, day), 0):z.0f}\n"


if __name__ == "__main__":
    SITE.with_name("readings.csv").write_text(HEADING + "".join(rows()), encoding="utf-8", newline="")
