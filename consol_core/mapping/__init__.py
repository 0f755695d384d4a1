"""From a model that solves any place to a map: the grid, its tiles, who solves them, and contours."""
