"""Runs work off the window's thread, with progress and cancelling."""

from collections import deque
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from engine.core.log import explain
from engine.core.precedence import right_of_way
from engine.core.progress import Cancelled, Progress, Update

Job = Callable[[Progress], Any]

_POLL_MS = 40


class _Task:
    """All that a worker touches. It holds no widget, and the window's thread only reads it."""

    def __init__(self, job: Job) -> None:
        self._job = job
        # A method of the task would make a cycle, and its result would then wait for a collection of garbage.
        self._latest: deque[Update | None] = deque([None], maxlen=1)
        self.progress = Progress(self._latest.append)
        self.value: Any = None
        self.error = ""

    @property
    def update(self) -> Update | None:
        return self._latest[-1]

    def run(self) -> None:
        try:
            self.value = self._job(self.progress)
        except Cancelled:
            pass
        except Exception as error:
            self.error = explain(error)


class _Thread(QThread):
    def __init__(self, task: _Task) -> None:
        super().__init__()
        self.task = task

    def run(self) -> None:
        self.task.run()


# Every thread that has not ended, cancelled ones included: Qt aborts if a running one is destroyed.
_threads: set[_Thread] = set()


def _tidy() -> None:
    """Let go of the threads that have ended."""
    for thread in [thread for thread in _threads if thread.isFinished()]:
        thread.wait()
        _threads.remove(thread)


def is_any_running() -> bool:
    return any(thread.isRunning() for thread in _threads)


def stop_all() -> None:
    """Cancel every run, and wait until each has stopped."""
    for thread in _threads:
        thread.task.progress.cancel()
    for thread in _threads:
        thread.wait()
    _tidy()


class Runner(QObject):
    """Runs one job at a time. A job that is cancelled or replaced is never heard from again."""

    busy_changed = Signal(bool)
    progressed = Signal(object)
    succeeded = Signal(object)
    failed = Signal(str)
    cancelled = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._current: _Thread | None = None
        self._shown: Update | None = None
        # Polling shows only the latest update, however fast the worker reports.
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(self, job: Job) -> None:
        if self._current:
            self._current.task.progress.cancel()
        self._current = _Thread(_Task(job))
        _threads.add(self._current)
        self._current.start()
        self._timer.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._current:
            self._current.task.progress.cancel()
            self._release()
            self.cancelled.emit()

    def _release(self) -> None:
        self._current = self._shown = None
        self.busy_changed.emit(False)

    def _poll(self) -> None:
        _tidy()
        if self._current is None:
            if not _threads:
                self._timer.stop()
            return
        task = self._current.task
        if self._current in _threads:
            if (update := task.update) is not self._shown:
                self._shown = update
                with right_of_way():
                    self.progressed.emit(update)
            return
        self._release()
        if task.error:
            self.failed.emit(task.error)
        elif task.progress.is_cancelled:
            self.cancelled.emit()
        else:
            self.succeeded.emit(task.value)
