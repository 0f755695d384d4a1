"""The site file, and the files that it names, into a Site."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from ..messages import InputError, Message
from ..site import Raster, limits
from ..site.base import Finding
from ..site.frame import LOCAL_FEET, Frame
from ..site.job import LISTS
from ..site.quantities import shown
from ..validation.build import ValidatedSite, build_site, input_units_of
from ..validation.validator import Entry, Validator, closest, place_of
from . import toml
from .alignments import read_alignments
from .alternatives import overridden_defaults
from .boreholes import read_boreholes
from .files import Folder, digest, read_decoded
from .hole_tests import with_tests
from .items import read_boundary, read_rows
from .logo import read_logo
from .newer_columns import NewerColumn
from .reprojection import bring_together
from .sources import Reading


def load_site(path: str | PathLike[str]) -> ValidatedSite:
    """Read and validate a site file, and the files that it names. Raises InputError with every fault."""
    return site_from_document(read_document(path), path)


def site_file_at(path: Path) -> Path:
    """A folder stands for the site.toml in it."""
    return usual if (usual := path / "site.toml").is_file() else path


def read_document(path: str | PathLike[str]) -> dict[str, Any]:
    """A site file's keys, as they are written. Its tables remember their lines, also when copied."""
    path = Path(path)
    return toml.parse(read_decoded(path, limits.SITE_FILE_BYTES)[0], path.name)


def site_from_document(
    document: Mapping[str, Any], path: str | PathLike[str], amend: Callable[[Any], Any] | None = None
) -> ValidatedSite:
    """The site that some keys describe, as if they stood in the file at ``path``. ``scenarios`` is left aside.

    ``amend`` may change the keys once every file has been read into items, before they are validated.
    """
    path = Path(path)
    newer: list[NewerColumn] = []

    def attempt(aside: Sequence[NewerColumn], told: Sequence[Message] = ()) -> ValidatedSite | InputError:
        reading = Reading(Folder(path.parent), Validator(path.name), newer=newer, set_aside=aside)
        reading.tell(*told)
        try:
            return _read(document, path, amend, reading)
        except InputError as fault:
            return fault

    outcome = attempt(())
    if isinstance(outcome, InputError):
        outcome = _without_misread([column for column in dict.fromkeys(newer) if column.optional], attempt, outcome)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _without_misread(
    suspects: list[NewerColumn], attempt: Callable[..., ValidatedSite | InputError], refusal: InputError
) -> ValidatedSite | InputError:
    """The site without those newer columns that alone stand in its way; or else the refusal."""
    if not suspects or isinstance(attempt(suspects), InputError):
        return refusal
    told = []
    for column in suspects:
        others = [other for other in suspects if other != column]
        if isinstance(outcome := attempt(others), InputError):
            told.append(column.set_aside(outcome.errors[0]))
        else:
            suspects = others
    return attempt(suspects, told)


def _read(
    document: Mapping[str, Any], path: Path, amend: Callable[[Any], Any] | None, reading: Reading
) -> ValidatedSite:
    if path.is_file():
        reading.folder.sources[path.name] = digest(path)
        reading.tell(*read_decoded(path, limits.SITE_FILE_BYTES)[1])
    keys = Entry.like(deepcopy(document))
    keys.pop("scenarios", None)
    input_units = reading.validator.context.input_units = input_units_of(keys)
    reading.validator.context.read_logo = partial(read_logo, reading.folder)
    reading.water_stated = isinstance(ground := keys.get("ground"), Mapping) and "water_depth" in ground
    reading.has_alignments = bool(keys.get("alignments"))
    for name in LISTS:
        entries = [keys[name]] if isinstance(keys.get(name), Mapping) else keys.get(name)
        if isinstance(entries, list):
            keys[name] = [item for entry in entries for item in _items(name, entry, reading)]
    if isinstance(options := keys.get("map"), Mapping) and isinstance(options.get("boundary"), str | Mapping):
        keys["map"] = options = Entry.like(options)
        with _recorded(reading, options, "boundary"):
            read_boundary(options.pop("boundary"), options, reading)
    if input_units == "US" and not keys.get("crs") and not any(placed.crs for placed in reading.placed):
        keys["crs"] = LOCAL_FEET  # Before drawings in other units are brought into it.
    bring_together(keys, reading)
    site = build_site(amend(keys) if amend else keys, reading.validator, _Rasters(reading))
    return site.model_copy(update={"sources": reading.folder.sources})


def read_items(name: str, entry: Mapping[str, Any], folder: str | PathLike[str]) -> list[dict[str, Any]]:
    """The items of one entry of the list ``name``, not yet validated. Raises InputError."""
    reading = Reading(Folder(Path(folder)), Validator())
    items = _items(name, deepcopy(entry), reading)
    reading.validator.close()
    return [dict(item) for item in items]


def _items(name: str, entry: Any, reading: Reading) -> list[Any]:
    if not isinstance(entry, Mapping):
        return [entry]
    if "file" in entry or (name == "boreholes" and isinstance(entry.get("layers"), str | Mapping)):
        with _recorded(reading, entry, "file"):
            if name == "alignments":
                return read_alignments(entry, reading)
            if name == "boreholes":
                items = with_tests(read_boreholes(entry, reading), entry, reading)
            else:
                items = read_rows(name, entry, reading)
            for finding in overridden_defaults(entry, items) if "file" in entry else ():
                reading.validator.add(finding, entry)
            return items
    elif stray := [key for key in entry if key not in LISTS[name].model_fields and _means_file(key, name)]:
        fix = "It needs file beside it." if stray[0] in ("columns", "exclude") else "Did you mean file?"
        reading.validator.add(Finding(stray[0], f"{shown(stray[0])} is not a known key here.", fix), entry)
    else:
        with _recorded(reading, entry, "tests"):
            return with_tests([entry], entry, reading) if name == "boreholes" else [entry]
    reading.validator.incomplete.add(name)
    return []


def _means_file(key: str, name: str) -> bool:
    """Whether an unknown key shows that the entry's ``file`` is mistyped or missing."""
    return closest(key, [*LISTS[name].model_fields, "file"]) == "file" or key in ("columns", "exclude")


@contextmanager
def _recorded(reading: Reading, entry: Any, key: str) -> Iterator[None]:
    """Record an InputError and go on, so that faults in other files are found too."""
    try:
        yield
    except InputError as fault:
        here = place_of(entry, key) or reading.validator.file
        reading.tell(*(replace(each, place=each.place or here) for each in fault.errors))


class _Rasters:
    """Reads each raster once, however many loads name it."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._read: dict[str, Raster] = {}

    def __call__(self, value: Any, frame: Frame) -> Raster:
        from .rasters import read_raster

        if repr(value) not in self._read:
            try:
                self._read[repr(value)] = read_raster(value, frame, self._reading)
            except InputError as fault:
                raise ValueError(str(fault) or "the raster is not read.") from None
        return self._read[repr(value)]
