"""The colours of soils, settlement and verdicts, shared by every figure and every QGIS style."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import count

SETTLEMENT = ("#fffbe6", "#fee9a6", "#fdc45f", "#f7923a", "#e25822", "#b3261e", "#6b0f2a")
"""From no settlement to the greatest."""
HEAVE = ("#eaf3fb", "#a9cfe8", "#5a9fd0", "#1f62a6")
"""From no heave to the greatest."""
STRESS = ("#ffffff", "#dfe8f6", "#b7c4ea", "#a79ddb", "#a874c4", "#96409b")
UNLOADING = ("#ffffff", "#d3ecd0", "#86c996", "#2f9468")
"""From no change of stress to the greatest increase, and to the greatest decrease."""
DIFFERENCE = ("#1b7837", "#f7f7f7", "#762a83")
"""From less settlement than the job's, through the same, to more."""
CHANCE = ("#ffffff", "#e3dcf1", "#b9a6dc", "#8660bd", "#4f2389")
"""From no chance of passing a limit to certainty."""
UNDER, OVER = "#c0262c", "#1f62a6"
"""A prediction that is too small, and one that is too large."""
VERDICT = {"pass": "#1e7b45", "fail": "#c0262c", "no limit": "#5d6b78", "unknown": "#a86400"}
FRAGILE = "#c9a100"  # a pass that an alternative overturns
TREATMENT = "#6b3fa0"
SERIES = ("#1b4f8a", "#d9601a", "#1e8a6e", "#a0328c", "#b08a00", "#3fa0d6", "#7a4b2a", "#6a6fd1")
INK, MUTED, RULE, WATER = "#1c2733", "#5d6b78", "#dde2e7", "#1f78c8"

_KINDS = {
    "made|fill|waste|concrete": "#a9a29b",
    "topsoil": "#7d8b52",
    "peat": "#6b4a33",
    "organic": "#a98f68",
    "crust": "#b9976b",
    "till|boulder|stiff": "#7f8fb0",
    "clay|alluvium|mud(?!stone)": "#8fb3b0",
    "silt(?!stone)": "#c3c98a",
    "sand(?!stone)": "#f0d887",
    "gravel|cobble": "#e0a960",
    r"rock|\w*stone|chalk|shale|basalt|granite": "#b58a9b",
}
_OTHERS = ("#9db7d5", "#d5a6a0", "#a3c4a0", "#c9b3d9", "#d9c5a0", "#8cc5cf")


def rgb(colour: str) -> tuple[int, int, int]:
    """The channels of ``#rrggbb``, 0 to 255."""
    return int(colour[1:3], 16), int(colour[3:5], 16), int(colour[5:7], 16)


def ramp(stops: Sequence[str], share: float) -> str:
    """The colour a ``share`` (0 to 1) of the way along evenly spaced ``stops``."""
    position = min(max(share, 0.0), 1.0) * (len(stops) - 1)
    index = min(int(position), len(stops) - 2)
    pairs = zip(rgb(stops[index]), rgb(stops[index + 1]), strict=True)
    return "#" + "".join(f"{round(a + (b - a) * (position - index)):02x}" for a, b in pairs)


def settlement_colour(value: float, low: float, high: float) -> str:
    """The colour of ``value`` on a map that runs from ``low`` to ``high``: warm for settlement, blue for heave.

    Slight heave beside large settlement stays pale, so that it does not look as large.
    """
    if value < 0:
        return ramp(HEAVE, value / min(low, -high / 4, value))
    return ramp(SETTLEMENT, value / max(high, -low / 4, value) if value else 0.0)


def difference_colour(value: float, low: float, high: float) -> str:
    """It deepens as the square root, so that a small difference shows beside a large one."""
    return ramp(DIFFERENCE, 0.5 + math.copysign(0.5, value) * math.sqrt(abs(value) / max(-low, high)))


def time_colours(count: int) -> list[str]:
    """A colour for each of some times, darkening to the last."""
    stops = ("#d9c21e", "#5cb85f", "#21908c", "#39568c", "#3b0f52")
    return [ramp(stops, 1 - step / max(count - 1, 1)) for step in reversed(range(count))]


def soil_colours(names: Iterable[str]) -> dict[str, str]:
    """A distinct ``#rrggbb`` for each name: the customary one where the name tells what the soil is."""
    colours: dict[str, str] = {}
    for name in dict.fromkeys(names):
        base = _customary(name) or _OTHERS[len(colours) % len(_OTHERS)]
        shades = (_shade(base, step) for step in count())
        colours[name] = next(shade for step, shade in enumerate(shades) if shade not in colours.values() or step > 40)
    return colours


def _customary(name: str) -> str | None:
    """By the first kind named as a whole word, so that "sandy clay" is a clay."""
    return next((colour for words, colour in _KINDS.items() if re.search(rf"\b({words})s?\b", name.lower())), None)


def _shade(colour: str, step: int) -> str:
    """The colour itself, then darker and lighter by turns."""
    return ramp((colour, "#202830" if step % 2 else "#ffffff"), 1 - 0.72 ** ((step + 1) // 2))
