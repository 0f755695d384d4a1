"""Starting the real desktop QGIS under Xvfb, with the plugin's zip in a fresh profile, to run checks inside it."""

import contextlib
import os
import signal
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

CHECKS = Path(__file__).parent / "in_qgis"
START_SECONDS = 300

# QGIS must ask nothing of the network.
SETTINGS = r"""[PythonPlugins]
consol=true

[qgis]
checkVersion=false

[core]
NewsFeed\httpsfeedqgisorg\disabled=true

[fonts]
downloadMissingFonts=false

[app]
plugin_installer\checkOnStart=false
"""


def make_profile(folder, archive):
    profile = folder / "profiles" / "default"
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(profile / "python" / "plugins")
    (profile / "QGIS").mkdir()
    for name in ("QGIS3.ini", "QGIS4.ini"):
        (profile / "QGIS" / name).write_text(SETTINGS)


def environment(folder, **extra):
    """A user's desktop session: the system's programs, and none of this test run's Python."""
    (folder / "home").mkdir(exist_ok=True)
    return {"PATH": "/usr/bin:/bin", "HOME": str(folder / "home"), "LANG": "C.UTF-8", **extra}


def run_checks(folder, checks, timeout, **variables):
    """Each check's fault by its name, or None where it passed; and what QGIS printed."""
    report, log = folder / "report.xml", folder / "qgis.log"
    command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "qgis", "--nologo", "--noversioncheck"]
    command += ["--profiles-path", str(folder), "--code", str(CHECKS / "start.py")]
    given = {"CHECKS": str(checks), "CHECKS_SUPPORT": str(CHECKS), "CHECKS_REPORT": str(report), **variables}
    with log.open("w") as output:
        qgis = subprocess.Popen(
            command, env=environment(folder, **given), stdout=output, stderr=output, cwd=folder, start_new_session=True
        )
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                qgis.wait(START_SECONDS)
            # A plugin that fails to load opens a dialog, and the checks never start.
            if (folder / "started").exists():
                with contextlib.suppress(subprocess.TimeoutExpired):
                    qgis.wait(timeout)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(qgis.pid, signal.SIGTERM)
    cases = ElementTree.parse(report).iter("testcase") if report.exists() else []
    faults = {case.get("name"): "\n".join(fault.text or fault.tag for fault in case) or None for case in cases}
    return faults, log.read_text(errors="replace")


def qgis_process():
    """Debian 12 wraps the program in a script that passes it an option which it does not know."""
    return "qgis_process.bin" if Path("/usr/bin/qgis_process.bin").exists() else "qgis_process"
