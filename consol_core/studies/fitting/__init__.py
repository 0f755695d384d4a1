"""Learning from settlement plates: the multipliers that fit their readings, and what doubt is left."""
