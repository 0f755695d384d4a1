"""The soils, drains and times that the problems share, and the list of problems."""

import numpy as np

from consol_core import classical

from ..columns import YEAR

FACTORS = np.geomspace(1e-3, 5, 60)
CLAY = {"mv": 1, "cv": 2}
LOG_CLAY = {"e0": 1.5, "cc": 0.5, "cr": 0.05}
CR, RR = 0.2, 0.02
FREE = {"drainage": "free"}
# Under this cap a clay 0.1 m thick starts at 200 kPa, near enough throughout.
CAP = (19.95, FREE)
THIN_DAYS = FACTORS * 0.1**2 / 2 * YEAR
DRAINS = {"pattern": "square", "spacing": 2, "diameter": 0.1, "length": 10}
CELL = classical.influence_diameter(2, "square")
DRAIN_DAYS = FACTORS * CELL**2 / 2 * YEAR

CLOSED_FORMS = []


def closed_form(problem):
    CLOSED_FORMS.append(problem)
    return problem
