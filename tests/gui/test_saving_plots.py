import numpy as np
import pytest
from PySide6.QtGui import QImage

from engine.results.figures import Axis, Band, Figure, Line, Points
from gui.plots.export import picture, picturing
from gui.plots.handing_over import Handover
from gui.widgets.stepwise import at_once

X = np.arange(200.0)
JAGGED = np.random.default_rng(0).normal(size=200)


def figure(*layers):
    return Figure("plot", "Plot", Axis("x"), Axis("y"), layers)


def greens(image):
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., 1].astype(int)


def test_a_picture_that_is_drawn_in_strips_is_the_one_that_is_drawn_whole(application):
    plot = figure(Band("band", X, JAGGED - 1, JAGGED + 1), Line("line", X, JAGGED), Points("points", X, -JAGGED))
    whole = greens(picture(plot))
    assert (whole < 200).mean() > 0.05
    assert (np.abs(greens(at_once(picturing(plot))) - whole) > 24).mean() < 0.0002


def test_a_band_in_a_picture_has_no_seams(application):
    rows = greens(picture(figure(Band("band", X, np.zeros(200), np.ones(200)))))
    # Only the grid's few lines cross it, and they darken it by little.
    across = rows[600, 400:2100]
    assert across.max() < 245
    assert np.ptp(across) < 20


@pytest.mark.parametrize("name", ["plot.png", "plot.svg"])
def test_closing_the_window_waits_for_a_plot_that_is_being_saved(user, tmp_path, name):
    Handover(user.data).save(figure(Line("line", X, JAGGED)), None, tmp_path / name)
    assert not user.window.close()
    user.qtbot.waitUntil(lambda: not user.window.isVisible(), timeout=30_000)
    saved = QImage(str(tmp_path / name))
    assert saved.width() / saved.height() == pytest.approx(760 / 440, abs=0.01)
