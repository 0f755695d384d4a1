"""Zones of treated ground: stone columns, replacement and stiffening."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from .base import Finding
from .boreholes import Depth
from .keys import key, required
from .quantities import ANY_CASE, Angle, Length, Name, Positive, Ratio, WorksTime
from .shapes import Shaped
from .works import Drains, Pattern

AtLeastOne = Annotated[Ratio, Field(ge=1)]

SMEAR = ("smear_ratio", "transition_ratio", "kh_ks")
_GRID = ("pattern", "spacing", "diameter")
METHOD_KEYS = {
    "stone columns": (*_GRID, "stress_ratio", "friction_angle", "modulus_ratio", *SMEAR),
    "replace": ("soil",),
    "stiffen": ("factor",),
}
"""The keys that only one method has."""

AREA_RATIOS = (0.04, 0.4)
"""Those of the stone columns that are built."""


def displaced_keys(given: Mapping[str, Any]) -> list[str]:
    """The keys that some given ones rule out: those of other methods, and of the other way to share load."""
    own = METHOD_KEYS.get(str(given.get("method", "")).strip().lower())
    others = [name for names in METHOD_KEYS.values() if own and names != own for name in names]
    priebe = ["friction_angle", "modulus_ratio"] * ("stress_ratio" in given)
    return others + priebe + ["stress_ratio"] * ("friction_angle" in given)


class Treatment(Shaped):
    """A zone of ground that is improved, from the original surface down to ``length``."""

    method: Annotated[Literal["stone columns", "replace", "stiffen"], ANY_CASE] = required(
        "Method", "What is done", headers="treatment"
    )
    length: Positive[Depth] = required("Depth treated", "From the original surface", headers="columnlength depth")
    install: WorksTime = key("Installed", "It may be before day 0", 0.0, headers="installdate installtime")
    pattern: Pattern | None = key("Pattern", "Of stone columns")
    spacing: Positive[Length] | None = key("Spacing", "Of columns, centre to centre")
    diameter: Positive[Length] | None = key("Diameter", "Of a column", usual=(0.3, 2.5), headers="columndiameter")
    stress_ratio: AtLeastOne | None = key(
        "Stress ratio",
        "A column's stress over the soil's",
        symbol="n",
        usual=(1, 10),
        slip="Stone columns seldom pass 6, as they bulge. For piles or mixed columns, use the method stiffen.",
    )
    friction_angle: Annotated[Angle, Field(gt=0, le=60)] | None = key(
        "Friction angle",
        "Of the stone, for Priebe's method, in place of `stress_ratio`",
        symbol="φ",
        usual=(35, 50),
        slip="Priebe's method is used for stone of 35° to 50°.",
    )
    modulus_ratio: Annotated[Ratio, Field(gt=1)] | None = key(
        "Modulus ratio", "The stone's constrained modulus over the soil's, for Priebe", absent="infinite"
    )
    smear_ratio: AtLeastOne = key("Smear ratio, rs/rw", "As for drains", 1.0, symbol="rs/rw")
    transition_ratio: AtLeastOne | None = key("Transition, rt/rw", "As for drains", symbol="rt/rw")
    kh_ks: AtLeastOne = key("Smear, kh/ks", "As for drains", 1.0, symbol="kh/ks")
    soil: Name | None = key("New soil", 'What `"replace"` puts in')
    factor: AtLeastOne | None = key("Stiffening factor", 'What `"stiffen"` divides compression and creep by')

    @property
    def drains(self) -> Drains | None:
        """Stone columns as the drains that they also are."""
        if self.method != "stone columns":
            return None
        keys: dict[str, Any] = {name: value for name, value in self if name in Drains.model_fields}
        keys.update(width=None, zone_width=self.width)
        return Drains.model_construct(**keys)

    @property
    def area_ratio(self) -> float:
        """The share of the plan that stone columns take up."""
        from ..classical import area_ratio

        return area_ratio(zone.diameter or 0, zone.spacing, zone.pattern) if (zone := self.drains) else 0.0

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        for method in (each for each in METHOD_KEYS if each != self.method):
            for name in self.given(*METHOD_KEYS[method]):
                text = f'{name} belongs to the method "{method}", and this is "{self.method}".'
                yield Finding(f"{name} method", text, "Remove it, or change the method.")
        needed = _GRID if self.method == "stone columns" else METHOD_KEYS[self.method]
        if missing := [name for name in needed if not self.given(name)]:
            wanted = " and ".join(missing)
            yield Finding(f"{' '.join(missing)} method", f'"{self.method}" needs {wanted}.', f"Add {wanted}.")
        if self.method == "stone columns":
            yield from self._load_sharing()
            yield from () if missing else self._grid()

    def _load_sharing(self) -> Iterator[Finding]:
        yield from self.at_most_one("stress_ratio", "friction_angle")
        yield from self.needs("modulus_ratio", "friction_angle")
        if not self.given("stress_ratio", "friction_angle", "modulus_ratio"):
            fix = "Add stress_ratio, often 2 to 5, or friction_angle for Priebe's method."
            yield Finding("stress_ratio friction_angle method", "nothing says how much load the columns take.", fix)
        elif self.friction_angle and not self.modulus_ratio:
            text = "the stone is taken to be incompressible, which overstates the improvement."
            yield Finding("friction_angle", text, "Add modulus_ratio, often 10 to 40.", "note")

    def _grid(self) -> Iterator[Finding]:
        assert self.diameter and self.spacing and self.drains
        if self.diameter >= self.spacing:
            text = f"columns {self.diameter:.3g} m across do not fit at a spacing of {self.spacing:g} m."
            yield Finding("spacing diameter", text, 'Widen the spacing, or give the diameter its unit, like "800 mm".')
            return
        yield from self.drains.cell_findings("column")
        low, high = AREA_RATIOS
        if not low <= (ratio := self.area_ratio) <= high:
            bound = low if ratio < low else high
            text = f"the columns take up {ratio:.1%} of the plan, outside the {low:.0%} to {high:.0%} that is built."
            fix = f"An area ratio of {bound:.0%} is a spacing of {self.spacing * (ratio / bound) ** 0.5:.2f} m."
            yield Finding("spacing diameter", text.replace("%", " %"), fix.replace("%", " %"), "warning")
