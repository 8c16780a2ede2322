"""Settings that hide, reset and are picked, and the pickers of series."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from engine.data import Series, example_series
from engine.forms.catalogue import ANALYSES
from engine.project import Study
from gui.widgets.editors import ChoiceEditor
from tests.gui.user import tree_rows
from tests.support import rain

FLOW = Series("Flow", np.exp(np.random.default_rng(0).normal(size=4400)), "1991-01-01", unit="m³/s", source="f.csv")


@pytest.fixture
def tab(user):
    user.window.workspace.add([FLOW, rain()])
    tab = user.go_to("marginal")
    user.click(tab.form.advanced_button)
    return tab


def shown(tab, *names):
    return [name for name in names if tab.form.editors[name].isVisible()]


def test_a_hidden_setting_counts_as_its_default_and_keeps_its_text(user, tab):
    editors = tab.form.editors
    assert shown(tab, "days", "days_as", "threshold", "historical") == ["days", "historical"]
    user.enter(editors["sample"], "Peaks over a threshold")
    user.enter(editors["threshold"], "not a number")
    user.enter(editors["days"], "3")
    user.enter(editors["days_as"], "Total")
    assert tab.form.advanced.headings["Peaks over a threshold"].isVisible()

    user.enter(editors["sample"], "Annual maxima")
    user.enter(tab.form.pickers["series"], "Rain")
    assert shown(tab, "days", "days_as", "threshold") == []
    assert not tab.form.advanced.headings["Peaks over a threshold"].isVisible()
    assert tab.study.request(user.window.workspace.series)[1] == tab.analysis.settings(sample="max")

    user.enter(editors["sample"], "Peaks over a threshold")
    assert tab.study.settings["threshold"] == "not a number"


def test_a_saved_value_that_does_not_apply_stays_in_sight_and_in_force(user, tab):
    tab.load([Study("Earlier", "marginal", {"series": "Flow"}, {"threshold": "5"})])
    user.enter(tab.form.editors["seed"], "2")
    assert (shown(tab, "threshold", "separation"), tab.study.settings["threshold"]) == (
        ["threshold", "separation"],
        "5",
    )
    user.click(tab.form.fields.rows["threshold"].reset_button)
    assert (shown(tab, "threshold", "separation"), tab.study.settings["threshold"]) == ([], "")


def test_a_second_series_is_hidden_where_one_is_enough(user, tab):
    tab = user.go_to("copula")
    user.enter(tab.form.pickers["second"], "Rain")
    user.enter(tab.form.editors["sample"], "Low-flow spells")
    assert (tab.form.pickers["second"].isVisible(), tab.study.inputs["second"]) == (False, ())
    user.enter(tab.form.editors["sample"], "Annual maxima")
    assert tab.study.inputs["second"] == ("Rain",)


def test_changed_settings_are_marked_counted_and_reset(user, tab):
    form = tab.form
    user.enter(form.editors["confidence"], "80")
    user.enter(form.editors["period"], "1992:2000")
    user.enter(form.editors["return_periods"], "2 5 10 20 50 100")
    marked = [name for name, row in form.fields.rows.items() if row.reset_button.isVisible()]
    assert (marked, form.advanced_button.text()) == (["confidence", "period"], "Advanced (2 changed)")
    user.click(form.fields.rows["period"].reset_button)
    assert (form.editors["period"].text(), form.advanced_button.text()) == ("", "Advanced (1 changed)")
    user.click(form.defaults_button)
    assert form.advanced_button.text() == "Advanced"


def test_months_are_picked_in_the_order_of_their_season(user, tab):
    editor = tab.form.editors["months"]
    user.qtbot.keyClick(editor, Qt.Key.Key_Down)
    for month in (1, 12, 6, 2, 11, 6):
        user.click(editor.popup.month_buttons[month - 1])
    assert editor.text() == "11-2"
    user.click(editor.popup.clear_button)
    assert editor.text() == ""

    editor = tab.form.editors["year_start"]
    editor.arrow.trigger()
    user.click(editor.popup.month_buttons[9])
    assert tab.study.settings["year_start"] == "10"


def test_a_period_is_picked_from_the_years_of_the_series(user, tab):
    user.enter(tab.form.pickers["series"], "Rain")
    editor = tab.form.editors["period"]
    editor.arrow.trigger()
    years = editor.popup.first
    assert (years.item(0).text(), years.count()) == ("1951", 60)
    user.click(years.viewport(), years.visualItemRect(years.item(4)).center())
    assert editor.text() == "1955:2010"
    assert [button.text() for button in editor.popup.usual_buttons] == ["1961–1990", "1981–2010"]
    user.click(editor.popup.usual_buttons[0])
    assert editor.text() == "1961:1990"


def test_a_picker_is_searched_by_typing_in_it(user, tab):
    user.window.workspace.add(example_series())
    picker = tab.form.pickers["series"]
    user.qtbot.keyClick(picker, "m")
    user.qtbot.keyClicks(picker.popup.tree.search, "idv")
    assert tree_rows(picker.popup.tree) == [
        ["the generated example's rainfall (1 of 6 series)"],
        ["Example Midvale rain (mm)"],
    ]
    user.qtbot.keyClick(picker.popup.tree.search, Qt.Key.Key_Return)
    assert (picker.names, picker.popup.isVisible()) == (["Example Midvale rain (mm)"], False)

    picker = user.go_to("drought").form.pickers["series"]
    user.pick(picker, "the generated example's rainfall (6 series)")
    assert picker.names == ["All of the generated example's rainfall"]


def test_synthesis_starts_on_a_flow_whatever_is_selected(user):
    workspace = user.window.workspace
    workspace.add(example_series())
    workspace.highlighted = workspace.collection.find("Example dipole index (°C)")
    assert user.go_to("synthesize").form.pickers["series"].names == ["Example River flow (m³/s)"]
    assert user.go_to("marginal").form.pickers["series"].names == ["Example dipole index (°C)"]


def test_no_choice_or_hint_is_cut_short(user):
    for analysis in ANALYSES:
        form = user.go_to(analysis.command).form
        user.click(form.advanced_button)
        for name, editor in form.editors.items():
            form.fields.rows[name].show()
            form.layout().activate()
            if isinstance(editor, ChoiceEditor):
                editor.setCurrentIndex(max(range(editor.count()), key=lambda row: len(editor.itemText(row))))
                editor.fit_caption()
                lines = editor.lines()
                assert "".join(lines).replace(" ", "") == editor.currentText().replace(" ", "")
                assert editor.minimumSizeHint().height() > len(lines) * editor.fontMetrics().height()
            elif isinstance(editor, QLineEdit):
                assert editor.fontMetrics().horizontalAdvance(editor.placeholderText()) < editor.width() - 8, name


def test_arrow_keys_step_through_series_that_were_opened_while_the_tab_was_hidden(user):
    workspace = user.window.workspace
    first, second, third = (Series(name, np.arange(400.0), "1980-01", unit="mm", source=name) for name in "ABC")
    workspace.add([first])
    picker = user.go_to("drought").form.pickers["series"]
    user.go_to("data")
    workspace.add([second, third])
    user.go_to("drought")
    steps = []
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Up):
        user.qtbot.keyClick(picker, key)
        steps += picker.names
    assert steps == ["B", "C", "B"]
