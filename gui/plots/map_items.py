"""The graphics items of maps: outlines, names of places, and a picture with more cells than pixels."""

import math
from collections.abc import Iterator, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from engine.data.outlines import Outline
from engine.numerics.arrays import Array
from gui.plots.items import ViewFillingItem

# The path of each outline at the last few zooms, so that a slider need not make it again.
_PATHS: WeakKeyDictionary[Outline, dict[tuple[float, float], QPainterPath]] = WeakKeyDictionary()
_ZOOMS_KEPT = 4
MARKER_SIZE = 14


def _thinned_path(outline: Outline, meridian: float, grain: float) -> QPainterPath:
    """Without the corners that fall in the same square, of side `grain`, as the one before."""
    points = outline.points_near(meridian)
    kept = np.r_[True, np.diff(np.floor(points / grain), axis=0).any(axis=1)]
    kept[outline.ends - 1] = True
    kept[outline.ends[:-1]] = True
    joins_next = np.ones(len(points), np.int32)
    joins_next[outline.ends - 1] = 0
    return pg.arrayToQPath(points[kept, 0], points[kept, 1], connect=joins_next[kept], finiteCheck=False)


def _path(outline: Outline, meridian: float, grain: float) -> QPainterPath:
    paths = _PATHS.setdefault(outline, {})
    if (meridian, grain) not in paths:
        if len(paths) >= _ZOOMS_KEPT:
            del paths[next(iter(paths))]
        paths[meridian, grain] = _thinned_path(outline, meridian, grain)
    return paths[meridian, grain]


class OutlinesItem(ViewFillingItem):
    """Each outline is filled with its colour, if it has one. Those that are `hatched` are striped with the pen's."""

    def __init__(
        self,
        outlines: Sequence[Outline],
        meridian: float,
        pen: QPen,
        fills: Sequence[QColor] = (),
        hatched: Sequence[bool] = (),
    ) -> None:
        super().__init__()
        self._outlines = outlines
        self._meridian = meridian
        self._pen = pen
        self._fills = fills
        self._hatched = hatched

    def paint(self, painter: QPainter, *_: Any) -> None:
        view = self.boundingRect()
        width = self.getViewBox().rect().width()
        if view.width() <= 0 or width < 1:
            return
        grain = 2.0 ** math.floor(math.log2(view.width() / width / max(self._pen.widthF(), 1)))
        paths = [_path(outline, self._meridian, grain) for outline in self._outlines]
        stripes = QBrush(self._pen.color(), Qt.BrushStyle.BDiagPattern)
        # A pattern would otherwise be drawn in degrees.
        stripes.setTransform(painter.transform().inverted()[0])
        for path, fill, is_hatched in zip(paths, self._fills, self._hatched, strict=False):
            painter.fillPath(path, fill)
            if is_hatched:
                painter.fillPath(path, stripes)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self._pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for path in paths:
            painter.drawPath(path)


def _boxes_around(point: QPointF, size: QSizeF, view_width: float) -> Iterator[QRectF]:
    """On the point; and then below, above, right and left of a marker that stands there."""
    down = (MARKER_SIZE + size.height()) / 2 + 1
    aside = (MARKER_SIZE + size.width()) / 2 + 1
    x, y = point.x(), point.y()
    within_view = min(max(x, size.width() / 2), view_width - size.width() / 2)
    for centre in ((within_view, y), (within_view, y + down), (within_view, y - down), (x + aside, y), (x - aside, y)):
        box = QRectF(QPointF(), size)
        box.moveCenter(QPointF(*centre))
        yield box


