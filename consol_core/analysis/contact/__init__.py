"""Each footing alone on the ground that is under it: its contact pressure, and its stiffness.

``cells`` divides a base, ``subgrade`` says how far the ground settles under a pressure on each cell, and ``pressure``
finds the one that keeps a rigid base plane. Lengths are in metres and stresses in kPa.
"""

from .bases import Contact, contacts_of
from .cautions import about_contacts

__all__ = ["Contact", "about_contacts", "contacts_of"]
