"""The job that is open in the plugin, read as its site file would be if it were saved now.

It comes as ``keys``, which are an edit of ``text``, the site file ``name``. Their paths start from ``folder``.
"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..messages import InputError, Progress, error
from ..readers import toml
from ..readers.scenarios import scenario_site, scenarios_of
from ..readers.site_file import site_from_document
from ..site import Site
from ..writers.site_document import edited_text, plain_keys

if TYPE_CHECKING:
    from ..analysis.model import Model
    from ..ground import GroundModel

EditedJob = dict[str, Any]

_MODELS_KEPT = 2  # the job and an option, for their difference

_last_ground: list["GroundModel"] = []
_last_models: dict[str, "Model"] = {}


def site_of(job: EditedJob) -> Site:
    """Its messages name lines of the file."""
    folder = Path(job["folder"])
    text = edited_text(job["keys"], job["text"], folder, folder)
    return site_from_document(toml.parse(text, job["name"]), folder / job["name"])


def option_site(job: EditedJob, option: str = "") -> Site:
    """One of its scenarios, or with no name the job itself. This is quicker than ``site_of``, but names no lines."""
    document, path = document_of(job)
    if not option:
        return site_from_document(document, path)
    if (scenario := scenarios_of(document, path).get(option)) is None:
        raise InputError(error(f"The job has no option named {option!r}."))
    return scenario_site(document, scenario, path)


def document_of(job: EditedJob) -> tuple[dict[str, Any], Path]:
    folder = Path(job["folder"])
    return plain_keys(job["keys"], folder), folder / job["name"]


def ground_of(site: Site, progress: Progress) -> "GroundModel":
    """The correlation of the boreholes is kept from one question to the next, while their logs stay the same."""
    from ..ground import GroundModel

    _last_ground[:] = [GroundModel(site, progress, like=next(iter(_last_ground), None))]
    return _last_ground[0]


def model_of(site: Site, progress: Progress) -> "Model":
    from ..analysis.model import Model

    return Model(site, ground=ground_of(site, progress))


def option_model(job: EditedJob, option: str, progress: Progress) -> "Model":
    """The last few are kept until the keys or a file change, so that another time or place costs only its columns."""
    site = option_site(job, option)
    key = json.dumps([job["keys"], job["folder"], option, site.sources])
    _last_models[key] = model = _last_models.pop(key, None) or model_of(site, progress)
    for old in list(_last_models)[:-_MODELS_KEPT]:
        del _last_models[old]
    return model


def nearest_step(site: Site, day: float | None) -> int:
    """Which of the site's times is nearest to a day; the last for None."""
    steps = range(len(site.times))
    return steps[-1] if day is None else min(steps, key=lambda step: abs(site.times[step] - day))
