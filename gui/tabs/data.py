"""The Data tab: opens and updates sources, and shows their series."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.core.progress import Progress
from engine.data import ReadOptions, Series, example_series
from engine.data.example import example_outlines
from engine.data.outlines import Outline
from engine.data.readers import attempt, sources
from engine.data.readers.districts.files import sort_out_shapes
from engine.data.readers.source import Source
from engine.editing.update.sources import imported, may_continue
from gui.runner import Runner
from gui.tabs.browser import SeriesBrowser
from gui.tabs.importing import ImportPreview
from gui.tabs.updating import UpdatePage
from gui.widgets.boxes import column, panel, row
from gui.widgets.files import ask_to_open
from gui.widgets.progress_view import ProgressView
from gui.widgets.text import Text, button
from gui.widgets.welcome import Welcome
from gui.workspace import Workspace

_INTRODUCTION = (
    "Open your rainfall or flow records, drop them on this window, or paste a table with Ctrl+V.\n\n"
    "Workbooks, CSV and text files, NetCDF and most agencies' downloads open as they are."
)
_FILE_KINDS = (
    "All files (*);;Workbooks (*.xlsx *.xls *.ods);;CSV and text (*.csv *.txt *.tsv *.dat);;Grids (*.nc *.nc4 *.grd)"
    ";;Districts (*.shp *.zip *.geojson *.json)"
)
_MAY_BE_AN_UPDATE = "The project has series of these names. Import adds copies beside them."


def _read(batch: Sequence[Source | None], progress: Progress) -> tuple[list[Series], list[Source]]:
    """The series of the sources that raise no question, and the other sources. None stands for the example."""
    new_series = []
    doubtful = []
    for index, source in enumerate(batch):
        stage = f"Reading {source.name}" if source else "Reading the example"
        report = progress.stage(stage, index / len(batch), (index + 1) / len(batch))
        report(0)
        if source is None:
            new_series += example_series()
        elif (reading := attempt(source, ReadOptions(), report)).error:
            doubtful.append(source)
        else:
            new_series += imported(source, reading)
    return new_series, doubtful


class DataTab(QWidget):
    opening = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._batch: list[Source | None] = []
        self._to_preview: list[Source] = []
        # The file of districts that was opened together with a source.
        self._regions: dict[Source, str] = {}
        self.runner = Runner(self)
        self.error = Text(role="error")
        self.welcome = Welcome("HydroCopula", _INTRODUCTION, try_example=self.open_example, open_file=self.choose_files)

        self.browser = SeriesBrowser(workspace, self.choose_files)
        self.updates = UpdatePage(workspace)
        self._is_updating = False
        self.update_offer = button(
            "Update the open series from it", self._update_instead, "Add its new dates to the series that are open."
        )
        self._offer = panel(row((Text(_MAY_BE_AN_UPDATE, "status"), 1), self.update_offer))
        self._offer.hide()
        self._stack = QStackedWidget()
        for page in (self.welcome, self.browser, self.updates):
            self._stack.addWidget(page)
        self.setLayout(column(self.error, self._offer, (self._stack, 1), ProgressView(self.runner), margin=8))

        workspace.changed.connect(self._show_page)
        self.updates.file_wanted.connect(self.choose_update)
        self.updates.finished.connect(self._end_update)
        self.runner.succeeded.connect(self._add_batch)
        self.runner.failed.connect(self.error.say)

    @cached_property
    def preview(self) -> ImportPreview:
        """Made when it is first needed, since its thirty options would delay the window's appearing."""
        preview = ImportPreview()
        preview.series_found.connect(self._offer_update)
        preview.finished.connect(self._previewed)
        self._stack.addWidget(preview)
        return preview

    def choose_files(self) -> None:
        ask_to_open(self, "Open data", _FILE_KINDS, self.open_files)

    def open_files(self, paths: Sequence[Path]) -> None:
        """Districts that come with data are offered for each source of it, and others for the series that are open."""
        shapes, records = sort_out_shapes(list(paths))
        batch = sources(records)
        if shapes and batch:
            self._regions |= dict.fromkeys(batch, str(shapes.pop(0)))
            self._open([])
            self._add_batch(([], batch))
        else:
            self._open(batch)
        self.browser.places.open_files(shapes)

    def open_example(self) -> None:
        self._open([None])

    def paste(self) -> None:
        """Into the table of values, if that is open; and otherwise as new series."""
        if self.browser.values.isVisible():
            self.browser.values.paste()
        else:
            self._open([Source("Pasted table", text=QGuiApplication.clipboard().text())])

    def _open(self, batch: Sequence[Source | None]) -> None:
        """One source is previewed. Of several, only those that raise a question are."""
        self.error.say("")
        self.opening.emit()
        if self._is_updating:
            self.updates.cancel()
        if len(batch) == 1 and batch[0]:
            self._add_batch(([], [batch[0]]))
        elif batch:
            # Sources that are still being read are read again with these, so that none is lost.
            self._batch = [*(self._batch if self.runner.busy else []), *batch]
            self.runner.start(partial(_read, self._batch))

    def _add_batch(self, outcome: tuple[list[Series], list[Source]]) -> None:
        new_series, doubtful = outcome
        idle = not self._to_preview
        self._to_preview += doubtful
        self._add(new_series, example_outlines() if None in self._batch else ())
        if idle and doubtful:
            self._preview_next()

    def _preview_next(self) -> None:
        self.preview.open(self._to_preview[0], self._regions.pop(self._to_preview[0], ""))

    def _previewed(self, new_series: list[Series], outlines: list[Outline]) -> None:
        del self._to_preview[:1]
        self._offer.hide()
        self._add(new_series, outlines)
        if self._to_preview:
            self._preview_next()

    def _add(self, new_series: list[Series], outlines: Sequence[Outline] = ()) -> None:
        if new_series:
            self.browser.select(self._workspace.add(new_series, outlines)[0])
        self._show_page()

    def _show_page(self) -> None:
        if self._is_updating:
            self._stack.setCurrentWidget(self.updates)
        elif self._to_preview:
            self._stack.setCurrentWidget(self.preview)
        elif self._workspace.series:
            self._stack.setCurrentWidget(self.browser)
        else:
            self._stack.setCurrentWidget(self.welcome)

    def choose_update(self) -> None:
        ask_to_open(self, "Update from file", _FILE_KINDS, self.update_from)

    def update_from(self, paths: Sequence[Path]) -> None:
        self.updates.open_files(paths)
        self._begin_update()

    def update_remembered(self, folder: Path | None) -> None:
        """`folder` is the project's own."""
        self.updates.open_remembered(folder)
        self._begin_update()

    def _begin_update(self) -> None:
        self._is_updating = True
        self._offer.hide()
        self.error.say("")
        self._show_page()
        self.opening.emit()

    def _end_update(self) -> None:
        self._is_updating = False
        self._show_page()

    def _offer_update(self, series: list[Series]) -> None:
        is_newer = bool(self._to_preview) and may_continue(self._workspace.collection, self._to_preview[0], series)
        self._offer.setVisible(is_newer and not self._is_updating)

    def _update_instead(self) -> None:
        paths = self._to_preview[0].paths
        self.preview.skip()
        self.update_from(paths)
