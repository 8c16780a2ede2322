"""A figure on screen: hover read-out, zoom, scales, titles and export."""

from dataclasses import replace
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QLabel, QMenu, QToolButton, QWidget

from engine.core.files import safe_name
from engine.results import Figure
from engine.results.restyling import Side, Style, can_be_logarithmic
from gui.plots import export
from gui.plots.axes import value_at
from gui.plots.colours import Colours
from gui.plots.figure_item import FigureItem
from gui.plots.handing_over import Handover
from gui.plots.titles import TitlesDialog
from gui.widgets.boxes import column, row
from gui.widgets.enlarging import ENLARGE_HELP, Enlarged
from gui.widgets.files import ask_to_save
from gui.widgets.text import Text, small_button

# The rest of the window takes a new theme first.
_THEME_PAUSE_MS = 20
_ZOOMS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}
_PANS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_HOW = (
    "Show the whole plot again (Home). Drag or use the arrow keys to move; turn the wheel, or press + and −, to zoom."
)


class FigureView(QWidget):
    """`clicked` carries the point that was clicked, in the axes' own units; `place_clicked` a place's name."""

    clicked = Signal(float, float)
    place_clicked = Signal(str)
    restyled = Signal(object)
    redrawn = Signal(object)

    def __init__(self, figure: Figure, style: Style | None = None, *, can_enlarge: bool = True) -> None:
        super().__init__()
        self._as_made = figure
        self._style = style or Style()
        self.figure = self._style.applied_to(figure)
        self.canvas = pg.GraphicsView()
        self.canvas.setMinimumSize(200, 190)
        self.canvas.setAcceptDrops(False)
        self.canvas.setAccessibleName(figure.title)
        self._colours: Colours | None = None

        self.reset_button = small_button("Reset", self.reset, _HOW)
        self.enlarge_button = small_button("Enlarge", self._enlarge, ENLARGE_HELP)
        self.options_button = small_button(
            "More ", lambda: None, "Save or copy the plot, edit its titles, or make an axis logarithmic."
        )
        self.options_button.setMenu(self._menu())
        self.options_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        buttons = (self.reset_button, self.enlarge_button, self.options_button)
        for corner_button in buttons:
            corner_button.setAutoRaise(True)
        self._corner = sum(corner_button.sizeHint().width() for corner_button in buttons)
        self.canvas.setLayout(column(row(None, *buttons, spacing=0), None, margin=2))
        self.enlarge_button.setVisible(can_enlarge)
        self._take_theme()
        self.read_out = QLabel(self.canvas, textFormat=Qt.TextFormat.PlainText, margin=3)
        self.read_out.setAutoFillBackground(True)
        self.read_out.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.read_out.hide()
        self._pointed_at = QPointF()
        self.note = Text(self.figure.note, "note")
        self.setLayout(column((self.canvas, 1), self.note, spacing=2))
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)
        self.canvas.installEventFilter(self)

    def _take_theme(self) -> None:
        colours = Colours(dark=self.palette().window().color().lightness() < 128)
        if colours != self._colours:
            self._draw_anew(colours)

    def _draw_anew(self, colours: Colours) -> None:
        self._colours = colours
        self.item = FigureItem(self.figure, colours)
        self.item.heading.corner = self._corner
        self.canvas.setBackground(colours.background)
        self.canvas.setCentralItem(self.item)

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction("&Save as…", self._ask_where)
        menu.addAction("&Copy", self._copy)
        menu.addSeparator()
        menu.addAction("Edit the &titles…", lambda: TitlesDialog(self, self.figure, self._retitle).open())
        self._log_actions: dict[Side, QAction] = {
            "x": menu.addAction("Logarithmic &horizontal axis"),
            "y": menu.addAction("Logarithmic &vertical axis"),
        }
        for action in self._log_actions.values():
            action.setCheckable(True)
        self._log_actions["x"].triggered.connect(lambda is_on: self._restyle(replace(self._style, x_log=is_on)))
        self._log_actions["y"].triggered.connect(lambda is_on: self._restyle(replace(self._style, y_log=is_on)))
        menu.aboutToShow.connect(self._show_scales)
        return menu

    def _show_scales(self) -> None:
        for side, action in self._log_actions.items():
            action.setChecked(getattr(self.figure, side).scale == "log")
            action.setEnabled(can_be_logarithmic(self._as_made, side))

    def _retitle(self, title: str, x_label: str, y_label: str) -> None:
        x_range, y_range = self.item.box.viewRange()
        self._restyle(replace(self._style, title=title, x_label=x_label, y_label=y_label))
        self.item.box.setRange(xRange=x_range, yRange=y_range, padding=0)

    def _restyle(self, style: Style) -> None:
        assert self._colours
        self._style = style
        self.figure = style.applied_to(self._as_made)
        self._draw_anew(self._colours)
        self.note.say(self.figure.note)
        self.restyled.emit(style)

    def _enlarge(self) -> None:
        large = FigureView(self._as_made, self._style, can_enlarge=False)
        large.restyled.connect(self._restyle)
        large.clicked.connect(self.clicked)
        self.redrawn.connect(large.redraw)
        enlarged = Enlarged(self, large)
        # The place's history opens on the page itself.
        large.place_clicked.connect(self.place_clicked)
        large.place_clicked.connect(enlarged.close)

    def redraw(self, figure: Figure) -> None:
        self._as_made = figure
        self.figure = self._style.applied_to(figure)
        self.item.redraw(self.figure)
        self.note.say(self.figure.note)
        self.redrawn.emit(figure)
        if self.read_out.isVisible():
            self._hover(self._pointed_at)

    def reset(self) -> None:
        self.item.reset()

    def _copy(self) -> None:
        Handover(self).copy(self.figure, self.item.box.viewRange())

    def _ask_where(self) -> None:
        save = partial(Handover(self).save, self.figure, self.item.box.viewRange())
        ask_to_save(self, "Save the plot", export.KINDS, f"{safe_name(self.figure.name)}.png", save)

    def _click(self, event: Any) -> None:
        if self.item.box.sceneBoundingRect().contains(event.scenePos()):
            point = self.item.box.mapSceneToView(event.scenePos())
            self.clicked.emit(value_at(self.figure.x, point.x()), value_at(self.figure.y, point.y()))
        if event.button() == Qt.MouseButton.LeftButton and (name := self.item.place_at(event.scenePos())):
            self.place_clicked.emit(name)

    def _hover(self, point: QPointF) -> None:
        self._pointed_at = point
        text = self.item.read_out(point)
        self.read_out.setText(text)
        self.read_out.adjustSize()
        at = self.canvas.mapFromScene(point)
        x = max(0, min(at.x() + 12, self.canvas.width() - self.read_out.width()))
        self.read_out.move(x, at.y() - self.read_out.height() - 10)
        self.read_out.setVisible(bool(text))

    def _press(self, key: int) -> bool:
        box = self.item.box
        if key in _ZOOMS:
            box.scaleBy((_ZOOMS[Qt.Key(key)],) * 2)
            self.item.keep_view()
        elif key in _PANS:
            x, y = _PANS[Qt.Key(key)]
            view = box.viewRect()
            box.translateBy((x * view.width() / 10, y * view.height() / 10))
            self.item.keep_view()
        elif key == Qt.Key.Key_Home:
            self.reset()
        else:
            return False
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.read_out.hide()
        return isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._press(event.key())

    def showEvent(self, event: QShowEvent) -> None:
        """The theme may have changed while it was hidden."""
        self._take_theme()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            # Not now: Qt is walking its list of widgets, and a new figure changes that list.
            QTimer.singleShot(_THEME_PAUSE_MS, self, self._take_theme)
