"""Column headers: which key each stands for, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ..site import units

_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]][\s*]*", re.DOTALL)
_ABOVE_DATUM = re.compile(r"(m|ft)\s*(a?od|ahd|a?m?sl|nap|rl)", re.IGNORECASE)
_BELOW_GROUND = re.compile(r"(m|ft)\s*(bgl|bgs)", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"^(?:1e|10\^?)(?=-\d+\s)", re.IGNORECASE)  # cv (10^-4 cm2/s)
_GAP = re.compile(r"[\s_,:/]+(?:in\s+)?")
_SYMBOLS = str.maketrans({"γ": "gamma", "α": "alpha", "ν": "nu", "σ": "sigma", "%": "percent"})
_SHAPEFILE_WIDTH = 10


@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    """A header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", units.tidy(header).casefold().translate(_SYMBOLS))


def is_level(unit: str) -> bool:
    """Whether a unit names a datum, as mOD does."""
    return bool(_ABOVE_DATUM.fullmatch(unit))


def unit_in(header: str) -> str:
    """The unit that ends a header, in brackets or after a gap. A lone letter, as in "Load case G", is none, but m."""
    if found := _BRACKETED.fullmatch(header):
        return found[2] if units.is_unit(found[2]) else ""
    ends = (header[gap.end() :].replace("_per_", "/").replace("_", "/") for gap in _GAP.finditer(header))
    return next((end for end in ends if (len(end) > 1 or end == "m") and units.is_unit(end)), "")


@dataclass(frozen=True)
class HeadedColumn:
    """A column, by its position and header. Of several with one key, that of lowest ``rank`` is read."""

    index: int
    header: str
    key: str | None = None
    unit: str = ""
    rank: int = 0


class Vocabulary:
    """The keys that a table may hold.

    ``names`` gives each key its other usual headers, parted by spaces, best first; the key itself is the best unless
    it is among them. ``text`` lists the keys whose cells are never numbers. ``chosen`` is the user's own choice of
    header by key, where an empty header switches the key off.
    """

    def __init__(
        self, names: Mapping[str, str], text: Sequence[str] = (), chosen: Mapping[str, str] | None = None
    ) -> None:
        self.names, self.text, self.chosen = dict(names), frozenset(text), dict(chosen or {})
        self._keys: dict[str, tuple[str, int]] = {}
        free = [key for key in names if key not in self.chosen]
        for key in free:
            aliases = [plain(alias) for alias in names[key].split()]
            for rank, alias in enumerate(aliases if plain(key) in aliases else [plain(key), *aliases], 1):
                self._keys.setdefault(alias, (key, rank))
        for key in free:
            self._keys[plain(key)] = (key, self._keys[plain(key)][1])
            self._keys.setdefault(plain(key[:_SHAPEFILE_WIDTH]), (key, 99))
        self._keys |= {plain(header): (key, 0) for key, header in self.chosen.items() if plain(header)}

    def choosing(self, chosen: Mapping[str, str]) -> "Vocabulary":
        """The same keys, with the user's own headers for some."""
        return Vocabulary(self.names, tuple(self.text), self.chosen | dict(chosen))

    def also(self, key: str, header: str) -> "Vocabulary":
        """The same keys, with one more header for one of them."""
        return Vocabulary(self.names | {key: f"{plain(header)} {self.names[key]}"}, tuple(self.text), self.chosen)

    def column(self, index: int, header: str) -> HeadedColumn:
        """What a header stands for."""
        header = " ".join(header.split())[:200]
        if (chosen := self._keys.get(plain(header))) and chosen[1] == 0:
            return self.with_unit(HeadedColumn(index, header, chosen[0]), unit_in(header))
        for name, unit in self._readings(header):
            if plain(name) in self._keys:
                key, rank = self._keys[plain(name)]
                return self.with_unit(HeadedColumn(index, header, key, rank=rank), unit)
        return HeadedColumn(index, header)

    def with_unit(self, column: HeadedColumn, unit: str) -> HeadedColumn:
        """A column in a unit. Its datum, as in ``Top (mOD)``, tells a level from a depth."""
        key, unit = column.key, _POWER_OF_TEN.sub("x10", unit.strip())
        if key in self.text:
            return column
        if is_level(unit) and (level := f"{str(key).removesuffix('_depth')}_level") in self.names:
            key = level
        elif _BELOW_GROUND.fullmatch(unit) and key and key.endswith("_level"):
            stem = key.removesuffix("_level")
            key = next((depth for depth in (stem, f"{stem}_depth") if depth in self.names), key)
        return replace(column, key=key, unit=unit)

    def _readings(self, header: str) -> list[tuple[str, str]]:
        """The ways to part a header into a name and a unit, likeliest first."""
        if found := _BRACKETED.fullmatch(header):
            name, unit = found.groups()
            if plain(name) not in self._keys and plain(header) not in self._keys:
                return []
            if units.is_unit(unit):
                return [(name, unit), (header, unit)]
            names_a_grid = self._keys.get(plain(name), ("",))[0] in ("x", "y") and re.search(r"\d|[A-Z]|ing", unit)
            return [(header, ""), (name, "" if names_a_grid else unit)]
        readings = [(header, "")]
        for gap in [] if plain(header) in self._keys else reversed(list(_GAP.finditer(header))):
            name, unit = header[: gap.start()], header[gap.end() :].replace("_per_", "/").replace("_", "/")
            if plain(name) in self._keys and units.is_unit(unit):
                readings.append((name, unit))
        return readings
