"""The page on which an update is checked: what is new, what would change, and any question."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from engine.core.progress import Progress
from engine.data.collection import Collection
from engine.editing.update.plan import Query, Update, plan_update
from engine.editing.update.present import present
from engine.editing.update.sources import Offer, read_files, read_remembered
from engine.results import Result
from gui.runner import Runner
from gui.theme import give_role
from gui.widgets.boxes import Scrolling, clear, column, panel, row
from gui.widgets.progress_view import ProgressView
from gui.widgets.result_view import ResultView
from gui.widgets.text import Text, button, tooltip
from gui.workspace import Workspace

_QUESTIONS_IN_VIEW = 3

_Reader = Callable[[Collection, Progress], tuple[list[Offer], list[Path]]]


@dataclass(frozen=True)
class _Files:
    """What was read for this collection, and the remembered files that were not found."""

    collection: Collection
    offers: Sequence[Offer]
    lost: Sequence[Path]


def _plan(
    files: _Files, answers: Mapping[str, str], keep_old: bool, progress: Progress
) -> tuple[_Files, Update, Result]:
    progress.report("Comparing with the project", 1)
    update = plan_update(files.collection, files.offers, answers, keep_old=keep_old)
    update.collection.prepare_listing()
    return files, update, present(update, files.lost)


def _read_and_plan(read: _Reader, collection: Collection, progress: Progress) -> tuple[_Files, Update, Result]:
    return _plan(_Files(collection, *read(collection, progress)), {}, False, progress)


class UpdatePage(QWidget):
    """Nothing changes until the user accepts. `finished` says whether all analyses are then to be run."""

    finished = Signal(bool)
    file_wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._read: _Reader | None = None
        self._files: _Files | None = None
        self._update: Update | None = None
        self._answers: dict[str, str] = {}
        self.runner = Runner(self)
        self.error = Text(role="error")
        self.answer_boxes: list[QComboBox] = []
        self._questions = column(spacing=4)
        self._question_area = Scrolling(self._questions)
        self.view = ResultView()
        self.keep_box = QCheckBox("Keep the project's values where the file differs")
        self.keep_box.setToolTip(
            tooltip("Only new dates are then taken. The values that you keep are marked as edited.")
        )
        self.run_button = button(
            "Accept and run all",
            partial(self._accept, True),
            "Take the update, and run every analysis that it puts out of date.",
            primary=True,
        )
        self.accept_button = button("Accept", partial(self._accept, False), "Take the update. Undo takes it back.")
        self.file_button = button("Choose a file…", self.file_wanted.emit, "Update from another file.")
        self.cancel_button = button("Cancel", self.cancel, "Leave the project as it is.")
        buttons = row(self.run_button, self.accept_button, self.file_button, self.cancel_button, self.keep_box, None)
        self.setLayout(
            column(buttons, ProgressView(self.runner), self.error, self._question_area, (panel(column(self.view)), 1))
        )

        self.keep_box.clicked.connect(self._plan_again)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(lambda message: self.error.say(f"{message} Nothing was changed."))
        workspace.changed.connect(self._start)

    def open_files(self, paths: Sequence[Path]) -> None:
        self._read = lambda collection, progress: (read_files(collection, paths, progress), [])
        self._start()

    def open_remembered(self, folder: Path | None) -> None:
        """Files that have moved are looked for in `folder`."""
        self._read = lambda collection, progress: read_remembered(collection, folder, progress)
        self._start()

    def cancel(self) -> None:
        self._close()
        self.finished.emit(False)

    def _close(self) -> None:
        self.runner.cancel()
        self._read = self._files = self._update = None
        self.view.show_result(None)

    def _start(self) -> None:
        """Also when the series change meanwhile, since a plan holds only for those that it was made for."""
        if self._read is None:
            return
        self._answers = {}
        self.keep_box.setChecked(False)
        self.keep_box.hide()
        self.view.hide()
        self._show_queries(())
        self._wait_for(partial(_read_and_plan, self._read, self._workspace.collection))

    def _plan_again(self) -> None:
        if self._files:
            self._wait_for(partial(_plan, self._files, dict(self._answers), self.keep_box.isChecked()))

    def _wait_for(self, job: Callable[[Progress], object]) -> None:
        self.error.say("")
        self._allow_accepting(False)
        self.runner.start(job)

    def _allow_accepting(self, allowed: bool) -> None:
        self.run_button.setEnabled(allowed)
        self.accept_button.setEnabled(allowed)

    def _show(self, outcome: tuple[_Files, Update, Result]) -> None:
        self._files, update, result = outcome
        self._update = update
        self._show_queries(update.queries)
        self.view.show_result(result)
        self.view.show()
        self.keep_box.setVisible(bool(update.changed_values))
        self._allow_accepting(not update.unanswered)
        unanswered = (box for box in self.answer_boxes if box.currentIndex() == 0)
        next(unanswered, self.run_button).setFocus()

    def _show_queries(self, queries: Sequence[Query]) -> None:
        clear(self._questions)
        self.answer_boxes = []
        for query in queries:
            box = QComboBox()
            give_role(box, "list")
            box.setAccessibleName(query.text)
            box.addItem("Choose an answer", "")
            for key, words in query.choices.items():
                box.addItem(words, key)
            box.setCurrentIndex(max(box.findData(self._answers.get(query.text, "")), 0))
            box.activated.connect(lambda _, text=query.text, box=box: self._answer(text, box.currentData()))
            self.answer_boxes.append(box)
            self._questions.addWidget(panel(row((Text(query.text, "warning"), 2), (box, 1))))
        row_height = 2 * self.fontMetrics().lineSpacing() + 16
        self._question_area.setFixedHeight(min(len(queries), _QUESTIONS_IN_VIEW) * row_height)
        self._question_area.setVisible(bool(queries))

    def _answer(self, text: str, key: str) -> None:
        self._answers[text] = key
        self._plan_again()

    def _accept(self, and_run: bool) -> None:
        if update := self._update:
            self._close()
            self._workspace.take(update.collection)
            self.finished.emit(and_run)
