"""Ground, stresses and the column solver joined into the settlement of any place."""
