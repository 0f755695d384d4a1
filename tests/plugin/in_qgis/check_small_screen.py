"""Panels and forms on a laptop's screen."""

from ground_user import open_ground
from qgis.PyQt.QtCore import Qt
from qgis.utils import iface
from user import SMALL_SITE, answering, open_site, pause
from works_user import click, click_line

CONE = "CPT000000061548"


def test_the_ground_and_a_plot_share_one_place_below_the_map(dock, plots, site):
    site.write_text(SMALL_SITE.replace("<i>A</i>", CONE), encoding="utf-8")
    open_site(dock, site)
    window = iface.mainWindow()
    for panel in (plots, dock.ground):  # Side by side, as QGIS leaves them when it restores its window.
        window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, panel)
    window.resize(1366, 730)
    holes = open_ground(dock).page.holes
    assert holes.width() > holes.fontMetrics().horizontalAdvance(CONE) + 20
    plots.pick_place()
    pause()
    assert window.width() == 1366 and plots.isUserVisible() and not dock.ground.isUserVisible()


def test_a_form_with_every_key_keeps_its_buttons_on_the_screen(dock, site):
    def grow(dialog):
        screen = dialog.screen().availableGeometry()
        dialog.move(0, screen.bottom() - dialog.height())
        click(dialog.form.every_key)
        pause()
        assert screen.contains(dialog.frameGeometry())
        dialog.reject()

    open_site(dock, site)
    with answering(grow):
        click_line(dock, "fill", double=True)
