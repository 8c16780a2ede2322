"""The Data tab: opens files, lists their series, and shows the selected one."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QSplitter, QStackedWidget, QWidget

from engine.data import Series, example_series, read_file
from engine.inspection import describe_series
from engine.inspection.overview import period_table
from engine.log import explain
from engine.progress import Cancelled, Progress
from gui.runner import Runner
from gui.widgets.boxes import column, panel, row
from gui.widgets.files import ask_to_open
from gui.widgets.progress_view import ProgressView
from gui.widgets.result_view import ResultView
from gui.widgets.table_view import Grid
from gui.widgets.text import Text, button
from gui.widgets.welcome import Welcome
from gui.workspace import Workspace

_INTRODUCTION = (
    "Open your rainfall or flow records, or drop them on this window.\n\n"
    "A CSV or text file may have a column of dates, columns for the year and the month, or a year followed by "
    "twelve months, with or without a station column."
)
_FILE_KINDS = "All files (*);;CSV and text (*.csv *.txt *.tsv *.dat)"

# A file, or None for the example.
Source = Path | None


def _read(sources: Sequence[Source], progress: Progress) -> tuple[list[Series], list[str]]:
    """The series of all the sources that can be read, and a message for each that cannot."""
    found, errors = [], []
    for index, path in enumerate(sources):
        report = progress.stage(
            f"Reading {path.name if path else 'the example'}", index / len(sources), (index + 1) / len(sources)
        )
        report(0)
        try:
            found += read_file(path, on_progress=report) if path else example_series()
        except Cancelled:
            raise
        except Exception as error:
            errors.append(explain(error))
    return found, errors


class DataTab(QWidget):
    opening = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._sources: list[Source] = []
        self.runner = Runner(self)
        self.progress = ProgressView(self.runner)
        self.error = Text(role="error")
        self.welcome = Welcome("HydroCopula", _INTRODUCTION, try_example=self.open_example, open_file=self.choose_files)

        self.list = Grid()
        self.list.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self.list.setAccessibleName("Open series")
        self.open_button = button("Open a file…", self.choose_files, "Open more records (Ctrl+O).")
        self.remove_button = button(
            "Remove", self._remove, "Close the selected series (Delete). Their files stay as they are."
        )
        self.view = ResultView()
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(panel(column(row(self.open_button, self.remove_button, None), (self.list, 1))))
        splitter.addWidget(self.view)
        splitter.setHandleWidth(10)
        splitter.setSizes([3800, 6200])
        self._stack = QStackedWidget()
        self._stack.addWidget(self.welcome)
        self._stack.addWidget(splitter)
        self.setLayout(column(self.error, (self._stack, 1), self.progress, margin=8))

        QShortcut(QKeySequence("Del"), self.list, self._remove, context=Qt.ShortcutContext.WidgetShortcut)
        workspace.changed.connect(self._refill)
        self.runner.succeeded.connect(self._add)
        self.runner.failed.connect(self.error.say)

    def choose_files(self) -> None:
        ask_to_open(self, "Open data", _FILE_KINDS, self.open_files)

    def open_example(self) -> None:
        self.open_files([None])

    def open_files(self, sources: Sequence[Source]) -> None:
        """Files that are still being read are read again with these, so that none is lost."""
        self._sources = [*(self._sources if self.runner.busy else []), *sources]
        self.error.say("")
        self.opening.emit()
        self.runner.start(partial(_read, self._sources))

    def _add(self, outcome: tuple[list[Series], list[str]]) -> None:
        found, errors = outcome
        self.error.say("\n".join(errors[:5] + [f"{len(errors) - 5} more files could not be read."] * (len(errors) > 5)))
        if found:
            self._select(self._workspace.add(found)[0])

    def _series_at(self, row: int) -> Series:
        return self._workspace.series[self.list.cells.order[row]]

    def _select(self, series: Series | None) -> None:
        everything = self._workspace.series
        if everything:
            place = everything.index(series) if series in everything else 0
            self.list.selectRow(self.list.cells.order.tolist().index(place))

    def _refill(self) -> None:
        self._stack.setCurrentIndex(1 if self._workspace.series else 0)
        self.list.show_table(period_table(self._workspace.series))
        self.list.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.selectionModel().currentRowChanged.connect(self._show_current)
        self.list.cells.modelReset.connect(self._reselect, Qt.ConnectionType.QueuedConnection)
        self._reselect()

    def _reselect(self) -> None:
        self._select(self._workspace.highlighted)

    def _show_current(self) -> None:
        index = self.list.currentIndex()
        if index.isValid() and (series := self._series_at(index.row())) is not self._workspace.highlighted:
            self._workspace.highlighted = series
            self.view.show_result(describe_series(series))

    def _remove(self) -> None:
        self._workspace.remove([self._series_at(index.row()) for index in self.list.selectionModel().selectedRows()])
