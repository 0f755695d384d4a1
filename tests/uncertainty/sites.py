"""Small sites whose bands are known."""

import numpy as np

from consol_core import Site
from consol_core.analysis.model import Model
from consol_core.studies.uncertainty.draws import LognormalDraws
from consol_core.studies.uncertainty.ensemble import Ensemble

SIGMA = np.sqrt(np.log(1 + 0.3**2))
"""Of the logarithm, for a spread of 30 %."""
UNEVEN = [(0, 0, 4), (100, 0, 6), (0, 100, 7), (100, 100, 3), (40, 60, 5)]


def site(holes=((0, 0, 5),), spread=None, clay=None, uncertainty=None, **keys):
    """Holes are (x, y, metres of clay). Under 40 kPa, each metre settles 20 mm in the end."""
    boreholes = [
        {"id": f"B{n}", "x": x, "y": y, "layers": [{"soil": "clay", "base": base}, {"soil": "gravel", "base": 20}]}
        for n, (x, y, base) in enumerate(holes)
    ]
    soils = [
        {"name": "clay", "unit_weight": 18, "cv": 5, **(clay or {"mv": 0.5}), "spread": spread},
        {"name": "gravel", "unit_weight": 20, "drainage": "free"},
    ]
    usual = {
        "boreholes": boreholes,
        "soils": soils,
        "loads": [{"pressure": 40}],
        "times": ["6 months", "300 years"],
        "ground": {"water_depth": 0},
        "map": {"boundary": [[0, 0], [100, 0], [100, 100], [0, 100]], "cell": 20},
        "uncertainty": {"samples": 100, **(uncertainty or {})},
    }
    return Site.from_dict(usual | keys)


def ensemble(site):
    return Ensemble(Model(site), LognormalDraws(site))


def said(results, words):
    return [message.kind for message in results.messages if words in message.text]
