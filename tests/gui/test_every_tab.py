import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage

from engine.forms.catalogue import ANALYSES
from engine.results.figures import Axis, Cloud, Figure, Points
from gui import theme
from gui.plots.figure_view import FigureView
from gui.widgets.boxes import column, panel
from gui.widgets.settings_form import SettingsForm
from gui.widgets.text import Text

every_analysis = pytest.mark.parametrize("command", [analysis.command for analysis in ANALYSES])


def pixels(widget, rectangle=None):
    image = (
        (widget.grab(rectangle) if rectangle else widget.grab())
        .toImage()
        .convertToFormat(QImage.Format.Format_Grayscale8)
    )
    return np.array(image.constBits()).reshape(image.height(), -1)[:, : image.width()]


def plot_pixels(view):
    return pixels(view.canvas, view.item.box.sceneBoundingRect().toRect().adjusted(3, 3, -3, -3))


# Their examples resample or simulate for several seconds.
SLOW = ("copula", "drought", "synthesize", "downscale", "records")


@pytest.mark.parametrize(
    "command",
    [pytest.param(one.command, marks=[pytest.mark.verify] if one.command in SLOW else []) for one in ANALYSES],
)
def test_two_clicks_give_a_result_whose_figures_are_all_drawn(user, command):
    tab = user.go_to(command)
    user.click(tab.welcome.example_button)
    user.wait()
    assert "example" in tab.result_view.headline.text().lower(), tab.error.text()
    for section in tab.result_view.result.sections:
        for view in user.page(tab.result_view, section.title).figures:
            assert view.figure.x.label
            assert view.figure.y.label
            assert np.sum(plot_pixels(view) < 200) > 150, view.figure.name
    assert (user.window.width(), user.window.height()) == (1366, 730)


@every_analysis
def test_every_setting_has_a_tooltip(user, command):
    form = user.window.analysis_tabs[command].form
    assert all(widget.toolTip() for widget in [*form.editors.values(), *form.pickers.values()])


@pytest.fixture
def view(application, qtbot):
    layers = (
        Cloud("Cloud", np.full(50, 2.0), np.full(50, 9.0)),
        Points("Seen", np.array([5.0]), np.array([4.0]), names=("May 1950",)),
    )
    view = FigureView(Figure("f", "F", Axis("x", limits=(0, 10)), Axis("y", limits=(0, 10)), layers))
    qtbot.addWidget(view)
    view.resize(500, 400)
    with qtbot.waitExposed(view):
        view.show()
    application.processEvents()
    return view


def test_a_cloud_is_drawn_where_its_points_are(view):
    at = view.canvas.mapFromScene(view.item.box.mapViewToScene(QPointF(2, 9)))
    assert pixels(view.canvas)[at.y() - 2 : at.y() + 3, at.x() - 2 : at.x() + 3].min() < 130


def test_hovering_names_the_point(view, qtbot):
    qtbot.mouseMove(view.canvas.viewport(), view.canvas.mapFromScene(view.item.box.mapViewToScene(QPointF(5.05, 4.05))))
    qtbot.waitUntil(view.read_out.isVisible)
    assert view.read_out.text() == "May 1950:  5.000,  4.000"


def test_zoom_and_reset(view, qtbot):
    qtbot.keyClick(view.canvas, Qt.Key.Key_Plus)
    assert view.item.box.viewRange()[0] == pytest.approx([1, 9])
    qtbot.mouseClick(view.reset_button, Qt.MouseButton.LeftButton)
    assert view.item.box.viewRange()[0] == pytest.approx([0, 10])


def test_figures_follow_the_theme(view, qtbot):
    try:
        theme.apply("dark")
        qtbot.waitUntil(lambda: bool(np.median(pixels(view.canvas)) < 60))
    finally:
        theme.apply("light")
    qtbot.waitUntil(lambda: bool(np.median(pixels(view.canvas)) > 200))


def test_a_hidden_figure_takes_the_theme_when_it_is_shown(view, qtbot):
    view.hide()
    try:
        theme.apply("dark")
        qtbot.wait(50)
        view.show()
        assert np.median(pixels(view.canvas)) < 60
    finally:
        theme.apply("light")


def test_notes_and_warnings_follow_the_theme(user, qtbot):
    note, warning = Text("A note", "note"), Text(role="warning")
    holder = panel(column(note, warning))
    qtbot.addWidget(holder)
    warning.say("A warning")
    holder.resize(300, 100)
    holder.show()

    def lightness():
        return [label.palette().color(label.foregroundRole()).lightness() for label in (note, warning)]

    try:
        theme.apply("dark")
        assert min(lightness()) > 170
    finally:
        theme.apply("light")
    assert 110 > lightness()[0] > lightness()[1]
    assert warning.grab().toImage().pixelColor(1, 5).name() == "#e69f00"


def test_a_form_is_made_when_its_tab_is_first_shown_and_the_tab_key_passes_it_before_run(user):
    assert not user.window.findChildren(SettingsForm)
    tab = user.go_to("marginal")
    assert user.window.findChildren(SettingsForm) == [tab.form]
    tab.bar.picker.setFocus()
    visited = []
    while (focused := user.window.focusWidget()) is not tab.run_button:
        assert focused not in visited
        visited.append(focused)
        user.qtbot.keyClick(focused, Qt.Key.Key_Tab)
    assert tab.form.advanced_button in visited
