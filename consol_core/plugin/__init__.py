"""The core's side of the QGIS plugin: packaging it, and doing for it what QGIS's Python cannot."""
