"""``python -m tests.reference KIND FIRST LAST``: the product's miss on the random sites of those seeds."""

import sys

from .comparison import miss
from .sites import KINDS

if len(sys.argv) != 4 or sys.argv[1] not in KINDS:
    sys.exit(f"Usage: python -m tests.reference {'|'.join(KINDS)} FIRST LAST")
failed = False
for seed in range(int(sys.argv[2]), int(sys.argv[3]) + 1):
    share = miss(KINDS[sys.argv[1]](seed))
    failed |= not share <= 0.01
    print(f"{seed:6} {share:7.2%}", "" if share <= 0.01 else "over 1 %", flush=True)
sys.exit(int(failed))
