"""What the plugin needs in order to edit ``[[scenarios]]``, which it calls options."""

from typing import Any

from ..messages import InputError, error
from ..readers.scenarios import applied
from ..site import Site
from .edited_job import EditedJob, option_site


def check_option(job: EditedJob, option: str) -> list[str]:
    """The warnings that it has and the job has not. Raises ``InputError`` if it cannot be run."""
    known = option_site(job).messages
    return [str(each) for each in option_site(job, option).messages if each.kind == "warning" and each not in known]


def adopt_option(job: EditedJob, option: str, keys: dict[str, Any]) -> dict[str, Any]:
    """The job's ``keys``, as the plugin holds them, with an option's changes made in the job itself.

    A data file or a layer is never edited, so it refuses unless the keys alone can say all that the option does.
    """
    wanted = option_site(job, option)
    try:
        if _inputs(option_site(job | {"keys": _adopted(job["keys"], option)})) == _inputs(wanted):
            return _adopted(keys, option)
    except InputError:
        pass
    text = f"The option {option!r} changes something that the job reads from a file or a layer."
    raise InputError(error(text, fix="Make the change there, or keep it as an option."))


def _adopted(keys: dict[str, Any], option: str) -> dict[str, Any]:
    (scenario,) = (each for each in keys["scenarios"] if each["name"] == option)
    others = [each for each in keys["scenarios"] if each is not scenario]
    return applied(keys, _unnumbered(scenario)) | ({"scenarios": others} if others else {})


def _unnumbered(value: Any) -> Any:
    """An entry's place in the option's list must not displace its place in the job's."""
    if isinstance(value, dict):
        return {key: _unnumbered(item) for key, item in value.items() if key != "$entry"}
    return list(map(_unnumbered, value)) if isinstance(value, list) else value


def _inputs(site: Site) -> str:
    """Rasters cannot be compared with ==."""
    return repr([value for key, value in site if key not in ("name", "messages", "sources")])
