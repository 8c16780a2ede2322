"""A result's table as a Qt model. Cells are formatted only when they are shown."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableView

from engine.results import Table
from gui.widgets.text import explanation, tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
# Looking up a member of a Qt enum is slow, and a view asks for seven roles of every cell.
_DISPLAY = Qt.ItemDataRole.DisplayRole.value
_TOOLTIP = Qt.ItemDataRole.ToolTipRole.value
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole.value
_FONT = Qt.ItemDataRole.FontRole.value


class TableModel(QAbstractTableModel):
    """`order` holds the table's row for each row on screen."""

    def __init__(self, table: Table, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.table = table
        self.order = table.shown_rows

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _FONT and self.order[index.row()] == self.table.headline_row:
            bold = QFont()
            bold.setBold(True)
            return bold
        if role not in (_DISPLAY, _TOOLTIP, _ALIGNMENT):
            return None
        column = self.table.columns[index.column()]
        if role == _ALIGNMENT:
            return _RIGHT if column.is_number else _LEFT
        row = self.order[index.row()]
        if role == _DISPLAY:
            return column.shown(row)
        return tooltip(column.exact(row) if column.is_number else column.shown(row))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TOOLTIP) or orientation != Qt.Orientation.Horizontal:
            return None
        column = self.table.columns[section]
        return column.label if role == _DISPLAY else explanation(column.label, column.help)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """By value, not by text, with missing numbers last either way. Column −1 is the table's own order."""
        self.beginResetModel()
        self.order = self.table.shown_rows
        if column >= 0:
            values = self.table.columns[column].values
            if values.dtype.kind == "U":
                values = np.char.lower(values)
            if values.dtype.kind != "f":
                _, values = np.unique(values, return_inverse=True)
            self.order = np.argsort(-values if order == Qt.SortOrder.DescendingOrder else values, kind="stable")
        self.endResetModel()


def detach_heading_from_selection(view: QTableView) -> None:
    """Call this after `setModel`. To paint itself, the heading would ask the model about every selected cell."""
    view.horizontalHeader().setSelectionModel(QItemSelectionModel(view.model(), view.model()))
