"""Borehole logs: their depths checked, and their layers matched to soils."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from ..messages import listed
from ..site import limits
from ..site.base import Finding
from ..site.boreholes import ROUNDING, Borehole, Layer
from ..site.quantities import Converted, shown
from ..site.soils import Soil, SoilProperties
from ..site.units import tidy
from .corrections import LogCorrections
from .soil_rules import assumptions, soil_findings
from .validator import Located, Validator, closest
from .zeros import without_zeros


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    return " ".join(tidy(text).casefold().split())


@lru_cache(maxsize=4096)
def _pattern(wildcard: str) -> re.Pattern[str]:
    # Logs are full of brackets, as in "[MADE GROUND]": only [2-4], [23] and [*] are sets of characters.
    literal = re.sub(r"(\[!?(?:\w-\w|\d)+\]|\[[\[*?]\])|\[", lambda found: found[1] or "[[]", _plain(wildcard))
    return re.compile(fnmatch.translate(literal))


def matches(wildcards: Iterable[str], *texts: str) -> bool:
    """Whether any wildcard fits the whole of any text, ignoring case."""
    plain = [_plain(text) for text in texts if text]
    return any(_pattern(wildcard).match(text) for wildcard in wildcards for text in plain)


class LogValidator:
    """Reads boreholes against a site's soils. ``close`` then checks the soils as the layers use them."""

    def __init__(
        self, validator: Validator, entries: Sequence[Any], creep: str, corrections: Sequence[Located]
    ) -> None:
        self._validator, self._creep = validator, creep
        self._soils: dict[str, Soil] = {}
        self._entries: dict[str, Any] = {}
        self._used_as_stated: set[str] = set()
        self._overridden: dict[str, set[Finding]] = {}  # A soil's own findings that its layers leave standing.
        self._variants: dict[str, dict[Any, Soil]] = defaultdict(dict)  # One for each set of keys that its layers have.
        self._idle: list[tuple[Soil, Finding, Any, str]] = []
        self._unknown: dict[str, list[tuple[str, Any, str]]] = defaultdict(list)  # label, entry, description
        self._skipped: dict[str, list[str]] = defaultdict(list)
        self._gaps: list[str] = []
        self._empty: list[str] = []
        for number, (entry, notes) in enumerate(map(without_zeros, entries), 1):
            label = label_of("soil", entry, number)
            for note in notes:
                validator.add(note, entry, label)
            soil = validator.read(Soil, entry, label)
            if soil is None:
                validator.incomplete.add("soils")
            elif _plain(soil.name) in self._soils:
                validator.add(Finding("name", "another soil has this name.", "Rename or remove one."), entry, label)
            else:
                self._soils[_plain(soil.name)], self._entries[soil.name] = soil, entry
        self._own_findings = {soil.name: list(self._findings(soil)) for soil in self._soils.values()}
        for each in corrections:
            if each.item.soil and _plain(each.item.soil) not in self._soils:
                self._unknown[each.item.soil].append((each.label, each.entry, ""))
        known = (each for each in corrections if each.item.soil not in self._unknown)
        self._corrections = LogCorrections(validator, known)

    def _findings(self, soil: Soil) -> Iterable[Finding]:
        return soil_findings(soil, self._creep, self._validator.context.input_units)

    def name_of(self, name: str, is_used: bool) -> str:
        """A soil's name as the soil itself spells it, if there is one. ``is_used`` counts it as part of the ground."""
        if (soil := self._soils.get(_plain(name))) is None:
            return name
        if is_used:
            self._used_as_stated.add(soil.name)
        return soil.name

    def borehole(self, entry: Any, number: int) -> Borehole | None:
        """A borehole with its layers named after soils; None if it is faulty, left out, or has nothing left."""
        label = label_of("borehole", entry, number)
        entry = dict(entry) if isinstance(entry, Borehole) else entry
        if not isinstance(entry, Mapping):
            return self._validator.read(Borehole, entry, label)
        name, rows = str(entry.get("id", f"BH{number}")), entry.get("layers")
        if self._corrections.leaves_out(name):
            return None
        values: dict[str, Any] = {} if "id" in entry or "name" in entry else {"id": name}
        if isinstance(rows, list | tuple):
            if not 0 < len(rows) <= limits.LAYERS:
                fix = f'Give 1 to {limits.LAYERS}, like layers = [{{ soil = "clay", base = 5 }}].'
                self._validator.add(Finding("layers", f"it has {len(rows)} layers.", fix), entry, label)
                return None
            values["layers"] = self._matched(self._corrections.applied(name, self._logged(rows, label)), name)
        hole = self._validator.read(Borehole, entry, label, **values)
        if hole is not None and not hole.layers:
            self._empty.append(name)
            return None
        return hole

    def _logged(self, rows: Sequence[Any], hole_label: str) -> list[Located]:
        layers, above = [], 0.0
        for number, row in enumerate(rows, 1):
            label = f"{hole_label}, layer {number}"
            implied = {"top": Converted(above)} if isinstance(row, Mapping) and row.get("top") is None else {}
            layer = self._validator.read(Layer, row, label, **implied)
            if layer is None:
                continue
            top = above if abs(layer.top - above) < ROUNDING and layer.base > above else layer.top
            if layer.base < top or top < above:
                text = (
                    f"its base ({layer.base:g} m) is above its top ({top:g} m): the layers are out of order."
                    if layer.base < top
                    else f"its top ({top:g} m) is above the base of the layer before ({above:g} m): they overlap."
                )
                fix = "List layers from the top down; top and base are depths below ground, not thicknesses or levels."
                self._validator.add(Finding("base top", text, fix), row, label)
            above = layer.base
            layers.append(Located(layer if top == layer.top else layer.model_copy(update={"top": top}), row, label))
        return layers

    def _matched(self, logged: Sequence[Located], hole: str) -> tuple[Layer, ...]:
        layers, above = [], 0.0
        for layer, row, label in logged:
            if layer.base >= layer.top > above:
                self._gaps.append(f"{hole} ({above:g} to {layer.top:g} m)")
            above = layer.base
            soil = self._soil_for(layer)
            if soil is None:
                self._unknown[layer.soil].append((label, row, layer.description))
            elif soil.skip:
                self._skipped[soil.name].append(hole)
            elif layer.base == layer.top:
                self._validator.add(Finding("base", "a layer of no thickness is left out.", "", "warning"), row, label)
            else:
                assumed = self._check_overrides(soil, layer, row, label)
                layers.append(layer.model_copy(update={"soil": soil.name, **assumed, **layer.modulus_as_mv}))
        return tuple(layers)

    def _soil_for(self, layer: Layer) -> Soil | None:
        if named := self._soils.get(_plain(layer.soil)):
            return named
        for soil in self._soils.values():
            if matches(soil.match, layer.soil, *layer.codes):
                return soil
            if matches(soil.match_description, layer.description or layer.soil):
                return soil
        return None

    def _check_overrides(self, soil: Soil, layer: Layer, row: Any, label: str) -> dict[str, Any]:
        """Check a layer's own values together with its soil's, and give what must be assumed for it."""
        own = layer.stated
        if not own:
            self._used_as_stated.add(soil.name)
            return {}
        merged, standing = soil.overridden(own), self._overridden.setdefault(soil.name, set())
        kinds = tuple((key, value if isinstance(value, str) else bool(value)) for key, value in own.items())
        self._variants[soil.name].setdefault(kinds, merged)
        refused = self._validator.refused(self._entries[soil.name])
        for finding in self._findings(merged):
            if finding in self._own_findings[soil.name]:
                standing.add(finding)
            elif not refused.intersection(finding.keys.split()):
                self._record(merged, finding, row, label)
        assumed = {}
        for key, value, finding in assumptions(merged):
            assumed[key] = value
            self._validator.add(finding, row, label)
        return assumed

    def _record(self, soil: Soil, finding: Finding, entry: Any, label: str) -> None:
        if finding.idle:  # Known only once every layer has been seen.
            self._idle.append((soil, finding, entry, label))
        else:
            self._validator.add(finding, entry, label)

    def _acts_somewhere(self, soil: Soil, key: str) -> bool:
        """Whether any layer of a soil has a use for a key. Between boreholes, it would take it from the others too."""
        as_stated = [self._soils[_plain(soil.name)]] * (soil.name in self._used_as_stated)
        for variant in (*self._variants[soil.name].values(), *as_stated):
            findings = self._findings(variant.model_copy(update={key: getattr(soil, key)}))
            if not any(finding.idle and finding.keys.split()[0] == key for finding in findings):
                return True
        return False

    def close(self) -> tuple[Soil, ...]:
        """The soils, complete. Records their faults, and what was left out of the logs."""
        self._corrections.close()
        soils = tuple(self._complete(soil) for soil in self._soils.values())
        for soil, finding, entry, label in self._idle:
            if not self._acts_somewhere(soil, finding.keys.split()[0]):
                self._validator.add(finding, entry, label)
        add, used = self._validator.add, self._used_as_stated | set(self._overridden)
        if "soils" not in self._validator.incomplete:
            for name, uses in self._unknown.items():
                add(self._unknown_soil(name, uses), uses[0][1], uses[0][0])
        for name, holes in self._skipped.items():
            add(Finding("", f"Layers that match {shown(name)} count as not logged, in {listed(holes)}.", "", "note"))
        if self._gaps:
            text = f"Gaps in the logs count as not logged: {listed(self._gaps)}."
            add(Finding("", text, "", "note"))
        if self._empty:
            add(Finding("", f"Boreholes with no usable layer are left out: {listed(self._empty)}.", "", "warning"))
        if unused := [soil.name for soil in soils if soil.name not in used and not soil.skip]:
            add(Finding("", f"No layer uses these soils: {listed(unused)}.", "", "note"))
        return soils

    def _complete(self, soil: Soil) -> Soil:
        entry, label = self._entries[soil.name], f"soil {shown(soil.name)}"
        as_stated = soil.name in self._used_as_stated or soil.name not in self._overridden
        for finding in self._own_findings[soil.name]:
            if as_stated or finding in self._overridden[soil.name]:
                self._record(soil, finding, entry, label)
        for key in soil.unconfirmed:
            if key not in (*SoilProperties.model_fields, "spread"):
                guess = closest(key, SoilProperties.model_fields)
                fix = f"Did you mean {guess}?" if guess else "List keys such as cv and cc."
                self._validator.add(
                    Finding("unconfirmed", f"unconfirmed names no key {shown(key)}.", fix), entry, label
                )
        assumed = {}
        for key, value, finding in assumptions(soil):
            assumed[key] = value
            if as_stated:
                self._validator.add(finding, entry, label)
        origin = soil.origin | dict.fromkeys(assumed, "assumed")
        if soil.constrained_modulus:
            origin["mv"] = "; ".join(filter(None, ("1/constrained_modulus", origin.get("constrained_modulus"))))
        unconfirmed = tuple("mv" if key == "constrained_modulus" else key for key in soil.unconfirmed)
        return soil.model_copy(update={**assumed, **soil.modulus_as_mv, "origin": origin, "unconfirmed": unconfirmed})

    def _unknown_soil(self, name: str, uses: list[tuple[str, Any, str]]) -> Finding:
        names, description = [soil.name for soil in self._soils.values()], uses[0][2]
        text = f"no soil is named or matches {shown(name)}"
        text += f", described as {shown(description)}" if description and description != name else ""
        text += f" ({len(uses)} layers use it)." if len(uses) > 1 else "."
        guess = closest(name, names)
        hint = f"Did you mean {shown(guess)}? If not, add" if guess else f"The soils are: {listed(names)}. Add"
        return Finding("soil", text, f"{hint} it under [[soils]], or to a soil's match list.")


def label_of(kind: str, entry: Any, number: int) -> str:
    """An entry as messages call it: by its name, or else by its position."""
    keys = entry if isinstance(entry, Mapping) else getattr(entry, "__dict__", {})
    name = keys.get("name", keys.get("id"))
    return f"{kind} {shown(str(name))}" if isinstance(name, str | int | float) and name != "" else f"{kind} {number}"
