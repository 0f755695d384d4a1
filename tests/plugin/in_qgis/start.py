"""QGIS runs this at start-up. It runs the checks with the system's pytest, inside the desktop, and then ends QGIS."""

import os
import sys
import traceback
from pathlib import Path

from qgis.PyQt.QtCore import QTimer


def run_checks():
    try:
        import pytest

        Path("started").touch()
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        sys.dont_write_bytecode = True
        os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        sys.path.insert(0, os.environ["CHECKS_SUPPORT"])
        options = [
            "-c",
            os.devnull,
            "--noconftest",
            "-p",
            "no:cacheprovider",
            "-p",
            "qgis_fixtures",
            "--tb=short",
            "-v",
        ]
        options += [
            "-o",
            "python_files=check_*.py",
            "--basetemp",
            "Données d'essai",
            "--rootdir",
            os.environ["CHECKS_SUPPORT"],
        ]
        pytest.main([os.environ["CHECKS"], *options, "--junitxml", os.environ["CHECKS_REPORT"]])
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        os._exit(0)


QTimer.singleShot(0, run_checks)
