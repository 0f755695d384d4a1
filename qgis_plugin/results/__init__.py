"""A run's output: reading it, and showing it on the map. None of this needs the engine."""
