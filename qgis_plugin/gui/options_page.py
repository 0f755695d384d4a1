"""Comparing: the job's options, the last run's what-ifs, and design. The last two can each become an option."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QGroupBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ..about import Problem
from ..job import options
from ..job.job import Job, TomlTable
from ..job.preview import Preview
from ..plots.series import THE_JOB
from ..results.group import folder_of, is_out_of_date
from ..results.summary import DIFFERENCE, Summary
from .asker import ask_now
from .design_box import DesignBox
from .edits import Edits
from .option_dialog import OptionDialog
from .results_page import ResultsPage
from .session import Session
from .widgets import as_html, button, label, row, scrolling

_NAME = Qt.ItemDataRole.UserRole
_ROWS = 3, 8  # that the list shows
_NOT_RUN = "Run the job, and it tries what its own simplifications leave out."


class OptionsPage(QWidget):
    def __init__(
        self, session: Session, edits: Edits, results: ResultsPage, command: Callable[..., Callable[..., None]]
    ) -> None:
        """``command`` makes a function into a slot that tells of problems."""
        super().__init__()
        self._session, self._edits, self._results, self._command = session, edits, results, command
        self._job, self._preview, self._run = Job(), Preview(), None
        self.list = QTreeWidget(
            rootIsDecorated=False, toolTip="The greatest settlement anywhere: at any time, and after handover"
        )
        self.list.setHeaderLabels(["Option", "Peak (mm)", "Residual", "Checks"])
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.itemClicked.connect(lambda: self._show_map(None))
        self.list.itemDoubleClicked.connect(command(self._edit_chosen))
        self.list.currentItemChanged.connect(self._describe)
        self.changes = label(quiet=True)
        self.new = button("New…", command(lambda: self._edit(None)), "symbologyAdd", "The job, with some changes")
        self.edit = button("Edit…", command(self._edit_chosen))
        self.remove = button("Remove", command(self._remove))
        self.difference = button(
            "Map the difference", lambda: self._show_map(DIFFERENCE), "mActionShowRasterCalculator"
        )
        self.adopt = button("Adopt", command(self._adopt), "mIconSuccess", "Make its changes in the job itself")
        self.what_ifs, self.design = QGroupBox("What if"), DesignBox(session, command)
        self.what_ifs.setLayout(QVBoxLayout())
        self.design.kept.connect(self._add)

        content = QWidget()
        column = QVBoxLayout(content)
        column.addWidget(self.list)
        column.addWidget(self.changes)
        column.addLayout(row(self.new, self.edit, self.remove))
        column.addLayout(row(self.difference, self.adopt))
        column.addWidget(self.design)
        column.addWidget(self.what_ifs)
        column.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolling(content))
        session.previewed.connect(self._take_preview)
        session.viewer.changed.connect(self._show_run)

    def show_job(self, job: Job) -> None:
        self._job = job
        self.setEnabled(self._session.job is not None)
        self._show_run()

    @property
    def _chosen(self) -> TomlTable | None:
        item = self.list.currentItem()
        return item and options.find_option(self._job, item.data(0, _NAME))

    def _take_preview(self, preview: Preview) -> None:
        self._preview = self.design.preview = preview

    def _show_run(self) -> None:
        """Figures are given only while they stand for the job. What-ifs stay, as they have just been made options."""
        viewer, runs = self._session.viewer, {}
        with contextlib.suppress(Problem):  # Its files are gone.
            if group := viewer.last_run:
                own = Summary(folder_of(group))
                runs = {name: Summary(folder) for name, folder in own.options.items()} or {"": own}
        is_stale = is_out_of_date(viewer.last_run)
        self._list_options({} if is_stale else runs)
        self._list_what_ifs(runs.get(""), is_stale)

    def _list_options(self, runs: dict[str, Summary]) -> None:
        chosen = self._session.viewer.option
        names = ["", *options.option_names(self._job)]
        if self.list.topLevelItemCount() != len(names):  # Otherwise the rows stay, so that a double click can land.
            self.list.clear()
            self.list.addTopLevelItems([QTreeWidgetItem() for _ in names])
        for number, name in enumerate(names):
            item = self.list.topLevelItem(number)
            item.setData(0, _NAME, name)
            for column, text in enumerate([name or THE_JOB, *_figures(runs.get(name))]):
                item.setText(column, text)
                item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft)
            item.setToolTip(3, as_html(runs[name].verdict) if name in runs else "")
            if name == chosen and (self.list.currentItem() is None or self._results.shows_what_was_chosen):
                self.list.setCurrentItem(item)
        rows = min(max(len(names), _ROWS[0]), _ROWS[1])
        self.list.setFixedHeight(self.list.header().sizeHint().height() + rows * self.list.sizeHintForRow(0) + 6)
        for column in (1, 2, 3):
            self.list.setColumnHidden(column, not any(_figures(run)[column - 1] for run in runs.values()))
        self._describe()

    def _describe(self) -> None:
        option = self._chosen
        self.changes.setText("\n".join(options.in_words(option or {}, self._job.input_units)))
        self.changes.setVisible(option is not None)
        for widget in (self.edit, self.remove, self.difference, self.adopt):
            widget.setEnabled(option is not None)

    def _list_what_ifs(self, run: Summary | None, is_stale: bool) -> None:
        layout = self.what_ifs.layout()
        while (old := layout.takeAt(0)) is not None:
            old.widget().hide()
            old.widget().deleteLater()
        if run is None or not run.what_ifs:
            layout.addWidget(label("No alternative applies to this job." if run else _NOT_RUN, quiet=True))
        elif is_stale:
            layout.addWidget(label("These are from a run that is out of date.", kind="warning"))
        for each in sorted(run.what_ifs if run else [], key=lambda each: not each["matters"]):
            line = QWidget()
            line.setLayout(row(label(_what_if_in_words(each), kind="warning" * each["matters"])))
            line.layout().setContentsMargins(0, 0, 0, 0)
            if keys := each.get("scenario"):
                add = functools.partial(self._add, each["alternative"], keys)
                line.layout().addWidget(button("", add, "symbologyAdd", "Add it as an option, to map it in full"))
            line.layout().setStretch(0, 1)
            layout.addWidget(line)

    def _show_map(self, key: str | None) -> None:
        self._results.show_option(self._chosen["name"] if self._chosen else "", key)

    def _choose(self, name: str) -> None:
        names = ["", *options.option_names(self._job)]
        self.list.setCurrentItem(self.list.topLevelItem(names.index(name)))
        self._session.freshness.review()
        self._show_map(None)

    def _add(self, name: str, keys: TomlTable) -> None:
        with self._edits.editing("the new option"):
            name = options.add_option(self._job, name, keys)
        self._choose(name)

    def _edit_chosen(self) -> None:
        if self._chosen:
            self._edit(self._chosen)

    def _edit(self, option: TomlTable | None) -> None:
        dialog = OptionDialog(self._job, option, self._preview, self)
        if dialog.exec():
            self._job.modified = True
            self._edits.record("the option")
            self._choose(dialog.name.text().strip())
        dialog.deleteLater()

    def _remove(self) -> None:
        with self._edits.editing("the removal of an option"):
            self._job.replace(options.LIST, self._chosen, None)

    def _adopt(self) -> None:
        if option := self._chosen:
            with self._edits.editing("the adoption of an option"):
                self._job.keys = ask_now("adopt option", job=self._job, option=option["name"], keys=self._job.keys)


def _figures(run: Summary | None) -> list[str]:
    """The greatest settlement at any time and after handover, and how the structures fare."""
    if run is None:
        return ["", "", ""]
    values = max((peak["settlement_mm"] for peak in run.maxima), default=None), run.residual
    return [*("" if value is None else f"{value:,.0f}" for value in values), run.checks]


def _what_if_in_words(row: dict[str, Any]) -> str:
    if row["alternative_mm"] is None:
        return f"{row['description']}, the site cannot be solved."
    other, own = (f"{row[key]:,.0f} mm" for key in ("alternative_mm", "settlement_mm"))
    figures = "no change." if other == own else f"{other}, against {own} ({row['place']})."
    return f"{row['description']}: {figures}" + f" Then {row['verdicts_changed']}." * bool(row["verdicts_changed"])
