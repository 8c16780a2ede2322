"""Puts the cells of a table on the clipboard. The text of many is made in the background."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from gui.runner import Runner
from gui.widgets.boxes import outermost
from gui.widgets.messages import tell

_MOST_AT_ONCE = 10_000


class _Copier(Runner):
    """A window has one, so that a later copy takes the place of one that is still being made."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.succeeded.connect(lambda text: QGuiApplication.clipboard().setText(text))
        self.failed.connect(partial(tell, window))


def copy_cells(source: QWidget, count: int, text: Callable[[], str]) -> None:
    window = outermost(source)
    copier = window.findChild(_Copier) or _Copier(window)
    if count > _MOST_AT_ONCE:
        # Otherwise a quick paste would give an older copy.
        QGuiApplication.clipboard().clear()
        copier.start(lambda _: text())
    else:
        copier.cancel()
        QGuiApplication.clipboard().setText(text())
