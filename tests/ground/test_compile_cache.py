"""No fault in the cache of compiled code stops a run."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
PROGRAM = """
import typer
from consol_core.cli.guard import Guarded
from consol_core.compiling import compiled

@compiled
def triple(x):
    return 3 * x

app = typer.Typer(cls=Guarded)
app.callback()(lambda: None)
app.command("go")(lambda: print(triple(14), "loaded" if triple.stats.cache_hits else "compiled"))
app(["go"])
"""


@pytest.fixture
def run(tmp_path):
    """Runs a compiled function, for a user whose home cannot hold a folder."""
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "home").touch()
    variables = {key: value for key, value in os.environ.items() if key not in ("NUMBA_CACHE_DIR", "CONSOL_DEBUG")}
    variables |= {"PYTHONPATH": str(CHECKOUT), "HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    command = [sys.executable, tmp_path / "program.py"]
    return lambda: subprocess.run(command, env=variables, capture_output=True, text=True, check=True)


def flipped(data):
    return data[:2000] + bytes(255 - byte for byte in data[2000:2008]) + data[2008:]


def test_a_damaged_cache_is_compiled_again_and_mended(run, tmp_path):
    assert run().stdout == "42 compiled\n"
    for pattern, damage in ("*.nbc", lambda data: b""), ("*.nbc", flipped), ("*.nbi", lambda data: data[:40]):
        (path,) = (tmp_path / "__pycache__").glob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        done = run()
        assert (done.stdout, done.stderr) == ("42 compiled\n", "")
    assert run().stdout == "42 loaded\n"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems find the user's cache by other means")
def test_with_nowhere_to_write_it_compiles_and_names_the_fix(run, tmp_path):
    (tmp_path / "__pycache__").touch()
    done = run()
    assert done.stdout == "42 compiled\n"
    assert done.stderr.startswith("Note: Consol could not save")
    assert "NUMBA_CACHE_DIR" in done.stderr


def test_compiled_code_is_loaded_without_the_compiler(run, tmp_path):
    probe = 'import atexit, sys; atexit.register(lambda: print("numba.np.linalg" in sys.modules))'
    (tmp_path / "program.py").write_text(probe + PROGRAM)
    assert [run().stdout, run().stdout] == ["42 compiled\nTrue\n", "42 loaded\nFalse\n"]
