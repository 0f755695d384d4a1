"""Which soil properties go together, which are assumed when absent, and which look like slips of a unit."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from ..site.base import Finding
from ..site.profiles import DepthProfile, numbers_in, side_by_side
from ..site.soils import COMPRESSION, CREEP, FALLING_K, FLOW, HEAD, HISTORY, RELOADING, SIDEWAYS, Soil
from .slips import slips


def soil_findings(soil: Soil, creep: str, input_units: str) -> Iterator[Finding]:
    """Faults and doubts in a soil, under the site's creep model."""
    if soil.skip:
        yield from soil.idle("on a soil with skip = true", *soil.stated)
        return
    if soil.unit_weight is None:
        yield Finding("unit_weight", "unit_weight is missing.", "Add it.")
    yield from _compression(soil)
    yield from _flow(soil)
    yield from _creep(soil, creep)
    yield from soil.at_most_one(*HEAD)
    if soil.modulus is None:
        for finding in soil.idle("without modulus", "poisson"):
            yield finding._replace(keys="poisson modulus", fix="Add modulus for immediate settlement, or remove it.")
    yield from slips(soil, input_units)


def assumptions(soil: Soil) -> Iterator[tuple[str, float | DepthProfile, Finding]]:
    """The values that a soil needs and does not state: key, value, and the warning that says so."""
    assumed: list[tuple[str, float | DepthProfile, str]] = []
    if soil.cc and soil.cr is None:
        assumed.append(("cr", soil.cc / 10, "a tenth of cc"))
    if soil.compression_ratio and soil.recompression_ratio is None:
        assumed.append(("recompression_ratio", soil.compression_ratio / 10, "a tenth of compression_ratio"))
    if soil.modulus and soil.poisson is None:
        drained = soil.drainage is not None
        assumed.append(("poisson", 0.3, "0.3") if drained else ("poisson", 0.5, "0.5 (undrained)"))
    for key, value, words in assumed:
        yield key, value, Finding(key, f"{key} is not given, so {words} is assumed.", f"State {key}.", "warning")


def _first_where(
    soil: Soil, one: str, other: str, test: Callable[[float, float], bool]
) -> list[tuple[float, float, str]]:
    """The first place, if any, at which two of a soil's values pass a test."""
    values = getattr(soil, one), getattr(soil, other)
    return [each for each in side_by_side(*values) if test(*each[:2])][:1] if all(values) else []


def _compression(soil: Soil) -> Iterator[Finding]:
    yield from soil.at_most_one(*COMPRESSION)
    yield from soil.at_most_one(*HISTORY)
    yield from soil.needs("cc", "e0")
    yield from soil.needs("cr", "cc", "curve")
    yield from soil.needs("recompression_ratio", "compression_ratio")
    for virgin, reload in RELOADING.items():
        for steep, flat, where in _first_where(soil, virgin, reload, lambda steep, flat: flat > steep):
            text = f"{reload} ({flat:g}) is greater than {virgin} ({steep:g}){where}."
            yield Finding(f"{reload} {virgin}", text, "Soil is stiffer on reloading: are they swapped?")
    for cc, e0, where in _first_where(soil, "cc", "e0", lambda cc, e0: cc >= 1 + e0):
        text = f"cc = {cc:g} with e0 = {e0:g}{where} is a strain of over 100 % in one log cycle."
        yield Finding("cc e0", text, "Check both.")
    if soil.curve is not None:
        if len(soil.curve) < 2:
            yield Finding("curve", "curve has fewer than two points.", "Give [[stress, void ratio], ...].")
        elif any(b[0] <= a[0] or b[1] >= a[1] for a, b in pairwise(soil.curve)):
            fix = "Give [stress, void ratio] pairs of first loading only, in order."
            yield Finding("curve", "along curve, stress must rise and void ratio must fall.", fix)
    if not soil.given("cc", "compression_ratio") and min(numbers_in(soil.ocr), default=1) >= 1:
        for finding in soil.idle("without cc or compression_ratio", *HISTORY):  # Any soil may be still consolidating.
            yield finding._replace(keys=f"{finding.keys} cc compression_ratio")


def _flow(soil: Soil) -> Iterator[Finding]:
    if not soil.given(*FLOW):
        fix = 'Add cv, or k, or drainage = "free" for sand and gravel, or drainage = "none" for rock.'
        yield Finding("cv k drainage", "cv is missing: nothing says how fast this soil drains.", fix)
        return
    yield from soil.at_most_one(*FLOW)
    yield from soil.at_most_one(*SIDEWAYS)
    yield from _falling_permeability(soil)
    if soil.drainage:
        yield from soil.idle(f'with drainage = "{soil.drainage}"', *SIDEWAYS)
    if soil.why_no_cv_r:
        yield from soil.idle(soil.why_no_cv_r, "cv_r")
    compressible = soil.given(*COMPRESSION)
    if soil.cv and not compressible:
        text = "this soil has cv but no compressibility, so it neither consolidates nor lets water through."
        fix = "Add cc, compression_ratio, mv or curve; or give k or drainage in place of cv."
        yield Finding("cv " + " ".join(COMPRESSION), text, fix, "warning")
    if soil.drainage == "none" and compressible:
        text = 'with drainage = "none" this soil never consolidates, whatever its compressibility.'
        yield Finding("drainage", text, "Give cv or k if it should.", "warning")


def _falling_permeability(soil: Soil) -> Iterator[Finding]:
    yield from soil.at_most_one(*FALLING_K)
    yield from soil.needs("ck", "e0", "curve")
    for key in soil.given(*FALLING_K):
        yield from soil.needs(key, "k", "cv")


def _creep(soil: Soil, creep: str) -> Iterator[Finding]:
    yield from soil.at_most_one(*CREEP)
    if soil.c_alpha:
        yield from soil.needs("c_alpha", "e0", "curve")
    if not (soil.c_alpha or soil.c_alpha_strain):
        yield from soil.idle("without c_alpha or c_alpha_strain", "end_of_primary")
    elif creep == "isotache":
        yield from soil.idle('with creep = "isotache"', "end_of_primary")
        virgin, reload = (soil.cc, soil.cr) if soil.cc else (soil.compression_ratio, soil.recompression_ratio)
        if virgin is None or virgin == reload:
            text = "isotache creep needs a compression index above a recompression index."
            fix = 'Give cc and cr, or compression_ratio and recompression_ratio; or use creep = "secondary".'
            yield Finding("c_alpha c_alpha_strain cc compression_ratio", text, fix)
