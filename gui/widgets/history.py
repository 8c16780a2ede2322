"""The history of a place that was clicked on a map."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.results import Section
from gui.plots.figure_view import FigureView
from gui.widgets.boxes import column, row
from gui.widgets.table_view import TableView
from gui.widgets.text import Text, small_button


class HistoryView(QWidget):
    """It has half a page, so it shows one figure or table at a time."""

    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.name = ""
        self.title = Text(role="heading")
        self.text = Text()
        self.close_button = small_button("Close", self.closed.emit, "Close this place's history (Esc).")
        self.parts = QTabWidget(tabBarAutoHide=True, documentMode=True, elideMode=Qt.TextElideMode.ElideRight)
        self.setLayout(column(row((self.title, 1), self.close_button), self.text, (self.parts, 1), spacing=3))
        QShortcut(QKeySequence("Esc"), self, self.closed.emit)

    def show_section(self, name: str, section: Section) -> None:
        """Stays on the same part, so that places can be compared."""
        self.name = name
        self.title.say(name)
        self.text.say(section.text)
        current = self.parts.currentIndex()
        for old in [self.parts.widget(index) for index in range(self.parts.count())]:
            old.deleteLater()
        self.parts.clear()
        for figure in section.figures:
            self.parts.addTab(FigureView(figure), figure.title.replace("&", "&&"))
        for table in section.tables:
            self.parts.addTab(TableView([table]), table.title.replace("&", "&&"))
        self.parts.setCurrentIndex(max(current, 0))
