import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from engine.data import Series
from tests.gui.user import cells
from tests.support import rain, write_series


def test_a_series_shows_its_period_values_and_gaps(user, tmp_path):
    user.drop(write_series(tmp_path / "a.csv", Series("Flow", [1.25, np.nan, np.nan, 4, 5], "1899-11")))
    assert cells(user.data.list) == [["Flow", "1899-11", "1900-03", "2"]]
    table = user.data.view.pages.currentWidget().table_view
    assert cells(table.grid)[:2] == [["1899-11", "1.25"], ["1899-12", ""]]
    user.click_tab(table.titles, "Gaps")
    assert cells(table.grid) == [["1899-12", "1900-01", "2"]]


def test_a_bad_file_loses_nothing(user, tmp_path):
    (tmp_path / "bad.csv").write_text("date,rain\n2000-01,1\n2000-02,oops\n2000-03,2\n")
    user.drop(write_series(tmp_path / "a.csv", rain(name="A")), wait=False)
    user.drop(tmp_path / "bad.csv", write_series(tmp_path / "b.csv", rain(name="B")))
    assert [row[0] for row in cells(user.data.list)] == ["A", "B"]
    assert "bad.csv: Line 3" in user.data.error.text()


def test_selecting_and_removing_follow_the_sorted_list(user, tmp_path):
    user.drop(write_series(tmp_path / "a.csv", *(rain(name=name) for name in "CAB")))
    user.click_heading(user.data.list, 0)
    user.click_cell(user.data.list, 1)
    assert user.data.view.headline.text().startswith("B has")
    user.qtbot.keyClick(user.data.list, Qt.Key.Key_Delete)
    assert {series.name for series in user.window.workspace.series} == {"A", "C"}
    user.data.list.selectAll()
    user.click(user.data.remove_button)
    assert user.data.welcome.isVisible()


def test_a_name_stays_text(user, tmp_path):
    name = "<img src=x><b>"
    user.drop(write_series(tmp_path / "a.csv", rain(name=name)))
    user.run(user.go_to("drought"))
    holding = [label for label in user.window.findChildren(QLabel) if name in label.text()]
    assert len(holding) >= 2
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in holding)
    assert user.data.view.pages.currentWidget().figures[0].item.plot.getAxis("left").label.toPlainText().strip() == name
    assert "&lt;img" in user.data.list.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
