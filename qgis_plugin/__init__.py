"""Consol in QGIS. It imports only QGIS, GDAL and the standard library: the core runs as a child process."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. ``iface`` is None under ``qgis_process``."""
    from .plugin import Plugin

    return Plugin(iface)
