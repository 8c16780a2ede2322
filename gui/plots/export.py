"""Figures as pictures and files. They are drawn in the light colours, whatever the window's theme.

The drawing is done in steps, between which the window can answer. `picture` and `save_figure` take them all at once.
"""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QCoreApplication, QEvent, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from engine.core.errors import InputError
from engine.core.files import write_file
from engine.results import Figure
from gui.buffers import open_buffer, png
from gui.plots.colours import Colours
from gui.plots.figure_item import FigureItem
from gui.widgets.stepwise import at_once

KINDS = "PNG picture (*.png);;SVG drawing (*.svg);;PDF (*.pdf)"
SIZE = QSize(760, 440)
# Figures are laid out at a screen's 96 dots per inch.
DPI = 96
_PRINT_DPI = 300
_STRIPS = 5

Ranges = Sequence[Sequence[float]] | None


def _lay_out(view: pg.GraphicsView, item: FigureItem, size: QSize, ranges: Ranges) -> None:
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
    # Though it is not on the screen, Qt would paint it between the steps.
    view.setUpdatesEnabled(False)


def _render(view: pg.GraphicsView, device: QPaintDevice, left: float = 0) -> None:
    painter = QPainter(device)
    with painter:
        for part in view.scene().items():
            if isinstance(part, pg.ScatterPlotItem):
                # Otherwise its markers are copies of a picture at the screen's resolution.
                part.setExportMode(True, {"antialias": True, "painter": painter, "resolutionScale": 1})
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.translate(-left, 0)
        view.render(painter, QRectF(view.rect()), view.rect())


@contextmanager
def _view_of(figure: Figure, size: QSize, ranges: Ranges, dots: float = 1) -> Iterator[pg.GraphicsView]:
    colours = Colours(dark=False, pixel=dots)
    view = pg.GraphicsView(background=colours.background)
    try:
        _lay_out(view, FigureItem(figure, colours), size, ranges)
        yield view
    finally:
        view.hide()
        # A command has no event loop that would delete it.
        view.deleteLater()
        QCoreApplication.sendPostedEvents(view, QEvent.Type.DeferredDelete)


def picturing(
    figure: Figure, size: QSize = SIZE, ranges: Ranges = None, dpi: int = _PRINT_DPI, strips: int = _STRIPS
) -> Generator[None, None, QImage]:
    """Each strip is an image of its own over some of the picture's columns, since Qt saves no time for a mere clip."""
    dots = dpi / DPI
    image = QImage(size * dots, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    width = math.ceil(image.width() / strips)
    with _view_of(figure, size, ranges, dots) as view:
        for left in range(0, image.width(), width):
            yield
            onwards = memoryview(image.bits())[left * image.depth() // 8 :]
            own_width = min(width, image.width() - left)
            strip = QImage(onwards, own_width, image.height(), image.bytesPerLine(), image.format())
            strip.setDevicePixelRatio(dots)
            _render(view, strip, left / dots)
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(round(dpi / 0.0254))
    return image


def picture(figure: Figure, size: QSize = SIZE, ranges: Ranges = None, dpi: int = _PRINT_DPI) -> QImage:
    return at_once(picturing(figure, size, ranges, dpi, strips=1))


def _svg_into(buffer: QBuffer) -> QSvgGenerator:
    document = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    document.setOutputDevice(buffer)
    document.setResolution(DPI)
    document.setSize(SIZE)
    document.setViewBox(QRect(0, 0, SIZE.width(), SIZE.height()))
    return document


def _pdf_into(buffer: QBuffer) -> QPdfWriter:
    document = QPdfWriter(buffer)
    document.setResolution(DPI)
    inches = QSizeF(SIZE.width() / DPI, SIZE.height() / DPI)
    document.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, matchPolicy=QPageSize.SizeMatchPolicy.ExactMatch))
    document.setPageMargins(QMarginsF())
    return document


def checked_suffix(path: Path) -> str:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"A figure's file name must end in .png, .svg or .pdf, and {path.name} does not.")
    return path.suffix.lower()


def drawing(figure: Figure, suffix: str, ranges: Ranges = None) -> Generator[None, None, Callable[[], bytes]]:
    """Ends with a function that gives the file's content, on any thread. `ranges` are those of a zoomed view."""
    if suffix == ".png":
        return partial(png, (yield from picturing(figure, ranges=ranges)))
    buffer = open_buffer()
    with _view_of(figure, SIZE, ranges) as view:
        yield
        _render(view, _svg_into(buffer) if suffix == ".svg" else _pdf_into(buffer))
    content = bytes(buffer.data().data())
    return lambda: content


def save_figure(figure: Figure, path: Path) -> None:
    """As the file's suffix says."""
    content = at_once(drawing(figure, checked_suffix(path)))
    write_file(path, content())
