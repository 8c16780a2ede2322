"""How each kind of layer is drawn."""

from typing import Any, assert_never

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt

from engine.numerics.arrays import Array
from engine.results.figures import (
    Band,
    Bars,
    Borders,
    Boxes,
    Cloud,
    Contours,
    Figure,
    HeatMap,
    Image,
    Layer,
    Line,
    Map,
    Points,
    Zones,
)
from gui.plots.axes import position
from gui.plots.colours import Colours
from gui.plots.drawn import Drawn
from gui.plots.heading import Key
from gui.plots.items import BandItem, CloudItem, CurveItem, LineNamesItem, ZonesItem
from gui.plots.maps import draw_borders, draw_heat_map, draw_map
from gui.plots.shading import Shading

# Smoothing the edges of a longer line makes panning jerky.
_LONGEST_SMOOTH_LINE = 3000
_MOST_MARKERS = 3000


def _curve(x: Array, y: Array, pen: Any, colours: Colours) -> Any:
    if len(x) <= _LONGEST_SMOOTH_LINE:
        return CurveItem(x, y, pen=pen, connect="finite", antialias=True)
    return pg.PlotCurveItem(x, y, pen=colours.pen(pen.color(), 1, pen.style()), connect="finite")


def _image(layer: Image, colours: Colours) -> Drawn:
    shading = Shading(layer.palette, layer.levels, layer.values, colours)
    shares = shading.shares(layer.values)
    pixels = shading.map.getLookupTable(nPts=256, alpha=True)[(np.nan_to_num(shares) * 255).astype(np.uint8)]
    pixels[np.isnan(shares), 3] = 0
    item = pg.ImageItem(pixels, levels=(0, 255))
    left, right = layer.x_range
    bottom, upper = layer.y_range
    item.setRect(QRectF(left, bottom, right - left, upper - bottom))
    return Drawn([item], shading.keys(layer.label, layer.marks))


def _boxes(layer: Boxes, figure: Figure, colours: Colours) -> Drawn:
    x = position(figure.x, layer.x)
    low, lower, middle, upper, high = position(figure.y, layer.levels)
    colour = colours.of(layer.tone)
    fill = colours.of(layer.tone, 0.35)
    half = layer.width / 2
    known = ~np.isnan(lower + upper)

    def strokes(xs: list[Array], ys: list[Array], width: float) -> Any:
        return pg.PlotCurveItem(
            np.column_stack(xs)[known].ravel(),
            np.column_stack(ys)[known].ravel(),
            pen=colours.pen(colour, width=width),
            connect="pairs",
        )

    items = [
        pg.BarGraphItem(
            x0=x[known] - half,
            x1=x[known] + half,
            y0=lower[known],
            y1=upper[known],
            pen=colours.pen(colour),
            brush=fill,
        ),
        strokes([x] * 4, [low, lower, upper, high], 1),
        strokes([x - half, x + half], [middle, middle], 2),
    ]
    return Drawn(
        items if known.any() else [],
        [Key(layer.label, "block", fill)],
        x=np.tile(x, 5),
        y=np.r_[low, lower, middle, upper, high],
    )


def _band(layer: Band, figure: Figure, colours: Colours) -> Drawn:
    x = position(figure.x, layer.x)
    low = position(figure.y, layer.low)
    high = position(figure.y, layer.high)
    colour = colours.of(layer.tone, 0.45 * layer.strength)
    item = BandItem(x, low, high, colour)
    return Drawn([item], [Key(layer.label, "block", colour)], x=np.r_[x, x], y=np.r_[low, high])


def _zones(layer: Zones, figure: Figure, colours: Colours) -> Drawn:
    axis = figure.x if layer.axis == "x" else figure.y
    colour = colours.of(layer.tone, 0.5 * layer.strength)
    item = ZonesItem(layer.axis, position(axis, layer.low), position(axis, layer.high), colour)
    return Drawn([item], [Key(layer.label, "block", colour)])


