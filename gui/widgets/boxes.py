"""Short ways to lay out widgets."""

from itertools import pairwise

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLayout, QScrollArea, QVBoxLayout, QWidget

# A widget, a layout, either with its stretch factor, or None for empty space.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        else:
            layout.addLayout(item, stretch)
    return layout


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def panel(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


class Scrolling(QScrollArea):
    """As tall as its contents, and scrolls when the screen is too small for that."""

    def __init__(self, layout: QLayout) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._contents = panel(layout)
        self.setWidget(self._contents)

    def sizeHint(self) -> QSize:
        return self._contents.sizeHint()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().event(event)


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def keep_in_tab_order(late: QWidget, *, after: QWidget) -> None:
    """Qt puts a widget that is added late at the end of the Tab key's order. This moves its parts behind `after`."""

    def stops(holder: QWidget) -> list[QWidget]:
        chain = []
        widget = holder.nextInFocusChain()
        while widget is not None and widget is not holder and holder.isAncestorOf(widget):
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                chain.append(widget)
            widget = widget.nextInFocusChain()
        return chain

    for first, second in pairwise([*stops(after)[-1:], *stops(late)]):
        QWidget.setTabOrder(first, second)


def side_panel(layout: QLayout) -> QWidget:
    """The column of settings on the left of a tab."""
    widget = panel(layout)
    widget.setFixedWidth(36 * widget.fontMetrics().horizontalAdvance("x"))
    return widget


def outermost(widget: QWidget) -> QWidget:
    """The main window, even from inside a dialog."""
    parent = widget.parentWidget()
    return outermost(parent) if parent else widget
