"""Following a worked job's page: its commands are run, and the figures that it shows are found again.

A page shows some of the lines that each command prints, or their beginnings. Its other figures are in bold.
"""

import contextlib
import re
import shlex
from difflib import SequenceMatcher
from pathlib import Path

from typer.testing import CliRunner

from consol_core.cli import app

JOBS = Path(__file__).resolve().parents[2] / "docs" / "jobs"
NUMBER = re.compile(r"(?<![\w.])-?\d[\d,]*(?:\.\d+)?")
_BOLD = re.compile(r"\*\*(-?[\d,.]+)\*\*")


def page_of(name):
    return (JOBS / name / "README.md").read_text(encoding="utf-8")


def follow(name, folder, figures):
    """The page as it should be, after following it in an empty folder. ``figures`` gives those in bold."""
    lines, printed, in_console = [], [], False
    for line in page_of(name).splitlines():
        if line.startswith("```"):
            in_console = line == "```console"
        elif in_console and line.startswith("$ cd "):
            folder = folder / line.removeprefix("$ cd ")
        elif in_console and line.startswith("$ "):
            printed = _run(shlex.split(line.removeprefix("$ consol ")), folder)
        elif in_console:
            line = _as_printed(line, printed)
        lines.append(line)
    page, values = "\n".join([*lines, ""]), list(figures(folder))
    assert len(values) == len(_BOLD.findall(page))
    return _BOLD.sub(lambda old: f"**{values.pop(0):,.{decimals(old[1])}f}**", page)


def decimals(number):
    return len(number.partition(".")[2])


def _run(arguments, folder):
    with contextlib.chdir(folder):
        done = CliRunner().invoke(app, arguments, env={"COLUMNS": "120"})
    assert done.exit_code == 0, done.output
    return done.output.splitlines()


def _as_printed(shown, printed):
    """The printed line that begins with the same words, whatever their numbers."""
    parts = (re.escape(part).replace(r"\ ", " ") for part in NUMBER.split(" ".join(shown.split())))
    pattern = re.compile(" *" + NUMBER.pattern.join(parts).replace(" ", r"\s+"))
    found = [match[0] for line in printed if (match := pattern.match(line))]
    assert found, f"{shown!r} is not among:\n" + "\n".join(printed)
    return max(found, key=lambda line: SequenceMatcher(None, line.split(), shown.split()).ratio())
