import os
import shutil

import pytest

from consol_core.plugin.bundle import write_zip

collect_ignore = ["in_qgis"]


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    return write_zip(tmp_path_factory.mktemp("zip"))


@pytest.fixture(scope="session")
def qgis():
    """Skips where QGIS is absent, except in CI, where that is a failure."""
    missing = [name for name in ("qgis", "xvfb-run") if not shutil.which(name, path="/usr/bin")]
    if missing:
        packages = "qgis python3-qgis python3-pytest python3-venv xvfb xauth"
        reason = f"the plugin was not tested in QGIS, for want of {' and '.join(missing)} (apt-get install {packages})"
        if os.environ.get("CI", "").lower() == "true":
            pytest.fail(reason)
        pytest.skip(reason)
