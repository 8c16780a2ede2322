"""The import preview: a plot of one source, what was found and any question. Its options open on request."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QWidget

from engine.core.errors import InputError, Question
from engine.core.progress import Progress
from engine.data import Series
from engine.data.outlines import Outline
from engine.data.readers import attempt
from engine.data.readers.options import Reading, ReadOptions
from engine.data.readers.source import Source
from engine.editing.update.sources import imported
from engine.inspection.preview import Preview, preview, shown_value
from gui.runner import Runner
from gui.widgets.boxes import Scrolling, column, panel, row, side_panel
from gui.widgets.fields import Fields
from gui.widgets.folded import Grouped, with_count
from gui.widgets.import_view import ImportView
from gui.widgets.progress_view import ProgressView
from gui.widgets.result_view import Shrinkable
from gui.widgets.text import Text, button
from gui.widgets.warning_list import WarningList

_TYPING_PAUSE_MS = 350
_LEAST_VIEW_HEIGHT = 400


def _read(source: Source, options: ReadOptions, progress: Progress) -> tuple[Reading, Preview, list[Series]]:
    """With the series as Import would take them in."""
    report = progress.stage(f"Reading {source.name}", 0, 1)
    report(0)
    reading = attempt(source, options, report)
    return reading, preview(source.name, reading), imported(source, reading)


class ImportPreview(QWidget):
    """`finished` carries the series to take in, of which there are none if the user gave up, and their districts."""

    finished = Signal(list, list)
    series_found = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self._source = Source("")
        self._reading: Reading | None = None
        self._series: list[Series] = []
        self._answer: dict[str, str] = {}
        self.runner = Runner(self)
        self.fields = Fields(ReadOptions, self)
        # The field of an option that is asked about leaves its slot, and stands under the question.
        self._slots = {name: column(field) for name, field in self.fields.rows.items()}
        self._slot_panels = {name: panel(slot) for name, slot in self._slots.items()}
        self._asked: list[str] = []
        self._asked_row = row()
        self._groups = Grouped(
            [(setting.group, self._slot_panels[name]) for name, setting in self.fields.described.items()],
            button("Restore defaults", self.fields.restore_defaults, "Go back to the reader's own guesses."),
        )
        self._options = side_panel(column(Scrolling(column(self._groups, None))))
        self._options.hide()

        self.headline = Text(role="headline")
        self.choices = Text(role="note")
        self.error = Text(role="error")
        self.answer_button = button("", lambda: self._choose(self._answer), "Read the file that way.")
        self.warnings = WarningList()
        self.view = ImportView()
        holder = Shrinkable(self.view)
        holder.setMinimumHeight(_LEAST_VIEW_HEIGHT)
        question = row(self._asked_row, column(None, self.answer_button), None)
        found = Scrolling(column(self.headline, self.choices, self.error, question, self.warnings, (holder, 1)))

        self.options_button = button("Options", lambda: None, "Show or hide the choices that the reader made.")
        self.options_button.setCheckable(True)
        self.options_button.toggled.connect(self._options.setVisible)
        self.import_button = button("Import", self._take, "Take these series in.", primary=True)
        self.import_button.setAutoDefault(True)
        self.skip_button = button("Skip", self.skip, "Leave this file out.")
        buttons = row(self.options_button, None, self.skip_button, self.import_button)
        self.setLayout(column((row(self._options, (found, 1), spacing=10), 1), ProgressView(self.runner), buttons))

        self.pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self.pause.timeout.connect(self._reread)
        self.fields.edited.connect(self._await_pause)
        self.view.options_chosen.connect(self._choose)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._stop)
        self.runner.cancelled.connect(self._say_cancelled)

    def open(self, source: Source, regions: str = "") -> None:
        self._source = source
        with QSignalBlocker(self.fields):
            self.fields.enter(self.fields.defaults | {"regions": regions})
        for name in self._asked:
            self._slots[name].addWidget(self.fields.rows[name])
        self._asked = []
        for slot in self._slot_panels.values():
            slot.hide()
        self.options_button.setChecked(False)
        self.headline.say(f"Reading {source.name}…")
        self.choices.say("")
        self.warnings.show_warnings(())
        self.view.hide()
        self._reread()

    def skip(self) -> None:
        self.pause.stop()
        self.runner.cancel()
        self._finish([], [])

    def _finish(self, series: list[Series], outlines: list[Outline | None]) -> None:
        self._reading = None
        self._series = []
        self.view.release()
        self.finished.emit(series, outlines)

    def _await_pause(self) -> None:
        self.pause.start()
        self.runner.cancel()
        self.import_button.setEnabled(False)

    def _choose(self, texts: dict[str, str]) -> None:
        with QSignalBlocker(self.fields):
            self.fields.enter(texts)
        self._reread()

    def _reread(self) -> None:
        self.pause.stop()
        self.import_button.setEnabled(False)
        self.answer_button.hide()
        self.options_button.setText(with_count("Options", len(self.fields.changed())))
        self._groups.refresh()
        try:
            self.runner.start(partial(_read, self._source, ReadOptions.from_text(self.fields.texts())))
            self.error.say("")
        except InputError as error:
            self.error.say(str(error))

    def _stop(self, reason: str) -> None:
        self.headline.say(f"{self._source.name} was not read.")
        self.error.say(reason)

    def _say_cancelled(self) -> None:
        if not self.pause.isActive():
            self._stop("")

    def _show(self, outcome: tuple[Reading, Preview, list[Series]]) -> None:
        reading, found, self._series = outcome
        first = self.view.isHidden()
        self._reading = reading
        self.series_found.emit(reading.series)
        self.headline.say(found.headline)
        self.choices.say(found.choices)
        self.error.say(str(reading.error or ""))
        self.warnings.show_warnings(found.notices)
        self.view.show_preview(reading, found)
        self.view.show()
        self.import_button.setEnabled(not reading.error)
        next_step: QWidget = self.import_button
        if isinstance(reading.error, Question):
            self._ask(reading.error)
            next_step = self.fields.editors[reading.error.option]
        self._show_options(reading)
        if first:
            next_step.setFocus()

    def _ask(self, question: Question) -> None:
        """A field that was asked about stays there, so that the answer can be changed."""
        option = question.option
        if option not in self._asked:
            self._asked.append(option)
            self.fields.rows[option].setMinimumWidth(self._options.width() - 20)
            self._asked_row.addWidget(self.fields.rows[option])
        if question.answer:
            self._answer = {option: question.answer}
            self.answer_button.setText(f"Set it to “{shown_value(option, question.answer)}”")
            self.answer_button.show()

    def _show_options(self, reading: Reading) -> None:
        """Only those that bear on this source."""
        changed = self.fields.changed()
        with QSignalBlocker(self.fields):
            for name, slot in self._slot_panels.items():
                if name in self._asked:
                    slot.hide()
                elif name in reading.detected or name in changed:
                    slot.show()
                self.fields.editors[name].hint(reading.detected.get(name, ""), reading.offers.get(name, []))
        self._groups.refresh()

    def _take(self) -> None:
        if reading := self._reading:
            self._finish(self._series, list(reading.districts.outlines if reading.districts else ()))
