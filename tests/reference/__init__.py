"""A plain solver for the equations of docs/theory.md, against which the product is tested.

It is slow, short, and imports nothing from ``consol_core``. A site is a plain dict with the keys of a site file, in
bare numbers: one borehole, and loads that are rectangles or cover everything. Units are m, kPa and days. Read:

    slices.py      the ground, cut into thin slices, and its stress before the works
    laws.py        strain and permeability against effective stress
    works.py       what loads and pumping do to the column, and when
    halfspace.py   stress and displacement under a rectangle
    drains.py      the flow to vertical drains, and vacuum
    flow.py        one time step of consolidation
    secondary.py   secondary compression
    solver.py      all of it, marched through time

``python -m tests.reference 0 400`` compares the product with it on the random sites of those seeds.
"""
