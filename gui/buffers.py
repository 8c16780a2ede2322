"""What Qt writes, as bytes."""

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage

# PySide makes an enumeration when it is first named, and that must not be on a worker's thread.
_FOR_WRITING = QBuffer.OpenModeFlag.WriteOnly


def open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(_FOR_WRITING)
    return buffer


def png(image: QImage) -> bytes:
    buffer = open_buffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
