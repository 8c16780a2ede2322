"""The row of a table that the headline quotes, and the copying of a long one."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from engine.results import Column, Table
from gui.runner import Runner
from gui.widgets.table_view import TableView


def test_the_headlines_row_is_bold_and_in_view_until_the_user_scrolls(application, qtbot):
    view = TableView([Table("t", "T", (Column("row", "Row", np.arange(16)),), headline_row=10)])
    qtbot.addWidget(view)
    grid = view.grid
    view.show()
    for height in (220, 150):
        view.resize(400, height)
        application.processEvents()
        assert grid.viewport().rect().contains(grid.visualRect(grid.cells.index(10, 0)))
    assert [row for row in range(16) if grid.cells.index(row, 0).data(Qt.ItemDataRole.FontRole)] == [10]
    qtbot.keyClick(grid.verticalScrollBar(), Qt.Key.Key_Home)
    view.resize(400, 170)
    application.processEvents()
    assert grid.rowAt(0) == 0


@pytest.mark.parametrize("lengths", [[30_000], [30_000, 3], [20_000, 30_000]], ids=str)
def test_a_long_table_is_copied_in_the_background_and_the_last_copy_wins(application, qtbot, lengths):
    view = TableView([Table("t", "T", (Column("row", "Row", np.arange(length)),)) for length in lengths])
    qtbot.addWidget(view)
    clipboard = application.clipboard()
    clipboard.setText("Older")
    for number in range(len(lengths)):
        view.titles.setCurrentIndex(number)
        view.copy_button.click()
        assert "Older" not in clipboard.text()
    qtbot.waitUntil(lambda: not view.findChild(Runner).busy, timeout=30_000)
    assert clipboard.text().splitlines() == ["Row", *map(str, range(lengths[-1]))]
    clipboard.clear()


def test_a_table_whose_columns_are_all_blank_copies_as_nothing(application, qtbot):
    view = TableView([Table("t", "T", (Column("row", "Row", np.full(2, np.nan)),))])
    qtbot.addWidget(view)
    application.clipboard().setText("Older")
    view.copy_button.click()
    assert application.clipboard().text().strip() == ""
    application.clipboard().clear()
