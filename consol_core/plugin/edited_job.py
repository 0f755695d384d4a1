"""The job that is open in the plugin, read as its site file would be if it were saved now."""

from pathlib import Path
from typing import Any

from ..readers import toml
from ..readers.site_file import site_from_document
from ..site import Site
from ..writers.site_document import edited_text


def site_of(job: dict[str, Any]) -> Site:
    """``keys`` are an edit of ``text``, the site file ``name``, and their paths start from ``folder``."""
    folder = Path(job["folder"])
    text = edited_text(job["keys"], job["text"], folder, folder)
    return site_from_document(toml.parse(text, job["name"]), folder / job["name"])
