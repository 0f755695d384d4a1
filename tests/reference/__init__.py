"""A plain solver for the equations of docs/theory/, against which the product is tested.

It is slow, short, and imports nothing from ``consol_core``. A site is a plain dict with the keys of a site file, in
bare numbers: one borehole, and loads that are rectangles or cover everything. Units are m, kPa and days. Read:

    solver.py      the march through time, and the planes of rigid loads
    punch.py       their contact pressure
    column.py      the ground under one place, and how it changes in a step
    flow.py        the equation of consolidation
    laws.py        strain and permeability against effective stress
    secondary.py   secondary compression
    drains.py      the flow to vertical drains, and vacuum
    slices.py      the ground, cut into thin slices, and its stress before the works
    works.py       the stress from the works, with founding.py, pumping.py, timing.py and halfspace.py

``python -m tests.reference levels 0 99`` compares the product with it on more of the random sites in ``sites.py``.
"""
