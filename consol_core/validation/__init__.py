"""From the keys of a site file to a checked ``Site``, with every fault reported at once."""
