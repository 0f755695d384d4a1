"""The cheapest drains, surcharge, treatment or pads that keep a zone or some structures within their limits."""
