"""The table of errors in docs/theory/rigid.md: ``python -m tests.foundations.errors``. It takes some minutes."""

import numpy as np

from tests.reference.punch import punch

from .sites import CLAY, FREE, SAND, SOFT, plane, rectangle

TIMES = [0, 3, 30, 200, 1000, 1e5]
GROUNDS = {
    "Clay with `mv`, through time": [[(10, CLAY)], [(10, CLAY | {"modulus": 6000, "poisson": 0.5})]],
    "Sand over that": [[(1, SAND), (8, CLAY)], [(1.5, FREE), (8, CLAY)]],
    "Clay that yields, at the end": [[(10, SOFT)], [(10, SOFT | {"pop": 70})], [(1, SAND), (10, SOFT | {"pop": 30})]],
}
PAD, RAFT = ({"rectangle": rectangle(*size), "pressure": 100} for size in ((2, 2), (14, 20)))
LOADS = {
    "Alone": [(PAD, []), (RAFT, []), (PAD | {"rectangle": rectangle(1, 8)}, [])],
    "Eccentric": [(PAD | {"eccentricity": [e, 0]}, []) for e in (0.2, 0.6)],
    "By or under other loads": [
        (PAD, [{"rectangle": rectangle(10, 10, 6.5), "pressure": 50}]),
        (PAD, [{"rectangle": rectangle(10, 10, 5), "pressure": 30}]),
        (RAFT, [{"rectangle": rectangle(20, 30, 18), "pressure": 100}]),
    ],
}


def misses(layers, load, others):
    """Of settlement and of tilt, as shares of their last values."""
    settled, tilt, _ = punch(layers, load, TIMES, others)
    middle, slope, _ = plane(layers, [load, *others], TIMES, ground={"base": "drained"})
    return np.abs(middle - settled).max() / settled[-1], np.abs(slope - tilt).max() / tilt[-1] if tilt[-1] > 1e-5 else 0


def main():
    print(f"| Settlement (tilt) | {' | '.join(LOADS)} |\n|---|--:|--:|--:|")
    for name, grounds in GROUNDS.items():
        worst = [
            np.max([misses(each, *case) for each in grounds for case in cases], axis=0) for cases in LOADS.values()
        ]
        cells = (f"{100 * size:.1f} %" + f" ({100 * tilt:.0f} %)" * bool(tilt) for size, tilt in worst)
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
