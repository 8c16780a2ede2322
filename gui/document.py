"""The open project: new, open and save, with a question before unsaved work is lost."""

import contextlib
from collections.abc import Callable, Generator, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QWidget

from engine.core.errors import InputError
from engine.core.notices import Notice
from engine.core.wording import counted
from engine.data.collection import Collection
from engine.project import Project, Study, open_project, save_project
from engine.project.details import ReportDetails
from engine.project.model import SUFFIX
from gui.recovery import Recovery
from gui.runner import Runner
from gui.tabs.analysis import AnalysisTab
from gui.widgets.files import ask_to_open, ask_to_save
from gui.widgets.messages import Button, ask, tell
from gui.widgets.stepwise import Steps, Stepwise
from gui.workspace import Workspace

_KINDS = f"HydroCopula projects (*{SUFFIX})"
_AUTOSAVE_MS = 60_000
_WAIT_MS = 100
_MOST_RECENT = 8
_MOST_OMISSIONS = 6

Next = Callable[[], object]


def recent_files() -> list[Path]:
    return [Path(line) for line in str(QSettings().value("recent", "")).splitlines()]


def _remember(path: Path) -> None:
    paths = list(dict.fromkeys([path.absolute(), *recent_files()]))[:_MOST_RECENT]
    QSettings().setValue("recent", "\n".join(map(str, paths)))


