"""Rows of a log that are no strata, but remarks on one: "below 2 m, becoming grey"."""

import re
from collections.abc import Sequence
from itertools import pairwise

from .soil_names import principal

Depths = tuple[float | None, float | None]
DETAILS_LEFT_OUT = "Rows within a stratum that only remark on it were left out"
DETAILS_FIX = "To make one a stratum, give it a top, a base and a soil."
_NOTABLE = re.compile(r"\b(soft|loose|peaty?|organic|void|cavity)\b", re.I)


def in_sequence(depths: Sequence[Depths]) -> bool:
    """Whether every row has both its depths and lies below the one before, so that none needs repair."""
    edges = [depth for pair in depths for depth in pair if depth is not None]
    return len(edges) == 2 * len(depths) and all(above <= below for above, below in pairwise(edges))


def details(depths: Sequence[Depths], words: Sequence[str], coded: Sequence[bool]) -> dict[int, bool]:
    """The positions of one hole's remarks, each with whether it may matter to settlement.

    A remark lies within a stratum that has both its depths, and either lacks a depth itself or names no soil.
    """
    whole = sorted((top, base) for top, base in depths if top is not None and base is not None and base > top)
    hosts = [
        (index, top, base)
        for index, (top, base) in enumerate(depths)
        if top is not None and base is not None and (coded[index] or principal(words[index])[1])
    ]
    found = {}
    for index, (top, base) in enumerate(depths):
        if top is not None and base is not None and base > top:
            within = any(other != index and start <= top and base <= end for other, start, end in hosts)
            inside = within and bool(words[index]) and not coded[index] and not principal(words[index])[1]
        elif top is not None:
            inside = base in (None, top) and any(start <= top < end for start, end in whole)
        else:
            inside = base is not None and any(start < base <= end for start, end in whole)
        if inside and (words[index] or coded[index]):
            found[index] = coded[index] or bool(principal(words[index])[1] or _NOTABLE.search(words[index]))
    return found
