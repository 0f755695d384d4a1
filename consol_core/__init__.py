"""Consol: how much will this site settle, where, and when?

What is listed in ``__all__`` is the public API, with ``consol_core.classical`` and ``consol_core.lab``.
Everything else may change. Names load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .messages import InputError
from .version import __version__

if TYPE_CHECKING:
    from .api.fitting import fit_site
    from .api.results import Results, analyse
    from .api.sizing import Design, find_design
    from .readers.scenarios import load_scenarios
    from .readers.site_file import load_site
    from .validation.build import ValidatedSite as Site

__all__ = [
    "Design",
    "InputError",
    "Results",
    "Site",
    "__version__",
    "analyse",
    "find_design",
    "fit_site",
    "load_scenarios",
    "load_site",
]

_HOMES = {
    "Design": "api.sizing",
    "Results": "api.results",
    "Site": "validation.build",
    "analyse": "api.results",
    "find_design": "api.sizing",
    "fit_site": "api.fitting",
    "load_scenarios": "readers.scenarios",
    "load_site": "readers.site_file",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), "ValidatedSite" if name == "Site" else name)
