"""This comes last, since it replaces the plugin's modules."""

import os

from qgis.utils import loadPlugin, plugins, startPlugin, unloadPlugin
from user import start_long_run, wait_until


def test_unloading_ends_a_run_and_the_plugin_loads_again(dock, site):
    child = start_long_run(dock, site)
    assert unloadPlugin("consol")
    wait_until(lambda: not os.path.exists(f"/proc/{child}"))
    assert loadPlugin("consol")
    assert startPlugin("consol")
    assert plugins["consol"].dock.session.job.path == site
