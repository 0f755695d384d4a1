"""Times and quantities as people read them."""
