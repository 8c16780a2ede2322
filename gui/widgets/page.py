"""One section of a result on screen."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QSplitter, QWidget

from engine.core.errors import InputError
from engine.data.outlines import Outline
from engine.results import Figure, Section, Table
from engine.results.figures import HeatMap
from engine.results.maps import outlined
from gui.plots.figure_view import FigureView
from gui.runner import Runner
from gui.widgets.boxes import column, panel, row
from gui.widgets.history import HistoryView
from gui.widgets.knobs import Knobs
from gui.widgets.stepwise import Steps, Stepwise, placing
from gui.widgets.table_view import TableView
from gui.widgets.text import Text

# A slider that has been still for this long is at rest.
_REST_MS = 150
_MOST_COLUMNS_BESIDE = 6


def _table_groups(section: Section) -> list[tuple[Table, ...]]:
    """The tables of each view."""
    if section.stacked:
        return [(table,) for table in section.tables]
    return [section.tables] if section.tables else []


def _words(section: Section) -> str:
    return f"{section.text} {section.hint}".strip()


def _needs_full_height(section: Section) -> bool:
    """Whether its one figure stands beside the tables: a map, a heat map, or a square plot if the tables leave room."""
    if len(section.figures) != 1:
        return False
    (figure,) = section.figures
    is_square = figure.x.limits is not None and figure.x.limits == figure.y.limits
    if is_square and all(len(table.columns) <= _MOST_COLUMNS_BESIDE for table in section.tables):
        return True
    return figure.is_map or any(isinstance(layer, HeatMap) for layer in figure.layers)


def _proportions(section: Section) -> list[int]:
    """Those of the first and the second part."""
    if _needs_full_height(section):
        return [5200, 4800]
    if section.stacked:
        return [4200, 5800]
    if any(len(table) > 2 for table in section.tables):
        return [5800, 4200]
    return [7500, 2500]


class Page(QWidget):
    """Its figures and tables are made one by one, once it is shown. Its maps have the `outlines` drawn on them.

    `answered` means that its tool has answered for other values, and `place_clicked` carries a place's name.
    """

    answered = Signal()
    place_clicked = Signal(str)

    def __init__(self, section: Section, outlines: Sequence[Outline] = ()) -> None:
        super().__init__()
        self.section = section
        self._outlines = outlines
        self.figures: list[FigureView] = []
        self.table_view: TableView | None = None
        self.history: HistoryView | None = None
        self._table_views: list[TableView] = []
        self.knobs = Knobs(section.tool.knobs if section.tool else (), self)
        self.knobs.setVisible(bool(section.tool))
        # Edits that come faster than they can be answered are answered once.
        self._edited = QTimer(self, singleShot=True, interval=0)
        self._edited.timeout.connect(self._follow_knobs)
        self.knobs.edited.connect(self._edited.start)
        self.rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self.rest.timeout.connect(self._answer_in_background)
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._take_answer)
        self.runner.failed.connect(self._refuse)
        self._is_turned = False
        self._building = Stepwise(self)

    @property
    def is_drawn(self) -> bool:
        return self.layout() is not None and not self._building.busy

    def showEvent(self, event: QShowEvent) -> None:
        if self.layout() is not None:
            return
        section = self.section
        direction = Qt.Orientation.Horizontal if _needs_full_height(section) else Qt.Orientation.Vertical
        self._splitter = QSplitter(direction, childrenCollapsible=False)
        figure_places = [column() for _ in section.figures]
        if figure_places:
            self._splitter.addWidget(panel(row(*((panel(place), 1) for place in figure_places))))
        table_places = [column() for _ in _table_groups(section)]
        self._table_panels = [panel(place) for place in table_places]
        for table_panel in self._table_panels:
            self._splitter.addWidget(table_panel)
        self._splitter.setSizes(_proportions(section))
        self.text = Text(_words(section))
        if self.knobs.are_wide:
            top = column(self.knobs, self.text, spacing=4)
        else:
            top = row(self.knobs, (self.text, 1), spacing=14)
        self.setLayout(column(top, (self._splitter, 1), margin=6))
        self._building.start(self._fill(figure_places, table_places))

    def _fill(self, figure_places: Sequence[QLayout], table_places: Sequence[QLayout]) -> Steps:
        """The tables come first, since they settle how much room the figures have."""
        for place, tables in zip(table_places, _table_groups(self.section), strict=True):
            self.table_view = TableView(tables, narrow=_needs_full_height(self.section))
            self._table_views.append(self.table_view)
            place.addWidget(self.table_view)
            yield
        for place, figure in zip(figure_places, self.section.figures, strict=True):
            view = FigureView(outlined(figure, self._outlines))
            view.clicked.connect(self.knobs.take_point)
            view.place_clicked.connect(self.place_clicked)
            self.figures.append(view)
            yield from placing(view, place)
        if self._is_turned:
            self._edited.start()

    def _follow_knobs(self) -> None:
        tool = self.section.tool
        assert tool
        self._is_turned = True
        if not self.is_drawn:
            return
        try:
            values = self.knobs.values()
            if figures := tool.figures_at(*values):
                self._redraw(figures)
                self._mark_current(False)
                self.rest.start()
            else:
                self._show_answer(tool.answer(*values))
        except InputError as error:
            self._refuse(str(error))

    def _answer_in_background(self) -> None:
        """An answer cannot be stopped, so the next waits for it."""
        tool = self.section.tool
        assert tool
        if self.runner.busy:
            self.rest.start()
            return
        values = self.knobs.values()
        self.runner.start(lambda _: (values, tool.answer(*values)))

    def _take_answer(self, outcome: tuple[list[float], Section]) -> None:
        values, section = outcome
        if values == self.knobs.values():
            self._show_answer(section)

    def _redraw(self, figures: Sequence[Figure]) -> None:
        for view, figure in zip(self.figures, figures, strict=True):
            view.redraw(outlined(figure, self._outlines))

    def _mark_current(self, is_current: bool) -> None:
        """What belongs to other values of the knobs is greyed."""
        for widget in (self.text, *self._table_views):
            widget.setEnabled(is_current)

    def _refuse(self, message: str) -> None:
        self._mark_current(False)
        self.text.setEnabled(True)
        self.text.say(message)

    def _show_answer(self, section: Section) -> None:
        self.text.say(_words(section))
        self._redraw(section.figures)
        for view, tables in zip(self._table_views, _table_groups(section), strict=True):
            view.replace_tables(tables)
        self._mark_current(True)
        self.answered.emit()

    def show_history(self, name: str, section: Section) -> None:
        """In place of the tables, until it is closed."""
        if self.history is None:
            self.history = HistoryView()
            self.history.closed.connect(self.close_history)
            sizes = self._splitter.sizes() if self._table_panels else _proportions(self.section)
            for table_panel in self._table_panels:
                table_panel.hide()
            self._splitter.addWidget(self.history)
            self._splitter.setSizes([sizes[0], *[0] * len(self._table_panels), sum(sizes[1:])])
        self.history.show_section(name, section)

    def close_history(self) -> None:
        if self.history:
            first, *_, last = self._splitter.sizes()
            self.history.hide()
            self.history.deleteLater()
            self.history = None
            for table_panel in self._table_panels:
                table_panel.show()
            self._splitter.setSizes([first, *[last // len(self._table_panels) for _ in self._table_panels]])
