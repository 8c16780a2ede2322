"""Message boxes, in plain text. None of them stops the event loop."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

Button = QMessageBox.StandardButton


def tell(
    parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning, buttons: Button = Button.Ok
) -> QMessageBox:
    box = QMessageBox(icon, "HydroCopula", "", buttons, parent.window())
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.open()
    return box


def ask(parent: QWidget, text: str, answers: Mapping[Button, Callable[[], object]]) -> None:
    """Cancel is always offered, and does nothing."""
    buttons = Button.Cancel
    for button in answers:
        buttons |= button
    box = tell(parent, text, QMessageBox.Icon.Question, buttons)
    box.finished.connect(lambda _: answers.get(box.standardButton(box.clickedButton()), lambda: None)())
