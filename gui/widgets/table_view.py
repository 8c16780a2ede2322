"""Tables that sort, copy and save."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTabBar, QTableView, QWidget

from engine.core.files import safe_name
from engine.core.wording import two_lines
from engine.results import Table, write_csv, write_gis, write_workbook
from engine.results.gis import gis_suffix
from engine.results.writers import clipboard_text
from gui.regional import csv_marks
from gui.widgets.boxes import column, row
from gui.widgets.copying import copy_cells
from gui.widgets.enlarging import ENLARGE_HELP, Enlarged
from gui.widgets.files import ask_to_save, save_in_background
from gui.widgets.table_model import TableModel, detach_heading_from_selection
from gui.widgets.text import Text, small_button

_WIDEST_COLUMN = 520
_WIDEST_NARROW_COLUMN = 160
_MEASURED_ROWS = 60
_MEASURED_COLUMNS = 40
_GIS_KINDS = {".nc": "NetCDF grid (*.nc)", ".geojson": "GeoJSON (*.geojson)"}


class Grid(QTableView):
    """A `narrow` one has headings of two lines, and cuts long texts short.

    The row that the headline quotes is bold, and stays in view until the user scrolls.
    """

    def __init__(self, *, narrow: bool = False) -> None:
        super().__init__(wordWrap=False)
        self._narrow = narrow
        self._follows_headline = False
        self.verticalScrollBar().actionTriggered.connect(self._let_go_of_headline)
        if narrow:
            self.horizontalHeader().setDefaultAlignment(
                Qt.AlignmentFlag(Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value)
            )
            self.horizontalHeader().setFixedHeight(2 * self.fontMetrics().height() + 8)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    @property
    def cells(self) -> TableModel:
        model = self.model()
        assert isinstance(model, TableModel)
        return model

    def show_table(self, table: Table) -> None:
        replaced = (self.model(), self.selectionModel())
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setModel(TableModel(table, self))
        detach_heading_from_selection(self)
        for old in filter(None, replaced):
            old.deleteLater()
        width = self.fontMetrics().horizontalAdvance
        bold = self.font()
        bold.setBold(True)
        bold_width = QFontMetrics(bold).horizontalAdvance
        rows = table.shown_rows[:: len(table) // _MEASURED_ROWS + 1]
        for index, entry in enumerate(table.columns[:_MEASURED_COLUMNS]):
            widest = max((width(entry.shown(row)) for row in rows), default=0)
            if table.headline_row is not None:
                widest = max(widest, bold_width(entry.shown(table.headline_row)))
            if self._narrow:
                needed = max(min(widest + 12, _WIDEST_NARROW_COLUMN), max(map(width, two_lines(entry.label))) + 16)
            else:
                needed = min(max(widest + 16, width(entry.label) + 26), _WIDEST_COLUMN)
            self.setColumnWidth(index, needed)
            self.setColumnHidden(index, entry.is_empty)
        self._follows_headline = table.headline_row is not None
        self._show_headline_row()

    def _let_go_of_headline(self) -> None:
        self._follows_headline = False

    def _show_headline_row(self) -> None:
        """With the row after it, and as many of the first rows as there is room for."""
        if self._follows_headline:
            position = self.cells.order.tolist().index(self.cells.table.headline_row)
            rows_in_view = self.viewport().height() // self.verticalHeader().defaultSectionSize()
            self.updateGeometries()
            self.verticalScrollBar().setValue(min(position, position + 2 - rows_in_view))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_headline_row()

    def copy(self, *, whole: bool = False) -> None:
        """The selected cells, or the whole table with its headings, as a spreadsheet takes them."""
        table = self.cells.table
        order = self.cells.order
        spans = [] if whole else list(self.selectionModel().selection())  # type: ignore[call-overload]
        selected_rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        selected_columns = {position for span in spans for position in range(span.left(), span.right() + 1)}
        rows = sorted(selected_rows) or range(len(table))
        positions = sorted(selected_columns) or range(len(table.columns))
        columns = [table.columns[position] for position in positions if not self.isColumnHidden(position)]
        header = not spans or len(rows) == len(table) > 1
        text = partial(clipboard_text, columns, order[list(rows)], header=header, decimal_mark=QLocale().decimalPoint())
        copy_cells(self, len(rows) * len(columns), text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


class TableView(QWidget):
    """Shows one of several tables at a time."""

    def __init__(self, tables: Sequence[Table], *, can_enlarge: bool = True, narrow: bool = False) -> None:
        super().__init__()
        self._tables = tables
        self.titles = QTabBar(drawBase=False, expanding=False)
        for table in tables:
            self.titles.addTab(table.title.replace("&", "&&"))
        self.grid = Grid(narrow=narrow)
        self.note = Text(role="note")
        self.copy_button = small_button(
            "Copy",
            lambda: self.grid.copy(whole=True),
            "Copy the table for a spreadsheet. Ctrl+C copies only the selected cells.",
        )
        self.save_button = small_button(
            "Save…", self._ask_where, "Save the table at full precision, as CSV or as a workbook."
        )
        self.gis_button = small_button(
            "For GIS…",
            self._ask_where_for_gis,
            "Save the table with its places, for a geographic information system: a grid as NetCDF, and districts or "
            "stations as GeoJSON.",
        )
        self.enlarge_button = small_button("Enlarge", self._enlarge, ENLARGE_HELP)
        heading = row(self.titles, None, self.enlarge_button, self.copy_button, self.save_button, self.gis_button)
        self.setLayout(column(heading, (self.grid, 1), self.note, spacing=2))
        self.enlarge_button.setVisible(can_enlarge)
        self.titles.currentChanged.connect(self._show)
        self._show(0)

    def _enlarge(self) -> None:
        large = TableView(self._tables, can_enlarge=False)
        large.titles.setCurrentIndex(self.titles.currentIndex())
        header = self.grid.horizontalHeader()
        large.grid.sortByColumn(header.sortIndicatorSection(), header.sortIndicatorOrder())
        Enlarged(self, large)

    def replace_tables(self, tables: Sequence[Table]) -> None:
        """Other values in the same tables, sorted and scrolled as before."""
        header = self.grid.horizontalHeader()
        sorting = header.sortIndicatorSection(), header.sortIndicatorOrder()
        scrolled = self.grid.horizontalScrollBar().value()
        self._tables = tables
        for index, table in enumerate(tables):
            self.titles.setTabText(index, table.title.replace("&", "&&"))
        self._show(self.titles.currentIndex())
        self.grid.sortByColumn(*sorting)
        self.grid.horizontalScrollBar().setValue(scrolled)

    def _show(self, index: int) -> None:
        table = self._tables[index]
        self.grid.show_table(table)
        self.note.say(table.note if len(table) else "There are none.")
        self.gis_button.setVisible(bool(gis_suffix(table)))

    def _ask_where_for_gis(self) -> None:
        table = self.grid.cells.table
        window = self.window()
        suffix = gis_suffix(table)

        def save(path: Path) -> None:
            save_in_background(window, path, lambda path, on_progress: write_gis(table, path))

        ask_to_save(self, "Save for GIS", _GIS_KINDS[suffix], f"{safe_name(table.name)}{suffix}", save)

    def _ask_where(self) -> None:
        table = self.grid.cells.table
        window = self.window()

        def save(path: Path) -> None:
            if path.suffix.lower() == ".xlsx":
                save_in_background(window, path, partial(write_workbook, [table]))
            else:
                separator, decimal_mark = csv_marks()
                write = partial(write_csv, table, for_excel=True, separator=separator, decimal_mark=decimal_mark)
                save_in_background(window, path, write)

        ask_to_save(
            self, "Save the table", "CSV (*.csv);;Excel workbook (*.xlsx)", f"{safe_name(table.name)}.csv", save
        )
