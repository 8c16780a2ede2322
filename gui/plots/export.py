"""Figures as pictures and files. They are drawn in the light colours, whatever the window's theme."""

from collections.abc import Sequence
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QCoreApplication, QEvent, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter, QPen
from PySide6.QtSvg import QSvgGenerator

from engine.core.errors import InputError
from engine.core.files import write_file
from engine.results import Figure
from gui.buffers import open_buffer, png
from gui.plots.colours import Colours
from gui.plots.figure_item import FigureItem

KINDS = "PNG picture (*.png);;SVG drawing (*.svg);;PDF (*.pdf)"
SIZE = QSize(760, 440)
# Figures are laid out at a screen's 96 dots per inch.
DPI = 96
_PRINT_DPI = 300

Ranges = Sequence[Sequence[float]] | None


def _draw_in_segments(curve: pg.PlotCurveItem) -> None:
    """As one wide stroke, a jagged line takes Qt seconds to turn into dots. Dashes need the one stroke."""
    pen = QPen(curve.opts["pen"])
    if pen.style() == Qt.PenStyle.SolidLine and pen.color().alphaF() == 1 and curve.opts["connect"] == "finite":
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        curve.setPen(pen)
        curve.setSegmentedLineMode("on")


def _paint(figure: Figure, device: QPaintDevice, size: QSize, ranges: Ranges) -> None:
    colours = Colours(dark=False, pixel=device.devicePixelRatio())
    view = pg.GraphicsView(background=colours.background)
    item = FigureItem(figure, colours)
    item.heading.corner = 0
    view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    view.setCentralItem(item)
    view.resize(size)
    view.show()
    if ranges:
        item.box.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
        item.keep_view()
    # Axes learn the room that their labels need only by being drawn.
    item.box.childGroup.setOpacity(0)
    for _ in range(2):
        view.grab()
        item.plot.cells.activate()
        item.layout.activate()
    item.box.childGroup.setOpacity(1)
    painter = QPainter(device)
    try:
        for part in view.scene().items():
            if isinstance(part, pg.ScatterPlotItem):
                # Otherwise its markers are copies of a picture at the screen's resolution.
                part.setExportMode(True, {"antialias": True, "painter": painter, "resolutionScale": 1})
            elif isinstance(part, pg.PlotCurveItem) and isinstance(device, QImage):
                _draw_in_segments(part)
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        whole = QRect(0, 0, size.width(), size.height())
        view.render(painter, QRectF(whole), whole)
    finally:
        painter.end()
        view.hide()
        # A command has no event loop that would delete it.
        view.deleteLater()
        QCoreApplication.sendPostedEvents(view, QEvent.Type.DeferredDelete)


def picture(figure: Figure, size: QSize = SIZE, ranges: Ranges = None, dpi: int = _PRINT_DPI) -> QImage:
    image = QImage(size * (dpi / DPI), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    image.setDevicePixelRatio(dpi / DPI)
    _paint(figure, image, size, ranges)
    image.setDevicePixelRatio(1)
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(round(dpi / 0.0254))
    return image


def save_figure(figure: Figure, path: Path, ranges: Ranges = None) -> None:
    """As the file's suffix says. `ranges` are those of a view that was zoomed."""
    buffer = open_buffer()
    match path.suffix.lower():
        case ".png":
            buffer.write(png(picture(figure, ranges=ranges)))
        case ".svg":
            drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            drawing.setOutputDevice(buffer)
            drawing.setResolution(DPI)
            drawing.setSize(SIZE)
            drawing.setViewBox(QRect(0, 0, SIZE.width(), SIZE.height()))
            _paint(figure, drawing, SIZE, ranges)
        case ".pdf":
            document = QPdfWriter(buffer)
            document.setResolution(DPI)
            inches = QSizeF(SIZE.width() / DPI, SIZE.height() / DPI)
            page_size = QPageSize(inches, QPageSize.Unit.Inch, matchPolicy=QPageSize.SizeMatchPolicy.ExactMatch)
            document.setPageSize(page_size)
            document.setPageMargins(QMarginsF())
            _paint(figure, document, SIZE, ranges)
        case _:
            raise InputError(f"A figure's file name must end in .png, .svg or .pdf, and {path.name} does not.")
    write_file(path, bytes(buffer.data().data()))
