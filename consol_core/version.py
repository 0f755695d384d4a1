"""The version of the program and of the formats that it reads and writes."""

__version__ = "0.2.0"

FORMAT = 1
