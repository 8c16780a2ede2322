"""The tab of any analysis: settings on the left, Run, and the result on the right."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.analysis import Analysis
from engine.data import Series, example_series
from engine.messages import InputError, listed
from engine.progress import Progress, Update
from engine.results import Result
from engine.settings import Settings
from gui.runner import Runner
from gui.widgets.boxes import Scrolling, column, row, side_panel
from gui.widgets.preview import Preview
from gui.widgets.progress_view import ProgressView
from gui.widgets.result_view import ResultView
from gui.widgets.settings_form import SettingsForm
from gui.widgets.text import Text, button
from gui.widgets.welcome import Welcome
from gui.workspace import Workspace

Request = tuple[Any, Settings]

_OUT_OF_DATE = "Out of date: the data or the settings have changed since this result. Press Run."


def _load_example(progress: Progress) -> list[Series]:
    progress.report("Opening the example", 0)
    return example_series()


class AnalysisTab(QWidget):
    open_requested = Signal()

    def __init__(self, analysis: Analysis, workspace: Workspace) -> None:
        super().__init__()
        self.analysis = analysis
        self._workspace = workspace
        self._suggested: Series | None = None
        self._asked: Request | None = None
        self._answered: Request | None = None

        self.runner = Runner(self)
        self.form = SettingsForm(analysis, workspace)
        self.run_button = button("Run", self.run, "Run the analysis (F5).", primary=True)
        self.progress = ProgressView(self.runner)
        self.keep_button = button(
            "Add its series to Data",
            self._keep_series,
            "Make the series that this analysis computed available to the others.",
        )
        self.keep_button.hide()
        self.use_button = button(
            "Use this choice in", lambda: None, "Set the chosen family, and its method, in another tab."
        )
        self.use_button.hide()
        left = side_panel(
            column(
                Scrolling(column(self.form)), self.run_button, self.progress, self.keep_button, self.use_button, None
            )
        )

        self.error, self.status, self.stale = Text(role="error"), Text(role="status"), Text(role="status")
        self.welcome = Welcome(
            analysis.title,
            f"{analysis.purpose}\n\n{analysis.needs} Choose the data on the left, and press Run.",
            try_example=self._try_example,
            open_file=self.open_requested.emit,
        )
        self.preview, self.result_view = Preview(), ResultView()
        self._stack = QStackedWidget()
        for page in (self.welcome, self.preview, self.result_view):
            self._stack.addWidget(page)
        self.setLayout(
            row(left, (column(self.error, self.status, self.stale, (self._stack, 1)), 1), margin=8, spacing=10)
        )

        for keys in ("F5", "Ctrl+Return"):
            QShortcut(QKeySequence(keys), self, self.run)
        self.form.edited.connect(self._mark_if_stale)
        self.runner.busy_changed.connect(self._leave_preview)
        self.runner.progressed.connect(self._show_preview)
        self.runner.succeeded.connect(self._finish)
        self.runner.failed.connect(self.error.say)
        self.runner.cancelled.connect(partial(self.status.say, "The run was cancelled."))

    def run(self) -> None:
        self.status.say("")
        try:
            self._asked = self.form.request()
        except InputError as error:
            self.error.say(str(error))
            return
        self.error.say("")
        self.runner.start(partial(self.analysis.run, *self._asked))

    def _try_example(self) -> None:
        self.runner.start(_load_example)

    def showEvent(self, event: QShowEvent) -> None:
        """Until the first run, the tab follows the series that is selected in the Data tab."""
        series = self._workspace.highlighted
        if self._asked is None and series and series is not self._suggested:
            self._suggested = series
            next(iter(self.form.pickers.values())).suggest(series)

    def _finish(self, outcome: Result | list[Series]) -> None:
        if isinstance(outcome, Result):
            self._answered = self._asked
            self.result_view.show_result(outcome)
            self.keep_button.setVisible(bool(outcome.series))
            self.use_button.setVisible(bool(outcome.choices))
            self._leave_preview()
            return
        placed = dict(zip((series.name for series in outcome), self._workspace.add(outcome), strict=True))
        for name, wanted in self.analysis.describe_inputs().items():
            self.form.pickers[name].choose(*(placed[own].name if own in placed else own for own in wanted.example))
        self.form.enter(self.analysis.example)
        self.run()

    def _show_preview(self, update: Update) -> None:
        if update.preview:
            self.preview.show_figures(update.preview)
            self._stack.setCurrentWidget(self.preview)
            self._mark_if_stale()

    def _leave_preview(self) -> None:
        self.preview.show_figures(())
        self._stack.setCurrentWidget(self.result_view if self.result_view.result else self.welcome)
        self._mark_if_stale()

    def _mark_if_stale(self) -> None:
        try:
            current = self.form.request() == self._answered
        except InputError:
            current = False
        self.stale.say("" if current or self._stack.currentWidget() is not self.result_view else _OUT_OF_DATE)

    def _keep_series(self) -> None:
        if result := self.result_view.result:
            placed = self._workspace.add(result.series)
            self.status.say(f"Added to the Data tab: {listed(series.name for series in placed)}.")
