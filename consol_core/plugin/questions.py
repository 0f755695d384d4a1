"""What the plugin may ask. A question is a function whose arguments and result are JSON; it may return NumPy arrays.

An argument annotated ``Path`` is sent as text, and one annotated ``Site`` as the job that is being edited. One named
``progress`` is not sent: calling it ends the work if the question has been withdrawn.
"""

import inspect
import pkgutil
from pathlib import Path
from typing import Any

from ..messages import Progress
from ..site import Site
from .edited_job import site_of

# By name, so that each is imported only when it is first asked.
QUESTIONS = {
    "read": "writers.site_document:open_document",
    "write": "writers.site_document:write_document",
    "move": "writers.site_document:moved_keys",
    "fields": "plugin.tables:recognise_fields",
    "ground": "plugin.ground:view_ground",
    "pasted soils": "plugin.soil_table:pasted_soils",
    "soil plot": "plugin.soil_table:soil_plot",
    "soils": "plugin.tables:soils_in_file",
    "draft": "plugin.draft:draft",
    "curves": "plugin.picked:settlement_curves",
    "profile": "plugin.picked:depth_profile",
    "bulbs": "plugin.picked:stress_bulbs",
    "check option": "plugin.options:check_option",
    "adopt option": "plugin.options:adopt_option",
    "preview": "plugin.preview:preview_job",
    "faults": "plugin.preview:new_faults",
    "take out rows": "plugin.file_rows:take_out_rows",
    "grid": "plugin.preview:grid_centres",
}


def answer(question: str, arguments: dict[str, Any], progress: Progress = lambda phase, fraction: None) -> Any:
    function = pkgutil.resolve_name(f"consol_core.{QUESTIONS[question]}")
    parameters = inspect.signature(function, eval_str=True).parameters
    given = {name: _as_annotated(value, parameters[name].annotation) for name, value in arguments.items()}
    return function(**given, **({"progress": progress} if "progress" in parameters else {}))


def _as_annotated(value: Any, annotation: Any) -> Any:
    if annotation is Path:
        return Path(value)
    return site_of(value) if annotation is Site else value
