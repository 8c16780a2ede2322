"""Pictures of the window, on the example and on the tutorial's sample."""

from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QEventLoop, QTimer

from engine.forms.catalogue import ANALYSES
from gui.runner import Runner
from gui.window import MainWindow
from tests.manual.pictures import save
from tests.manual.texts import SAMPLE

# Small, so that its text can still be read in the help.
SIZE = (1100, 660)


def settle(window):
    is_busy = True
    while is_busy:
        is_busy = any(runner.busy for runner in window.findChildren(Runner))
        loop = QEventLoop()
        QTimer.singleShot(400, loop.quit)
        loop.exec()


@contextmanager
def new_window():
    window = MainWindow()
    window.show()
    window.resize(*SIZE)
    try:
        yield window
    finally:
        window.document.abandon()
        window.close()
        window.release_figures()


def shoot(window, name):
    settle(window)
    return save(window.grab().toImage(), name)


def example(command):
    with new_window() as window:
        tab = window.analysis_tabs[command]
        window.show_tab(tab)
        tab.welcome.example_button.click()
        settle(window)
        assert tab.result_view.result, tab.error.text()
        return shoot(window, command)


def data():
    with new_window() as window:
        # The list of series needs the width.
        window.resize(1366, SIZE[1])
        window.data_tab.open_example()
        settle(window)
        (gappy,) = (series for series in window.workspace.series if "Rivermouth" in series.name)
        window.data_tab.browser.tree.select(gappy)
        return shoot(window, "data")


def tutorial():
    with new_window() as window:
        window.open_files([SAMPLE])
        return shoot(window, "tutorial-import")


PARTS = {
    "window data": data,
    "window tutorial": tutorial,
    **{f"window {analysis.command}": partial(example, analysis.command) for analysis in ANALYSES},
}
