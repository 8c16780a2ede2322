import numpy as np
from PySide6.QtCore import QTimer

from engine.results import Section
from engine.results.figures import Axis, Figure, Line
from gui.widgets.page import Page
from gui.widgets.preview import Preview


def figure(name, height=1.0):
    return Figure(name, name, Axis("x"), Axis("y"), (Line("A line", np.arange(2.0), np.array([0, height])),))


def test_the_window_has_a_turn_after_each_figure_of_a_page(application, qtbot):
    page = Page(Section("Three", tuple(map(figure, "abc"))))
    qtbot.addWidget(page)
    counts = []
    turns = QTimer(page, interval=0)
    turns.timeout.connect(lambda: counts.append(len(page.figures)))
    turns.start()
    page.show()
    qtbot.waitUntil(lambda: page.is_drawn)
    assert {1, 2, 3} <= set(counts)
    assert all(view.isVisible() for view in page.figures)
    assert np.ptp([view.width() for view in page.figures]) <= 1


def test_a_preview_that_is_replaced_while_it_is_drawn_shows_only_the_new_figures(application, qtbot):
    preview = Preview()
    qtbot.addWidget(preview)
    preview.show()
    preview.show_figures(tuple(map(figure, "abc")))
    qtbot.waitUntil(lambda: bool(preview.views))
    preview.show_figures((figure("d"),))
    qtbot.waitUntil(lambda: [view.figure.name for view in preview.views] == ["d"])

    def shows_the_later_numbers():
        preview.show_figures((figure("d", height=2.0),))
        assert preview.views[0].figure.layers[0].y[-1] == 2

    qtbot.waitUntil(shows_the_later_numbers)
