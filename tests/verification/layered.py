"""The exact consolidation of linear layers under a sudden load, by Laplace transform."""

import numpy as np

from .columns import YEAR


def layered_settlement(thickness, mv, cv, load, times, base_drains):
    """Millimetres, for layers of ``mv`` (m²/MN) and ``cv`` (m²/year) under a drained top, by Talbot's inversion."""
    terms = 24
    angle = np.arange(1, terms) * np.pi / terms
    path = np.concatenate([[1], angle * (1 / np.tan(angle) + 1j)])
    weight = np.concatenate([[0.5], 1 + 1j * (angle + (angle / np.tan(angle) - 1) / np.tan(angle))])
    settlements = []
    for time in times:
        scale = 2 * terms / (5 * time)
        values = [_transform(scale * s, thickness, mv, np.divide(cv, YEAR), base_drains) for s in path]
        settlements.append(load * scale / terms * np.real(np.exp(time * scale * path) * weight @ values))
    return np.array(settlements)


def _transform(s, thickness, mv, cv, base_drains):
    """Settlement under a unit step, transformed. The unknowns are the effective stresses at the interfaces."""
    rate = np.sqrt(s / cv)
    decay = np.exp(-rate * thickness)
    admittance = cv * np.asarray(mv) * rate
    own, other = admittance * (1 + decay**2) / (1 - decay**2), admittance * 2 * decay / (1 - decay**2)
    matrix = np.diag(np.append(own, 0) + np.append(0, own)) - np.diag(other, 1) - np.diag(other, -1)
    known = np.zeros(len(matrix), complex)
    for end in (0, -1) if base_drains else (0,):
        matrix[end], matrix[end, end], known[end] = 0, 1, 1 / s
    stress = np.linalg.solve(matrix, known)
    return np.sum(mv * (stress[:-1] + stress[1:]) * (1 - decay) / (1 + decay) / rate)
