"""The widget for each kind of setting. Each gives its value as text, which the engine parses and checks."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QSpinBox

from engine.kinds import Choice, Whole
from engine.settings import Setting


class Picker(QComboBox):
    """A list that stays narrow, and leaves the wheel to the form that it is in."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self.setStyleSheet("combobox-popup: 0")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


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

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class TextEditor(QLineEdit):
    edited = Signal()

    def __init__(self, placeholder: str) -> None:
        super().__init__(placeholderText=placeholder)
        self.textChanged.connect(self.edited)

    def typed(self) -> str:
        return self.text()

    def enter(self, text: str) -> None:
        self.setText(text)


Editor = ChoiceEditor | WholeEditor | TextEditor


def editor_for(setting: Setting) -> Editor:
    editor: Editor
    match setting.kind:
        case Choice():
            editor = ChoiceEditor(setting.kind)
        case Whole():
            editor = WholeEditor(setting.kind)
        case _:
            editor = TextEditor(setting.kind.placeholder())
    editor.enter(setting.kind.format(setting.default))
    return editor
