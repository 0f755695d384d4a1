"""How often P10 to P90 holds the truth, on invented sites. ``python -m tests.uncertainty.coverage`` prints the table.

The truth owes nothing to Consol: its fields come from a Cholesky factor of other correlation functions, with lengths
that Consol is not told, and its settlement is Terzaghi's. Consol is given the logs, the medians and the spreads.
"""

import numpy as np

from consol_core import Site
from consol_core.analysis.model import Model
from consol_core.results.uncertainty import NAMED
from consol_core.studies.uncertainty.distribution import quantiles
from consol_core.studies.uncertainty.draws import LognormalDraws
from consol_core.studies.uncertainty.ensemble import Ensemble

SIDE, DEPTH, PRESSURE = 200.0, 40.0, 60.0
YEARS = np.array([1.0, 1000.0])
KINDS = ("rough", "smooth", "channel", "lens")


def field(random, places, shape, length):
    apart = np.hypot(*(places[:, None] - places).T) / length
    matrix = np.exp(-apart) if shape == "rough" else np.exp(-(apart**2))
    return np.linalg.cholesky(matrix + 1e-8 * np.eye(len(places))) @ random.standard_normal(len(places))


def strata(random, places, kind):
    """The thickness of peat and of clay."""
    clay = random.uniform(3, 8) * np.exp(
        random.uniform(0.1, 0.35) * field(random, places, kind, random.uniform(40, 150))
    )
    peat = np.zeros(len(places))
    if kind == "channel":
        angle = random.uniform(0, np.pi)
        across = (places - random.uniform(50, 150, 2)) @ [np.cos(angle), np.sin(angle)]
        clay += random.uniform(2, 6) * np.exp(-((across / random.uniform(20, 60)) ** 2))
    if kind == "lens":
        peat = np.maximum(field(random, places, "smooth", random.uniform(50, 120)) - random.uniform(-0.3, 0.6), 0)
    return peat, clay


def lognormal(random, places, spread):
    shared, local = random.uniform(0.2, 0.8), field(random, places, "rough", random.uniform(20, 100))
    return np.exp(np.sqrt(np.log1p(spread**2)) * (shared**0.5 * random.standard_normal() + (1 - shared) ** 0.5 * local))


def terzaghi(factor):
    roots = np.pi * (np.arange(200) + 0.5)
    return 1 - (2 / roots**2 * np.exp(-(roots**2) * factor[..., None])).sum(axis=-1)


def trial(seed, kind, spreads, samples=100, points=4):
    """(points, times): -1 where the truth is under P10, 1 where it is over P90, else 0."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    count = random.integers(6, 21)
    places = random.uniform(0, SIDE, (count + points, 2))
    peat, clay = strata(random, places, kind)
    soft, slow = random.uniform([0.15, 0.3], [0.4, 0.8]) * spreads
    peat_mv, mv, cv = (median * lognormal(random, places, s) for median, s in ((2, soft), (0.8, soft), (3, slow)))
    degree = terzaghi(cv[:, None] * YEARS / (clay[:, None] / 2) ** 2)
    truth = PRESSURE * ((peat_mv * peat)[:, None] + (mv * clay)[:, None] * degree)[count:]

    holes = []
    for number in range(count):
        bases = {
            "peat": peat[number],
            "sand": peat[number] + 1,
            "clay": peat[number] + 1 + clay[number],
            "gravel": DEPTH,
        }
        layers = [{"soil": soil, "base": base} for soil, base in bases.items() if base > 0]
        holes.append({"id": f"B{number}", "x": places[number, 0], "y": places[number, 1], "layers": layers})
    soils = [
        {"name": "peat", "unit_weight": 12, "mv": 2, "drainage": "free", "spread": {"compressibility": soft}},
        {"name": "clay", "unit_weight": 17, "mv": 0.8, "cv": 3, "spread": {"compressibility": soft, "rate": slow}},
        *({"name": name, "unit_weight": 20, "drainage": "free"} for name in ("sand", "gravel")),
    ]
    keys = {"boreholes": holes, "soils": soils, "loads": [{"pressure": PRESSURE}], "ground": {"water_depth": 0}}
    site = Site.from_dict(keys | {"times": YEARS * 365.25, "uncertainty": {"samples": samples, "seed": seed}})
    model = Model(site)
    levels = quantiles(Ensemble(model, LognormalDraws(site)).solve(*places[count:].T.copy(), model.times))
    side = (truth > levels[NAMED["p90"]]).astype(int) - (truth < levels[NAMED["p10"]])
    # Early settlement does not depend on thickness, so with no spreads its band has no width to test.
    return side if spreads else side[:, -1:]


def outcomes(sites, kinds, spreads, **options):
    return np.array([trial(seed, kind, spreads, **options) for kind in kinds for seed in range(sites)])


if __name__ == "__main__":
    print("| Strata | Uncertain | Under P10 | Inside | Over P90 |\n|---|---|--:|--:|--:|")
    for spreads, what in ((True, "mv, cv and thickness"), (False, "thickness alone")):
        for kind in KINDS:
            found = outcomes(100, [kind], spreads)
            print(
                f"| {kind} | {what} |", " | ".join(f"{100 * (found == side).mean():.0f} %" for side in (-1, 0, 1)), "|"
            )
