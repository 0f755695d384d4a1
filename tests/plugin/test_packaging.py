"""The zip, the wheel inside it, and ``consol plugin install``."""

import ast
import base64
import configparser
import csv
import hashlib
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from consol_core.cli import app
from consol_core.version import __version__

PLUGIN = Path(__file__).parents[2] / "qgis_plugin"


def contents(archive):
    with zipfile.ZipFile(archive) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def wheel_in(plugin_zip):
    return io.BytesIO(contents(plugin_zip)[f"consol/engine/consol_core-{__version__}-py3-none-any.whl"])


def test_zip_meets_the_plugin_repository_rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(app, ["plugin", "zip"]).exit_code == 0
    (archive,) = tmp_path.iterdir()
    files = contents(archive)
    assert archive.stat().st_size < 25e6
    assert {name.split("/")[0] for name in files} == {"consol"}
    assert {"consol/__init__.py", "consol/metadata.txt", "consol/LICENSE"} <= set(files)
    assert {Path(name).suffix for name in files} == {".py", ".txt", ".svg", ".json", ".whl", ""}
    metadata = configparser.ConfigParser()
    metadata.read_string(files["consol/metadata.txt"].decode())
    general = metadata["general"]
    required = ("name", "description", "qgisMinimumVersion", "author", "email", "about", "tracker", "repository")
    assert all(general[key] for key in required)
    assert general["version"] == __version__
    assert f"consol/{general['icon']}" in files


def test_wheel_is_pure_and_its_record_is_true(plugin_zip):
    files = contents(wheel_in(plugin_zip))
    record = f"consol_core-{__version__}.dist-info/RECORD"
    rows = {name: digest for name, digest, _ in csv.reader(files[record].decode().splitlines())}
    assert set(rows) == set(files)
    for name in set(files) - {record}:
        assert (
            base64.urlsafe_b64decode(rows[name].removeprefix("sha256=") + "=") == hashlib.sha256(files[name]).digest()
        )
    assert not [name for name in files if name.endswith((".pyc", ".nbi", ".nbc", ".so", ".tif"))]


def test_installed_core_has_the_sample_and_builds_the_same_plugin(plugin_zip, tmp_path):
    zipfile.ZipFile(wheel_in(plugin_zip)).extractall(tmp_path / "installed")
    launch = "import sys; sys.path.insert(0, 'installed'); import consol_core.cli as cli; "
    launch += "assert 'installed' in cli.__file__; cli.main()"
    for arguments in (["plugin", "zip"], ["demo", "sample", "--no-run"]):
        subprocess.run([sys.executable, "-I", "-c", launch, *arguments], cwd=tmp_path, check=True)
    rebuilt = tmp_path / plugin_zip.name
    assert set(contents(rebuilt)) == set(contents(plugin_zip))
    assert contents(wheel_in(rebuilt)) == contents(wheel_in(plugin_zip))
    assert (tmp_path / "sample" / "site.toml").is_file()


def test_install_replaces_an_older_copy_and_names_its_engine(tmp_path, monkeypatch):
    monkeypatch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(tmp_path))
    folder = tmp_path / "profiles" / "default" / "python" / "plugins" / "consol"
    assert CliRunner().invoke(app, ["plugin", "install"]).exit_code == 0
    (folder / "retired.py").touch()
    assert CliRunner().invoke(app, ["plugin", "install", "--profile", str(folder.parents[2])]).exit_code == 0
    assert not (folder / "retired.py").exists()
    assert (folder / "engine" / "installed-by.txt").read_text() == sys.executable
    assert list(folder.parent.iterdir()) == [folder]


def test_install_spares_a_folder_that_is_not_the_plugin(tmp_path):
    other = tmp_path / "python" / "plugins" / "consol" / "mine.py"
    other.parent.mkdir(parents=True)
    other.touch()
    assert CliRunner().invoke(app, ["plugin", "install", "--profile", str(tmp_path)]).exit_code == 2
    assert other.exists()


def test_install_refuses_a_mistyped_profile(tmp_path, monkeypatch):
    monkeypatch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(tmp_path))
    result = CliRunner().invoke(app, ["plugin", "install", "--profile", "defualt"])
    assert result.exit_code == 2
    assert "defualt" in result.output
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def sources():
    """Parsed as Python 3.9, the oldest that a supported QGIS has."""
    return [ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9)) for path in PLUGIN.rglob("*.py")]


def test_plugin_imports_only_qgis_gdal_and_the_standard_library(sources):
    nodes = [node for tree in sources for node in ast.walk(tree)]
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.level == 0}
    assert {name.split(".")[0] for name in names} - (sys.stdlib_module_names - {"tomllib"}) == {"qgis", "osgeo"}