def _bars(layer: Bars, figure: Figure, colours: Colours) -> Drawn:
    left = position(figure.x, layer.left)
    right = position(figure.x, layer.right)
    top = position(figure.y, layer.height)
    foot = 0.0
    if figure.y.scale == "log":
        foot = np.floor(np.nanmin(top, initial=np.inf) - 0.1) if np.isfinite(top).any() else 0
        top = np.where(np.isnan(top), foot, top)
    fill = colours.of(layer.tone, 0.6)
    item = pg.BarGraphItem(x0=left, x1=right, y0=foot, y1=top, pen=colours.pen(colours.of(layer.tone)), brush=fill)
    # The last point is on no bar. It keeps their foot in view.
    x = np.r_[(left + right) / 2, np.nan]
    return Drawn([item], [Key(layer.label, "block", fill)], x=x, y=np.r_[top, foot])


def _positions(layer: Line | Points | Cloud | Contours, figure: Figure) -> tuple[Array, Array]:
    return position(figure.x, layer.x), position(figure.y, layer.y)


def _line(layer: Line, figure: Figure, colours: Colours) -> Drawn:
    x, y = _positions(layer, figure)
    colour = colours.of(layer.tone)
    style = Qt.PenStyle.DashLine if layer.dashed else Qt.PenStyle.SolidLine
    pen = colours.pen(colour, width=1 if layer.thin else 2, style=style)
    key = Key(layer.label, "dashes" if layer.dashed else "line", colour)
    return Drawn([_curve(x, y, pen, colours)], [key], x=x, y=y)


def _marker_size(layer: Points) -> int:
    if layer.large:
        return 12
    return 7 if len(layer.x) < 300 else 4


def _points(layer: Points, figure: Figure, colours: Colours) -> Drawn:
    x, y = _positions(layer, figure)
    colour = colours.of(layer.tone)
    if len(x) > _MOST_MARKERS:
        item = CloudItem(x, y, colour)
    else:
        size = _marker_size(layer)
        outline = colours.pen(colours.background, width=0.7) if size > 4 else None
        item = pg.ScatterPlotItem(x, y, size=size, pen=outline, brush=colours.of(layer.tone, 0.85))
    return Drawn([item], [Key(layer.label, "dot", colour)], x=x, y=y, names=layer.names)


def _cloud(layer: Cloud, figure: Figure, colours: Colours) -> Drawn:
    x, y = _positions(layer, figure)
    return Drawn([CloudItem(x, y, colours.of(layer.tone))], [Key(layer.label, "dot", colours.of(layer.tone, 0.6))])


def _contours(layer: Contours, figure: Figure, colours: Colours) -> Drawn:
    x, y = _positions(layer, figure)
    colour = colours.of(layer.tone)
    curves = [_curve(line_x, line_y, colours.pen(colour, 1.5), colours) for line_x, line_y in zip(x, y, strict=True)]
    names = LineNamesItem(x, y, layer.names, ink=colour, paper=colours.background)
    return Drawn([*curves, names], [Key(layer.label, "line", colour)])


def draw(layer: Layer, figure: Figure, colours: Colours) -> Drawn:
    match layer:
        case Image():
            return _image(layer, colours)
        case Map():
            return draw_map(layer, figure, colours)
        case Borders():
            return draw_borders(layer, figure, colours)
        case HeatMap():
            return draw_heat_map(layer, colours)
        case Boxes():
            return _boxes(layer, figure, colours)
        case Zones():
            return _zones(layer, figure, colours)
        case Bars():
            return _bars(layer, figure, colours)
        case Band():
            return _band(layer, figure, colours)
        case Line():
            return _line(layer, figure, colours)
        case Points():
            return _points(layer, figure, colours)
        case Cloud():
            return _cloud(layer, figure, colours)
        case Contours():
            return _contours(layer, figure, colours)
        case _:
            assert_never(layer)
