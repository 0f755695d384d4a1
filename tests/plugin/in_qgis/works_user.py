"""Placing and editing works with real mouse and key events."""

from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QDialogButtonBox, QTreeWidgetItemIterator
from qgis.utils import iface
from user import answering, click_map, finish, pause, wait_until

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))  # A tick box ends where its words do.


def click_tool(dock, name):
    click(next(widget for widget in dock.tools[name].associatedWidgets() if widget.inherits("QToolButton")))


def click_tab(dock, title):
    bar = dock.tabs.tabBar()
    number = [bar.tabText(n) for n in range(bar.count())].index(title)
    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(number).center())


def click_through(menu, *titles):
    for title in titles:
        action = next(action for action in menu.actions() if action.text() == title)
        wait_until(menu.isVisible, 10)
        assert action.isEnabled()
        QTest.mouseMove(menu, menu.actionGeometry(action).center())
        pause()
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        menu = action.menu()


def from_menu(button, *titles):
    """The click on the button does not return while its menu is open."""

    def walk():
        try:
            click_through(button.menu(), *titles)
        finally:
            button.menu().close()

    QTimer.singleShot(0, walk)
    click(button)
    pause()


def type_into(editor, text):
    box = editor.focusProxy()
    assert box.isVisible(), f"{editor.key.label} is not on show"
    if isinstance(box, QComboBox):
        click(box)
        view = box.view()
        place = view.visualRect(box.model().index(box.findData(text), 0)).center()
        QTest.qWait(QApplication.doubleClickInterval() + 50)  # Until then, the list ignores a release.
        QTest.mouseClick(view.viewport(), LEFT, pos=place)
    else:
        click(box)
        box.selectAll()
        QTest.keyClicks(box, text) if text else QTest.keyClick(box, Qt.Key.Key_Delete)
    assert editor.text == text


def ok(dialog):
    click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))


def filling(values):
    """The answer to an entry's form. A key may be given by its last part, as "width" for "rectangle.width"."""

    def answer(dialog):
        shown = {path.rpartition(".")[2]: box for path, box in dialog.form.values.items() if box.isVisible()}
        if not shown.keys() >= values.keys():
            click(dialog.form.every_key)
        for name, text in values.items():
            type_into(shown.get(name) or dialog.form.values[name], str(text))
        ok(dialog)
        assert not dialog.isVisible(), dialog.fault.text()

    return answer


def place(dock, titles, corners, *answers):
    """Returns where the clicks fell."""
    click_tab(dock, "Inputs")
    with answering(*answers):
        from_menu(dock.inputs.place, *titles.split(" > "))
        fell = [click_map(*corner) for corner in corners]
        if corners[1:]:
            click_map(*corners[-1], RIGHT)
        pause()
    finish(dock)
    return [(point.x(), point.y()) for point in fell]


def lines(dock):
    """The list under Inputs, as its names and what it says of each."""
    return {node.text(0): node.text(1) for node in _nodes(dock)}


def click_line(dock, name, double=False):
    click_tab(dock, "Inputs")
    tree, node = dock.inputs.tree, next(node for node in _nodes(dock) if node.text(0) == name)
    tree.scrollToItem(node)
    place = tree.visualItemRect(node).center()
    QTest.mouseClick(tree.viewport(), LEFT, pos=place)
    if double:
        QTest.mouseDClick(tree.viewport(), LEFT, pos=place)
    pause()
    return place


def edit(dock, name, values):
    with answering(filling(values)):
        click_line(dock, name, double=True)
    finish(dock)


def drag_on_map(start, end):
    """Returns how far it went, which is a whole number of pixels."""
    canvas = iface.mapCanvas()
    pixels = [canvas.getCoordinateTransform().transform(QgsPointXY(*place)) for place in (start, end)]
    first, last = (QPoint(round(pixel.x()), round(pixel.y())) for pixel in pixels)
    QTest.mousePress(canvas.viewport(), LEFT, pos=first)
    move = QMouseEvent(QEvent.Type.MouseMove, QPointF(last), Qt.MouseButton.NoButton, LEFT, PLAIN)
    QApplication.sendEvent(canvas.viewport(), move)
    QTest.mouseRelease(canvas.viewport(), LEFT, pos=last)
    return (last.x() - first.x()) * canvas.mapUnitsPerPixel(), (first.y() - last.y()) * canvas.mapUnitsPerPixel()


def _nodes(dock):
    walker = QTreeWidgetItemIterator(dock.inputs.tree)
    while walker.value():
        yield walker.value()
        walker += 1
