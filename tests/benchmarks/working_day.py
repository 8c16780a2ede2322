"""The window's longest stall in each step of a day's work, on generated files of a usual and of a very large size."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from engine.editing.edits import EDITS
from engine.results import write_workbook
from gui import runner, theme
from gui.application import start
from gui.getting_ready import get_ready
from gui.plots.handing_over import Handover
from gui.widgets.edit_dialog import EditDialog
from gui.widgets.files import save_in_background
from gui.widgets.table_view import TableView
from gui.window import MainWindow
from tests.benchmarks import jobs
from tests.benchmarks.responsiveness import longest_stall, spin


def longest_layer(figure):
    return max(np.size(getattr(layer, "x", ())) for layer in figure.layers)


def cells_if_copied(table):
    """Zero for a table that no spreadsheet could take."""
    return len(table) * len(table.columns) if len(table) < 2**20 else 0


class Day:
    """`stalls` holds, for each kind of step, the longest in milliseconds: by the clock, and of the processor."""

    def __init__(self, window, folder):
        self.window = window
        self.folder = folder
        self.stalls = {}

    def is_busy(self):
        is_drawing = any(isinstance(child, Handover) and child.busy for child in self.window.children())
        return bool(runner._threads) or self.window.document.busy or is_drawing

    def step(self, kind, action):
        clock, used, _ = longest_stall(action, self.is_busy)
        self.stalls[kind] = tuple(map(max, self.stalls.get(kind, (0, 0)), (clock, used)))

    def take_in(self, job, *size):
        """The file of one of the whole jobs."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        job(folder, *size)
        (path,) = folder.iterdir()
        path = path.rename(path.with_stem(job.__name__))
        self.step("Previewing a file", partial(self.window.open_files, [path]))
        self.step("Importing it", self.window.data_tab.preview.import_button.click)
        return path

    def edit(self, **texts_by_edit):
        """Each edit of all the open series, and its undoing."""
        workspace = self.window.workspace
        for key, texts in texts_by_edit.items():
            (edit,) = (edit for edit in EDITS if edit.key == key)
            dialog = EditDialog(self.window, workspace, edit, workspace.series)
            dialog.fields.enter(texts)
            before = workspace.collection
            self.step("Editing all series, and undoing that", dialog.open)
            self.step("Editing all series, and undoing that", dialog.buttons.accepted.emit)
            assert workspace.collection is not before, dialog.error.text()
            self.step("Editing all series, and undoing that", workspace.undo)

    def update(self):
        """From the project's files, each of which must have a new month."""
        before = self.window.workspace.series[0].end
        self.step("Updating from the file", partial(self.window.data_tab.update_remembered, None))
        self.step("Updating from the file", self.window.data_tab.updates.accept_button.click)
        assert self.window.workspace.series[0].end == before + 1

    def analyse(self, command):
        """On the data that the tab starts on."""
        tab = self.window.analysis_tabs[command]
        self.step("Turning to a tab", partial(self.window.show_tab, tab))
        self.step("A run, with its live plots and early result", tab.run)
        assert tab.result_view.result, tab.error.text()
        for page in tab.result_view.all_pages[1:]:
            self.step("Turning to a page", partial(tab.result_view.turn_to, page))
        tables = tab.result_view.result.tables
        write = partial(write_workbook, [table for name, table in tables.items() if name in tab.analysis.main_tables])
        self.step("Saving a workbook", partial(save_in_background, self.window, self.folder / "tables.xlsx", write))
        figure = max(tab.result_view.result.figures.values(), key=longest_layer)
        for name in ("plot.png", "plot.svg"):
            self.step("Saving a plot", partial(Handover(self.window).save, figure, None, self.folder / name))
        view = TableView([max(tables.values(), key=cells_if_copied)])
        self.step("Copying a table", view.copy_button.click)

    def keep(self):
        document = self.window.document
        path = self.folder / "work.hcp"
        self.step("Saving the project, or its spare copy", document.timer.timeout.emit)
        document.path = path
        self.step("Saving the project, or its spare copy", document.save)
        self.step("Closing it", document.new)
        self.step("Opening it", partial(document.open, path))
        assert document.path == path

    def look_around(self):
        actions = {action.text().replace("&", ""): action for action in self.window.findChildren(QAction)}
        for text in ("Help on this tab", "Report on the whole project…"):
            self.step("Opening the help, or the report's dialog", actions[text].trigger)
        for opened in self.window.findChildren(QWidget):
            if opened.isWindow():
                opened.close()
        for name in ("dark", "light"):
            self.step("Changing the theme", partial(theme.apply, name))


def usual(day):
    path = day.take_in(jobs.stations, 36)
    for command in ("drought", "copula", "records", "monitor"):
        day.analyse(command)
    with path.open("a") as file:
        file.write(",".join(["2020-01", *["10"] * 36]))
    day.update()
    day.edit(fill={"least_correlation": "0.1"}, anomalies={})
    day.take_in(jobs.site, 1000)
    day.analyse("synthesize")
    day.take_in(jobs.days, 31)
    day.analyse("marginal")


def large(day):
    import xarray as xr

    path = day.take_in(jobs.grid, 50, 100, 113)
    for command in ("records", "monitor"):
        day.analyse(command)
    rain = xr.load_dataarray(path)
    new_month = rain.isel(time=[-1]).assign_coords(time=[np.datetime64("2020-01-01", "ns")])
    xr.concat([rain, new_month], "time").to_netcdf(path, engine="h5netcdf")
    day.update()
    day.edit(describe={"unit": "cm"}, anomalies={})


def main(work):
    """Each day needs a process of its own, so that it meets whatever is slow only the first time."""
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        start()
        window = MainWindow()
        window.document.timer.stop()
        window.resize(1366, 730)
        window.show()
        spin(0.05)
        day = Day(window, Path(folder))
        day.step("Getting ready, after the start", lambda: (get_ready(window), spin(2)))
        work(day)
        day.keep()
        day.look_around()
        print(f"\n| A {work.__name__} day | Longest stall, by the clock (ms) | Of the processor (ms) |\n|---|---|---|")
        for kind, (clock, used) in day.stalls.items():
            print(f"| {kind} | {clock:.0f} | {used:.0f} |")
        window.document.abandon()
        window.close()
        window.release_figures()


if __name__ == "__main__":
    main({"usual": usual, "large": large}[sys.argv[1]])
