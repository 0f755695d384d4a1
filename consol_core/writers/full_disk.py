"""Telling a full disk from other failures. GDAL and SQLite report one in many ways, and none of them plainly."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_CAUSES = {
    errno.ENOSPC: "The disk is full",
    errno.EDQUOT: "The disk is full, as far as your quota allows",
    errno.EFBIG: "The disk is full, or takes no file so large",
}
_TRIAL_BYTES = 64 * 2**20  # as much as a failed writer may have given back


@contextmanager
def telling_of_a_full_disk(folder: Path, scratch: Path) -> Iterator[None]:
    """While results for ``folder`` are written under ``scratch``, a failure for want of room is called that."""
    try:
        yield
    except (OSError, RuntimeError) as problem:
        code = getattr(problem, "errno", None)
        if code not in _CAUSES and (code := _refusal(scratch)) not in _CAUSES:
            raise
        text = f"{_CAUSES[code]}, so the results could not be written. Any earlier ones are kept."
        raise OSError(code, f"{text} Free some space, or choose another --out", str(folder)) from problem


def _refusal(scratch: Path) -> int | None:
    """The error, if any, that the system gives for a file somewhat larger than the largest there."""
    trial = scratch / "trial"
    try:
        largest = max((path.stat().st_size for path in scratch.rglob("*")), default=0)
        with trial.open("wb") as file:
            file.seek(largest)
            file.write(bytes(_TRIAL_BYTES))
    except OSError as refusal:
        return refusal.errno
    finally:
        with suppress(OSError):
            trial.unlink()
    return None
