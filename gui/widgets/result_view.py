"""The one view of a Result: its answer, then its warnings, then a page for each section."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QTabWidget, QWidget

from engine.messages import Notice, counted
from engine.results import Result, Section
from gui.plots.figure_view import FigureView
from gui.widgets.boxes import Scrolling, clear, column, panel, row
from gui.widgets.table_view import TableView
from gui.widgets.text import Text, toggle

_WARNINGS_AT_FIRST = 2
_LEAST_PAGE_HEIGHT = 430


class WarningList(QWidget):
    """Shows the first warnings, and the rest on request."""

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[Text] = []
        self._list = column(spacing=2)
        self.more_button = toggle("", self._unfold, "Show or hide the other warnings.")
        self.setLayout(column(self._list, self.more_button, spacing=2))

    def show_warnings(self, warnings: Sequence[Notice]) -> None:
        clear(self._list)
        self.labels = [Text(notice.text, "warning") for notice in warnings]
        for label in self.labels:
            self._list.addWidget(label)
        self.more_button.setVisible(len(warnings) > _WARNINGS_AT_FIRST)
        self.setVisible(bool(warnings))
        self._unfold(self.more_button.isChecked())

    def _unfold(self, unfolded: bool) -> None:
        rest = self.labels[_WARNINGS_AT_FIRST:]
        for label in rest:
            label.setVisible(unfolded)
        self.more_button.setText("Show fewer warnings" if unfolded else f"Show {counted(len(rest), 'more warning')}")


class Page(QWidget):
    """Its figures and tables are made when it is first shown."""

    def __init__(self, section: Section) -> None:
        super().__init__()
        self._section = section
        self.figures: list[FigureView] = []
        self.table_view: TableView | None = None

    def showEvent(self, event: QShowEvent) -> None:
        if self.layout() is not None:
            return
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.figures = [FigureView(figure) for figure in self._section.figures]
        if self.figures:
            splitter.addWidget(panel(row(*((view, 1) for view in self.figures))))
        if self._section.tables:
            self.table_view = TableView(self._section.tables)
            splitter.addWidget(self.table_view)
        splitter.setSizes([6000, 4000])
        self.setLayout(column(splitter, margin=6))


class Pages(QTabWidget):
    """Takes the height that is left, and asks only for the least in which figures can be read."""

    def __init__(self) -> None:
        super().__init__(tabBarAutoHide=True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(_LEAST_PAGE_HEIGHT)

    def heightForWidth(self, _width: int) -> int:
        return _LEAST_PAGE_HEIGHT

    def sizeHint(self) -> QSize:
        return self.minimumSize()


class ResultView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.headline = Text(role="headline")
        self.warnings = WarningList()
        self.pages = Pages()
        self.setLayout(column(Scrolling(column(self.headline, self.warnings, (self.pages, 1)))))

    def show_result(self, result: Result) -> None:
        """Stays on the page of the same name, so that runs can be compared."""
        title = self.pages.tabText(self.pages.currentIndex())
        self.result = result
        self.headline.say(result.headline)
        self.warnings.show_warnings(result.warnings)
        self.pages.hide()
        for old in [self.pages.widget(index) for index in range(self.pages.count())]:
            old.deleteLater()
        self.pages.clear()
        for section in result.sections:
            index = self.pages.addTab(Page(section), section.title)
            if section.title == title:
                self.pages.setCurrentIndex(index)
        self.pages.show()
