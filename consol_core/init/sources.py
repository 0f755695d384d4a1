"""The files that ``consol init`` is given, each read for what it holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..insitu.records import FieldTests
from ..messages import InputError, Message, error, warning
from ..readers.ags import Investigation, is_ags, open_groups, with_holes
from ..readers.ags.groups import Groups
from ..readers.ags.holes import HoleNames, locations
from ..readers.ags.remarks import Remarks
from ..readers.files import check_file
from ..readers.insitu.ags import cone_tests
from ..readers.insitu.files import read_cones
from ..site import limits
from .folder import SITE_FILE
from .request import Request
from .strata import Hole
from .table_input import TableKind, read_positions, read_table_of_holes, table_kind


@dataclass
class SourceFile:
    """A file's holes and tests. An AGS file's tests may be of other files' holes, so they wait in ``groups``."""

    path: Path
    data: Investigation
    groups: Groups | None = None


@dataclass
class SourceFiles:
    """``remarks`` are on the whole, and ``messages`` on single files. ``in_folders`` were not named one by one."""

    name: str
    remarks: Remarks
    in_folders: set[Path]
    files: list[SourceFile] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    from_table: bool = False

    def refuse(self, path: Path, problem: InputError) -> None:
        """One bad file in a folder does not stop the rest."""
        if path not in self.in_folders:
            raise problem
        for fault in problem.errors[:3]:
            self.messages.append(warning(f"the file is left out: {fault.text}", fault.place or path.name, fault.fix))

    def pass_over(self, path: Path) -> None:
        tell = self.remarks.note if path in self.in_folders else self.remarks.warn
        tell("Files that hold no logs or tests that can be read were not used", path.name)


def read_sources(given: Sequence[Path], layers: Path | None, request: Request) -> SourceFiles:
    """Read files and folders. ``layers`` is the table of strata for the tables of holes. Raises InputError."""
    paths = [path for path in _paths(given) if not (layers and layers.exists() and path.samefile(layers))]
    if not paths:
        raise InputError(error("there are no files here.", str(given[0]), "Name the folder that holds the data."))
    first = given[0].resolve()
    name = first.parent.name if given[1:] else first.name if first.is_dir() else given[0].stem
    place = f"{len(paths)} files" if given[1:] else first.name if first.is_dir() else given[0].name
    sources = SourceFiles(name.encode(errors="replace").decode(), Remarks(place), set(paths) - set(given))
    alone = len(paths) == 1 and not sources.in_folders
    tables = []
    for path in paths:
        try:
            if file := _read(path, sources, alone):
                sources.files.append(file)
            else:
                tables.append(path)
        except InputError as problem:
            sources.refuse(path, problem)
    if layers and not tables:
        raise InputError(error("An AGS or cone file has its own strata.", place, "Leave --layers out."))
    _read_tables(tables, layers, request, sources, alone)
    _read_ags_holes(sources)
    return sources


def _paths(given: Sequence[Path]) -> list[Path]:
    found: dict[Path, Path] = {}
    for path in given:
        if not path.is_dir():
            check_file(path)
        for file in _inside(path) if path.is_dir() else [path]:
            found.setdefault(file.resolve(), file)
            if len(found) > limits.BOREHOLES:
                text = f"it holds over {limits.BOREHOLES:,} files."
                raise InputError(error(text, str(path), "Name the folder that has this site's data alone."))
    return list(found.values())


def _inside(folder: Path) -> Iterator[Path]:
    """Its files and those of its folders, but not hidden ones, nor a job or results that Consol wrote there."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "~$", "__MACOSX")):
            continue
        if path.is_file():
            yield path
        elif (
            path.is_dir()
            and not path.is_symlink()
            and not any(map(Path.exists, (path / SITE_FILE, path / "summary.json")))
        ):
            yield from _inside(path)


def _read(path: Path, sources: SourceFiles, alone: bool) -> SourceFile | None:
    """An AGS file or a file of cones; None for any other."""
    if is_ags(path):
        groups = open_groups(path)
        if alone:
            sources.remarks = groups.remarks
        names = HoleNames(locations(groups), groups.remarks)
        tests = cone_tests(groups, lambda row: names(row) or row.hole or None)
        return SourceFile(path, Investigation([], groups.remarks, field=tests), groups)
    tests = read_cones(path, sources.remarks)
    if tests == FieldTests():
        return None
    holes: list[Hole] = [
        {"id": test.hole, "x": test.x, "y": test.y, "ground_level": test.ground_level, "layers": []}
        for test in tests.cones
        if test.x is not None and test.y is not None
    ]
    grid = next((test.crs for test in tests.cones), "")
    return SourceFile(path, Investigation(holes, sources.remarks, grid=grid, field=tests))


def _read_tables(paths: list[Path], layers: Path | None, request: Request, sources: SourceFiles, alone: bool) -> None:
    """Tables of holes, with their strata in the same file or in one other; or of the cones' positions alone."""
    if alone and paths and paths[0].suffix.lower() in (".gef", ".xml"):
        raise InputError(error("it holds no cone test.", paths[0].name, "Boreholes are read from AGS files or tables."))
    kinds = {path: TableKind.LOGS if alone else table_kind(path) for path in paths}
    strata = [path for path, kind in kinds.items() if kind is TableKind.STRATA]
    if not layers and len(strata) == 1 and TableKind.POSITIONS in kinds.values():
        layers = strata[0]
    sounded = {test.hole for file in sources.files for test in file.data.field.cones}
    for path, kind in kinds.items():
        try:
            positions = read_positions(path, request) if kind is TableKind.POSITIONS and sounded else None
            if positions and (cones := [hole for hole in positions.holes if hole["id"] in sounded]):
                sources.files.append(SourceFile(path, replace(positions, holes=cones)))
                if not layers or len(cones) == len(positions.holes):
                    continue
            if kind is TableKind.LOGS or (kind is TableKind.POSITIONS and layers):
                own = layers if alone or kind is TableKind.POSITIONS else None
                data, messages = read_table_of_holes(path, own, request)
                sources.files.append(SourceFile(path, data))
                sources.messages += messages
                sources.from_table = True
            elif path != layers:
                sources.pass_over(path)
        except InputError as problem:
            sources.refuse(path, problem)


def _read_ags_holes(sources: SourceFiles) -> None:
    """An AGS file may only place the cones of other files, or only give tests on their holes."""
    sounded = {test.hole for file in sources.files for test in file.data.field.cones}
    for file in sources.files:
        if file.groups:
            try:
                file.data = with_holes(file.data, file.groups, sounded)
            except InputError as problem:
                if len(sources.files) == 1 and not sounded:
                    raise
                if file.groups.rows("GEOL"):
                    (fault,) = problem.errors
                    sources.messages.append(warning(f"its logs are left out. {fault.text}", fault.place, fault.fix))
