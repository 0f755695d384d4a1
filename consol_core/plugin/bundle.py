"""The plugin's zip, with a wheel of the core inside it, built from a checkout or from an installed package."""

import base64
import hashlib
import io
import os
import shutil
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Any

from ..bundled import bundled
from ..messages import InputError, error
from ..version import __version__

FOLDER = "consol"
"""The plugin's folder in the zip and in a profile, and so its import name in QGIS."""

_PACKAGE = Path(__file__).resolve().parents[1]
_OUTPUT_FOLDERS = {"__pycache__", "results", "runs"}

Files = dict[str, bytes]


def write_zip(folder: Path) -> Path:
    """Write the plugin's zip into ``folder``, and return its path."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{FOLDER}-{__version__}.zip"
    path.write_bytes(_zip({f"{FOLDER}/{name}": content for name, content in _plugin_files().items()}))
    return path


def install(profile: Path) -> Path:
    """Put the plugin in a QGIS profile, set to use the engine that is running now. Returns its folder."""
    target = profile / "python" / "plugins" / FOLDER
    if target.is_symlink() or (target.exists() and not _is_our_plugin(target)):
        raise InputError(error("This is not an installed copy of the plugin.", str(target), "Move it away first."))
    files = _plugin_files() | {"engine/installed-by.txt": sys.executable.encode()}
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        staged = Path(scratch) / "new"
        for name, content in files.items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).write_bytes(content)
        if target.exists():
            target.rename(Path(scratch) / "old")
        shutil.move(staged, target)
    return target


def find_profile(profile: str) -> Path:
    """The folder of a profile, given that folder or the profile's name. QGIS 4's is preferred to QGIS 3's."""
    if Path(profile).name != profile or profile == ".":
        return Path(profile).expanduser()
    candidates = [root / "profiles" / profile for root in _settings_folders()]
    found = next((folder for folder in candidates if folder.is_dir()), None)
    if found is None and profile != "default":
        fix = "Give its folder instead: QGIS shows it under Settings > User Profiles > Open Active Profile Folder."
        raise InputError(error(f'QGIS has no profile named "{profile}".', "--profile", fix))
    return found or candidates[-1]


def _settings_folders() -> list[Path]:
    if custom := os.environ.get("QGIS_CUSTOM_CONFIG_PATH"):
        return [Path(custom)]
    if sys.platform == "win32":
        data = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    elif sys.platform == "darwin":
        data = Path.home() / "Library" / "Application Support"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    return [data / "QGIS" / "QGIS4", data / "QGIS" / "QGIS3"]


def _is_our_plugin(folder: Path) -> bool:
    metadata = folder / "metadata.txt"
    return metadata.is_file() and b"name=Consol" in metadata.read_bytes().splitlines()


def _plugin_files() -> Files:
    files = _read(bundled("qgis_plugin"), "")
    files |= {name: bundled(name).read_bytes() for name in ("metadata.txt", "LICENSE")}
    files[f"engine/consol_core-{__version__}-py3-none-any.whl"] = _wheel()
    return files


def _wheel() -> bytes:
    """A wheel of the running core. An installed package has no build back end, so it is put together here."""
    settings = tomllib.loads(bundled("pyproject.toml").read_text(encoding="utf-8"))
    files = _read(_PACKAGE, f"{_PACKAGE.name}/")
    for source, target in settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"].items():
        path = bundled(source)
        files |= _read(path, f"{target}/") if path.is_dir() else {target: path.read_bytes()}
    info = f"consol_core-{__version__}.dist-info"
    files |= {f"{info}/{name}": text.encode() for name, text in _wheel_metadata(settings["project"]).items()}
    record = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in sorted(files.items())]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    return _zip(files)


def _wheel_metadata(project: dict[str, Any]) -> dict[str, str]:
    fields = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {__version__}",
        f"Summary: {project['description']}",
        f"License: {project['license']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {requirement}" for requirement in project["dependencies"]),
    ]
    scripts = [f"{name} = {target}" for name, target in project["scripts"].items()]
    return {
        "METADATA": "\n".join([*fields, ""]),
        "WHEEL": "Wheel-Version: 1.0\nGenerator: consol\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "entry_points.txt": "\n".join(["[console_scripts]", *scripts, ""]),
    }


def _read(folder: Path, prefix: str) -> Files:
    """Every source file under a folder: no caches, hidden files, or results of running the sample in place."""
    files = {}
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        parents = {folder.joinpath(*parts[:depth]) for depth in range(1, len(parts))}
        is_output = any(p.name in _OUTPUT_FOLDERS and not (p / "__init__.py").exists() for p in parents)
        if path.is_file() and not is_output and not any(part.startswith(".") for part in parts):
            files[prefix + "/".join(parts)] = path.read_bytes()
    return files


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


def _zip(files: Files) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted(files.items()):
            member = zipfile.ZipInfo(name, date_time=(2020, 1, 1, 0, 0, 0))
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
