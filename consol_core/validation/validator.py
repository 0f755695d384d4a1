"""Validates a site's tables one by one, and keeps every message with the place it belongs to."""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from ..messages import InputError, Message
from ..site.base import Finding, Table
from ..site.job import OPTIONS, Heading, Site
from ..site.keys import keys_of
from ..site.quantities import Context, shown
from ..site.soils import SoilProperties
from .slips import slips

T = TypeVar("T", bound=Table)

FILLED_IN = ("working_crs", "messages", "sources")
"""Keys that only the program gives a value to."""

_MOST_ERRORS = 100
_SYNONYMS = {
    "gamma": "unit_weight",
    "density": "unit_weight",
    "bottom": "base",
    "name": "id",
    "id": "name",
    "load": "pressure",
    "q": "pressure",
    "radius": "diameter",
    "thickness": "base",
    "e": "modulus",
    "nu": "poisson",
    "cs": "cr",
    "eo": "e0",
    "permeability": "k",
    "water_table": "water_depth",
    "water_level": "water_depth",
    "epsg": "crs",
    "ca": "c_alpha",
    "end": "duration",
    "finish": "duration",
}
_EXPECTED = {
    "string": "text in quotes",
    "bool": "true or false",
    "tuple": "a list in [brackets]",
    "model": "a table of keys",
    "dict": "a table of keys",
    "int": "a whole number",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


class Entry(dict[str, Any]):
    """A table's keys as they were read, with where it, and each of its keys, stands in its file."""

    def __init__(self, keys: Any = (), place: str = "", places: Mapping[str, str] | None = None) -> None:
        super().__init__(keys)
        self.place = place
        self.places = dict(places or {})
        self.faulty: set[str] = set()  # Keys that could not be read, which is reported already.

    @classmethod
    def like(cls, keys: Mapping[str, Any]) -> "Entry":
        """A shallow copy of any mapping, with its places if it has them."""
        return cls(keys, place_of(keys), getattr(keys, "places", None))


class Located(NamedTuple):
    """A validated item, with the entry it came from and what messages call it."""

    item: Any
    entry: Any
    label: str


Remark = tuple[Finding, Any, str]
"""A finding, with the entry and the label that place it."""


def place_of(entry: Any, *keys: str) -> str:
    """Where the first of ``keys`` stands, or else the entry; empty if it came from no file."""
    if not isinstance(entry, Entry):
        return ""
    return next((entry.places[key] for key in keys if key in entry.places), entry.place)


def closest(word: str, choices: Iterable[str], cutoff: float = 0.65) -> str | None:
    """The choice that ``word`` is most likely a slip for."""
    by_lower = {choice.lower(): choice for choice in choices}
    word = str(word).lower()[:100]
    if word not in by_lower and _SYNONYMS.get(word) in by_lower:
        return by_lower[_SYNONYMS[word]]
    found = difflib.get_close_matches(word, by_lower, n=1, cutoff=cutoff)
    return by_lower[found[0]] if found else None


class Validator:
    """The messages of one site."""

    def __init__(self, file: str = "") -> None:
        self.file = file
        self.context = Context()
        self.messages: list[Message] = []
        self.incomplete: set[str] = set()  # Lists that lost entries to errors: what they lack is no further fault.
        self._refused: dict[int, tuple[Any, set[str]]] = {}

    def add(self, finding: Finding, entry: Any = None, label: str = "") -> None:
        """Record a finding, unless it only follows from a key of ``entry`` that was already refused."""
        keys = finding.keys.split()
        if not self.refused(entry).intersection(keys):
            self._record(finding, entry, label)

    def refused(self, entry: Any) -> set[str]:
        """The keys of an entry whose values were refused, or whose names were mistyped."""
        return self._refused.get(id(entry), (None, set()))[1] | getattr(entry, "faulty", set())

    def _record(self, finding: Finding, entry: Any, label: str) -> None:
        place = ", ".join(filter(None, (place_of(entry, *finding.keys.split()) or self.file, label)))
        self.messages.append(Message(finding.text, place, finding.fix, finding.kind))

    def read(self, model: type[T], entry: Any, label: str = "", **values: Any) -> T | None:
        """Validate an entry, with ``values`` in place of its own. Bad keys are left out, so that checks can go on."""
        if isinstance(entry, model):
            return entry.model_copy(update=values)
        if not isinstance(entry, Mapping):
            self._record(Finding("", f"{shown(entry)} is not a table of keys.", "Write key = value."), None, label)
            return None
        keys = {key: value for key, value in {**entry, **values}.items() if value is not None}
        try:
            return model.model_validate(keys, context=self.context)
        except ValidationError as failure:
            faults = failure.errors(include_url=False)
        meant = {guess for fault in faults if fault["type"] == "extra_forbidden" if (guess := _meant(model, fault))}
        for fault in faults:
            if fault["type"] != "missing" or fault["loc"][-1] not in meant | self.refused(entry):
                self._record(_explain(model, fault), entry, label)
        bad = {str(fault["loc"][0]) for fault in faults if fault["loc"]}
        self._refused[id(entry)] = (entry, bad | meant)
        try:
            return model.model_validate({key: keys[key] for key in keys if key not in bad}, context=self.context)
        except ValidationError:
            return None

    def check(self, model: type[T], entry: Any, label: str = "", **values: Any) -> T | None:
        """Validate an entry, and record its findings too."""
        item = self.read(model, entry, label, **values)
        for finding in (*item.findings(), *slips(item, self.context.input_units)) if item is not None else ():
            self.add(finding, entry, label)
        return item

    @property
    def failed(self) -> bool:
        return any(message.kind == "error" for message in self.messages)

    def close(self) -> tuple[Message, ...]:
        """The warnings and notes, like ones merged. Raises InputError if there was any error."""
        places: dict[Message, list[str]] = {}
        for message in self.messages:
            places.setdefault(replace(message, place=""), []).append(message.place)
        merged = [replace(message, place=_few(where)) for message, where in places.items()]
        errors = sorted((message for message in merged if message.kind == "error"), key=self._position)
        if len(errors) > _MOST_ERRORS:
            rest = f"{len(errors) - _MOST_ERRORS} more errors are not shown."
            errors = [*errors[:_MOST_ERRORS], Message(rest, self.file, "Mend these first.", "error")]
        if errors:
            raise InputError(errors)
        return tuple(merged)

    def _position(self, message: Message) -> tuple[bool, str, int]:
        """The site file's messages first, and each file's from the top down."""
        file, number = message.place.partition(",")[0], re.search(r", (?:line|row|feature) (\d+)", message.place)
        return (file != self.file, file, int(number[1])) if number else (file != self.file, "", 0)


def _few(places: list[str]) -> str:
    places = list(dict.fromkeys(places))
    return "; ".join(places[:3]) + (f"; and {len(places) - 3} more" if len(places) > 3 else "")


def _models_in(annotation: Any) -> Iterable[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _table_at(model: type[BaseModel], location: tuple[Any, ...]) -> type[BaseModel]:
    for step in location[:-1]:
        if step in model.model_fields:
            model = next(iter(_models_in(model.model_fields[step].annotation)), model)
    return model


def _known_keys(model: type[BaseModel], location: tuple[Any, ...]) -> list[str]:
    return [key for key in _table_at(model, location).model_fields if key not in FILLED_IN]


def _meant(model: type[BaseModel], fault: Any) -> str | None:
    """The key that an unknown one is a misspelling of, or another word for."""
    word, keys = str(fault["loc"][-1]), keys_of(_table_at(model, fault["loc"]))
    headed = (name for name, key in keys.items() if word.lower().replace("_", "") in key.headers.split())
    return closest(word, _known_keys(model, fault["loc"])) or next(headed, None)


def _explain(model: type[BaseModel], fault: Any) -> Finding:
    """One of pydantic's errors in a site author's words."""
    kind, location, value, details = fault["type"], fault["loc"], shown(fault["input"]), fault.get("ctx", {})
    key = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in location).lstrip(".")
    first = str(location[0]) if location else ""
    stem, _, end = key.rpartition("_")
    if kind == "extra_forbidden" and end in ("top", "base") and stem in SoilProperties.model_fields:
        return Finding(first, f"{key} is a table's column, not a key.", f"Write {stem} = {{ top = …, base = … }}.")
    if kind == "extra_forbidden":
        return Finding(first, f"{shown(key)} is not a known key.", _advice_on_key(model, fault))
    if kind == "missing" and isinstance(location[-1], int):
        return Finding(first, f"{key.rpartition('[')[0]} is {value}, which is not a pair.", "Give two values.")
    if kind == "missing":
        return Finding(first, f"{key} is missing.", "Add it.")
    if kind == "value_error":
        text, *fix = re.split(r"(?<=\.) (?=[A-Z][^\"]*$)", str(details["error"]), maxsplit=1)
        return Finding(first, f"{key}: {text}" if key else text, "".join(fix))
    if kind == "literal_error":
        return Finding(first, f"{key} cannot be {value}.", f"Use {details['expected']}.".replace("'", '"'))
    if bound := next((bound for bound in _BOUNDS if bound in details), None):
        return Finding(
            first, f"{key} is {value}, which is impossible.", f"Make it {_BOUNDS[bound]} {details[bound]:g}."
        )
    if expected := _EXPECTED.get(kind.split("_")[0]):
        return Finding(first, f"{key} cannot be {value}.", f"Give {expected}.")
    return Finding(first, f"{key} cannot be {value}.", f"{fault['msg']}.".replace("Tuple", "The list"))


def _home_of(key: str, stray_in: type[BaseModel]) -> str | None:
    """Where a key belongs, if it is one of the site's own that strayed into another table."""
    if key in Heading.model_fields and key != "name" and stray_in not in (Heading, Site):
        return "at the top of the file, above the first [table]"
    homes = [name for name, model in OPTIONS.items() if key in model.model_fields and model is not stray_in]
    return f"under [{homes[0]}]" if homes and (stray_in in (Heading, Site, *OPTIONS.values())) else None


def _advice_on_key(model: type[BaseModel], fault: Any) -> str:
    known = _known_keys(model, fault["loc"])
    if home := _home_of(str(fault["loc"][-1]), model):
        return f"It belongs {home}."
    key, guess = fault["loc"][-1], _meant(model, fault)
    if key == "radius":
        return "Give diameter, which is twice the radius."
    if key == "thickness" and "soil" in known:
        return "Give base: the depth of the layer's base below ground."
    if key in ("x", "y", "width", "length", "rotation", "diameter") and "rectangle" in known:
        return "Put it inside rectangle = { x, y, width, length } or circle = { x, y, diameter }."
    return f"Did you mean {guess}?" if guess else f"The keys here are {', '.join(known)}."
