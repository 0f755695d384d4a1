"""``python -m tests.reference FIRST LAST``: the product's miss on the random sites of those seeds."""

import sys

from .sites import miss, mixed_keys, rigid_keys

failed = 0
for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
    share = miss(mixed_keys(seed)) if seed % 50 < 49 else miss(rigid_keys(mixed_keys(seed)), refine=0.5)
    failed += not share <= 0.01
    print(f"{seed:6} {share:7.2%}", "" if share <= 0.01 else "over 1 %", flush=True)
sys.exit(bool(failed))
