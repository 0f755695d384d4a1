"""The cones of any file, whatever its format."""

from pathlib import Path

from ...insitu.records import FieldTests
from ..ags import is_ags, open_groups
from ..ags.remarks import Remarks
from ..files import check_file
from .ags import cone_tests
from .bro import read_bro
from .gef import read_gef
from .table import read_cone_table


def read_cones(path: Path, remarks: Remarks) -> FieldTests:
    """A file's cones and dissipation tests: none if it holds something else. Raises InputError."""
    check_file(path)
    with path.open("rb") as file:
        start = file.read(200).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    suffix = path.suffix.lower()
    if suffix == ".gef" or start.upper().startswith(b"#GEFID"):
        return read_gef(path, remarks)
    if suffix == ".xml" or start.startswith(b"<?xml"):
        return read_bro(path, remarks)
    if is_ags(path):
        return cone_tests(open_groups(path, remarks), lambda row: row.hole or None)
    return read_cone_table(path, remarks)
