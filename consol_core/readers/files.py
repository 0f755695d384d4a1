"""Finding files, and reading their text in whatever encoding they were saved."""

import codecs
import hashlib
import re
from pathlib import Path

from ..messages import InputError, Message, error, warning
from ..site import limits
from ..site.quantities import shown
from ..validation.validator import closest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# For each byte that is not UTF-8, so that a file which mixes the two is read too.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# "data\boreholes.csv" is valid TOML, in which \b is a backspace.
_BACKSLASHES = str.maketrans({"\\": "/", "\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r"})


def check_file(path: Path, most: int = limits.DATA_FILE_BYTES) -> None:
    """Raise InputError unless ``path`` is a readable file of at most ``most`` bytes."""
    try:
        if path.is_dir():
            raise InputError(error("this is a folder, not a file.", str(path), "Name the file in it."))
        if not path.is_file():
            beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            guess = closest(path.name, beside)
            fix = f"Did you mean {shown(guess)}?" if guess else "Check the path; in a site file it starts from there."
            raise InputError(error("there is no such file.", str(path), fix))
        if (size := path.stat().st_size) > most:
            text = f"the file is {size / 1e6:,.0f} MB, over the limit of {most / 1e6:,.0f} MB."
            raise InputError(error(text, path.name, "Cut it down to what this site needs."))
        path.open("rb").close()
    except OSError as fault:
        fix = "Check the path, and close the file if another program holds it."
        raise InputError(error(f"the file cannot be read ({fault.strerror}).", shown(str(path)), fix)) from None


def read_text(path: Path, most: int = limits.DATA_FILE_BYTES) -> str:
    """A file's text, with plain line ends. Raises InputError."""
    return read_decoded(path, most)[0]


def read_decoded(
    path: Path, most: int = limits.DATA_FILE_BYTES, encoding: str | None = None
) -> tuple[str, list[Message]]:
    """A file's text, and a warning if its encoding had to be assumed."""
    check_file(path, most)
    data, messages = path.read_bytes(), []
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            fix = "Save it as UTF-8, or name its encoding, like cp1250."
            raise InputError(error(f"the text is not in the encoding {shown(encoding)}.", path.name, fix)) from None
        text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)
        sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        cause = f"the file is not UTF-8, so it was read as Windows-1252, giving {shown(sample[0] if sample else '')}."
        messages.append(warning(cause, path.name, "If that looks wrong, save it as UTF-8."))
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x00\x1a")), messages


def _marked_encoding(data: bytes) -> str | None:
    if encoding := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def digest(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Folder:
    """Where a site file's paths start from. It keeps the hash of every file that was read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.sources: dict[str, str] = {}

    def open(self, name: object) -> Path:
        """The path of a file that the site names. Raises InputError if it cannot be read."""
        if not isinstance(name, str | Path) or not str(name).strip() or "\0" in str(name):
            raise InputError(error(f"{shown(name)} is not the name of a file.", "", 'Write it like "data/loads.csv".'))
        relative = Path(str(name).translate(_BACKSLASHES).strip())
        path = self._path / relative
        check_file(path)
        parts = (".dbf", ".prj", ".cpg", ".tfw") if path.suffix.lower() in (".shp", ".asc", ".tif") else ()
        for suffix in (path.suffix, *parts):
            key = relative.with_suffix(suffix).as_posix()
            if key not in self.sources and path.with_suffix(suffix).is_file():
                self.sources[key] = digest(path.with_suffix(suffix))
        return path
