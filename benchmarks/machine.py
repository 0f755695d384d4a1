"""What the figures were measured on."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from consol_core import __version__
from consol_core.mapping.pool import thread_count

from .tables import GIB

_PACKAGES = ("numba", "numpy", "scipy", "ucla-geotech-tools")


def describe() -> str:
    size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / GIB
    hardware = f"{_processor()}, {thread_count(None)} cores, {size:.0f} GiB, {platform.system()} {platform.machine()}"
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    return f"Measured on {hardware}.\nConsol {__version__}, Python {platform.python_version()}, {packages}."


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    found = re.search(r"^model name\s*: (.+)$", listing.read_text(), re.M) if listing.exists() else None
    return found[1] if found else platform.processor() or "an unnamed processor"
