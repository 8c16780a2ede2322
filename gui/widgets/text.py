"""Labels, tooltips and buttons. Qt guesses at markup unless told not to, and users' text must stay text."""

import html
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QTextLayout
from PySide6.QtWidgets import QAbstractButton, QLabel, QPushButton, QSizePolicy, QToolButton

from engine.presentation.glossary import terms_in
from gui.theme import give_role

_MOST_TERMS = 2

B = TypeVar("B", bound=QAbstractButton)


def tooltip(text: str) -> str:
    """Plain text as a tooltip that wraps."""
    return f"<p>{html.escape(text)}</p>" if text else ""


@lru_cache(maxsize=2048)
def explanation(label: str, help: str) -> str:
    """The tooltip of a heading or a field: its help, and what the glossary says of the terms in the two."""
    definitions = (
        f"<p><b>{html.escape(term.name)}.</b> {html.escape(term.definition)}</p>"
        for term in terms_in(f"{label}. {help}")[:_MOST_TERMS]
    )
    return tooltip(help or label) + "".join(definitions)


def wrapped(text: str, font: QFont, width: int) -> list[str]:
    """The lines that it takes at this width. A word that is too long for one is broken."""
    layout = QTextLayout(text, font)
    option = layout.textOption()
    option.setWrapMode(option.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    # Qt counts in UTF-16.
    units = text.encode("utf-16-le", "surrogatepass")
    lines = []
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        piece = units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())]
        lines.append(piece.decode("utf-16-le", "replace").strip())
    layout.endLayout()
    return lines


class Text(QLabel):
    """A label that wraps, can be copied, and hides while it is empty. `role` picks its look in style.qss."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.role = role
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        # One long word, such as a path, must not widen the window.
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        if text:
            give_role(self, role)
            self.setText(text)
        else:
            self.hide()

    def say(self, text: str) -> None:
        if text:
            give_role(self, self.role)
        self.setText(text)
        self.setVisible(bool(text))


def _wired(widget: B, text: str, action: Callable[[], object], help: str) -> B:
    widget.setText(text)
    widget.setToolTip(tooltip(help))
    widget.clicked.connect(lambda: action())
    return widget


def button(text: str, action: Callable[[], object], help: str, *, primary: bool = False) -> QPushButton:
    widget = _wired(QPushButton(), text, action, help)
    give_role(widget, "primary" if primary else "")
    return widget


def small_button(text: str, action: Callable[[], object], help: str) -> QToolButton:
    return _wired(QToolButton(), text, action, help)


def toggle(text: str, action: Callable[[bool], object], help: str) -> QToolButton:
    widget = _wired(QToolButton(), text, lambda: None, help)
    widget.setCheckable(True)
    widget.toggled.connect(action)
    return widget