class Document(QObject):
    """Files are read and written off the window's thread, one at a time. `changed` means that the title may differ.

    `closing` comes before another project takes the place of this one, and `opened` after.
    """

    changed = Signal()
    closing = Signal()
    opened = Signal()

    def __init__(self, window: QWidget, workspace: Workspace, tabs: Sequence[AnalysisTab]) -> None:
        super().__init__(window)
        self._window, self._workspace, self._tabs = window, workspace, tabs
        self.path: Path | None = None
        self.report = ReportDetails()
        self._saved = Project()
        self._read_in_part: Path | None = None
        self._then: Callable[[Any], object] = bool
        self.runner, self.recovery = Runner(self), Recovery(self)
        self._replacing = Stepwise(self)
        self.runner.succeeded.connect(lambda value: self._then(value))
        self.runner.failed.connect(partial(tell, window))
        self.timer = QTimer(self, interval=_AUTOSAVE_MS)
        self.timer.timeout.connect(self._autosave)
        self.timer.start()
        # A change to the data reaches every tab, and is told once for them all.
        self._changes = QTimer(self, singleShot=True, interval=0)
        self._changes.timeout.connect(self._tell_of_changes)
        for signal in (workspace.changed, *(tab.changed for tab in tabs)):
            signal.connect(self._changes.start)

    @property
    def title(self) -> str:
        return self.path.stem if self.path else "Untitled"

    @property
    def is_replacing(self) -> bool:
        return self._replacing.busy

    @property
    def busy(self) -> bool:
        return self.runner.busy or self.is_replacing

    @property
    def project(self) -> Project:
        studies = tuple(study for tab in self._tabs for study in tab.worth_keeping())
        return Project(
            self._workspace.series, studies, outlines=self._workspace.collection.outlines, report=self.report
        )

    def set_report(self, details: ReportDetails) -> None:
        self.report = details
        self.changed.emit()

    @property
    def is_modified(self) -> bool:
        return self.project != self._saved

    def _settle(self, project: Project, path: Path | None) -> None:
        self._saved, self.path = project, path
        self.recovery.discard()
        if path:
            _remember(path)
        self.changed.emit()

    def abandon(self) -> None:
        """Let the unsaved changes go."""
        self._settle(self.project, self.path)

    def _start(self, job: Callable[[], Any], then: Callable[[Any], object]) -> None:
        self._then = then
        self.runner.start(lambda _: job())

    def _read(self, path: Path, steps: Callable[[Project], Steps]) -> None:
        self._start(partial(open_project, path), lambda project: self._replacing.start(steps(project)))

    def _tell_of_changes(self) -> None:
        if not self.is_replacing:
            self.changed.emit()

    def _autosave(self) -> None:
        if self.is_replacing:
            return
        if not self.is_modified:
            self.recovery.discard()
            return
        # A copy that cannot be made must not interrupt the work.
        with contextlib.suppress(InputError):
            self.recovery.keep(self.project)

    def _try_again(self, action: Next) -> None:
        QTimer.singleShot(_WAIT_MS, self, action)

    def when_safe(self, then: Next) -> None:
        """Go on once the work is saved, or the user has chosen to lose it."""
        if self.busy:
            self._try_again(partial(self.when_safe, then))
        elif self.is_modified:
            answers: dict[Button, Next] = {
                Button.Save: partial(self.save, partial(self.when_safe, then)),
                Button.Discard: then,
            }
            ask(self._window, f"Save the changes to “{self.title}”?", answers)
        else:
            then()

    def _show(self, project: Project) -> Generator[None, None, Project]:
        """A tab at a time. Meanwhile the window holds parts of two projects, so it is `busy` and has no file.

        Returns the project as the forms have it, without anything that the user has changed between the steps.
        """
        self.path = None
        self.closing.emit()
        self.report = project.report
        self._workspace.reset(Collection(project.series, project.outlines))
        loaded: list[Study] = []
        for tab in self._tabs:
            yield
            tab.load([study for study in project.studies if study.command == tab.analysis.command])
            loaded += tab.worth_keeping()
        yield
        self.opened.emit()
        return Project(project.series, tuple(loaded), outlines=project.outlines, report=project.report)

    def _take(self, path: Path | None, project: Project) -> Steps:
        shown = yield from self._show(project)
        self._settle(shown, path)
        self._read_in_part = path if project.omissions else None
        self._tell_of(project.omissions)

    def _tell_of(self, omissions: Sequence[Notice]) -> None:
        if not omissions:
            return
        lines = [omission.text for omission in omissions[:_MOST_OMISSIONS]]
        if len(omissions) > _MOST_OMISSIONS:
            lines.append(f"{counted(len(omissions) - _MOST_OMISSIONS, 'more part')} could not be read.")
        lines.append("The file will stay as it is. Changes are saved under another name.")
        tell(self._window, "\n\n".join(lines))

    def new(self) -> None:
        self.when_safe(partial(self._replacing.start, self._take(None, Project())))

    def choose(self) -> None:
        ask_to_open(self._window, "Open a project", _KINDS, lambda paths: self.open(paths[0]))

    def open(self, path: Path) -> None:
        self.when_safe(partial(self._read, path, partial(self._take, path)))

    def save(self, then: Next = bool) -> None:
        """The file is chosen only once the project is settled, since another may be on its way in."""
        if self.busy:
            self._try_again(partial(self.save, then))
        elif self.path and self.path != self._read_in_part:
            self._write(then, self.path)
        else:
            self.save_as(then)

    def save_as(self, then: Next = bool) -> None:
        if self.busy:
            self._try_again(partial(self.save_as, then))
            return
        name = f"{self.title} copy" if self.path and self.path == self._read_in_part else self.title
        ask_to_save(self._window, "Save the project", _KINDS, f"{name}{SUFFIX}", partial(self._write, then))

    def _write(self, then: Next, path: Path) -> None:
        if self.busy:
            self._try_again(partial(self._write, then, path))
            return
        project = self.project

        def saved(_: None) -> None:
            self._settle(project, path)
            then()

        self._start(partial(save_project, project, path), saved)

    def offer_recovery(self) -> None:
        """Cancel leaves the copy for the next start."""
        if not (path := self.recovery.orphan()):
            return

        def recovered(project: Project) -> Steps:
            self._settle(Project(), None)
            self.recovery.adopt(path)
            yield from self._show(project)
            self.changed.emit()
            self._tell_of(project.omissions)

        when = datetime.fromtimestamp(path.stat().st_mtime)
        recover = partial(self.when_safe, partial(self._read, path, recovered))
        ask(
            self._window,
            f"HydroCopula stopped with unsaved work, which it last kept on {when:%Y-%m-%d at %H:%M}. Open it?",
            {Button.Open: recover, Button.Discard: partial(path.unlink, missing_ok=True)},
        )
