"""Finding, installing, shielding and stopping the engine."""

import os
import zipfile
from pathlib import Path

import pytest
from consol import about
from consol.engine import install, locate
from consol.engine.client import Watcher
from qgis.core import QgsSettings
from user import ENGINE, answering, choose, finish, open_site, press, run, start_long_run, wait_until


def test_missing_engine_is_explained_and_an_existing_one_can_be_chosen(dock, site, no_engine):
    def give_up(dialog):
        assert "not set up" in dialog.status.text()
        press("Close")(dialog)

    with answering(give_up):
        dock.tools["open"].trigger()
    assert dock.session.job is None
    with answering(press("Choose an engine…"), choose(ENGINE), choose(site)):
        dock.tools["open"].trigger()
    assert finish(dock) == []
    assert dock.session.job.path == site


def test_engine_on_the_path_is_found_and_another_version_is_refused(tmp_path, monkeypatch, no_engine):
    monkeypatch.setenv("PATH", str(Path(ENGINE).parent))
    assert locate.find_engine().path == Path(ENGINE).with_name("consol")
    (tmp_path / "consol").write_text("#!/bin/sh\necho consol 0.0.1\n")
    (tmp_path / "consol").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(about.Problem, match=f"is version 0.0.1, but the plugin is version {about.version()}"):
        locate.find_engine()


def stand_in_wheel(folder, requires=""):
    """A core that only knows its version, so that there is nothing to download."""
    path, info = folder / "consol_core-1-py3-none-any.whl", "consol_core-1.dist-info"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr("consol_core/__main__.py", f"print('consol {about.version()}')")
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: consol-core\nVersion: 1\n{requires}\n")
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{info}/RECORD", "")
    return path


def test_one_click_makes_a_private_engine(dock, tmp_path, monkeypatch, no_engine):
    assert install.bundled_wheel().name.startswith(f"consol_core-{about.version()}-")
    monkeypatch.setattr(install, "bundled_wheel", lambda: stand_in_wheel(tmp_path))
    monkeypatch.setenv("PIP_NO_INDEX", "1")

    def set_up(dialog):
        dialog.install.click()
        wait_until(lambda: not dialog.worker.busy)
        assert dialog.result(), dialog.status.text()

    with answering(set_up):
        dock.tools["set_up_engine"].trigger()
    assert locate.find_engine().path == locate.private_folder() / "bin" / "python"
    assert not QgsSettings().value("consol/engine")


def test_a_cancelled_or_failed_set_up_leaves_the_old_engine(tmp_path, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    (folder := tmp_path / "engine").mkdir()
    (folder / "old").touch()
    with pytest.raises(about.Cancelled):
        install.install_engine(folder, stand_in_wheel(tmp_path), Watcher(cancelled=lambda: True))
    with pytest.raises(about.Problem, match="could not be installed"):
        install.install_engine(folder, stand_in_wheel(tmp_path, "Requires-Dist: numpy"), Watcher())
    assert [path.name for path in tmp_path.glob("engine*/*")] == ["old"]


def test_set_up_without_a_new_enough_python_says_what_to_install(dock, tmp_path, monkeypatch):
    monkeypatch.setattr(install, "bundled_wheel", lambda: stand_in_wheel(tmp_path, "Requires-Python: >=3.99"))

    def set_up(dialog):
        dialog.install.click()
        wait_until(lambda: not dialog.worker.busy)
        assert "Python 3.99 or later" in dialog.status.text()
        dialog.reject()

    with answering(set_up):
        dock.tools["set_up_engine"].trigger()


def test_polluted_environment_does_not_reach_the_engine(dock, site, tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise ImportError('the wrong NumPy')")
    (tmp_path / "proj.db").write_text("the wrong PROJ")
    for name in ("PYTHONPATH", "PYTHONHOME", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "LD_LIBRARY_PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONEXECUTABLE", "/usr/bin/python3")
    for engine in (ENGINE, str(Path(ENGINE).with_name("consol"))):
        QgsSettings().setValue("consol/engine", engine)
        assert open_site(dock, site) == []
    assert run(dock).maxima[-1]["settlement_mm"] == pytest.approx(200, rel=1e-3)


def test_cancel_ends_the_child_and_leaves_nothing(dock, site):
    child = start_long_run(dock, site)
    dock.cancel.click()
    assert finish(dock) == []
    assert not os.path.exists(f"/proc/{child}")
    assert dock.status.text() == "Cancelled."
    assert dock.run.isVisible()
    assert not list((site.parent / "runs").iterdir())
