import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from engine.data import Series
from gui.widgets.edit_dialog import EditDialog
from tests.gui.user import cells, tree_rows
from tests.support import rain, write_series


def test_a_series_shows_its_period_values_and_gaps(user, tmp_path):
    user.drop(write_series(tmp_path / "a.csv", Series("Flow", [1.25, np.nan, np.nan, 4, 5], "1899-11")))
    assert tree_rows(user.data.browser.tree)[1:] == [["Flow", "1899-11", "1900-03", "2"]]
    table = user.data.browser.view.pages.currentWidget().table_view
    assert cells(table.grid)[:2] == [["1899-11", "1.25", ""], ["1899-12", "", ""]]
    table = user.page(user.data.browser.view, "Quality").table_view
    user.click_tab(table.titles, "Gaps")
    assert cells(table.grid) == [["1899-12", "1900-01", "2"]]


def names(user):
    return [series.name for series in user.window.workspace.series]


def test_of_several_files_only_the_doubtful_one_is_previewed(user, tmp_path):
    (tmp_path / "bad.csv").write_text("date,rain\n2000-01,1\n2000-02,oops\n2000-03,2\n")
    user.drop(*(write_series(tmp_path / f"{name}.csv", rain(name=name)) for name in "AB"), wait=False)
    user.drop(tmp_path / "bad.csv", write_series(tmp_path / "c.csv", rain(name="C")))
    preview = user.data.preview
    assert names(user) == ["A", "B", "C"]
    assert "bad.csv: Line 3" in preview.error.text()
    assert not preview.import_button.isEnabled()
    user.enter(preview.fields.editors["bad_cells"], "Read as missing")
    user.wait()
    user.click(preview.import_button)
    assert (names(user)[-1], user.window.workspace.series[-1].missing) == ("rain", 1)


def test_pasting_asks_what_is_ambiguous_and_shows_what_was_detected(user):
    QApplication.clipboard().setText("Date\tFlow\n01/02/2000\t1,5\n01/03/2000\t2\n01/04/2000\t4\n")
    user.qtbot.keyClick(user.data.welcome.open_button, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    preview, editors = user.data.preview, user.data.preview.fields.editors
    assert [name for name, editor in editors.items() if editor.isVisible()] == ["date_order"]
    user.click(preview.options_button)
    assert (editors["separator"].currentText(), editors["area"].isVisible()) == ("Detected: Tab", False)
    assert cells(preview.view.file_grid)[0] == ["1", "headings", "Date", "Flow"]
    user.enter(editors["date_order"], "Day, month, year")
    user.enter(editors["unit"], "m3/s")
    assert not preview.import_button.isEnabled()
    user.wait()
    user.click(preview.import_button)
    (series,) = user.window.workspace.series
    assert (series.extent, series.values.tolist(), series.kind) == ("monthly, 2000-02 to 2000-04", [1.5, 2, 4], "rate")


def start_edit(user, title, **texts):
    (action,) = (action for action in user.data.browser.edit_button.menu().actions() if action.text() == f"{title}…")
    action.trigger()
    (dialog,) = (dialog for dialog in user.data.findChildren(EditDialog) if dialog.isVisible())
    assert dialog.height() == dialog.heightForWidth(dialog.width())
    for name, text in texts.items():
        user.enter(dialog.fields.editors[name], text)
    user.click(dialog.buttons.buttons()[0])
    return dialog


def edit(user, title, **texts):
    dialog = start_edit(user, title, **texts)
    user.wait()
    return dialog


@pytest.mark.verify
def test_edits_reach_the_other_tabs_and_can_be_undone(user, tmp_path):
    user.drop(write_series(tmp_path / "a.csv", rain(name="A"), rain(seed=1, name="B")))
    tab = user.go_to("drought")
    user.run(tab)
    user.go_to("data")
    refused = edit(user, "Name, unit and kind", name="b")
    assert "already a series" in refused.error.text()
    refused.reject()
    edit(user, "Name, unit and kind", name="Kandy", unit="inches")
    edit(user, "Mark values as missing", first="1960-03", last="1960")
    edit(user, "Convert unit")
    converted = user.window.workspace.series[-1]
    assert (converted.name, converted.missing, converted.values[0]) == ("Kandy, in mm", 10, 25.4 * rain().values[0])
    assert (tab.form.pickers["series"].currentText(), tab.stale.isHidden()) == ("Kandy", False)
    for _ in range(3):
        user.click(user.data.browser.undo_button)
    assert (names(user), tab.form.pickers["series"].currentText(), tab.stale.isHidden()) == (["A", "B"], "A", True)
    user.data.browser.tree.view.selectAll()
    edit(user, "Weighted average", weights="3 1")
    np.testing.assert_allclose(
        user.window.workspace.series[-1].values, 0.75 * rain().values + 0.25 * rain(seed=1).values
    )


def test_selecting_and_removing_follow_the_sorted_list(user, tmp_path):
    user.drop(write_series(tmp_path / "a.csv", *(rain(name=name) for name in "CAB")))
    user.click_heading(user.data.browser.tree.view, 0)
    assert [row[0] for row in tree_rows(user.data.browser.tree)[1:]] == ["A", "B", "C"]
    user.click_series("B")
    assert user.data.browser.view.headline.text().startswith("B has")
    user.qtbot.keyClick(user.data.browser.tree.view, Qt.Key.Key_Delete)
    assert {series.name for series in user.window.workspace.series} == {"A", "C"}
    user.data.browser.tree.view.selectAll()
    user.click(user.data.browser.remove_button)
    assert user.data.welcome.isVisible()


@pytest.mark.verify
def test_a_name_stays_text(user, tmp_path):
    name = "<img src=x><b>"
    user.drop(write_series(tmp_path / "a.csv", rain(name=name)))
    user.run(user.go_to("drought"))
    holding = [label for label in user.window.findChildren(QLabel) if name in label.text()]
    assert len(holding) >= 2
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in holding)
    assert user.data.browser.view.pages.currentWidget().figures[0].item.plot.y_axis.label.toPlainText().strip() == name
    assert "&lt;img" in user.data.browser.tree.view.topLevelItem(0).child(0).toolTip(0)
