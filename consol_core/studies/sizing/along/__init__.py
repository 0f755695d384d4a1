"""Drains, treatment or a surcharge in zones of chainage."""
