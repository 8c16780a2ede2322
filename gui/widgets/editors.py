"""The widget for each kind of setting. Each gives its value as text, which the engine parses and checks."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QColor,
    QIcon,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QPixmap,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QMenu,
    QSpinBox,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

from engine.forms.kinds import Choice, FilePath, Tick, Whole
from engine.forms.settings import AUTOMATIC, Setting
from gui.theme import give_role
from gui.widgets.files import ask_to_open
from gui.widgets.text import wrapped

_ARROW_AND_MARGINS = 28
_MOST_LINES = 4


def _arrow_icon() -> QIcon:
    """In a grey that shows on light and on dark, which the style's own does not."""
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    painter = QPainter(picture)
    with painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#858b94"))
        painter.drawPolygon([QPoint(10, 17), QPoint(38, 17), QPoint(24, 34)])
    return QIcon(picture)


class Picker(QComboBox):
    """A list that stays narrow, and leaves the wheel to the form that it is in. A long entry takes more lines."""

    def __init__(self) -> None:
        super().__init__()
        self._line_count = 1
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def showPopup(self) -> None:
        give_role(self, "list")
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, self.screen().size().width()))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def caption(self) -> str:
        return self.currentText()

    def lines(self) -> list[str]:
        """What it shows. Only a name that would fill more than four lines loses its middle."""
        text = self.caption() or self.placeholderText()
        width = max(self.width() - _ARROW_AND_MARGINS, 40)
        lines = wrapped(text, self.font(), width)
        if len(lines) > _MOST_LINES:
            rest = " ".join(lines[_MOST_LINES - 1 :])
            lines[_MOST_LINES - 1 :] = [self.fontMetrics().elidedText(rest, Qt.TextElideMode.ElideLeft, width)]
        return lines

    def fit_caption(self) -> None:
        line_count = max(len(self.lines()), 1)
        if line_count != self._line_count:
            self._line_count = line_count
            self.updateGeometry()
        self.update()

    def _taller(self, size: QSize) -> QSize:
        return size + QSize(0, (self._line_count - 1) * self.fontMetrics().lineSpacing())

    def sizeHint(self) -> QSize:
        return self._taller(super().sizeHint())

    def minimumSizeHint(self) -> QSize:
        return self._taller(super().minimumSizeHint())

    def paintEvent(self, event: QPaintEvent) -> None:
        lines = self.lines()
        if max(len(lines), 1) != self._line_count:
            self.fit_caption()
        option: Any = QStyleOptionComboBox()
        self.initStyleOption(option)
        role = QPalette.ColorRole.ButtonText if self.caption() else QPalette.ColorRole.PlaceholderText
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.setPen(self.palette().color(role))
            painter.drawText(self.rect().adjusted(5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, "\n".join(lines))


class ChoiceEditor(Picker):
    edited = Signal()

    def __init__(self, kind: Choice) -> None:
        super().__init__()
        for key, label in kind.options.items():
            self.addItem(label, key)
        self.currentIndexChanged.connect(self.edited)

    def typed(self) -> str:
        return str(self.currentData())

    def enter(self, text: str) -> None:
        self.setCurrentIndex(self.findData(text))

    def hint(self, detected: str, offers: Sequence[str]) -> None:
        """Show what the automatic choice came to."""
        if self.itemData(0) == AUTOMATIC:
            index = self.findData(detected) if self.currentIndex() == 0 else -1
            self.setItemText(0, f"Detected: {self.itemText(index)}" if index > 0 else "Automatic")


class WholeEditor(QSpinBox):
    edited = Signal()

    def __init__(self, kind: Whole) -> None:
        super().__init__()
        self.setRange(kind.low, kind.high)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(self.edited)

    def typed(self) -> str:
        return str(self.value())

    def enter(self, text: str) -> None:
        self.setValue(int(text))

    def hint(self, detected: str, offers: Sequence[str]) -> None:
        """A number is never automatic."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class TickEditor(QCheckBox):
    edited = Signal()

    def __init__(self, label: str) -> None:
        super().__init__(label)
        self.toggled.connect(self.edited)

    def typed(self) -> str:
        return Tick().format(self.isChecked())

    def enter(self, text: str) -> None:
        self.setChecked(bool(Tick().parse(text)))

    def hint(self, detected: str, offers: Sequence[str]) -> None:
        """A tick is never automatic."""


class TextEditor(QLineEdit):
    edited = Signal()

    def __init__(self, placeholder: str) -> None:
        super().__init__(placeholderText=placeholder)
        self._placeholder = placeholder
        self._offers: Sequence[str] = ()
        self.arrow: QAction | None = None
        self.textChanged.connect(self.edited)

    def typed(self) -> str:
        return self.text()

    def enter(self, text: str) -> None:
        self.setText(text)

    def hint(self, detected: str, offers: Sequence[str]) -> None:
        """Show what an empty field came to, and list the values on offer behind an arrow."""
        self.setPlaceholderText(f"Detected: {detected}" if detected else self._placeholder)
        self._offers = offers
        if offers:
            self._add_arrow()

    def _add_arrow(self) -> None:
        if self.arrow is None:
            self.arrow = self.addAction(_arrow_icon(), QLineEdit.ActionPosition.TrailingPosition)
            self.arrow.setToolTip("Pick it (Alt+Down).")
            self.arrow.triggered.connect(lambda: self._offer())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.arrow and event.key() in (Qt.Key.Key_Down, Qt.Key.Key_F4):
            self._offer()
        else:
            super().keyPressEvent(event)

    def _offer(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text in self._offers[:200]:
            menu.addAction(text.replace("&", "&&"), partial(self.setText, text))
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))


class PathEditor(TextEditor):
    """With a button that opens a file dialog."""

    def __init__(self, title: str, kind: FilePath) -> None:
        super().__init__(kind.placeholder())
        self.browse = self.addAction(QIcon(), QLineEdit.ActionPosition.TrailingPosition)
        self.browse.setToolTip("Choose the file.")
        self.browse.triggered.connect(
            lambda: ask_to_open(self, title, kind.filters, lambda paths: self.setText(str(paths[0])))
        )

    def showEvent(self, event: QShowEvent) -> None:
        """The system is slow to find its first icon, and this editor is seldom shown."""
        self.browse.setIcon(self.style().standardIcon(QStyle.StandardPixmap.SP_DirOpenIcon))
        super().showEvent(event)


Editor = ChoiceEditor | WholeEditor | TickEditor | TextEditor


def editor_for(setting: Setting) -> Editor:
    editor: Editor
    match setting.kind:
        case Choice():
            editor = ChoiceEditor(setting.kind)
        case Whole():
            editor = WholeEditor(setting.kind)
        case Tick():
            editor = TickEditor(setting.label)
        case FilePath():
            editor = PathEditor(setting.label, setting.kind)
        case _:
            editor = TextEditor(setting.kind.placeholder())
    editor.enter(setting.kind.format(setting.default))
    return editor
