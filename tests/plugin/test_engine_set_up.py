"""Setting the engine up, on stand-ins for the Pythons and folders of other systems. Nothing is downloaded."""

import contextlib
import json
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from consol_core import __version__
from qgis_plugin import about
from qgis_plugin.engine import install, pythons
from qgis_plugin.engine.client import Engine, Watcher

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")

SOUND = {"version": [3, 12], "build": "win-amd64", "machine": "AMD64", "bits": 64, "usual": True, "missing": []}
FAKE = """#!/bin/sh
case "$*" in
  "-I -c "*) case "$0" in */bin/python) echo '{inside}';; *) echo '{facts}';; esac;;
  *"-m venv"*) mkdir -p "$5/bin"; cp "$0" "$5/bin/python"; {venv};;
  *"-m pip"*) echo "$* $https_proxy" >> "{log}"; {pip};;
  *--version) echo consol {version};;
  *" run "*) {run}; mkdir "$9"; echo '{{"maxima": [{{"settlement_mm": {mm}}}]}}' > "$9/summary.json"
    echo '{{"event": "done", "summary": "'"$9"'/summary.json"}}' >&2;;
esac
"""


@pytest.fixture(autouse=True)
def plugin_version(monkeypatch):
    monkeypatch.setattr(about, "version", lambda: __version__)


@pytest.fixture
def fake(tmp_path):
    def make(name, facts=(), inside=(), venv="true", pip="true", run="true", mm=200):
        facts = SOUND | {"home": name} | dict(facts)
        texts = {"facts": json.dumps(facts), "inside": json.dumps(facts | dict(inside)), "log": tmp_path / "pip.log"}
        (tmp_path / name).write_text(FAKE.format(**texts, venv=venv, pip=pip, run=run, mm=mm, version=__version__))
        (tmp_path / name).chmod(0o755)
        return tmp_path / name

    return make


@pytest.fixture
def home(tmp_path):
    """It holds an engine as the first release made it."""
    (tmp_path / "José's engine" / "bin").mkdir(parents=True)
    (tmp_path / "José's engine" / "bin" / "python").touch()
    return tmp_path / "José's engine"


@pytest.fixture
def set_up(tmp_path, home):
    with zipfile.ZipFile(tmp_path / "core.whl", "w") as wheel:
        wheel.writestr("core.dist-info/METADATA", "Requires-Python: >=3.11\n")
    return lambda *bases, watcher=None, proxy=None: install.install_engine(
        home, tmp_path / "core.whl", bases, watcher or Watcher(), proxy
    )


def engines(home):
    return [python.relative_to(home).as_posix() for python in install.installed_in(home) if python.exists()]


@pytest.mark.parametrize(
    ("flaw", "reason", "downloads"),
    [
        ({"facts": {"version": [3, 9]}}, "Python 3.9 is too old", False),
        ({"facts": {"version": [3, 15]}}, "not built for Python 3.15", False),
        ({"facts": {"version": [3, 14], "build": "macosx-11-universal2", "machine": "x86_64"}}, "3.14 on", False),
        ({"facts": {"build": "win-arm64"}}, "x64 Python", False),
        ({"facts": {"bits": 32}}, "x64 Python", False),
        ({"facts": {"usual": False}}, "standard Python", False),
        ({"facts": {"missing": ["ensurepip"]}}, "python3-venv", False),
        ({"facts": {"version": None}}, "does not run", False),
        ({"venv": "echo no symlinks; exit 1"}, "could not make an environment. no symlinks", False),
        ({"inside": {"missing": ["sqlite3"]}}, "made from it cannot load sqlite3", False),
        ({"pip": "echo No matching distribution found for numba; exit 1"}, "distribution found for numba", True),
        ({"run": "echo DLL load failed >&2; exit 1"}, "trial run failed. .*DLL load failed", True),
        ({"mm": 170}, "gave 170 mm, and should give 200 mm", True),
    ],
)
def test_a_python_that_will_not_do_is_told_and_the_next_is_tried(fake, set_up, home, flaw, reason, downloads):
    with pytest.raises(about.Problem, match=f"from 3.11 to 3.14.*\n.*flawed: .*{reason}"):
        set_up(fake("flawed", **flaw))
    assert (home.parent / "pip.log").exists() == downloads
    assert [path.name for path in home.iterdir()] == ["bin"]
    assert '"home": "sound"' in set_up(fake("flawed", **flaw), fake("sound")).read_text()
    assert engines(home) == ["1/bin/python"]


@pytest.mark.parametrize(
    "facts", [{"machine": "ARM64"}, {"version": [3, 14], "build": "macosx-11-universal2", "machine": "arm64"}]
)
def test_arm_computers_have_pythons_that_will_do(fake, facts):
    assert pythons.examine(fake("python", facts)).objection((3, 11)) == ""


