"""What a user must be told about a column."""

from enum import IntFlag


class Flag(IntFlag):
    FAILED = 1  # no convergence, even when retried finer: the numbers are NaN
    LARGE_STRAIN = 2
    UPLIFT = 4  # effective stress ends below a tenth of its initial value
    VACUUM_LEAK = 8
    BEYOND_CURVE = 16  # stress passes the end of a measured curve
    UNRESOLVED = 32  # the finest mesh may still be out by more than 1 %
    TRAPPED = 64  # water has no way out of some compressible soil
    UNFINISHED = 128  # a draft, which must be solved again before anyone sees it
    CLOSED_PORES = 256  # finite strain would close the pores of some soil
