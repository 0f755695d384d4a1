"""Run the worked jobs, and renew the figures and pictures on their pages: ``python -m tests.jobs [NAME...]``."""

import sys
import tempfile
from pathlib import Path

from PIL import Image

from consol_core import analyse, load_site
from consol_core.figures.monitoring import plates_figure
from tests.jobs.figures import FIGURES
from tests.jobs.pages import JOBS, follow


def pictures(name, folder):
    results = analyse(load_site(folder / ("results/fitted.toml" if name == "plates" else "site.toml")))
    if name == "pads":
        return {"map": results.plot_map(), "bulbs": results.plot_stress([(-16, 0), (16, 0)])}
    if name == "road":
        return {"long_section": results.plot_long_section()}
    if name == "tank":
        return {"section": results.plot_section([(-25, 0), (25, 0)])}
    if name == "basement":
        return {"map": results.plot_map(365.25), "section": results.plot_section([(-50, 0), (80, 0)])}
    return {"plates": plates_figure(results._run, results._run.monitoring, [1, 2])}


for name in sys.argv[1:] or FIGURES:
    with tempfile.TemporaryDirectory() as scratch:
        (JOBS / name / "README.md").write_text(follow(name, Path(scratch), FIGURES[name]), encoding="utf-8")
        for picture, figure in pictures(name, Path(scratch) / name).items():
            figure.save(path := JOBS / name / f"{picture}.png")
            Image.open(path).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
