"""The jobs that some site files hold, and where the results of each go."""

import glob
import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..messages import InputError, error
from ..readers.scenarios import scenario_site, scenarios_of
from ..readers.site_file import read_document, site_file_at, site_from_document
from ..site import Site
from ..version import __version__


@dataclass(frozen=True)
class Options:
    """Whatever, besides a job's inputs, changes its outputs."""

    map: bool = True
    every_cell: bool = False
    xlsx: bool = False
    dxf: bool = False
    samples: int | None = None
    leave_one_out: bool = False


@dataclass(frozen=True, eq=False)
class BatchJob:
    """A site as its file has it, or as one of its scenarios does."""

    name: str
    path: Path
    folder: Path
    document: Mapping[str, Any] | InputError
    """The site file's keys, or why they could not be read."""
    scenario: Mapping[str, Any] | None = None
    base: "BatchJob | None" = None
    """The job that a scenario varies."""

    def site(self, options: Options) -> Site:
        if isinstance(self.document, InputError):
            raise self.document
        if self.scenario is None:
            site = site_from_document(self.document, self.path)
        else:
            site = scenario_site(self.document, self.scenario, self.path)
        asked = {} if options.samples is None else {"samples": options.samples}
        if asked := asked | ({"leave_one_out": True} if options.leave_one_out else {}):
            site = site.model_copy(update={"uncertainty": site.uncertainty.model_copy(update=asked)})
            if faults := [error(fault.text, "--samples", fault.fix) for fault in site.uncertainty.findings()]:
                raise InputError(faults)
        if options.every_cell:
            return site.model_copy(update={"map": site.map.model_copy(update={"every_cell": True})})
        return site

    def fingerprint(self, site: Site, options: Options) -> str:
        """Of all that the results depend on. Comments, and the other scenarios in the file, are not in it."""
        assert not isinstance(self.document, InputError)
        keys = {key: value for key, value in self.document.items() if key != "scenarios"}
        data = {name: digest for name, digest in site.sources.items() if name != self.path.name}
        whole = [__version__, vars(options), self.path.name, keys, self.scenario, data]
        return hashlib.sha256(json.dumps(whole, sort_keys=True, default=str).encode()).hexdigest()


def plan_jobs(paths: Sequence[Path], out: Path | None) -> tuple[list[BatchJob], Path]:
    """Each site followed by its scenarios, and the folder for what compares them."""
    paths = [site_file_at(found) for path in paths for found in _matching(path)]
    paths = list({path.resolve(): path for path in paths}.values())
    names = _distinct(_site_names(paths))
    homes = [out or path.parent / "results" for path in paths]
    sharing = Counter(home.resolve() for home in homes)
    jobs = []
    for path, name, home in zip(paths, names, homes, strict=True):
        jobs += _jobs_of(path, name, home / name if sharing[home.resolve()] > 1 else home, alone=len(paths) == 1)
    return jobs, next((home for path, home in zip(paths, homes, strict=True) if path.is_file()), out or Path("results"))


def _matching(path: Path) -> list[Path]:
    """Windows' shells leave wildcards and ~ to the program."""
    found = [] if os.path.lexists(path) else sorted(glob.glob(os.path.expanduser(path), recursive=True))
    return list(map(Path, found)) or [path]


def _jobs_of(path: Path, name: str, folder: Path, *, alone: bool) -> list[BatchJob]:
    try:
        document = read_document(path)
        scenarios = scenarios_of(document, path)
    except InputError as problem:
        return [BatchJob(name, path, folder, problem)]
    base = BatchJob("base" if alone and scenarios else name, path, folder, document)
    slugs = _distinct(["base", *scenarios])[1:]
    variants = [
        BatchJob(slug if alone else f"{name}/{slug}", path, folder / slug, document, scenario, base)
        for slug, scenario in zip(slugs, scenarios.values(), strict=True)
    ]
    return [base, *variants]


def _site_names(paths: Sequence[Path]) -> list[str]:
    """A file's own name where that tells it apart; else its folder's, as when all are site.toml."""
    stems = Counter(path.stem for path in paths)
    return [
        path.stem if stems[path.stem] == 1 and path.stem != "site" else path.resolve().parent.name for path in paths
    ]


def _distinct(names: Sequence[str]) -> list[str]:
    """Names that any system takes for folders, and tells apart."""
    taken: set[str] = set()
    result = []
    for name in names:
        stem = slug = re.sub(r"[^\w+-]+", "-", name).strip("-")[:60] or "job"
        number = 1
        while slug.casefold() in taken or re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", slug.casefold()):
            number += 1
            slug = f"{stem}-{number}"
        taken.add(slug.casefold())
        result.append(slug)
    return result
