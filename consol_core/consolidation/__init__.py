"""Columns of soil and their histories into settlement. It knows no coordinates.

Each column obeys continuity of pore water (Terzaghi 1943; Gibson, England and Hussey 1967 for finite strain):

    dε/dt = −d/dz (k/γw du/dz) + radial sink,    σ' = σ0 + Δσ(z, t) − u

ε is vertical strain, positive in compression; z is depth in the original ground, m; t is in days; u is the excess pore
pressure, σ0 the initial effective stress and Δσ what the works add once drained, all in kPa; k is in m/day.
``laws`` has ε(σ') and the flux, ``newton`` the discrete scheme, and ``schedule`` the formula in time.
The sources are in docs/theory/bibliography.md.
"""
