"""Applying ``[[corrections]]`` to the logs as they are read, and telling the user of each."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..messages import listed
from ..site.base import Finding
from ..site.boreholes import ROUNDING, Layer
from ..site.quantities import shown
from .validator import Located, Validator, closest

CORRECTED = "corrected: it was"
"""How the ``origin`` of a corrected layer begins."""


class LogCorrections:
    """Each ``Located`` holds a ``Correction``. They apply in order, so a later one overrules an earlier."""

    def __init__(self, validator: Validator, corrections: Iterable[Located]) -> None:
        self._validator = validator
        self._holes: list[str] = []
        self._of_hole: dict[str, list[Located]] = defaultdict(list)
        for each in corrections:
            if not any(each.item.findings()):
                self._of_hole[each.item.borehole].append(each)

    def leaves_out(self, hole: str) -> bool:
        self._holes.append(hole)
        found = next((each for each in self._of_hole.get(hole, ()) if each.item.leave_out), None)
        if found is not None:
            self._tell(found, f"{hole} is left out")
        return found is not None

    def applied(self, hole: str, layers: list[Located]) -> list[Located]:
        """A hole's layers, top down, as corrected."""
        for each in self._of_hole.get(hole, ()) if layers else ():
            edges = [depth for layer, *_ in layers for depth in (layer.top, layer.base)]
            top = _snapped(each.item.top, edges)
            base = _snapped(each.item.base, [edge for edge in edges if edge > top])
            if base > edges[-1]:
                text = f"its base ({base:g} m) is below the end of {hole}, at {edges[-1]:g} m."
                self._validator.add(Finding("base", text, "Correct only what was bored."), each.entry, each.label)
                continue
            replaced = [layer for layer, *_ in layers if layer.top < base and layer.base > top]
            was = listed(dict.fromkeys(shown(layer.soil) for layer in replaced)) if replaced else "not logged"
            text = f"{hole} from {top:g} to {base:g} m was {was}, and is taken as {shown(each.item.soil)}"
            if own := dict.fromkeys(name for layer in replaced for name in layer.stated):
                text += f", without its own {listed(own)}"
            self._tell(each, text)
            described = " / ".join(dict.fromkeys(layer.description for layer in replaced if layer.description))
            new = Layer.model_construct(
                soil=each.item.soil, top=top, base=base, description=described, origin=f"{CORRECTED} {was}"
            )
            layers = [*_between(layers, 0.0, top), each._replace(item=new), *_between(layers, base, edges[-1])]
        return layers

    def close(self) -> None:
        """Report those that found no hole."""
        for hole in self._of_hole.keys() - self._holes if "boreholes" not in self._validator.incomplete else ():
            guess = closest(hole, self._holes)
            fix = f"Did you mean {shown(guess)}?" if guess else f"The boreholes are: {listed(self._holes)}."
            finding = Finding(
                "borehole", f"no borehole is named {shown(hole)}, so this is not applied.", fix, "warning"
            )
            for each in self._of_hole[hole]:
                self._validator.add(finding, each.entry, each.label)

    def _tell(self, correction: Located, text: str) -> None:
        reason = correction.item.reason.rstrip(". ")
        finding = Finding("", f"{text}: {reason}." if reason else f"{text}.", "", "note")
        self._validator.add(finding, correction.entry, correction.label)


def _snapped(depth: float, edges: Sequence[float]) -> float:
    nearest = min(edges, key=lambda edge: abs(edge - depth), default=depth)
    return nearest if abs(nearest - depth) < ROUNDING else depth


def _between(layers: Sequence[Located], top: float, base: float) -> list[Located]:
    """The parts of the layers that lie between two depths."""
    parts = ((each, max(each.item.top, top), min(each.item.base, base)) for each in layers)
    return [each._replace(item=each.item.model_copy(update={"top": a, "base": b})) for each, a, b in parts if b > a]
