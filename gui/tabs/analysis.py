"""The tab of any analysis: settings on the left, Run, and the result on the right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from engine import __version__
from engine.core.errors import InputError
from engine.core.notices import Remedy
from engine.core.progress import Progress, Update
from engine.core.wording import listed
from engine.data import Series, example_series
from engine.data.example import example_outlines
from engine.data.series import unused_name
from engine.editing.following import with_study_renamed
from engine.forms.analysis import Analysis
from engine.project import Study
from engine.project.refresh import series_of
from engine.results import Result
from gui.runner import Runner
from gui.widgets.boxes import Scrolling, column, keep_in_tab_order, row, side_panel
from gui.widgets.comparison_view import ComparisonView
from gui.widgets.preview import Preview
from gui.widgets.progress_view import ProgressView
from gui.widgets.result_view import ResultView
from gui.widgets.settings_form import SettingsForm
from gui.widgets.study_bar import StudyBar
from gui.widgets.text import Text, button
from gui.widgets.welcome import Welcome
from gui.workspace import Workspace

_OUT_OF_DATE = "Out of date: the data or the settings have changed since this result. Press Run."
_EARLY = "The run is not finished. It may add numbers and warnings to this result."
_OTHER_VERSION = "HydroCopula {} gave this result. Some methods differ in this version: press Run for its answer."


def _load_example(progress: Progress) -> list[Series]:
    progress.report("Opening the example", 0)
    return example_series()


def _unused(name: str, others: Sequence[Study]) -> str:
    return unused_name(name, {study.name.casefold() for study in others})


class AnalysisTab(QWidget):
    """It holds several named studies, and shows one."""

    open_requested = Signal()
    changed = Signal()

    def __init__(self, analysis: Analysis, workspace: Workspace) -> None:
        super().__init__()
        self.analysis = analysis
        self._workspace = workspace
        self._suggested: Series | None = None
        self._follows_data = True
        self._studies = [self._blank()]
        self._shown = 0
        # What a run that is still going has handed over, and the user can already work with.
        self._early: Result | None = None

        self.runner = Runner(self)
        self.bar = StudyBar()
        self._has_form = False
        self._form_place = column()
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
                self.bar,
                Scrolling(self._form_place),
                self.run_button,
                self.progress,
                self.keep_button,
                self.use_button,
                None,
            )
        )

        self.error, self.status, self.stale = Text(role="error"), Text(role="status"), Text(role="status")
        # Its pages are made when they are first needed, which shortens the start.
        self._stack = QStackedWidget()
        self.setLayout(
            row(left, (column(self.error, self.status, self.stale, (self._stack, 1)), 1), margin=8, spacing=10)
        )

        for keys in ("F5", "Ctrl+Return"):
            QShortcut(QKeySequence(keys), self, self.run)
        self.bar.chosen.connect(self._switch)
        self.bar.added.connect(self._add)
        self.bar.renamed.connect(self._rename)
        self.bar.deleted.connect(self._delete)
        self.bar.compared.connect(self._compare)
        self._show_names()
        workspace.changed.connect(self._follow_renaming)
        self.runner.busy_changed.connect(self._leave_preview)
        self.runner.progressed.connect(self._show_preview)
        self.runner.succeeded.connect(self._finish)
        self.runner.failed.connect(self.error.say)
        self.runner.failed.connect(self._drop_early)
        self.runner.cancelled.connect(self._drop_early)
        self.runner.cancelled.connect(partial(self.status.say, "The run was cancelled."))

    def _blank(self) -> Study:
        return Study(self.analysis.title, self.analysis.command)

    @cached_property
    def form(self) -> SettingsForm:
        """Made when it is first needed, since the forms of all tabs would take a third of the start-up time."""
        self._has_form = True
        form = SettingsForm(self.analysis, self._workspace)
        form.edited.connect(self._mark_if_stale)
        self._form_place.addWidget(form)
        form.show()
        keep_in_tab_order(form, after=self.bar)
        return form

    @cached_property
    def welcome(self) -> Welcome:
        welcome = Welcome(
            self.analysis.title,
            f"{self.analysis.purpose}\n\n{self.analysis.needs} Choose the data on the left, and press Run.",
            try_example=self._try_example,
            open_file=self.open_requested.emit,
        )
        self._stack.addWidget(welcome)
        return welcome

    @cached_property
    def preview(self) -> Preview:
        preview = Preview()
        self._add_page(preview)
        return preview

    @cached_property
    def result_view(self) -> ResultView:
        view = ResultView()
        view.warnings.is_offered = self._would_help
        view.warnings.remedy_chosen.connect(self._apply)
        view.draw_outlines(self._workspace.collection.outlines)
        self._workspace.changed.connect(self._draw_outlines)
        self._add_page(view)
        return view

    @cached_property
    def comparison(self) -> ComparisonView:
        view = ComparisonView()
        view.closed.connect(self._leave_preview)
        self._add_page(view)
        return view

    def _add_page(self, page: QWidget) -> None:
        """The welcome comes first, since the stack shows the first page that it is given."""
        self._stack.insertWidget(self._stack.indexOf(self.welcome) + 1, page)

    def _draw_outlines(self) -> None:
        self.result_view.draw_outlines(self._workspace.collection.outlines)

    @property
    def has_result(self) -> bool:
        return self._studies[self._shown].outcome is not None

    @property
    def study(self) -> Study:
        """The one that is shown, as the form has it now."""
        return self.form.filled(self._studies[self._shown])

    def worth_keeping(self) -> list[Study]:
        """None if the tab was only looked at."""
        if not self._has_form:
            return []
        study = self.study
        touched = study.outcome or study.name != self.analysis.title or study.settings != self.form.fields.defaults
        if len(self._studies) == 1 and self._follows_data and not touched:
            return []
        return [*self._studies[: self._shown], study, *self._studies[self._shown + 1 :]]

    def load(self, studies: Sequence[Study]) -> None:
        if not self._has_form and not studies:
            return
        self._follows_data = not studies
        self._studies = []
        # Each passes through the form, so that merely showing one later is no change.
        for study in studies or [self._blank()]:
            self.form.show_study(study)
            self._studies.append(self.form.filled(study))
        self._show(0)

    def _show_names(self) -> None:
        self.bar.show_names([study.name for study in self._studies], self._shown)

    def _show(self, index: int) -> None:
        self._shown = index
        self.runner.cancel()
        self.form.show_study(self._studies[index])
        for message in (self.error, self.status):
            message.say("")
        self._show_names()
        self._show_outcome()

    def _show_outcome(self) -> None:
        outcome = self._studies[self._shown].outcome
        result = outcome.result if outcome else None
        self.result_view.show_result(result, continuing=self._early is not None)
        self._early = None
        self.keep_button.setVisible(bool(result and result.series))
        self.use_button.setVisible(bool(result and result.choices))
        self._leave_preview()

    def _switch(self, index: int) -> None:
        self._studies[self._shown] = self.study
        self._show(index)

    def _add(self) -> None:
        self._studies.append(replace(self.study, name=_unused(self.analysis.title, self._studies), outcome=None))
        self._switch(len(self._studies) - 1)

    def _rename(self, name: str) -> None:
        others = [study for index, study in enumerate(self._studies) if index != self._shown]
        old_name = self.study.name
        self._studies[self._shown] = replace(self.study, name=_unused(name.strip() or old_name, others))
        self._workspace.complete_last_change(
            with_study_renamed(self._workspace.collection, self.analysis.command, old_name, self.study.name)
        )
        self._show_names()
        self.changed.emit()

    def _delete(self) -> None:
        del self._studies[self._shown]
        self.load(self._studies)

    def _compare(self, other: int) -> None:
        try:
            self.comparison.show_studies(self.study, self._studies[other], self._workspace.collection)
        except InputError as error:
            self.error.say(str(error))
            return
        self.error.say("")
        self._stack.setCurrentWidget(self.comparison)
        self._mark_if_stale()

    def _follow_renaming(self) -> None:
        new = self._workspace.renamed
        self._studies = [
            replace(
                study, inputs={key: tuple(new.get(name, name) for name in names) for key, names in study.inputs.items()}
            )
            for study in self._studies
        ]

    def run(self) -> None:
        self.status.say("")
        study, series = self.study, self._workspace.series
        try:
            study.request(series)
        except InputError as error:
            self.error.say(str(error))
            return
        self.error.say("")
        self._follows_data = False
        self._drop_early()
        self.runner.start(partial(study.run, series))

    def take_outcome(self, done: Study) -> None:
        """The result of one of its studies that was run elsewhere."""
        for index, study in enumerate(self._studies):
            if study.name == done.name:
                self._studies[index] = replace(study, outcome=done.outcome)
                if index == self._shown and not self.runner.busy:
                    self.error.say("")
                    self._show_outcome()

    def _would_help(self, remedy: Remedy) -> bool:
        try:
            return self.analysis.settings.from_text(self.form.fields.texts()).is_changed_by(remedy.settings)
        except InputError:
            return False

    def _apply(self, remedy: Remedy) -> None:
        self.form.enter(remedy.settings)
        self.run()

    def _try_example(self) -> None:
        self.runner.start(_load_example)

    def showEvent(self, event: QShowEvent) -> None:
        """Until the first run, the tab follows the series that is selected in the Data tab, if that suits."""
        form = self.form
        if not self._stack.count():
            self._stack.setCurrentWidget(self.welcome)
        series = self._workspace.highlighted
        if self._follows_data and len(self._studies) == 1 and series and series is not self._suggested:
            self._suggested = series
            form.suggest(series)

    def _finish(self, outcome: Study | list[Series]) -> None:
        if isinstance(outcome, Study):
            self._studies[self._shown] = replace(self.study, outcome=outcome.outcome)
            self._show_outcome()
            return
        placed = dict(
            zip((series.name for series in outcome), self._workspace.add(outcome, example_outlines()), strict=True)
        )
        for name, wanted in self.analysis.describe_inputs().items():
            self.form.pickers[name].choose(*(placed[item].name if item in placed else item for item in wanted.example))
        self.form.enter(self.analysis.example)
        self.run()

    def _show_preview(self, update: Update) -> None:
        if update.preview and isinstance(update.preview[0], Result):
            if update.preview[0] is not self._early:
                self.result_view.show_result(update.preview[0], continuing=self._early is not None)
                self._early = update.preview[0]
                self._stack.setCurrentWidget(self.result_view)
                self._mark_if_stale()
        elif update.preview:
            self.preview.show_figures(update.preview)
            self._stack.setCurrentWidget(self.preview)
            self.stale.say("")

    def _drop_early(self) -> None:
        """It is not kept in the project, so the result that is comes back."""
        if self._early:
            self._early = None
            self._show_outcome()

    def _leave_preview(self) -> None:
        self.preview.show_figures(())
        self._stack.setCurrentWidget(self.result_view if self.result_view.result else self.welcome)
        self._mark_if_stale()

    def _mark_if_stale(self) -> None:
        study = self.study
        current = True
        said = ""
        if self._early:
            said = _EARLY
        elif study.outcome and self._stack.currentWidget() is self.result_view:
            current = study.is_current(self._workspace.collection)
            if current and study.outcome.version != __version__:
                said = _OTHER_VERSION.format(study.outcome.version)
        self.stale.say(said if current else _OUT_OF_DATE)
        self.changed.emit()

    def _keep_series(self) -> None:
        if computed := series_of(self.study):
            placed = self._workspace.add(computed)
            self.status.say(f"Added to the Data tab: {listed(series.name for series in placed)}.")
