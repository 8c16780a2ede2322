"""How each kind of layer is drawn."""

from dataclasses import dataclass, field
from typing import Any, assert_never

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from engine.numerics import Array
from engine.results.figures import Band, Bars, Cloud, Contours, Figure, Image, Layer, Line, Points, Tone, Zones
from gui.plots.axes import position
from gui.plots.colours import Colours
from gui.plots.heading import Key
from gui.plots.items import BandItem, CloudItem, LineNamesItem, ZonesItem

_EMPTY = np.empty(0)
# Smoothing the edges of a longer line makes panning jerky.
_LONGEST_SMOOTH_LINE = 3000
_MOST_MARKERS = 3000


@dataclass(frozen=True)
class Drawn:
    """A layer's items and legend entry, with the points that set the axes' range and answer the pointer."""

    items: list[Any]
    key: Key | None = None
    x: Array = field(default_factory=_EMPTY.copy)
    y: Array = field(default_factory=_EMPTY.copy)
    names: tuple[str, ...] = ()


def _curve(x: Array, y: Array, pen: Any) -> Any:
    if len(x) <= _LONGEST_SMOOTH_LINE:
        return pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
    return pg.PlotCurveItem(x, y, pen=pg.mkPen(pen.color(), width=1, style=pen.style()), connect="finite")


def _image(layer: Image, colours: Colours) -> Drawn:
    finite = layer.values[np.isfinite(layer.values)]
    top = float(np.quantile(finite, 0.999)) if finite.size else 0.0
    shades = pg.ColorMap([0, 1], [colours.background, colours.of(Tone.MODEL)])
    # The square root keeps the thin tails visible beside the peak.
    item = pg.ImageItem(
        np.sqrt(np.nan_to_num(layer.values, posinf=top)), levels=(0, np.sqrt(top) or 1), colorMap=shades
    )
    (left, right), (bottom, upper) = layer.x_range, layer.y_range
    item.setRect(QRectF(left, bottom, right - left, upper - bottom))
    return Drawn([item], Key(f"{layer.label}, from 0 to {top:.2g}", "block", colours.of(Tone.MODEL)))


def _band(layer: Band, figure: Figure, colour: QColor) -> Drawn:
    x, low, high = position(figure.x, layer.x), position(figure.y, layer.low), position(figure.y, layer.high)
    return Drawn([BandItem(x, low, high, colour)], Key(layer.label, "block", colour), np.r_[x, x], np.r_[low, high])


def draw(layer: Layer, figure: Figure, colours: Colours) -> Drawn:
    if isinstance(layer, Image):
        return _image(layer, colours)
    colour = colours.of(layer.tone)
    if isinstance(layer, Zones):
        axis = figure.x if layer.axis == "x" else figure.y
        colour = colours.of(layer.tone, 0.5 * layer.strength)
        item = ZonesItem(layer.axis, position(axis, layer.low), position(axis, layer.high), colour)
        return Drawn([item], Key(layer.label, "block", colour))
    if isinstance(layer, Bars):
        left, right, top = (
            position(figure.x, layer.left),
            position(figure.x, layer.right),
            position(figure.y, layer.height),
        )
        fill = colours.of(layer.tone, 0.6)
        item = pg.BarGraphItem(x0=left, x1=right, y0=0, y1=top, pen=pg.mkPen(colour), brush=fill)
        return Drawn([item], Key(layer.label, "block", fill), (left + right) / 2, top)

    if isinstance(layer, Band):
        return _band(layer, figure, colours.of(layer.tone, 0.45 * layer.strength))

    x, y = position(figure.x, layer.x), position(figure.y, layer.y)
    match layer:
        case Line():
            style = Qt.PenStyle.DashLine if layer.dashed else Qt.PenStyle.SolidLine
            pen = pg.mkPen(colour, width=1 if layer.thin else 2, style=style)
            return Drawn([_curve(x, y, pen)], Key(layer.label, "dashes" if layer.dashed else "line", colour), x, y)
        case Points():
            if len(x) > _MOST_MARKERS:
                return Drawn([CloudItem(x, y, colour)], Key(layer.label, "dot", colour), x, y, layer.names)
            size = 12 if layer.large else 7 if len(x) < 300 else 4
            outline = pg.mkPen(colours.background, width=0.7) if size > 4 else None
            item = pg.ScatterPlotItem(x, y, size=size, pen=outline, brush=colours.of(layer.tone, 0.85))
            return Drawn([item], Key(layer.label, "dot", colour), x, y, layer.names)
        case Cloud():
            return Drawn([CloudItem(x, y, colour)], Key(layer.label, "dot", colours.of(layer.tone, 0.6)))
        case Contours():
            curves = [_curve(*line, pg.mkPen(colour, width=1.5)) for line in zip(x, y, strict=True)]
            names = LineNamesItem(x, y, layer.names, colour, colours.background)
            return Drawn([*curves, names], Key(layer.label, "line", colour))
        case _:
            assert_never(layer)
