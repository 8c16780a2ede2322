import numpy as np
import pytest
from PySide6.QtCore import QItemSelectionModel, QPoint, Qt

from engine.data import Series
from gui.widgets.value_table import ValueTable


@pytest.fixture
def table(application, qtbot):
    table = ValueTable()
    qtbot.addWidget(table)
    table.show_series([Series("A", [1.5, np.nan, 1200], "2000-01"), Series("B", [4, 5], "2000-02")])
    table.resize(600, 400)
    table.show()
    return table


def copied(table, application, qtbot):
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    text = application.clipboard().text()
    application.clipboard().clear()
    return text


def test_scattered_cells_are_copied_as_the_block_of_their_rows_and_columns(table, application, qtbot):
    table.clearSelection()
    for row, column in ((2, 1), (0, 0)):
        table.selectionModel().select(table.cells.index(row, column), QItemSelectionModel.SelectionFlag.Select)
    assert copied(table, application, qtbot) == "1.5\t\n1200\t5\n"


def test_a_click_on_a_heading_selects_its_column(table, application, qtbot):
    header = table.horizontalHeader()
    qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionPosition(1) + 20, 8))
    assert copied(table, application, qtbot).splitlines()[:4] == ["", "4", "5", ""]
