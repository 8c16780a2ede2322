"""Chooses one of the open series."""

from PySide6.QtCore import QSignalBlocker, Signal

from engine.data import Series
from gui.widgets.editors import Picker
from gui.workspace import Workspace


class SeriesPicker(Picker):
    """When its series is removed it is left empty, and never moves to another one unasked."""

    edited = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setPlaceholderText("Choose a series")
        self.currentIndexChanged.connect(self.edited)
        workspace.changed.connect(self._refill)
        self._refill()

    def chosen(self) -> Series | None:
        return self._workspace.collection.find(self.currentText())

    def choose(self, series: Series) -> None:
        self.setCurrentIndex(self.findText(series.name))

    def _refill(self) -> None:
        name = self.currentText()
        with QSignalBlocker(self):
            self.clear()
            self.addItems([series.name for series in self._workspace.series])
            self.setCurrentIndex(self.findText(name))
        self.edited.emit()
