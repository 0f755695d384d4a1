"""Why the hand estimate and the solver differ: what holds at this place that the hand method leaves out."""

from collections.abc import Iterator

import numpy as np
import shapely

from ...arrays import Floats
from ...checks.hand import HandCheck
from ...display.units import elapsed
from ...ground.columns import Property
from ...messages import listed
from ...results.places import coordinates
from ...results.record import RunRecord
from ...works.drawdown import drawdown_of
from .hand_place import CheckedPlace

_CLOSE = 0.02  # of the peak settlement
Reason = tuple[str, str]


def reasons(run: RunRecord, at: CheckedPlace, hand: HandCheck, estimate: Floats) -> tuple[str, list[Reason]]:
    """How the two compare, and why."""
    movement, times = run.units.movement, run.site.times
    solver = at.curves.primary[0, run.steps]
    gap, peak = solver - estimate, max(np.abs(solver).max(), np.abs(estimate).max(), 0.01)
    if np.isnan(gap).any():
        return "The solver has no answer at this place.", []
    worst = int(np.abs(gap).argmax())

    def pair(step: int) -> str:
        return f"{movement.text(solver[step], 1)} by the solver and {movement.text(estimate[step], 1)} by hand"

    verdict = f"At {elapsed(times[-1])}, consolidation is {pair(-1)}."
    if abs(gap[worst]) <= _CLOSE * peak:
        return f"{verdict} They agree within {_CLOSE * 100:.0f} % of the peak at every output time.", list(
            _beyond(run, at)
        )
    if worst != len(times) - 1:
        verdict += f" They differ most at {elapsed(times[worst])}: {pair(worst)}."
    why = [*of_works(run, at, hand), *_of_size(run, at, hand), *_of_rate(run, hand), *_beyond(run, at)]
    return verdict + (
        " The hand method leaves out the following." if why else " Nothing here explains that: review it."
    ), why


def of_works(run: RunRecord, at: CheckedPlace, hand: HandCheck) -> Iterator[Reason]:
    """What the works do there that the hand method cannot follow."""
    model, (x, y) = run.model, coordinates([at.place])
    if pumped := [zone.aquifer for zone in run.site.dewatering if zone.aquifer and drawdown_of(zone, x, y)[0]]:
        yield (
            "Pumping from an aquifer.",
            f"The fall of the head in {listed(pumped)} is not in the hand estimate at all.",
        )
    if at.curves.top_up[0] > 0:
        yield (
            "Topping up.",
            f"The solver adds {run.units.movement.text(at.curves.top_up[0])} of fill as the ground sinks. By "
            "hand it cannot be foreseen.",
        )
    if at.horizon.depth_under(x, y, model.ground)[0] > hand.floor:
        yield "Part of a stratum.", "By hand, what lies below this depth consolidates at its stratum's average rate."
    if hand.floor > 0:
        yield (
            "A cut.",
            f"By hand, the top {run.units.length.text(hand.floor)} is gone from the start. The solver keeps it "
            "until it is dug.",
        )
    if model.works.fill_ground and at.horizon.depth_under(x, y, model.ground)[0] < hand.floor:
        yield "Fill as ground.", "The solver counts the compression of the fill too."


def _of_size(run: RunRecord, at: CheckedPlace, hand: HandCheck) -> Iterator[Reason]:
    site, movement, final = run.site, run.units.movement, hand.final.sum()
    if abs(hand.finely - final) > 0.005 * abs(final):
        thinner = (
            f"With far thinner ones, the same sum is {movement.text(hand.finely, 1)}, not {movement.text(final, 1)}."
        )
        yield (
            "Thick sublayers.",
            f"The solver integrates over depth, where the hand method takes each middle. {thinner}",
        )
    if hand.unloaded:
        yield (
            "Unloading.",
            (
                "By hand, a stratum is preloaded evenly, to its average degree when the load comes off, and swells as "
                "slowly as it compressed. The solver follows each depth, and swelling and reloading are quicker."
            ),
        )
    if site.analysis.strain == "finite":
        yield (
            "Finite strain.",
            "The solver lets the layers thin. By hand they keep their thickness, and their drainage path.",
        )
    if site.analysis.submergence:
        yield "Submergence.", "The solver lightens the load step by step, as the ground sinks below the water table."
    if site.analysis.creep == "isotache" and at.curves.secondary[0, -1]:
        yield "Isotache creep.", "It acts during consolidation too, so the two do not part as they do by hand."
    if hand.rates.cell and hand.rates.cell.zone.vacuum:
        yield (
            "Vacuum.",
            "By hand it is a surcharge down to the drains' tips. The solver lets the suction spread by flow.",
        )
    if any(load.rigid and shapely.intersects_xy(load.shape, *at.place[1:]) for load in site.loads):
        yield "A rigid load.", "The solver's value is on the load's plane, which evens out the settlement beneath it."
    if (hand.sublayers.initial + hand.increase < hand.sublayers.initial / 10).any():
        yield "Uplift.", "By hand, swelling stops at a tenth of σ′0."


