"""Each edit through its dialog, on values whose answer can be worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from engine.data import Series
from engine.editing.edits import EDITS
from tests.gui.test_data_tab import edit, names, start_edit

NAN = np.nan
# Ten years in which each month has 10 mm, and then ten with 30.
MONTHLY = Series("A", np.repeat([10.0, 30.0], 120), "2000-01", unit="mm", kind="total")
DAILY = Series("A", np.full(60, 2.0), "2000-01-01", unit="mm", kind="total")
WAVY = replace(MONTHLY, values=50 + 40 * np.sin(np.arange(240)))
DOUBLE = replace(WAVY, name="B", values=2 * WAVY.values)
GAPPY = replace(DOUBLE, values=np.where(np.arange(240) == 1, NAN, DOUBLE.values))

# The selected series, what is typed, and the start, unit and first values of the last series afterwards.
CASES = {
    "describe": ([MONTHLY], {"unit": "cm"}, "2000-01", "cm", [10, 10]),
    "blank": ([MONTHLY], {"first": "2000-02", "last": "2000-02"}, "2000-01", "mm", [10, NAN, 10]),
    "fill": ([WAVY, GAPPY], {}, "2000-01", "mm", DOUBLE.values[:3]),
    "months": ([DAILY], {}, "2000-01", "mm", [62, 58]),
    "seasons": ([MONTHLY], {"months": "6-9"}, "2000", "mm", [40, 40]),
    "anomalies": ([MONTHLY], {}, "2000-01", "mm", [-10, -10]),
    "lag": ([MONTHLY], {"steps": "2"}, "2000-03", "mm", [10, 10]),
    "average": ([WAVY, DOUBLE], {}, "2000-01", "mm", 1.5 * WAVY.values[:2]),
    "convert": ([replace(MONTHLY, unit="cm")], {}, "2000-01", "mm", [100, 100]),
}


def select(user, selected):
    user.data.browser.tree.select(*user.window.workspace.add(selected))
    user.wait()


@pytest.mark.parametrize("chosen", EDITS, ids=lambda chosen: chosen.key)
def test_each_edit_works_through_its_dialog(user, chosen):
    selected, texts, start, unit, values = CASES[chosen.key]
    select(user, selected)
    edit(user, chosen.title, **texts)
    last = user.window.workspace.series[-1]
    assert (str(last.start), last.unit) == (start, unit)
    np.testing.assert_allclose(last.values[: len(values)], values)


def test_cancel_during_an_edit_leaves_the_data(user):
    select(user, [MONTHLY])
    dialog = start_edit(user, "Lag")
    assert dialog.bar.isVisible()
    user.click(dialog.buttons.buttons()[1])
    user.wait()
    assert names(user) == ["A"]


def test_typing_during_an_edit_stops_it_so_that_what_is_shown_is_what_is_done(user):
    select(user, [MONTHLY])
    dialog = start_edit(user, "Lag")
    user.enter(dialog.fields.editors["steps"], "3")
    user.wait()
    assert names(user) == ["A"]
    user.click(dialog.buttons.buttons()[0])
    user.wait()
    assert names(user) == ["A", "A, lag 3"]


def test_an_edit_is_made_again_on_data_that_changed_meanwhile(user):
    select(user, [MONTHLY])
    workspace = user.window.workspace
    start_edit(user, "Lag")
    workspace.exchange(workspace.series, [WAVY])
    user.wait()
    assert [series.values[0] for series in workspace.series] == [50, 50]


def test_an_edit_of_a_series_that_went_meanwhile_is_refused(user):
    select(user, [MONTHLY, DOUBLE])
    dialog = start_edit(user, "Lag")
    user.window.workspace.remove([DOUBLE])
    user.wait()
    assert (dialog.error.text(), names(user)) == ("B is no longer open.", ["A"])
