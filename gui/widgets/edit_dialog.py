"""The dialog of an edit to the selected series."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QWidget

from engine.core.errors import InputError
from engine.core.progress import Update
from engine.core.wording import listed
from engine.data import Series
from engine.editing.applying import Edited, edited
from engine.editing.edits import Edit
from gui.runner import Runner
from gui.widgets.boxes import column, row
from gui.widgets.fields import Fields
from gui.widgets.text import Text
from gui.workspace import Workspace


class EditDialog(QDialog):
    """Stays open, with what was typed, until the edit is made. Closing it sooner leaves the data as it was.

    `applied` carries the series that were changed or added.
    """

    applied = Signal(object)

    def __init__(self, parent: QWidget, workspace: Workspace, edit: Edit, selected: Sequence[Series]) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._edit = edit
        self._names = [series.name for series in selected]
        self._started_with = workspace.collection
        self.setWindowTitle(edit.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self.fields = Fields(edit.form, self)
        self.fields.enter(edit.filled_in(selected))
        self.error = Text(role="error")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.bar = QProgressBar(maximum=100)
        self.bar.hide()
        names = Text(listed(self._names, most=12), "heading")
        bottom = row((self.bar, 1), self.buttons)
        self.setLayout(
            column(names, Text(edit.purpose), *self.fields.rows.values(), self.error, bottom, margin=12, spacing=8)
        )
        self._fit_height()

        self.runner = Runner(self)
        self.runner.busy_changed.connect(self._show_busy)
        self.runner.progressed.connect(self._show_progress)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._say)
        self.fields.edited.connect(self.runner.cancel)
        self.buttons.accepted.connect(self._start)
        self.buttons.rejected.connect(self.reject)

    def _fit_height(self) -> None:
        """Qt's own hint is for text that wraps at a far smaller width."""
        width = max(self.minimumWidth(), self.width() if self.isVisible() else 0)
        self.resize(width, self.heightForWidth(width))

    def _start(self) -> None:
        self._say("")
        try:
            form = self._edit.form.from_text(self.fields.texts())
        except InputError as error:
            self._say(str(error))
            return
        self._started_with = self._workspace.collection
        self.runner.start(partial(edited, self._started_with, self._names, self._edit, form))

    def _show_busy(self, busy: bool) -> None:
        self.bar.reset()
        self.bar.setVisible(busy)

    def _show_progress(self, update: Update) -> None:
        self.bar.setValue(round(100 * update.fraction))

    def _say(self, message: str) -> None:
        self.error.say(message)
        self._fit_height()

    def _take(self, outcome: Edited) -> None:
        # Run all may have renewed some series meanwhile, and the outcome would put the old ones back.
        if self._workspace.collection is not self._started_with:
            self._start()
            return
        self._workspace.take(outcome.collection, outcome.renamed)
        self.applied.emit(outcome.series)
        self.accept()

    def done(self, result: int) -> None:
        self.runner.cancel()
        super().done(result)
