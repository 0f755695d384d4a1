"""Handing out the sample site, and the worked jobs of the manual."""

import os
from pathlib import Path

from ..bundled import bundled
from ..messages import InputError, Message, error, warning


def source_of(job: str | None) -> Path:
    """The folder of a worked job, or of the sample site."""
    if job is None:
        return bundled("sample_site")
    jobs = {path.parent.name: path.parent for path in sorted(bundled("docs/jobs").glob("*/site.toml"))}
    if job not in jobs:
        raise InputError(error(f"There is no worked job {job!r}.", "--job", f"Choose from {', '.join(jobs)}."))
    return jobs[job]


def copy_sample(folder: Path, job: str | None = None) -> list[Message]:
    """Copy the files that ``folder`` lacks. One that is already there is kept, whatever it holds."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(error("This is a file, so the sample cannot go in it.", str(folder), "Name a new folder."))
    originals = {path.name: path.read_bytes() for path in sorted(source_of(job).iterdir()) if path.is_file()}
    present = [name for name in originals if os.path.lexists(folder / name)]
    changed = [
        name for name in present if not (folder / name).is_file() or (folder / name).read_bytes() != originals[name]
    ]
    if changed and changed == present and len(present) < len(originals):
        text = f"This folder has its own {', '.join(changed)}, which the sample would overwrite."
        raise InputError(error(text, str(folder), "Name a new folder."))
    folder.mkdir(parents=True, exist_ok=True)
    for name in originals.keys() - present:
        with (folder / name).open("xb") as file:
            file.write(originals[name])
    text = f"Your changes to {', '.join(changed)} are kept."
    return [warning(text, str(folder), "For the sample as it ships, name a new folder.")] if changed else []
