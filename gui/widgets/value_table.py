"""The values of some series side by side, to be corrected, typed or pasted."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QItemSelectionRange, QLocale, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView

from engine.core.errors import InputError
from engine.core.wording import as_written
from engine.data import Series
from engine.data.amendments import Times, marks_at, time_texts, unamended, values_at
from engine.editing.entry import entered, number_in, pasted, table_times
from engine.numerics.arrays import Array
from gui.widgets.copying import copy_cells
from gui.widgets.table_model import ROOT, Index, detach_heading_from_selection
from gui.widgets.text import tooltip

Role = Qt.ItemDataRole
# They are faint, so that they serve in light and dark. The mark is also written in the cell.
_TINTS = {"edited": QColor(204, 121, 167, 90), "filled": QColor(0, 158, 115, 80), "removed": QColor(128, 128, 128, 70)}
# Qt asks for the flags of every selected cell, and to combine them each time is slow.
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


def _as_typed(value: float, decimal_mark: str) -> str:
    return as_written(value).replace(",", "").replace(".", decimal_mark)


def _block_text(columns: Sequence[Array], decimal_mark: str) -> str:
    lines = ("\t".join(_as_typed(value, decimal_mark) for value in row) for row in np.transpose(columns).tolist())
    return "".join(f"{line}\n" for line in lines)


class ValueModel(QAbstractTableModel):
    """It changes no series itself: `typed` asks for that."""

    typed = Signal(int, int, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.series: Sequence[Series] = ()
        self.times: Times = np.arange(0)
        self._values: list[Array] = []
        self._marks: list[Any] = []

    def show_series(self, series: Sequence[Series]) -> None:
        times = table_times(series) if series else np.arange(0)
        self.beginResetModel()
        self.series = series
        self.times = times
        self._values = [values_at(one, times) for one in series]
        self._marks = [marks_at(one, times) for one in series]
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.times)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.series)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return time_texts(self.times[section : section + 1])[0] if role == Role.DisplayRole else None
        label = self.series[section].label
        return {Role.DisplayRole.value: label, Role.ToolTipRole.value: tooltip(label)}.get(role)

    def _history_of(self, index: Index) -> str:
        series = self.series[index.column()]
        (original,) = values_at(unamended(series), self.times[index.row() : index.row() + 1])
        return f"The source has {as_written(original) or 'no value'} here."

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        value = self._values[index.column()][index.row()]
        mark = str(self._marks[index.column()][index.row()])
        if role == Role.EditRole:
            return _as_typed(value, QLocale().decimalPoint())
        if role == Role.DisplayRole:
            shown = f"{value:,.4g}" if mark == "filled" and abs(value) < 1e4 else as_written(value)
            return f"({mark}) {shown}".strip() if mark else shown
        if not mark:
            return None
        if role == Role.FontRole:
            return QFont(QGuiApplication.font().family(), italic=True)
        if role == Role.ToolTipRole:
            return tooltip(self._history_of(index))
        return _TINTS[mark] if role == Role.BackgroundRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.typed.emit(index.row(), index.column(), str(value))
        return True


class ValueTable(QTableView):
    """`changed` carries the series that are shown, and the same with the user's values. `refused` says why not."""

    changed = Signal(list, list)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName("Values")
        self.setAlternatingRowColors(True)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("x" * 20))
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.cells = ValueModel(self)
        self.setModel(self.cells)
        detach_heading_from_selection(self)
        # The model is reset by a change, which must wait until the cell's editor has closed.
        self.cells.typed.connect(self._take_typed, Qt.ConnectionType.QueuedConnection)

    def show_series(self, series: Sequence[Series]) -> None:
        """New series open at the first blank row after their values. Changed ones stay where the user is."""
        is_same = [one.name for one in series] == [one.name for one in self.cells.series]
        current = self.currentIndex()
        time = self.cells.times[current.row()] if is_same and current.isValid() else None
        scrolled = self.verticalScrollBar().value()
        self.cells.show_series(series)
        if not series:
            return
        if not is_same:
            self._fit_headings()
        if time is None:
            has_value = np.flatnonzero(~np.isnan(values_at(series[0], self.cells.times)))
            self.setCurrentIndex(self.cells.index(int(has_value[-1]) + 1 if has_value.size else 0, 0))
            self.scrollTo(self.currentIndex(), QTableView.ScrollHint.PositionAtCenter)
        else:
            row = min(int(np.searchsorted(self.cells.times, time)), len(self.cells.times) - 1)
            self.verticalScrollBar().setValue(scrolled)
            self.setCurrentIndex(self.cells.index(row, current.column()))

    def _fit_headings(self) -> None:
        header = self.horizontalHeader()
        for column in range(header.count()):
            width = max(header.sectionSizeHint(column), header.defaultSectionSize())
            header.resizeSection(column, min(width, 3 * header.defaultSectionSize()))

    def _offer(self, change: Callable[[list[Series]], None]) -> bool:
        shown = list(self.cells.series)
        new = list(shown)
        try:
            change(new)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        self.changed.emit(shown, new)
        return True

    def _take_typed(self, row: int, column: int, text: str) -> None:
        times = self.cells.times[row : row + 1]

        def change(series: list[Series]) -> None:
            series[column] = entered(series[column], times, np.array([number_in(text, QLocale().decimalPoint())]))

        is_still_there = (self.currentIndex().row(), self.currentIndex().column()) == (row, column)
        if self._offer(change) and is_still_there:
            self.setCurrentIndex(self.moveCursor(QTableView.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))

    def _spans(self) -> list[QItemSelectionRange]:
        return list(self.selectionModel().selection())  # type: ignore[call-overload]

    def paste(self) -> None:
        corners = [self.cells.index(span.top(), span.left()) for span in self._spans()]
        corner = min(corners, key=lambda index: (index.row(), index.column()), default=self.currentIndex())
        first = corner.column()

        def change(series: list[Series]) -> None:
            text = QGuiApplication.clipboard().text()
            series[first:] = pasted(series[first:], self.cells.times[corner.row()], text, QLocale().decimalPoint())

        if corner.isValid():
            self._offer(change)

    def _selected_rows(self) -> dict[int, list[int]]:
        """For each column."""
        rows: dict[int, set[int]] = {}
        for span in self._spans():
            for column in range(span.left(), span.right() + 1):
                rows.setdefault(column, set()).update(range(span.top(), span.bottom() + 1))
        return {column: sorted(rows[column]) for column in sorted(rows)}

    def _blank_selected(self, series: list[Series]) -> None:
        for column, rows in self._selected_rows().items():
            series[column] = entered(series[column], self.cells.times[rows], np.full(len(rows), np.nan))

    def _copy(self) -> None:
        selected = self._selected_rows()
        rows = sorted({row for rows in selected.values() for row in rows})
        columns = [values_at(self.cells.series[column], self.cells.times[rows]) for column in selected]
        copy_cells(self, len(rows) * len(columns), partial(_block_text, columns, QLocale().decimalPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self._offer(self._blank_selected)
        else:
            super().keyPressEvent(event)
