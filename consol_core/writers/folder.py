"""Replacing one set of results by another, and nothing else.

A set has an index, a JSON file that lists its files with their checksums. Only those, and their sidecars, are ours to
replace. A new set is made in a hidden folder and swapped in by renames, the old index first out and the new one last
in, so a folder that has an index holds exactly what it lists. A swap cut short is undone by the next run.
"""

import errno
import json
import os
import secrets
import shutil
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO, Any

from ..messages import InputError, Message, error, warning
from .full_disk import telling_of_a_full_disk
from .sidecars import has_pending_edits, sidecars

_PREFIX = ".consol-"
_SQLITE_HEADER = 100  # bytes that merely opening a GeoPackage may change


def checksum(path: Path) -> str:
    total = 0
    with path.open("rb") as file:
        file.seek(_SQLITE_HEADER if path.suffix == ".gpkg" else 0)
        while block := file.read(2**20):
            total = zlib.crc32(block, total)
    return f"{total:08x}"


def read_index(path: Path) -> dict[str, Any] | None:
    """An index that this program wrote, or None."""
    try:
        index = json.loads(path.read_bytes())
        plain = all(name == Path(name).name and not name.startswith(".") for name in index["checksums"].keys())  # noqa: SIM118
        return index if plain and index["program"] == "consol" else None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def is_whole(folder: Path, index: dict[str, Any]) -> bool:
    """Whether every file that an index lists is there as it was written."""
    return all(
        (folder / name).is_file() and checksum(folder / name) == sum_ for name, sum_ in index["checksums"].items()
    )


def check_folder(folder: Path, index_name: str, names: Iterable[str]) -> None:
    """Raise ``InputError`` unless files of these names may be written there."""
    nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
    if not nearest.is_dir():
        raise InputError(error("This is a file, so results cannot go in it.", str(nearest), "Choose another --out."))
    _check_writable(nearest)
    if nearest == folder:
        _tidy(folder)
    ours = _listed(folder, index_name)
    foreign = sorted(name for name in {*names, index_name} if name not in ours and os.path.lexists(folder / name))
    if foreign:
        text = f"Results would overwrite {', '.join(foreign)}, which Consol has no record of writing."
        raise InputError(error(text, str(folder), "Move what is in the way, or choose another --out."))


class StagedFiles:
    """A set of files in the making. Write them into ``path``, then ``publish``."""

    def __init__(self, folder: Path, index_name: str, work: Path) -> None:
        self.folder, self.path = folder, work / "new"
        self._index_name, self._work = index_name, work
        self._edited = self._find_edited()

    @property
    def messages(self) -> list[Message]:
        text = "This was changed after Consol wrote it, so it is kept as {}."
        return [warning(text.format(kept), name) for name, kept in self._edited.items()]

    def publish(self, index: dict[str, Any] | None) -> Path:
        """Swap the new set in, with this index. With none, only take the old set away."""
        names = sorted(path.name for path in self.path.iterdir())
        if index is not None:
            sums = {name: checksum(self.path / name) for name in names}
            names.append(self._index_name)
            content = {"program": "consol", **index, "files": names, "checksums": sums}
            text = json.dumps(content, indent=1, allow_nan=False)
            (self.path / self._index_name).write_text(text + "\n", encoding="utf-8")
        check_folder(self.folder, self._index_name, names)
        old = [name for name in _listed(self.folder, self._index_name) if os.path.lexists(self.folder / name)]
        moves = [(name, self._edited.get(name) or f"{self._work.name}/old/{name}") for name in old]
        moves += self._sidecar_moves([*old, *names])
        moves += [(f"{self._work.name}/new/{name}", name) for name in names]
        (self._work / "plan").write_text(json.dumps(moves), encoding="utf-8")
        (self._work / "plan").replace(self._work / "moves")
        for source, target in moves:
            os.replace(self.folder / source, self.folder / target)
        (self._work / "moves").unlink()
        return self.folder / self._index_name

    def _sidecar_moves(self, names: list[str]) -> list[tuple[str, str]]:
        """Sidecars go with an edited file to its new name. The rest go away, even if their file has been deleted."""
        present, moves = os.listdir(self.folder), {}
        for name in names:
            for sidecar in sidecars(name, present):
                target = f"{self._work.name}/old/{sidecar}"
                if kept := self._edited.get(name):
                    target = Path(kept).stem + sidecar[len(Path(name).stem) :]
                moves[sidecar] = target
        return list(moves.items())

    def _find_edited(self) -> dict[str, str]:
        """Earlier results that someone has since changed, and a free name for each."""
        index = read_index(self.folder / self._index_name) or {"checksums": {}}
        edited, present = {}, os.listdir(self.folder)
        for name, written in index["checksums"].items():
            path = self.folder / name
            if path.is_dir() or (path.is_file() and (has_pending_edits(path) or checksum(path) != written)):
                tries = (f"{path.stem}.edited{number or ''}{path.suffix}" for number in count())
                edited[name] = next(
                    kept for kept in tries if not os.path.lexists(self.folder / kept) and not sidecars(kept, present)
                )
        return edited


@contextmanager
def staging(folder: Path, index_name: str) -> Iterator[StagedFiles]:
    check_folder(folder, index_name, ())
    work = _hidden_in(folder)
    try:
        with telling_of_a_full_disk(folder, work):
            work.mkdir(parents=True)
            with (work / "lock").open("w") as lock:
                with suppress(OSError):  # Some network drives have no locks; then nothing there is taken for abandoned.
                    _claim(lock)
                (work / "old").mkdir()
                (work / "new").mkdir()
                yield StagedFiles(folder, index_name, work)
    finally:
        _discard(work)


def _hidden_in(folder: Path) -> Path:
    """To be made by a plain mkdir. What is made in one of mkdtemp's keeps, on Windows, rights for its owner alone."""
    return folder / f"{_PREFIX}{secrets.token_hex(4)}"


def _check_writable(folder: Path) -> None:
    """By trying, since on Windows ``os.access`` passes any folder."""
    trial = _hidden_in(folder)
    with telling_of_a_full_disk(folder, trial):
        try:
            trial.mkdir()
        except OSError as problem:
            if isinstance(problem, PermissionError) or problem.errno == errno.EROFS:
                raise InputError(
                    error("This folder cannot be written to.", str(folder), "Choose another --out.")
                ) from None
            raise
    trial.rmdir()


def _listed(folder: Path, index_name: str) -> list[str]:
    index = read_index(folder / index_name)
    return [] if index is None else [index_name, *index["checksums"]]


def _tidy(folder: Path) -> None:
    """Clear up after runs that were killed. A live run holds its lock."""
    for path in list(folder.glob(f"{_PREFIX}*/old")):
        with suppress(OSError):
            with (path.parent / "lock").open("r+") as lock:
                _claim(lock)
            _discard(path.parent)


def _discard(work: Path) -> None:
    """Undo an unfinished swap, and remove the hidden folder."""
    if (work / "moves").exists():
        for source, target in reversed(json.loads((work / "moves").read_bytes())):
            source, target = work.parent / source, work.parent / target
            if os.path.lexists(target) and not os.path.lexists(source):
                os.replace(target, source)
        (work / "moves").unlink()
    shutil.rmtree(work, ignore_errors=True)


def _claim(lock: IO[str]) -> None:
    """Lock a file until it is closed or the process dies; OSError if another holds it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