def test_the_old_engine_serves_until_the_new_one_has_passed_its_trial(fake, set_up, home):
    set_up(fake("first"))
    seen = []
    set_up(fake("second"), watcher=Watcher(lambda phase, fraction: seen.append((phase[:14], engines(home)))))
    assert ("Making a trial", ["1/bin/python"]) in seen
    assert engines(home) == ["2/bin/python"]
    with pytest.raises(about.Cancelled):
        set_up(fake("third"), watcher=Watcher(cancelled=(home / "3" / "trial").exists))
    assert [path.name for path in home.iterdir()] == ["2"]


def test_an_old_engine_that_cannot_be_removed_is_not_used_again(fake, set_up, home, monkeypatch):
    set_up(fake("first"))
    monkeypatch.setattr(install.shutil, "rmtree", lambda *args, **options: None)  # As on Windows, while it runs.
    set_up(fake("second"))
    assert ((home / "1").exists(), engines(home)) == (True, ["2/bin/python"])


@pytest.mark.parametrize(
    ("said", "told"),
    [("ProxyError $https_proxy", "downloaded, through QGIS's proxy"), ("[Errno 28] No space", "The disk is full")],
)
def test_a_fault_of_the_network_or_disk_ends_the_search_and_shows_no_password(fake, set_up, home, said, told):
    proxy = {"https_proxy": "http://me:secret@proxy.invalid:8080"}
    with pytest.raises(about.Problem, match=told) as caught:
        set_up(fake("one", pip=f'echo "{said}"; exit 1'), fake("two"), proxy=proxy)
    assert "secret" not in str(caught.value)
    (call,) = (home.parent / "pip.log").read_text().splitlines()
    assert "--only-binary=:all:" in call
    assert call.count("secret") == 1  # From the environment, and not among the arguments.


def test_one_python_under_two_names_is_tried_once(fake, set_up, home):
    with pytest.raises(about.Problem):
        set_up(fake("python3", mm=0), fake("python3.12", {"home": "python3"}, mm=0))
    assert len((home.parent / "pip.log").read_text().splitlines()) == 1


def test_a_real_python_is_examined_and_the_real_engine_passes_the_trial(tmp_path):
    assert pythons.examine(Path(sys.executable)).version == sys.version_info[:2]
    install.try_engine(Engine(Path(sys.executable)), tmp_path / "trial", Watcher())
    assert not (tmp_path / "trial").exists()


def found_among(paths, root, monkeypatch, **system):
    for path in paths:
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).touch()
    monkeypatch.setattr(pythons, "sys", SimpleNamespace(**system))
    return [path.relative_to(root).as_posix() if path.is_relative_to(root) else path for path in pythons.candidates()]


def test_windows_pythons_are_found_without_path_and_that_of_qgis_comes_last(tmp_path, monkeypatch):
    def open_key(hive, name):
        if hive != "user":
            raise FileNotFoundError(name)
        return contextlib.nullcontext(["3.12"])

    registry = SimpleNamespace(HKEY_CURRENT_USER="user", HKEY_LOCAL_MACHINE="all", OpenKey=open_key)
    registry.QueryInfoKey, registry.EnumKey = lambda key: [len(key)], list.__getitem__
    registry.QueryValue = lambda key, name: {r"3.12\InstallPath": str(tmp_path / "Tools")}[name]
    monkeypatch.setitem(sys.modules, "winreg", registry)
    for variable, folder in (("LOCALAPPDATA", "Local"), ("PROGRAMFILES", "Program Files"), ("PATH", "OSGeo4W/bin")):
        monkeypatch.setenv(variable, str(tmp_path / folder))
    folders = ["Tools", "Local/Python/pythoncore-3.14-64", "Local/Python/pythoncore-3.13-64"]
    folders += ["Local/Programs/Python/Python311", "Program Files/Python312", "OSGeo4W/apps/Python312"]
    paths = [f"{folder}/python.exe" for folder in folders]
    assert found_among(paths, tmp_path, monkeypatch, platform="win32", base_prefix=tmp_path / folders[-1]) == paths


def test_on_macos_that_of_qgis_comes_last_and_apples_stub_is_not_run(tmp_path, monkeypatch):
    own = tmp_path / "QGIS.app" / "Contents" / "MacOS"
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", f"{own}/bin:/usr/bin")
    paths = [".local/share/uv/python/cpython-3.13.1/bin/python3", "QGIS.app/Contents/MacOS/bin/python3"]
    found = found_among(paths, tmp_path, monkeypatch, platform="darwin", base_prefix=own, executable=own / "QGIS")
    assert found[-2:] == paths
    assert Path("/usr/bin/python3") not in found
