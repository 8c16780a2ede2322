"""The figures that fill in during a run."""

from PySide6.QtWidgets import QWidget

from engine.results import Figure
from gui.plots.figure_view import FigureView
from gui.widgets.boxes import clear, column, panel, row
from gui.widgets.stepwise import Steps, Stepwise, placing


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.views: list[FigureView] = []
        self._row = row()
        self.setLayout(self._row)
        self._names: list[str] = []
        self._drawing = Stepwise(self)

    def show_figures(self, figures: tuple[Figure, ...]) -> None:
        """Those that come while the last are still being drawn are passed over."""
        if [figure.name for figure in figures] != self._names:
            self._names = [figure.name for figure in figures]
            clear(self._row)
            self.views = []
            self._drawing.start(self._draw(figures))
        elif not self._drawing.busy:
            self._drawing.start(self._redraw(figures))

    def _draw(self, figures: tuple[Figure, ...]) -> Steps:
        places = [column() for _ in figures]
        for place in places:
            self._row.addWidget(panel(place), 1)
        for place, figure in zip(places, figures, strict=True):
            self.views.append(FigureView(figure))
            yield from placing(self.views[-1], place)

    def _redraw(self, figures: tuple[Figure, ...]) -> Steps:
        for view, figure in zip(self.views, figures, strict=True):
            view.redraw(figure)
            yield
