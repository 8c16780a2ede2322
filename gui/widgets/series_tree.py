"""The open series under their sources, with a search box: the list of the Data tab and of every picker."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QLocale,
    QObject,
    QSignalBlocker,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from engine.data import Series
from engine.data.groups import Group
from gui.widgets.boxes import column
from gui.widgets.text import Text, tooltip

_HEADINGS = ("Name", "Start", "End", "Missing")
_SORT_KEYS = (
    lambda series: series.name.casefold(),
    lambda series: str(series.start),
    lambda series: str(series.end),
    lambda series: series.missing,
)
# Rows are made when their group opens, and no more than these until the user asks. That keeps a search quick.
_ROWS_AT_FIRST = 300
_ROWS_OF_A_SEARCH = 80
_LEAST_ROWS_OF_A_GROUP = 10
_LARGEST_OPEN_GROUP = 12
_DATE_COLUMNS = (1, 2)
_DATE_LENGTHS = {"daily": 10, "monthly": 7}
_YEAR_LENGTH = 4
# Dates give way to a name as long as this.
_LONG_NAME = "Upper Mahaweli basin rainfall (mm)"
_KEYS_OF_THE_LIST = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


@dataclass(eq=False)
class _Branch:
    """A group as it is listed: `members` match the search, and the first `made` of them have rows."""

    group: Group
    members: list[Series]
    item: QTreeWidgetItem
    made: int = 0


class _Dates(QStyledItemDelegate):
    """Shows the first `length` characters of a date."""

    length = _YEAR_LENGTH

    def displayText(self, value: object, locale: QLocale | QLocale.Language) -> str:
        return str(value)[: self.length]


class SeriesTree(QWidget):
    """A grid is one row until it is opened. To select a source's row is to select all that is listed under it.

    With `details` it has columns that sort, and several rows can be selected.
    `selection_changed` follows the user and `select`, but not `show_groups` or the search.
    `row_made` gives each new row with its series or group, for the owner to mark.
    """

    selection_changed = Signal()
    row_made = Signal(object, object)

    def __init__(self, *, details: bool = True) -> None:
        super().__init__()
        self._details = details
        self._groups: Sequence[Group] = ()
        self._with_members = True
        self._branches: list[_Branch] = []
        self._opened: dict[str, bool] = {}
        self.search = QLineEdit(placeholderText="Search by name, unit or file")
        self.search.setAccessibleName("Search the series")
        self.search.setToolTip(tooltip("Lists only the series that have every word which you type."))
        self.view = QTreeWidget()
        self.view.setAccessibleName("Open series")
        self.view.setUniformRowHeights(True)
        self.view.setIndentation(14)
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.view.setHeaderLabels(_HEADINGS if details else _HEADINGS[:1])
        self.view.setHeaderHidden(not details)
        self._dates = _Dates(self)
        self._longest_date = _YEAR_LENGTH
        self._nothing = Text(role="note")
        self.setLayout(column(self.search, self._nothing, (self.view, 1), spacing=4))
        if details:
            self._add_columns()
        self.search.installEventFilter(self)
        self.search.textChanged.connect(self._refill)
        self.view.itemExpanded.connect(self._open)
        self.view.itemCollapsed.connect(self._remember)
        self.view.itemSelectionChanged.connect(self._follow_selection)

    def _add_columns(self) -> None:
        self.view.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        header = self.view.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(len(_HEADINGS) - 1, self._column_width(_HEADINGS[-1]))
        for position in _DATE_COLUMNS:
            self.view.setItemDelegateForColumn(position, self._dates)
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._refill)

    def _column_width(self, widest: str) -> int:
        return self.fontMetrics().horizontalAdvance(widest) + 14

    def _fit_dates(self) -> None:
        """In a narrow list they lose their days, and then their months, to leave room for the names."""
        if not self._details:
            return
        others = self._column_width(_LONG_NAME) + 2 * self.view.indentation() + self._column_width(_HEADINGS[-1])
        widths = {
            length: self._column_width("2000-00-00"[:length]) for length in (_YEAR_LENGTH, *_DATE_LENGTHS.values())
        }
        fitting = [length for length, width in widths.items() if others + 2 * width <= self.width()]
        self._dates.length = min(max(fitting, default=_YEAR_LENGTH), self._longest_date)
        for position in _DATE_COLUMNS:
            self.view.header().resizeSection(position, widths[self._dates.length])

    def showEvent(self, event: QShowEvent) -> None:
        """The system is slow to find the button's icon, and the window starts without this list."""
        self.search.setClearButtonEnabled(True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_dates()

    def show_groups(self, groups: Sequence[Group], *, with_members: bool = True) -> None:
        """Series that were selected stay so, by their names."""
        self._groups = groups
        self._with_members = with_members
        lengths = (_DATE_LENGTHS.get(series.step, _YEAR_LENGTH) for group in groups for series in group.series)
        self._longest_date = max(lengths, default=_YEAR_LENGTH)
        self._fit_dates()
        self._refill()

    def entry(self, item: QTreeWidgetItem | None) -> Series | Group | None:
        """What a row stands for. The row that offers the rest of a group stands for nothing."""
        if item is None:
            return None
        branch = self._branch(item)
        if item.parent() is None:
            return branch.group
        row = branch.item.indexOfChild(item)
        return branch.members[row] if row < branch.made else None

    def current(self) -> Series | Group | None:
        return self.entry(self.view.currentItem())

    def selected(self) -> list[Series]:
        """In the order of the list."""
        chosen = []
        for branch in self._branches:
            if branch.item.isSelected():
                chosen += branch.members
            else:
                chosen += [branch.members[row] for row in range(branch.made) if branch.item.child(row).isSelected()]
        return chosen

    def select(self, *entries: Series | Group) -> None:
        """Opens their groups, and clears a search that hides any of them. The first becomes the current row."""
        with QSignalBlocker(self):
            if self._mark(entries) < len(entries) and self.search.text():
                self.search.clear()
                self._mark(entries)
        self.view.scrollToItem(self.view.currentItem())
        self.selection_changed.emit()

    def _mark(self, entries: Sequence[Series | Group]) -> int:
        """Selects those that are listed, and counts them."""
        items = []
        wanted = set(entries)
        for branch in self._branches:
            rows = [row for row, member in enumerate(branch.members) if member in wanted]
            if branch.group in wanted or len(rows) == len(branch.members) > _LARGEST_OPEN_GROUP:
                items.append(branch.item)
                wanted -= {branch.group, *branch.members}
            elif rows and self._with_members:
                branch.item.setExpanded(True)
                self._make_rows(branch, max(rows[-1] + 1, self._rows_at_first()))
                items += [branch.item.child(row) for row in rows]
                wanted -= set(branch.members)
        selection = QItemSelection()
        for index in map(self.view.indexFromItem, items):
            selection.select(index, index)
        flags = QItemSelectionModel.SelectionFlag
        if items:
            self.view.setCurrentItem(items[0], 0, flags.NoUpdate)
        self.view.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
        return len(set(entries) - wanted)

    def _branch(self, item: QTreeWidgetItem) -> _Branch:
        return self._branches[self.view.indexOfTopLevelItem(item.parent() or item)]

    def _sorted(self, members: list[Series]) -> list[Series]:
        header = self.view.header()
        if not self._details or header.sortIndicatorSection() < 0:
            return members
        falling = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return sorted(members, key=_SORT_KEYS[header.sortIndicatorSection()], reverse=falling)

    def _refill(self) -> None:
        search = self.search.text().strip()
        entries = [self.entry(item) for item in self.view.selectedItems()]
        were_selected = {(type(entry), entry.name) for entry in entries if entry}
        with QSignalBlocker(self.view):
            self.view.clear()
            self._branches = []
            for group in self._groups:
                if members := group.matching(search):
                    self._branches.append(_Branch(group, self._sorted(members), self._heading(group, len(members))))
            for branch in self._branches:
                if self._with_members and self._starts_open(branch, search):
                    self._make_rows(branch, self._rows_at_first())
                    branch.item.setExpanded(True)
            listed: list[Series | Group] = [branch.group for branch in self._branches]
            listed += [member for branch in self._branches for member in branch.members]
            self._mark([entry for entry in listed if (type(entry), entry.name) in were_selected])
        self._nothing.say("No series has these words." if search and not self._branches else "")

    def _starts_open(self, branch: _Branch, search: str) -> bool:
        if search:
            return not branch.group.is_grid or len(branch.members) < len(branch.group.series)
        is_small = len(branch.members) <= _LARGEST_OPEN_GROUP or len(self._groups) == 1
        return self._opened.get(branch.group.name, is_small and not branch.group.is_grid)

    def _rows_at_first(self) -> int:
        if not self.search.text():
            return _ROWS_AT_FIRST
        return max(_ROWS_OF_A_SEARCH // len(self._branches), _LEAST_ROWS_OF_A_GROUP)

    def _heading(self, group: Group, count: int) -> QTreeWidgetItem:
        title = f"{group.name} ({group.size(count)})"
        item = QTreeWidgetItem(self.view, [title, *group.period] if self._details else [title])
        font = self.view.font()
        font.setBold(True)
        item.setFont(0, font)
        # All rows take the height of the first.
        item.setSizeHint(0, QSize(0, self.fontMetrics().height() + 6))
        item.setToolTip(0, tooltip(title))
        if self._with_members:
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        self.row_made.emit(item, group)
        return item

    def _row(self, series: Series) -> QTreeWidgetItem:
        texts = [series.name]
        if self._details:
            period = ("", "") if series.step == "undated" else (str(series.start), str(series.end))
            texts += [*period, f"{series.missing:,}"]
        item = QTreeWidgetItem(texts)
        item.setTextAlignment(len(_HEADINGS) - 1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setToolTip(0, tooltip(f"{series.label}: {series.extent}"))
        self.row_made.emit(item, series)
        return item

    def _make_rows(self, branch: _Branch, count: int) -> None:
        """Gives the first `count` members their rows. A last row offers the rest."""
        new = branch.members[branch.made : count]
        first = branch.made
        branch.made += len(new)
        branch.item.insertChildren(first, [self._row(series) for series in new])
        rest = len(branch.members) - branch.made
        if rest:
            offer = branch.item.child(branch.made) or QTreeWidgetItem(branch.item)
            offer.setText(0, f"Show the other {rest:,}…")
        elif offer := branch.item.child(branch.made):
            offer.setHidden(True)

    def _open(self, item: QTreeWidgetItem) -> None:
        self._make_rows(self._branch(item), self._rows_at_first())
        self._remember(item)

    def _remember(self, item: QTreeWidgetItem) -> None:
        if not self.search.text():
            self._opened[self._branch(item).group.name] = item.isExpanded()

    def _follow_selection(self) -> None:
        item = self.view.currentItem()
        if item is not None and item.isSelected() and self.entry(item) is None:
            branch = self._branch(item)
            first_new = branch.made
            self._make_rows(branch, len(branch.members))
            self.view.setCurrentItem(branch.item.child(min(first_new, branch.made - 1)))
        else:
            self.selection_changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrow keys move through the list while the user is in the search box."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _KEYS_OF_THE_LIST:
            QApplication.sendEvent(self.view, event)
            return True
        return False
