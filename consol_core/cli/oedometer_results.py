"""What ``consol oedometer`` makes of a file's specimens: results, text and plots."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import Any

from .. import lab
from ..lab.construction import TITLES, Range
from ..lab.permeability import MeasuredPermeability, permeability
from ..messages import InputError, Message, error, listed
from ..readers.oedometer import Record
from ..site.quantities import shown
from .terminal import printable


@dataclass(frozen=True)
class Interpreted:
    record: Record
    curve: lab.Compression | None
    increments: list[tuple[str, float | None, lab.Increment]]  # title, stress, result

    @property
    def permeability(self) -> MeasuredPermeability | None:
        """None unless the test has both void ratios and cv."""
        if self.record.curve is None:
            return None
        stress, void_ratio = (values.tolist() for values in self.record.curve)
        rates = [(row["stress"], row["cv"]) for row in self.record.reported]
        rates += [(load, each.cv) for _, load, each in self.increments]
        # Only first loading is used, which is the first time at each stress.
        first = dict(reversed(rates))
        found = permeability(stress, void_ratio, [first.get(load) for load in stress])
        return found if found.points else None

    def to_dict(self) -> dict[str, Any]:
        flow = self.permeability
        points = flow.points if flow else ()
        return {
            "name": self.record.name,
            "curve": self.curve and self.curve.to_dict(),
            "increments": [{"stress": stress, **each.to_dict()} for _, stress, each in self.increments],
            "permeability": [{"stress": stress, "void_ratio": e, "k": k} for stress, e, k in points],
            "ck": flow and flow.ck,
            "reported": self.record.reported,
        }

    def parts(self) -> list[tuple[str, lab.Compression | lab.Increment]]:
        curve = [(self.record.name, self.curve)] if self.curve else []
        return [*curve, *((title, each) for title, _, each in self.increments)]


def choose(records: list[Record], pattern: str | None, place: str) -> list[Record]:
    wanted = "*" if pattern is None else pattern.casefold()
    found = [each for each in records if each.name.casefold() == wanted or fnmatchcase(each.name.casefold(), wanted)]
    if not found:
        fix = f"Its specimens are: {listed((shown(each.name) for each in records), 20)}."
        raise InputError(error(f"no specimen matches {shown(pattern)}.", place, fix))
    return found


def interpret(
    records: list[Record], for_curves: dict[str, Any], for_increments: dict[str, Any], drainage: str
) -> tuple[list[Interpreted], list[Message]]:
    """Every curve and increment. One that cannot be used is a warning, unless none can."""
    _check_used(for_curves, any(record.curve for record in records), "compression curve")
    _check_used(for_increments, any(record.stages for record in records), "readings against time")
    places: dict[Message, list[str]] = defaultdict(list)

    def attempt(place: str, work: Callable[[], Any]) -> Any:
        try:
            result = work()
        except InputError as problem:
            result, messages = None, problem.errors
        else:
            messages = result.messages
        for message in messages:
            places[message].append(place)
        return result

    tests = []
    for record in records:
        curve = record.curve and attempt(record.name, partial(lab.interpret_curve, *record.curve, **for_curves))
        increments = []
        for number, stage in enumerate(record.stages, 1):
            title = record.name if stage.stress is None else f"{record.name}, increment {number} ({stage.stress:g} kPa)"
            work = partial(lab.interpret_increment, stage.time, stage.height, drainage=drainage, e0=stage.e0)
            if result := attempt(title, partial(work, **for_increments)):
                increments.append((title, stage.stress, result))
        tests.append(Interpreted(record, curve, increments))
    messages = [replace(message, place=listed(names, 4)) for message, names in places.items()]
    if (errors := [each for each in messages if each.kind == "error"]) and not any(test.parts() for test in tests):
        raise InputError(errors)
    left_out = {each: replace(each, text=f"Left out. {each.text}", kind="warning") for each in errors}
    return tests, [left_out.get(each, each) for each in messages]


def _check_used(options: dict[str, Any], usable: bool, what: str) -> None:
    given = [f"--{name.replace('_', '-')}" for name, value in options.items() if value is not None]
    if given and not usable:
        raise InputError(error(f"{listed(given)} would do nothing: the file gives no {what}.", fix="Leave it out."))


def describe(tests: list[Interpreted]) -> Iterator[str]:
    """Each result in full or, for many curves, a line each."""
    if len(tests) > 3 and not any(test.increments for test in tests):
        yield from _overview(tests)
        return
    for test in tests:
        if test.curve:
            yield from _curve(test.record.name, test.curve)
        for title, _, increment in test.increments:
            yield from _increment(title, increment)
        if test.record.reported:
            yield f"{test.record.name}, as the laboratory reports it"
            header = ["Stress (kPa)", "mv (m²/MN)", "cv (m²/year)", "Creep strain"]
            yield from _table([header, *([_figure(value) for value in row.values()] for row in test.record.reported)])
        if flow := test.permeability:
            yield from _permeability(test.record.name, flow)


def _permeability(name: str, flow: MeasuredPermeability) -> Iterator[str]:
    yield f"{name}: " + (f"ck {_figure(flow.ck)}" if flow.ck else f"no ck, as {flow.reason}")
    rows = [[f"{stress:g}", f"{e:.3f}", f"{k:.1e}"] for stress, e, k in flow.points]
    yield from _table([["Stress (kPa)", "Mean void ratio", "k (m/s)"], *rows])


def _curve(name: str, curve: lab.Compression) -> Iterator[str]:
    yield f"{name}: e0 {curve.e0:.3f}, Cc {_figure(curve.cc)}, Cr {_figure(curve.cr)}"
    yield from _methods("σp", "kPa", "kPa", curve.preconsolidation, curve.spread, curve.constructions)
    if len(points := curve.to_dict()["points"]) <= 40:
        rows = [[f"{each['stress']:g}", f"{each['void_ratio']:.3f}", _figure(each["mv"])] for each in points]
        yield from _table([["Stress (kPa)", "Void ratio", "mv (m²/MN)"], *rows])


def _increment(title: str, each: lab.Increment) -> Iterator[str]:
    creep = {"creep strain per log cycle": each.c_alpha_strain, "Cα": each.c_alpha}
    facts = [f", {name} {_figure(value)}" for name, value in creep.items() if value is not None]
    yield f"{title}: drainage length {each.drainage_length:.2f} mm{''.join(facts)}"
    yield from _methods("cv", "m²/year", "min", each.cv, each.spread, each.constructions)


def _methods(
    symbol: str,
    unit: str,
    axis: str,
    value: float | None,
    spread: Range | None,
    methods: dict[str, lab.Construction],
) -> Iterator[str]:
    if value is None:
        yield from (f"  No {symbol}: see the warning.", "")
        return
    yield f"  {symbol} {_figure(value)} {unit}, the median of the methods ({_span(spread)})"
    for method, each in methods.items():
        others = f"; {_span(each.spread)} with other ranges" if each.spread and "to" in _span(each.spread) else ""
        detail = each.reason or f"fitted from {_span(each.fitted)} {axis}{others}"
        yield f"    {TITLES[method]:<24}{_figure(each.value):>7}   {detail}"
    yield ""


def _overview(tests: list[Interpreted]) -> Iterator[str]:
    rows = [["Specimen", "e0", "Cc", "Cr", "σp (kPa)", "Spread", "Reported cv (m²/year)", "k (m/s)", "ck"]]
    for test in tests:
        curve, cv = test.curve, [row["cv"] for row in test.record.reported if row["cv"]]
        cells = ["-"] * 5
        if curve:
            bound = "≥ " if curve.cc and curve.preconsolidation is None else ""
            cells = [_figure(curve.e0), bound + _figure(curve.cc), _figure(curve.cr), _figure(curve.preconsolidation)]
            cells.append(_span(curve.spread))
        cells.append(_span((min(cv), max(cv)) if cv else None))
        flow = test.permeability
        k = " to ".join(dict.fromkeys(f"{flow.points[end][2]:.1e}" for end in (0, -1))) if flow else "-"
        rows.append([test.record.name, *cells, k, _figure(flow.ck if flow else None)])
    yield from _table(rows)


def _table(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "".join(f"  {cell:>{width}}" for cell, width in zip(row, widths, strict=True))
    yield ""


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.0f}" if abs(value) >= 999.5 else f"{value:.3g}"


def _span(limits: Range | None) -> str:
    return "-" if limits is None else " to ".join(dict.fromkeys(map(_figure, limits)))


def save_plots(tests: list[Interpreted], path: Path) -> list[str]:
    """A page for each curve and increment. Pictures hold one page, so several are numbered."""
    parts = [part for test in tests for part in test.parts()]
    if path.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise InputError(error("a plot's name must end in .pdf, .png or .svg.", str(path)))
    figures = (result.plot(printable(title)) for title, result in parts)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix.lower() == ".pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(path) as pages:
                for figure in figures:
                    pages.savefig(figure)
            return [str(path)] if parts else []
        names = [path] if len(parts) == 1 else [path.with_stem(f"{path.stem}-{i + 1}") for i in range(len(parts))]
        for name, figure in zip(names, figures, strict=True):
            figure.savefig(name, dpi=130)
    except OSError as fault:
        raise InputError(error(f"it cannot be written ({fault.strerror}).", str(path), "Choose another.")) from None
    return [str(name) for name in names]
