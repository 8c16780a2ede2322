"""Choosing among the open series.

A picker whose series is removed is left empty, and never moves to another unasked.
"""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QTreeWidgetItem

from engine.core.wording import listed
from engine.data import Series
from engine.data.collection import Item
from engine.data.groups import Group, panel_entry
from engine.forms.inputs import SeriesInput
from gui.widgets.boxes import column, row
from gui.widgets.editors import Picker
from gui.widgets.popups import Popup
from gui.widgets.series_tree import SeriesTree
from gui.widgets.text import Text, small_button
from gui.workspace import Workspace

_NOTHING = "None"
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class SeriesPopup(Popup):
    """A click, or Enter, takes a row. Where several can be taken, it ticks the row or clears its tick."""

    def __init__(self, picker: "SeriesPicker", wanted: SeriesInput) -> None:
        super().__init__(picker)
        self._picker = picker
        self._wanted = wanted
        self.tree = SeriesTree(details=False)
        self.tree.view.setExpandsOnDoubleClick(False)
        self.tree.row_made.connect(self._tick)
        # Enter then takes the first match.
        self.tree.search.textChanged.connect(self.tree.view.clearSelection)
        self.tree.view.itemClicked.connect(lambda item: self._take(item))
        for watched in (self.tree.search, self.tree.view):
            watched.installEventFilter(self)
        self.none_button = small_button(_NOTHING, self._clear, "Choose no series.")
        self.done_button = small_button("Done", self.close, "Keep what you ticked.")
        self.hint = Text(role="note")
        self.setLayout(column((self.tree, 1), row((self.hint, 1), self.none_button, self.done_button), margin=6))
        self.none_button.setVisible(wanted.may_be_empty or wanted.many)
        self.done_button.setVisible(wanted.many)
        letter = self.fontMetrics()
        self.resize(64 * letter.horizontalAdvance("x"), 24 * letter.height())

    def open(self, groups: list[Group]) -> None:
        if not self._wanted.series:
            groups = [group for group in groups if group.panel]
        self.tree.show_groups([])
        self.tree.search.clear()
        self.tree.show_groups(groups, with_members=self._wanted.series)
        if not groups:
            self.hint.say("Nothing that suits is open. Open a file in the Data tab.")
        else:
            self.hint.say("Click a bold row to take all of its series." if self._wanted.panels else "")
        self.drop_down()
        chosen = self._picker.items()
        entries: list[Series | Group] = [group for group in groups if group.panel in chosen]
        entries += [item for item in chosen if isinstance(item, Series)]
        self.tree.select(*entries[:1])
        self.tree.search.setFocus()

    def _name(self, entry: Series | Group | None) -> str:
        """Empty for a row that cannot be taken."""
        if isinstance(entry, Group):
            return panel_entry(entry.panel) if entry.panel and self._wanted.panels else ""
        return entry.name if entry else ""

    def _tick(self, item: QTreeWidgetItem, entry: Series | Group | None) -> None:
        if self._wanted.many and (name := self._name(entry)):
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
            item.setCheckState(0, Qt.CheckState.Checked if name in self._picker.names else Qt.CheckState.Unchecked)

    def _take(self, item: QTreeWidgetItem) -> None:
        entry = self.tree.entry(item)
        name = self._name(entry)
        names = self._picker.names
        if not name:
            item.setExpanded(not item.isExpanded())
        elif self._wanted.many:
            self._picker.choose(*([other for other in names if other != name] if name in names else [*names, name]))
            self._tick(item, entry)
        else:
            self._picker.choose(name)
            self.close()

    def _clear(self) -> None:
        self._picker.choose()
        self.close()

    def _first_match(self) -> QTreeWidgetItem | None:
        heading = self.tree.view.topLevelItem(0)
        return heading.child(0) if heading and heading.isExpanded() else heading

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        view = self.tree.view
        takes = event.key() in _ENTER or (event.key() == Qt.Key.Key_Space and watched is view)
        if takes and (item := next(iter(view.selectedItems()), self._first_match())):
            self._take(item)
        return takes


class SeriesPicker(Picker):
    """Offers series, or panels, or both, as its input takes them. To type in it is to search."""

    edited = Signal()

    def __init__(self, wanted: SeriesInput, workspace: Workspace) -> None:
        super().__init__()
        self._wanted = wanted
        self._workspace = workspace
        self._items: Mapping[str, Item] = {}
        self._listed: list[str] = []
        self.names: list[str] = []
        self._entries = QStringListModel(self)
        self.setModel(self._entries)
        self.popup: SeriesPopup | None = None
        self.setPlaceholderText(_NOTHING if wanted.optional else "Choose")
        self.currentIndexChanged.connect(self._take_current)
        self.follow_workspace()

    def items(self) -> tuple[Item, ...]:
        return tuple(self._items[name] for name in self.names if name in self._items)

    def choose(self, *names: str) -> None:
        self.names = [name for name in names if name in self._items]
        self._show_choice()
        self.edited.emit()

    def _steps(self) -> list[str]:
        """What the arrow keys step through while the list is closed.

        A hidden picker has only its choice, since to give a grid's cells to those of every tab would stall the window.
        """
        if self._wanted.many:
            return []
        names = list(self._items if self.isVisible() else self.names)
        return [_NOTHING, *names] if self._wanted.optional else names

    def _show_choice(self) -> None:
        with QSignalBlocker(self):
            if (steps := self._steps()) != self._listed:
                self._listed = steps
                self._entries.setStringList(steps)
            self.setCurrentIndex(self.findText(self.names[0]) if self.names else -1)
        self.fit_caption()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_choice()
        super().showEvent(event)

    def showPopup(self) -> None:
        self.popup = self.popup or SeriesPopup(self, self._wanted)
        self.popup.open(self._workspace.collection.groups)

    def hidePopup(self) -> None:
        if self.popup:
            self.popup.close()
        super().hidePopup()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isalnum():
            self.showPopup()
            assert self.popup
            QApplication.sendEvent(self.popup.tree.search, event)
        else:
            super().keyPressEvent(event)

    def follow_workspace(self) -> None:
        self._items = self._workspace.collection.items(series=self._wanted.series, panels=self._wanted.panels)
        self.choose(*(self._workspace.renamed.get(name, name) for name in self.names))

    def _take_current(self) -> None:
        self.choose(self.currentText())

    def caption(self) -> str:
        """Several keep the order in which they were chosen."""
        return f"{len(self.names)}: {listed(self.names, most=2)}" if len(self.names) > 1 else "".join(self.names)
