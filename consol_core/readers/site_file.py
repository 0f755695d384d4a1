"""The site file."""

import hashlib
import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ..site import Site
from ..site.build import build_site
from ..site.ledger import Ledger


def load_site(path: str | PathLike[str]) -> Site:
    """Read and validate a site file, and the files it names. Raises InputError with every fault."""
    return site_from_document(read_document(path), path)


def read_document(path: str | PathLike[str]) -> dict[str, Any]:
    return tomllib.loads(Path(path).read_text("utf-8-sig"))


def site_from_document(mapping: Mapping[str, Any], path: str | PathLike[str]) -> Site:
    path = Path(path)
    site = build_site(mapping, Ledger(path.name))
    return site.model_copy(update={"sources": {path.name: hashlib.sha256(path.read_bytes()).hexdigest()}})
