"""An agency's logo, from its file to a report."""

import base64
import binascii
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage

from engine.core.errors import InputError
from engine.core.files import reading_fault
from engine.reports.document import Picture
from gui.buffers import png

KINDS = "Pictures (*.png *.jpg *.jpeg *.bmp *.gif)"
_ON_PAGE = QSize(160, 72)
# Enough for print, and little in a project's file.
_LARGEST = _ON_PAGE * 4


def read_logo(path: Path) -> str:
    """As a project keeps it."""
    try:
        image = QImage.fromData(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {reading_fault(error)}") from error
    if image.isNull():
        raise InputError(f"{path.name} is not a picture that can be read. Choose a PNG or JPEG file for the logo.")
    if image.width() > _LARGEST.width() or image.height() > _LARGEST.height():
        image = image.scaled(_LARGEST, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
    return base64.b64encode(png(image)).decode()


def logo_image(logo: str) -> QImage:
    """Null if there is none, or if it is damaged."""
    try:
        return QImage.fromData(base64.b64decode(logo.encode("ascii", "replace"))) if logo else QImage()
    except binascii.Error:
        return QImage()


def logo_picture(logo: str) -> Picture:
    image = logo_image(logo)
    if image.isNull():
        raise InputError("The project's logo is damaged. Choose its file again.")
    size = image.size().scaled(_ON_PAGE, Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(1, 1))
    return Picture(png(image), size.width(), size.height())
