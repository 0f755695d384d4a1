"""A drawing for the client: the map on show as a print layout."""
