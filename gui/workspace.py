"""The open series, which all tabs share."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from engine.data import Series
from engine.data.collection import Collection


class Workspace(QObject):
    """`highlighted` is the series that the user is looking at in the Data tab."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.collection = Collection()
        self.highlighted: Series | None = None

    @property
    def series(self) -> tuple[Series, ...]:
        return self.collection.series

    def add(self, new: Iterable[Series]) -> list[Series]:
        self.collection, placed = self.collection.adding(new)
        self.changed.emit()
        return placed

    def remove(self, gone: Iterable[Series]) -> None:
        self.collection = self.collection.without(gone)
        self.changed.emit()