class PlaceNamesItem(ViewFillingItem):
    """Writes each name on its point; or below, above or beside the marker there, wherever it is clear of the others.

    `markers` has a row of eastings and one of latitudes, and names keep clear of those too. A name is left out if it
    has no room, or is much wider than its place, whose `widths` are in degrees.
    """

    def __init__(
        self, names: Sequence[str], x: Array, y: Array, *, widths: Array, markers: Array, ink: QColor, paper: QColor
    ) -> None:
        super().__init__()
        self._names = names
        self._x = x
        self._y = y
        self._widths = widths
        self._markers = markers
        self._ink = ink
        self._paper = paper

    def boxes(self, metrics: QFontMetricsF, width: float, height: float) -> dict[int, QRectF]:
        """Where the names that have room stand, by their rows, in a view of so many pixels."""
        x, y = self.shares(self._x, self._y)
        rooms = 1.5 * width * self._widths / self.boundingRect().width()
        taken = [
            QRectF(across * width - MARKER_SIZE / 2, down * height - MARKER_SIZE / 2, MARKER_SIZE, MARKER_SIZE)
            for across, down in zip(*self.shares(*self._markers), strict=True)
        ]
        markers = list(taken)
        view = QRectF(-1, -1, width + 2, height + 2)
        boxes = {}
        for row in np.flatnonzero((x > 0) & (x < 1) & (y > 0) & (y < 1)).tolist():
            size = QSizeF(metrics.horizontalAdvance(self._names[row]) + 4, metrics.height() - 1)
            if size.width() > rooms[row]:
                continue
            point = QPointF(x[row] * width, y[row] * height)
            on_point, *beside = _boxes_around(point, size, width)
            # Away from a marker, a district's name would pass for its neighbour's.
            for box in beside if any(marker.contains(point) for marker in markers) else [on_point]:
                if view.contains(box) and not any(map(box.intersects, taken)):
                    taken.append(box)
                    boxes[row] = box
                    break
        return boxes

    def paint_pixels(self, painter: QPainter, width: float, height: float) -> None:
        font = QFont(self.getViewBox().font())
        font.setPointSizeF(max(font.pointSizeF() - 1, 7))
        painter.setFont(font)
        painter.setPen(self._ink)
        for row, box in self.boxes(QFontMetricsF(font), width, height).items():
            painter.fillRect(box, self._paper)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, self._names[row])


class CellsItem(ViewFillingItem):
    """`pixels` has a colour for each cell, with the top row first.

    Where cells outnumber the screen's dots, each dot takes their mean colour, so that none is passed over.
    """

    def __init__(self, pixels: NDArray[np.uint32], x_range: tuple[float, float], y_range: tuple[float, float]) -> None:
        super().__init__()
        self._pixels = np.ascontiguousarray(pixels)
        self._x_range = np.array(x_range)
        self._y_range = np.array(y_range)
        self._shown: tuple[tuple[int, ...], QImage] | None = None

    def _part(self, columns: range, rows: range, most_across: int, most_down: int) -> QImage:
        key = (columns.start, columns.stop, rows.start, rows.stop, most_across, most_down)
        if self._shown is None or self._shown[0] != key:
            # The image reads the cells where they are. A copy of a large heat map would stall the window.
            onwards = self._pixels.ravel()[rows.start * self._pixels.shape[1] + columns.start :]
            row_bytes = self._pixels.strides[0]
            part = QImage(onwards.data, len(columns), len(rows), row_bytes, QImage.Format.Format_ARGB32_Premultiplied)
            across = min(len(columns), most_across)
            down = min(len(rows), most_down)
            self._shown = key, part.scaled(across, down, mode=Qt.TransformationMode.SmoothTransformation)
        return self._shown[1]

    def paint_pixels(self, painter: QPainter, width: float, height: float) -> None:
        (left, right), (bottom, top) = self.shares(self._x_range, self._y_range)
        row_count, column_count = self._pixels.shape
        cell_width = (right - left) / column_count
        cell_height = (bottom - top) / row_count
        columns = range(max(math.floor(-left / cell_width), 0), min(math.ceil((1 - left) / cell_width), column_count))
        rows = range(max(math.floor(-top / cell_height), 0), min(math.ceil((1 - top) / cell_height), row_count))
        if not columns or not rows:
            return
        target = QRectF(
            (left + columns.start * cell_width) * width,
            (top + rows.start * cell_height) * height,
            len(columns) * cell_width * width,
            len(rows) * cell_height * height,
        )
        dots = painter.device().devicePixelRatio()
        part = self._part(columns, rows, math.ceil(dots * target.width()), math.ceil(dots * target.height()))
        painter.drawImage(target, part)
