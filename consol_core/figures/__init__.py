"""The figures of the report, the map picture and notebooks. Each is described once, then written as SVG or PNG."""
