"""A value for the site file, with where it came from."""

from dataclasses import dataclass
from statistics import median

CurvePoints = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Estimate:
    value: float | str | CurvePoints
    origin: str
    measured: bool = False


def rounded(value: float, figures: int = 2) -> float:
    return float(f"{value:.{figures}g}")


def spread(values: list[float], what: str, figures: int = 2) -> str:
    """For example "median of 8 oedometer tests, 0.3 to 0.52"."""
    low, high = (f"{rounded(value, figures):g}" for value in (min(values), max(values)))
    if len(values) == 1:
        return f"1 {what}"
    return f"median of {len(values)} {what}s, " + (f"all {low}" if low == high else f"{low} to {high}")


def measured(values: list[float], what: str, figures: int = 2, detail: str = "") -> Estimate:
    origin = spread(values, what, figures) + (f"; {detail}" if detail else "")
    return Estimate(rounded(median(values), figures), origin, measured=True)
