"""Finding, installing, shielding and stopping the engine."""

import base64
import http.server
import os
import shutil
import threading
import zipfile
from pathlib import Path

import pytest
from consol import about
from consol.engine import install, locate
from qgis.core import QgsNetworkAccessManager, QgsSettings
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


# A core that knows only its version, and the trial's answer.
STAND_IN = f"""
import json, pathlib, sys, library
if "run" in sys.argv:
    summary = pathlib.Path(sys.argv[2]).with_name("summary.json")
    summary.write_text('{{"maxima": [{{"settlement_mm": 200}}]}}')
    print(json.dumps({{"event": "done", "summary": str(summary)}}), file=sys.stderr)
print("consol {about.version()}")
"""


def make_wheel(folder, name, files, requires=""):
    path, info = folder / f"{name}-1-py3-none-any.whl", f"{name}-1.dist-info"
    with zipfile.ZipFile(path, "w") as wheel:
        for file, text in files.items():
            wheel.writestr(file, text)
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n{requires}\n")
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{info}/RECORD", "")
    return path


@pytest.fixture
def office(tmp_path, monkeypatch):
    """One local server that is both QGIS's proxy and pip's only index. It serves only what comes by proxy."""
    library = make_wheel(tmp_path, "library", {"library.py": ""})
    credentials = "Basic " + base64.b64encode(b"me@work:p/ss w#rd").decode()

    class Proxy(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            is_wheel, allowed = self.path.endswith(".whl"), self.headers["Proxy-Authorization"] == credentials
            self.send_response(200 if allowed and self.path.startswith("http://") else 403)
            self.send_header("Content-Type", "application/zip" if is_wheel else "text/html")
            self.end_headers()
            self.wfile.write(library.read_bytes() if is_wheel else f'<a href="{library.name}">1</a>'.encode())

    def use_proxy(**settings):
        QgsSettings().remove("proxy")
        for name, value in settings.items():
            QgsSettings().setValue(f"proxy/proxy{name}", value)
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()

    with http.server.HTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{server.server_port}/simple")
        where = {"Type": "HttpProxy", "Host": "127.0.0.1", "Port": server.server_port}
        use_proxy(Enabled=True, User="me@work", Password="p/ss w#rd", **where)
        yield
        use_proxy()
        server.shutdown()


def test_one_click_makes_a_private_engine_through_the_proxy(dock, tmp_path, monkeypatch, no_engine, office):
    assert install.bundled_wheel().name.startswith(f"consol_core-{about.version()}-")
    wheel = make_wheel(tmp_path, "consol_core", {"consol_core/__main__.py": STAND_IN}, "Requires-Dist: library")
    monkeypatch.setattr(install, "bundled_wheel", lambda: wheel)

    def set_up(dialog):
        dialog.install.click()
        wait_until(lambda: not dialog.worker.busy)
        assert dialog.result(), dialog.status.text() + dialog.details.toPlainText()

    with answering(set_up):
        dock.tools["set_up_engine"].trigger()
    assert locate.find_engine().path == locate.private_folder() / "1" / "bin" / "python"
    assert not QgsSettings().value("consol/engine")
    shutil.rmtree(locate.private_folder())


def test_set_up_without_a_new_enough_python_says_what_to_install(dock, tmp_path, monkeypatch):
    wheel = make_wheel(tmp_path, "consol_core", {}, "Requires-Python: >=3.99")
    monkeypatch.setattr(install, "bundled_wheel", lambda: wheel)

    def set_up(dialog):
        dialog.install.click()
        wait_until(lambda: not dialog.worker.busy)
        assert "Python from 3.99" in dialog.status.text()
        assert dialog.details.toPlainText().count("/bin/python3") == dialog.details.toPlainText().count("too old") > 0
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
