"""Keeping the command from loading what only the Python API needs."""

import sys
from importlib.abc import MetaPathFinder
from typing import Any


class _NoDataFrames(MetaPathFinder):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        if name in ("geopandas", "pandas"):
            raise ModuleNotFoundError(f"The consol command does without {name}.", name=name)


def do_without_data_frames() -> None:
    """pyogrio and pint load pandas if it is installed, which takes a second and 60 MB. No command uses it."""
    sys.meta_path.insert(0, _NoDataFrames())
