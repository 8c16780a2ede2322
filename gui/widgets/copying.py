"""Puts the cells of a table on the clipboard. The text of many is made in the background."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from gui.runner import Runner
from gui.widgets.boxes import outermost
from gui.widgets.messages import tell

_MOST_AT_ONCE = 10_000


def _copy_in_background(source: QWidget, text: Callable[[], str]) -> None:
    """Meanwhile the clipboard is empty, so that no older copy is pasted in its place. A later copy wins."""
    clipboard = QGuiApplication.clipboard()
    clipboard.clear()
    window = outermost(source)
    runner = Runner(window)

    def put(made: str) -> None:
        if not clipboard.mimeData() or not clipboard.mimeData().formats():
            clipboard.setText(made)

    runner.succeeded.connect(put)
    runner.failed.connect(partial(tell, window))
    for ended in (runner.succeeded, runner.failed, runner.cancelled):
        ended.connect(runner.deleteLater)
    runner.start(lambda _: text())


def copy_cells(source: QWidget, count: int, text: Callable[[], str]) -> None:
    if count > _MOST_AT_ONCE:
        _copy_in_background(source, text)
    else:
        QGuiApplication.clipboard().setText(text())
