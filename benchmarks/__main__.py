"""The command: it measures the sections asked for, and prints or files their tables."""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from . import accuracy, cones, draft, iconsol, machine, rigid, roads, scaling, speed, workers
from .runs import Bench, RunError
from .tables import replace_figures

PAGE = Path(__file__).parent.parent / "docs" / "reference" / "performance.md"
SECTIONS: dict[str, Callable[[Bench], str]] = {
    "column": iconsol.column,
    "site": speed.site,
    "variants": speed.variants,
    "start": speed.start,
    "draft": draft.draft,
    "accuracy": accuracy.accuracy,
    "scaling": scaling.scaling,
    "dates": scaling.dates,
    "rigid": rigid.rigid,
    "large": scaling.large,
    "roads": roads.roads,
    "logs": scaling.logs,
    "cones": cones.cones,
    "workers": workers.workers,
}
_QUICK = ["column", "site"]


def _arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:<11}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Measure Consol beside iConsol, and print the figures as Markdown.",
        epilog=f"sections:\n{listing}\n  {'all':<11}All of them.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", default=_QUICK, help=f"default: {' '.join(_QUICK)}")
    parser.add_argument("--write", action="store_true", help="also put the figures in docs/reference/performance.md")
    parser.add_argument("--cell", type=float, default=1.0, metavar="METRES", help="another cell size, for a trial")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in (*SECTIONS, "all")]:
        parser.error(f"there is no section {unknown[0]!r}; choose from {', '.join(SECTIONS)} and all")
    if not 0 < arguments.cell <= 25:
        parser.error("--cell must be above 0, and at most 25")
    if arguments.write and arguments.cell != 1:
        parser.error("the page holds the figures for 1 m cells; leave out --cell or --write")
    if not (find_spec("ucla_geotech_tools") and find_spec("distributed")):
        parser.error('iConsol and Dask are needed: pip install -e ".[bench]"')
    return arguments


def _show(name: str, title: str | None, figures: str, write: bool) -> None:
    print(f"## {(title or name).rstrip('.')}\n\n{figures}\n", flush=True)
    if write:
        PAGE.write_text(replace_figures(PAGE.read_text(encoding="utf-8"), name, figures), encoding="utf-8")


def main() -> int:
    arguments = _arguments()
    _show("machine", "Machine", machine.describe(), arguments.write)
    failed = False
    with tempfile.TemporaryDirectory(prefix="consol-benchmarks-") as folder:
        bench = Bench(Path(folder), arguments.cell)
        for name, section in SECTIONS.items():
            if not {name, "all"} & set(arguments.sections):
                continue
            began = time.perf_counter()
            try:
                _show(name, section.__doc__, section(bench), arguments.write)
            except RunError as problem:
                print(f"{name} was not measured. {problem}", file=sys.stderr)
                failed = True
            else:
                print(f"{name} took {time.perf_counter() - began:.0f} s\n", file=sys.stderr)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
