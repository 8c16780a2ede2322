"""The open series, which all tabs share, and the changes to them that can be undone."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import QObject, Signal

from engine.data import Series
from engine.data.collection import Collection
from engine.data.outlines import Outline
from engine.editing.applying import replaced
from engine.editing.following import without

_MOST_UNDONE = 1000


class Workspace(QObject):
    """`highlighted` is the series that the user is looking at in the Data tab.

    `renamed` maps old names to new ones for the last change, so that a form can keep its series.
    """

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.collection = Collection()
        self.highlighted: Series | None = None
        self.renamed: dict[str, str] = {}
        self._history: list[tuple[Collection, dict[str, str]]] = []

    @property
    def series(self) -> tuple[Series, ...]:
        return self.collection.series

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def _change(self, collection: Collection, renamed: dict[str, str] | None = None) -> None:
        self.renamed = renamed or {}
        if collection != self.collection:
            renamed_back = {new: old for old, new in self.renamed.items()}
            self._history.append((self.collection, renamed_back))
            del self._history[:-_MOST_UNDONE]
            self._show(collection)

    def _show(self, collection: Collection) -> None:
        self.collection = collection
        if self.highlighted:
            self.highlighted = collection.find(self.renamed.get(self.highlighted.name, self.highlighted.name))
        self.changed.emit()

    def complete_last_change(self, collection: Collection) -> None:
        """Take what only follows from the last change, so that one Undo takes back both."""
        self.renamed = {}
        if collection != self.collection:
            self._show(collection)

    def take(self, collection: Collection, renamed: Mapping[str, str] | None = None) -> None:
        self._change(collection, dict(renamed or {}))

    def add(self, new: Iterable[Series], outlines: Iterable[Outline | None] = ()) -> list[Series]:
        collection, added = self.collection.outlining(outlines).adding(new)
        self._change(collection)
        return added

    def remove(self, gone: Sequence[Series]) -> None:
        self._change(without(self.collection, gone))

    def exchange(self, old: Sequence[Series], new: Sequence[Series]) -> None:
        """Derived series follow. Raises InputError if one cannot, or if a new name is taken."""
        outcome = replaced(self.collection, old, new)
        self.take(outcome.collection, outcome.renamed)

    def undo(self) -> None:
        if self._history:
            collection, self.renamed = self._history.pop()
            self._show(collection)

    def reset(self, collection: Collection) -> None:
        self.collection = collection
        self.renamed = {}
        self._history = []
        self.highlighted = None
        self.changed.emit()
