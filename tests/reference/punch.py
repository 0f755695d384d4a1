"""A rigid rectangle about the origin, whose contact pressure is found afresh at every time step.

Each of its many cells has its own column of pore water, which is marched with the rest. All is symmetric about y = 0.
The soils have ``mv`` with ``cv`` (drained above and below), or drain at once by ``mv``, ``modulus`` or the log law.
They weigh 10 kN/m³ under water, which stands at the surface. All loads come on at day 0.
"""

import numpy as np

from . import halfspace


def punch(layers, load, times, others=(), across=12):
    """At each time, the settlement of its centre (mm), its slope in x, and the share of its base that bears."""
    shape, top = load["rectangle"], load.get("depth", 0)
    x, y = (
        size / 2 * np.sin(np.linspace(-np.pi, np.pi, 2 * across + 1) / 2) for size in (shape["width"], shape["length"])
    )
    spans = [(x[i : i + 3], y[j : j + 3]) for i in range(0, 2 * across, 2) for j in range(across, 2 * across, 2)]
    east, north = np.array([(a[1], b[1]) for a, b in spans]).T[..., None]
    cells = [
        {"x": (a[0] + a[2]) / 2, "y": (b[0] + b[2]) / 2, "width": a[2] - a[0], "length": b[2] - b[0]} for a, b in spans
    ]
    area = np.array([2 * cell["width"] * cell["length"] for cell in cells])
    sums = np.array([area, area * [cell["x"] for cell in cells]])
    resultant = load["pressure"] * area.sum() * np.array([1, load.get("eccentricity", [0])[0]])

    faces, soil = _slices(layers, top, min(shape["width"], shape["length"]))
    h, z = np.diff(faces), (faces[1:] + faces[:-1]) / 2
    counted = h * (z > top)

    def effects(rectangle, depth):
        ends = [
            halfspace.displacement(rectangle, east, north, f - depth, soil("poisson")) for f in (faces[:-1], faces[1:])
        ]
        elastic = ((ends[0] - ends[1]) * (z > top) / soil("modulus", np.inf)).sum(axis=1, keepdims=True)
        return np.hstack([halfspace.stress(rectangle, east, north, z - depth), elastic])

    own = np.dstack([effects(cell, top) + effects(cell | {"y": -cell["y"]}, top) for cell in cells])
    more = sum(
        (each["pressure"] * effects(each["rectangle"], each.get("depth", 0)) for each in others), 0 * own[..., 0]
    )

    mv, initial, flow = soil("mv") / 1000, 10 * z, _flow(h, soil("cv") / 365.25 * soil("mv") / 1000)
    slow = soil("cv") > 0

    def logarithmic(increase):
        final, rr = np.maximum(initial + increase, initial / 10), soil("recompression_ratio")
        beyond = np.log10(np.maximum(final / (initial + soil("pop")), 1))
        return rr * np.log10(final / initial) + (soil("compression_ratio") - rr) * beyond

    effective, pressure, found = np.zeros((len(cells), len(z))), np.full(len(cells), load["pressure"], float), {}
    last = max(times)
    days = np.unique([0, *times, *np.geomspace(1e-7 * last, last, 300 * bool(slow.any() and last))] if last else [0.0])
    bears = np.ones(len(cells), bool)
    for before, day in zip([0, *days], days, strict=False):
        # Backward Euler: mv h (σ′ − σ′ before) = step × flow × (Δσ − σ′), in the slices that are slow.
        stored, passed = np.diag(np.where(slow, mv * h, 0)), (day - before) * flow + np.diag(~slow * 1.0)
        keeps, takes = np.linalg.solve(stored + passed, stored), np.linalg.solve(stored + passed, passed)
        for _ in range(200):
            increase = own[:, :-1] @ pressure + more[:, :-1]
            secant = counted * logarithmic(increase + 1e-9) / (increase + 1e-9)
            weights = np.hstack([(mv * counted) @ takes + secant, np.ones((len(cells), 1))])
            free = effective @ keeps.T @ (mv * counted) + (weights * more).sum(axis=1)
            flexibility = np.einsum("iz,izj->ij", weights, own)
            new, plane = _contact(flexibility, free, east[:, 0], sums, resultant, bears)
            settled, pressure = not secant.any() or area @ np.abs(new - pressure) < 1e-4 * resultant[0], new
            if settled:
                break
        effective = effective @ keeps.T + (own[:, :-1] @ pressure + more[:, :-1]) @ takes.T
        found[day] = 1000 * plane[0], plane[1], area @ bears / area.sum()
    return np.array([found[time] for time in times]).T


def _slices(layers, top, width):
    """Faces that crowd towards the underside and each layer's ends, and a function that gives a value in each slice."""
    bases = np.cumsum([thickness for thickness, _ in layers])
    steps = np.geomspace(2e-3 * width, bases[-1], 24)
    slow = [
        end for (size, soil), base in zip(layers, bases, strict=True) if "cv" in soil for end in (base - size, base)
    ]
    near = [end + sign * steps[::2] for end in [*slow, *[top] * bool(slow)] for sign in (-1, 1)]
    faces = np.concatenate([[0, top], bases, top + np.geomspace(2e-3 * width, bases[-1], 70), *near])
    faces = np.unique(faces.clip(0, bases[-1]).round(9))
    unit = np.searchsorted(bases, (faces[1:] + faces[:-1]) / 2)
    return faces, lambda key, absent=0.0: np.array([soil.get(key, absent) for _, soil in layers], float)[unit]


def _flow(h, k):
    """The water that leaves each slice in a day, for 1 kPa in each. Soil with no ``k`` holds no pressure."""
    resistance = np.r_[0, np.divide(h / 2, k, out=np.zeros(len(h)), where=k > 0), 0]
    between = resistance[1:] + resistance[:-1]
    link = np.divide(1, between, out=np.zeros(len(between)), where=between > 0)
    flow = np.diag(link[1:] + link[:-1]) - np.diag(link[1:-1], 1) - np.diag(link[1:-1], -1)
    return flow * np.outer(k > 0, k > 0)


def _contact(flexibility, free, x, sums, resultant, bears):
    """Cells that pull are let go, and those that the ground has risen through are taken back, one at a time."""
    scale = flexibility.sum(axis=1).mean()
    planar = np.column_stack([np.ones(len(x)), x])
    flexibility = flexibility + (1e-6 * scale or 1e-15) * np.eye(len(x))
    for _ in range(5000):
        system = np.block([[flexibility[bears][:, bears], -planar[bears]], [sums[:, bears], np.zeros((2, 2))]])
        answer, pressure = np.linalg.solve(system, np.r_[-free[bears], resultant]), np.zeros(len(x))
        pressure[bears], plane = answer[:-2], answer[-2:]
        gap = flexibility @ pressure + free - planar @ plane
        if pressure.min() < 0:
            bears[pressure.argmin()] = False
        elif gap[~bears].min(initial=0) < -1e-7 * abs(plane[0]):
            bears[np.where(bears, 0, gap).argmin()] = True
        else:
            return pressure, plane
    raise AssertionError("The contact did not settle.")
