"""Finding, installing and running the engine: the ``consol`` command, in a Python of its own."""
