"""The sample site reaches those who install the package."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


def test_the_demo_works_from_a_wheel_built_from_the_sdist(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, CHECKOUT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    (tmp_path / "installed" / "consol_core" / "_bundled" / "sample_site" / "from the wheel").touch()
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
    subprocess.run([sys.executable, "-m", "consol_core", "demo", "--no-run"], check=True, cwd=tmp_path, env=environment)
    sample = {path.name for path in (CHECKOUT / "sample_site").iterdir() if path.is_file()}
    assert set(os.listdir(tmp_path / "consol-demo")) == sample | {"from the wheel"}
