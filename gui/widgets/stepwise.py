"""Builds something slow a step at a time, so that the window answers between the steps."""

import contextlib
from collections.abc import Generator, Iterator
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QLayout, QWidget

from engine.core.precedence import right_of_way

# Time for the last step's work to be painted on its own.
_PAUSE_MS = 4
# Qt lays out a step's widgets after it has ended, and workers wait for that too.
_LAYOUT_SECONDS = 0.008

Steps = Iterator[None]
T = TypeVar("T")


def at_once(steps: Generator[None, None, T]) -> T:
    """What the steps end with."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def placing(widget: QWidget, place: QLayout) -> Steps:
    """Making a plot and painting it are both slow, so it is shown a step after it was made."""
    widget.setParent(place.parentWidget())
    yield
    place.addWidget(widget)
    widget.show()
    yield


class Stepwise(QObject):
    """The work is a generator, which yields after each step. It ends with its owner, or when other work starts."""

    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        self._steps: Steps = iter(())
        self.busy = False
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._step)

    def start(self, steps: Steps) -> None:
        self._steps = steps
        self.busy = True
        self._timer.start()

    def finish(self) -> None:
        """Take the remaining steps now."""
        while self.busy:
            self._step()

    def _step(self) -> None:
        """Work that has ended may have held the last reference to the owner, so the timer is then left alone."""
        has_more = False
        try:
            with contextlib.suppress(StopIteration), right_of_way(seconds_after=_LAYOUT_SECONDS):
                next(self._steps)
                has_more = True
        finally:
            self.busy = has_more
        if has_more:
            self._timer.start()
