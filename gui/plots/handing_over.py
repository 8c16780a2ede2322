"""Saves a figure, or copies it, while the window stays in use."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from engine.core.files import write_file
from engine.results import Figure
from gui.plots.export import Ranges, checked_suffix, drawing, picturing
from gui.widgets.boxes import outermost
from gui.widgets.files import save_in_background
from gui.widgets.stepwise import Steps, Stepwise


class Handover(Stepwise):
    """It belongs to the main window, so that it goes on if its plot or dialog is closed."""

    def __init__(self, source: QWidget) -> None:
        super().__init__(window := outermost(source))
        self._window = window

    def copy(self, figure: Figure, ranges: Ranges) -> None:
        self.start(self._copying(figure, ranges))

    def _copying(self, figure: Figure, ranges: Ranges) -> Steps:
        image = yield from picturing(figure, ranges=ranges)
        yield
        QGuiApplication.clipboard().setImage(image)
        self.deleteLater()

    def save(self, figure: Figure, ranges: Ranges, path: Path) -> None:
        self.start(self._saving(figure, ranges, path, checked_suffix(path)))

    def _saving(self, figure: Figure, ranges: Ranges, path: Path, suffix: str) -> Steps:
        content = yield from drawing(figure, suffix, ranges)
        save_in_background(self._window, path, lambda path, **_: write_file(path, content()))
        self.deleteLater()
