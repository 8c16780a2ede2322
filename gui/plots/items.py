"""Graphics items for which pyqtgraph's own are too slow, or missing."""

from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPaintEngine, QPainter

from engine.data.series import runs
from engine.numerics.arrays import Array

# Dots to a pixel, as in a picture for print.
_FINE_DOTS = 3
_POINTS_IN_A_PIECE = 32
_PIXELS_IN_A_PIECE = 400


class ViewFillingItem(pg.GraphicsObject):
    """An item that covers whatever is in view, and paints in the view's own pixels."""

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()
        self.update()

    def dataBounds(self, *_: Any, **__: Any) -> None:
        return None

    def paint(self, painter: QPainter, *_: Any) -> None:
        view = self.boundingRect()
        box = self.getViewBox().rect()
        if view.width() <= 0 or view.height() <= 0 or box.width() < 1 or box.height() < 1:
            return
        painter.save()
        painter.translate(view.left(), view.bottom())
        painter.scale(view.width() / box.width(), -view.height() / box.height())
        self.paint_pixels(painter, box.width(), box.height())
        painter.restore()

    def shares(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Points as shares of the view's width from its left, and of its height from its top."""
        view = self.boundingRect()
        return (x - view.left()) / view.width(), (view.bottom() - y) / view.height()

    def paint_pixels(self, painter: QPainter, width: float, height: float) -> None:
        raise NotImplementedError


class CurveItem(pg.PlotCurveItem):
    """A smooth line. As one wide stroke, a jagged one takes Qt seconds to turn into dots, so it is drawn in pieces."""

    def paint(self, painter: QPainter, *others: Any) -> None:
        pen = self.opts["pen"]
        if pen.widthF() <= 1 or painter.paintEngine().type() != QPaintEngine.Type.Raster:
            super().paint(painter, *others)
            return
        x, y = self.getData()
        scale = painter.transform()
        lengths = np.nan_to_num(np.hypot(np.diff(x) * scale.m11(), np.diff(y) * scale.m22()))
        # The limit keeps the pieces few when the view is zoomed far in.
        along = np.cumsum(np.minimum(lengths, _PIXELS_IN_A_PIECE / 10))
        cuts = 1 + np.flatnonzero(np.diff(along // _PIXELS_IN_A_PIECE))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen)
        for first, last in pairwise([0, *cuts.tolist(), len(x)]):
            painter.drawPath(pg.arrayToQPath(x[first : last + 1], y[first : last + 1], connect="finite"))


class CloudItem(ViewFillingItem):
    """Counts its points into an image, which is many times as fast as drawing each one."""

    def __init__(self, x: Array, y: Array, colour: QColor) -> None:
        super().__init__()
        self.x_values = x
        self.y_values = y
        self._colour = colour

    def _shades(self, area: float) -> NDArray[np.uint32]:
        """The pixel for each count of dots. Dots are stronger where they have more room."""
        opacities = 1 - (1 - np.clip(0.04 * area / (len(self.x_values) + 1), 0.12, 0.55)) ** np.arange(32)
        colour = self._colour
        channels = np.round(np.outer(opacities, [255, colour.red(), colour.green(), colour.blue()])).astype(np.uint32)
        return (channels << np.array([24, 16, 8, 0], np.uint32)).sum(axis=1, dtype=np.uint32)

    def paint_pixels(self, painter: QPainter, width: float, height: float) -> None:
        columns = int(width) + 1
        rows = int(height) + 1
        x, y = self.shares(self.x_values, self.y_values)
        seen = (x >= 0) & (x < 1) & (y >= 0) & (y < 1)
        cells = (y[seen] * rows).astype(np.intp) * columns + (x[seen] * columns).astype(np.intp)
        counts = np.zeros(rows * columns, np.int32)
        np.add.at(counts, cells, np.int32(1))
        grid = counts.reshape(rows, columns)
        # Each dot is two pixels square.
        grid = grid[1:] + grid[:-1]
        pixels = self._shades(width * height).take(grid[:, 1:] + grid[:, :-1], mode="clip")
        image = QImage(pixels.data, columns - 1, rows - 1, QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(QRectF(0, 0, width, height), image.copy())


class ZonesItem(ViewFillingItem):
    """Strips that stay at least a pixel wide, so that one missing day in a century still shows."""

    def __init__(self, axis: Literal["x", "y"], low: Array, high: Array, colour: QColor) -> None:
        super().__init__()
        self._axis = axis
        self._low = low
        self._high = high
        self._colour = colour

    def paint_pixels(self, painter: QPainter, width: float, height: float) -> None:
        left, bottom = self.shares(self._low, self._low)
        right, top = self.shares(self._high, self._high)
        starts, stops, length = (left, right, width) if self._axis == "x" else (top, bottom, height)
        seen = (stops > 0) & (starts < 1)
        first = np.floor(np.clip(starts[seen], 0, 1) * length)
        last = np.maximum(np.floor(np.clip(stops[seen], 0, 1) * length), first + 1)
        for start, stop in np.unique(np.column_stack([first, last]), axis=0).tolist():
            strip = (
                QRectF(start, 0, stop - start, height) if self._axis == "x" else QRectF(0, start, width, stop - start)
            )
            painter.fillRect(strip, self._colour)


class LineNamesItem(ViewFillingItem):
    """Writes each isoline's name on a part of it that is in view and clear of the other names."""

    def __init__(self, x: Array, y: Array, names: tuple[str, ...], ink: QColor, paper: QColor) -> None:
        super().__init__()
        self._x = x
        self._y = y
        self._names = names
        self._ink = ink
        self._paper = paper

    def paint_pixels(self, painter: QPainter, width: float, height: float) -> None:
        painter.setFont(self.getViewBox().font())
        painter.setPen(self._ink)
        metrics = QFontMetricsF(painter.font())
        taken: list[QRectF] = []
        along = np.linspace(0, self._x.shape[1] - 1, 8 * self._x.shape[1])
        lines = list(zip(self._names, *self.shares(self._x, self._y), strict=True))
        for name, x_shares, y_shares in reversed(lines):
            x = np.interp(along, np.arange(len(x_shares)), x_shares)
            y = np.interp(along, np.arange(len(y_shares)), y_shares)
            box = QRectF(0, 0, metrics.horizontalAdvance(name) + 4, metrics.height() - 2)
            clear_x = box.width() / 2 / width
            clear_y = box.height() / 2 / height
            inside = np.flatnonzero((np.abs(x - 0.5) < 0.5 - clear_x) & (np.abs(y - 0.5) < 0.5 - clear_y))
            # Away from the diagonal, where the data are; above it if there is room.
            # Lines that rise together part towards their right ends.
            rising = np.nansum(np.diff(x) * np.diff(y)) < 0
            for index in inside[np.argsort(np.abs(x - 0.85 if rising else x + y - 0.72)[inside])][:600:4]:
                box.moveCenter(QPointF(x[index] * width, y[index] * height))
                if not any(box.intersects(other) for other in taken):
                    taken.append(box)
                    painter.fillRect(box, self._paper)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, name)
                    break


class BandItem(ViewFillingItem):
    """The area between two lines. Where points are about as dense as pixels, it draws each pixel's envelope."""

    def __init__(self, x: Array, low: Array, high: Array, colour: QColor) -> None:
        super().__init__()
        self._x = x
        self._low = low
        self._high = high
        self._colour = colour

    def paint_pixels(self, painter: QPainter, width: float, height: float) -> None:
        x, bottom = self.shares(self._x, self._low)
        _, top = self.shares(self._x, self._high)
        near = slice(max(int(np.searchsorted(x, 0)) - 1, 0), int(np.searchsorted(x, 1)) + 1)
        x = x[near] * width
        bottom = np.clip(bottom[near], -50, 50) * height
        top = np.clip(top[near], -50, 50) * height
        is_dense = len(x) > width / 2
        if is_dense:
            starts = np.flatnonzero(np.diff(np.floor(x), prepend=-np.inf))
            x = np.floor(x[starts]) + 0.5
            bottom = np.fmax.reduceat(bottom, starts)
            top = np.fmin.reduceat(top, starts)
        # Smoothing the edges of so many narrow teeth, or of such fine dots, is slow and cannot be seen.
        is_fine = painter.device().devicePixelRatio() >= _FINE_DOTS
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not (is_dense or is_fine))
        for start, stop in zip(*runs(~np.isnan(bottom + top)), strict=True):
            # Among fine dots, short pieces fill far sooner than the whole, and meet without a seam.
            length = _POINTS_IN_A_PIECE if is_fine else stop - start
            for first in range(start, stop, length):
                part = slice(first, min(first + length + 1, stop))
                outline = pg.arrayToQPath(np.r_[x[part], x[part][::-1]], np.r_[bottom[part], top[part][::-1]])
                painter.fillPath(outline, self._colour)