def _of_rate(run: RunRecord, hand: HandCheck) -> Iterator[Reason]:
    parts, cell = hand.sublayers, hand.rates.cell
    if not hand.rates.strata:
        return
    stratum = max(hand.rates.strata, key=lambda one: abs(hand.final[one.members].sum()))
    members = stratum.members
    strain = np.abs(hand.final[members]) / parts.thickness[members] / 10  # per cent
    faces = [0] * stratum.drains_up + [-1] * stratum.drains_down
    mean, at_face = np.average(strain, weights=parts.thickness[members]), strain[faces].mean() if faces else np.nan
    vertical = cell is None or cell.zone.length < stratum.base
    if vertical and abs(at_face - mean) > 0.05 * mean:
        where, pace = ("most", "sooner") if at_face > mean else ("least", "later")
        yield (
            f"The soil compresses {where} where it drains.",
            (
                f"Terzaghi's curve is for even strain. Here it is {at_face:.2g} % beside the draining "
                f"{'faces' if len(faces) > 1 else 'face'} and {mean:.2g} % on average, so settlement comes {pace}."
            ),
        )
    if vertical and len(names := dict.fromkeys(parts.soils[i].name for i in members)) > 1:
        yield (
            "Layers in contact.",
            (
                f"One equivalent cv stands for {', '.join(names)}. The solver passes water from each to the next, "
                "by their own permeabilities."
            ),
        )
    if hand.rates.fading:
        yield (
            "A lens that pinches out.",
            (
                f"The {listed(hand.rates.fading)} is dying out here. By hand it is a full boundary or none; the solver "
                "lets it act in part."
            ),
        )
    logarithmic = parts[Property.COMPRESSION_RATIO][members] > 0
    initial, yielding = parts.initial[members], parts.preconsolidation[members]
    if (logarithmic & (yielding > 1.01 * initial) & (initial + hand.reached[members] > yielding)).any():
        yield (
            "Yield.",
            (
                "The soil is stiff up to σ′p and soft beyond, so its first rise in stress gives little settlement. "
                "By hand, settlement keeps step with the degree of consolidation."
            ),
        )
    if any(stage.end - stage.start > 1e-3 for stage in hand.main_stages):
        curved = " It also takes each part of a load to give the same settlement, though the first gives most."
        yield (
            "Gradual loading.",
            "The construction-period correction approximates a ramp."
            + curved * bool((logarithmic & (yielding <= 1.01 * initial)).any()),
        )
    if cell and stratum.top < cell.zone.length < stratum.base:
        yield (
            "Drains that stop short.",
            "The soil below their tips drains up into the drained zone, which shortens its path.",
        )
    if (parts[Property.CK] + parts[Property.CK_STRAIN])[members].any():
        yield (
            "Falling permeability.",
            "With Ck, k falls as the pores close, and is higher below σ′p. By hand, cv and ch each have one value.",
        )
    elif parts[Property.K][members].any():
        yield "Changing cv.", "With k given, cv follows the soil's stiffness. By hand it has one value."


def _beyond(run: RunRecord, at: CheckedPlace) -> Iterator[Reason]:
    solved, movement = at.curves, run.units.movement
    extras = (("immediate settlement", solved.immediate[0, -1]), ("creep", solved.secondary[0, -1]))
    if text := " and ".join(f"{movement.text(value, 1)} of {name}" for name, value in extras if abs(value) >= 0.05):
        yield "Other causes.", f"The solver's total at {elapsed(run.site.times[-1])} also holds {text}."
