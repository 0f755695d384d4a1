"""Small widgets that the pages share. Qt reads labels and tooltips as HTML if it can, so these keep text as text."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon, QWheelEvent
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QTextBrowser,
    QWidget,
)

from ..job.values import FormKey

GREY = "#6f7b87"
_KINDS = {"error": ("Error", "#d13438"), "warning": ("Warning", "#c77700"), "note": ("Note", "#7b8794")}


def icon(name: str) -> QIcon:
    return QgsApplication.getThemeIcon(f"/{name}.svg")


def as_html(text: str) -> str:
    return f'<span style="white-space: pre-wrap">{html.escape(text)}</span>'


def label(text: str = "", *, bold: bool = False, quiet: bool = False, kind: str = "") -> QLabel:
    """``kind`` gives it the colour of an "error" or a "warning"."""
    widget = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    colour = _KINDS[kind][1] if kind else GREY if quiet else ""
    widget.setStyleSheet("font-weight: bold" if bold else f"color: {colour}" if colour else "")
    return widget


def button(text: str, on_click: Callable[[], Any] | None = None, icon_name: str = "", tip: str = "") -> QPushButton:
    widget = QPushButton(icon(icon_name) if icon_name else QIcon(), text, toolTip=tip, autoDefault=False)
    if on_click:
        widget.clicked.connect(lambda: on_click())
    return widget


def menu_button(text: str, icon_name: str, tip: str) -> QPushButton:
    widget = button(text, icon_name=icon_name, tip=tip)
    widget.setMenu(QMenu(widget))
    return widget


def add_action(menu: QMenu, text: str, act: Callable[..., Any], *arguments: Any) -> Any:
    return menu.addAction(text, lambda: act(*arguments))


def row(*widgets: QWidget | None) -> QHBoxLayout:
    """None is a stretch."""
    layout = QHBoxLayout()
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return layout


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area


def ask(parent: QWidget, question: str, *answers: str, cancel: bool = True) -> str | None:
    """The answer chosen, or None for Cancel."""
    standard = QMessageBox.StandardButton.Cancel if cancel else QMessageBox.StandardButton.NoButton
    box = QMessageBox(QMessageBox.Icon.Question, "Consol", question, standard, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {box.addButton(answer, QMessageBox.ButtonRole.AcceptRole): answer for answer in answers}
    box.exec()
    return buttons.get(box.clickedButton())


class MessageList(QTextBrowser):
    """Errors, then warnings, then notes."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(placeholderText="Errors, warnings and notes appear here.", openLinks=False)
        self.messages: list[tuple[str, str]] = []

    def show_all(self, messages: Iterable[tuple[str, str]]) -> None:
        self.messages = sorted(dict.fromkeys(messages), key=lambda message: list(_KINDS).index(message[0]))
        paragraph = '<p><b style="color: {1}">{0}</b>&nbsp; {2}</p>'
        self.setHtml("".join(paragraph.format(*_KINDS[kind], as_html(text)) for kind, text in self.messages))
        self.changed.emit()

    def add(self, kind: str, *texts: str) -> None:
        self.show_all([*self.messages, *((kind, text) for text in texts)])


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a form must not change the values that pass under the pointer."""
        event.ignore()


class ValueEditor(QWidget):
    """A box for one key's value: a list if the key has few values, and otherwise a line of text."""

    edited = pyqtSignal()

    def __init__(self, key: FormKey, value: Any = None, placeholder: str = "") -> None:
        super().__init__(toolTip=as_html(key.hint))
        self.key = key
        self._box: Any = _Choice() if key.options else QLineEdit(placeholderText=placeholder)
        if key.options:
            self._box.addItem(f"default ({key.absent})" if key.absent in key.options else "", "")
            for option in key.options:
                self._box.addItem(option, option)
        (self._box.activated if key.options else self._box.editingFinished).connect(self.edited)
        self.setLayout(row(self._box))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.setFocusProxy(self._box)
        self.load(value)

    @property
    def text(self) -> str:
        return self._box.currentData() if self.key.options else self._box.text()

    @text.setter
    def text(self, text: str) -> None:
        if not self.key.options:
            self._box.setText(text)
            self._box.setCursorPosition(0)
            return
        if self._box.findData(text) < 0:
            self._box.addItem(text, text)
        self._box.setCurrentIndex(self._box.findData(text))

    def suggest(self, text: str) -> None:
        """Show some text while the box is blank."""
        if self.key.options:
            self._box.setItemText(0, text)
        else:
            self._box.setPlaceholderText(text)

    @property
    def touched(self) -> bool:
        return self.text != self.key.show(self.loaded)

    def load(self, value: Any) -> None:
        self.loaded, self.text = value, self.key.show(value)

    def value(self) -> Any:
        """A value that the user has not touched comes back exactly as it was loaded."""
        return self.key.parse(self.text) if self.touched else self.loaded
