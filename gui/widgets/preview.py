"""The figures that fill in during a run."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from engine.results import Figure
from gui.widgets.boxes import clear, row

if TYPE_CHECKING:
    from gui.plots.figure_view import FigureView


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.views: list[FigureView] = []
        self._row = row()
        self.setLayout(self._row)

    def show_figures(self, figures: tuple[Figure, ...]) -> None:
        if [view.figure.name for view in self.views] == [figure.name for figure in figures]:
            for view, figure in zip(self.views, figures, strict=True):
                view.redraw(figure)
            return
        clear(self._row)
        from gui.plots.figure_view import FigureView  # Slow to import, so kept off the start-up path.

        self.views = [FigureView(figure) for figure in figures]
        for view in self.views:
            self._row.addWidget(view, 1)
