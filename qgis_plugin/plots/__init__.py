"""Plots of the results at a place or along a line, drawn with Qt since not every QGIS has Matplotlib."""
