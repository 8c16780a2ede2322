"""A slider's month or year in words, with controls that set it exactly."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QSlider, QSpinBox, QToolButton, QWidget

from engine.data.calendar import MONTH_NAMES
from gui.theme import give_role
from gui.widgets.boxes import row
from gui.widgets.text import small_button

_FIRST_YEAR = 1970


def _step_button(slider: QSlider, steps: int, help: str) -> QToolButton:
    step = small_button("", lambda: slider.setValue(slider.value() + steps), help)
    step.setArrowType(Qt.ArrowType.RightArrow if steps > 0 else Qt.ArrowType.LeftArrow)
    step.setAccessibleName(help)
    step.setAutoRepeat(True)
    return step


def _year_box(first: int, last: int) -> QSpinBox:
    year = QSpinBox(minimum=first, maximum=last)
    year.setKeyboardTracking(False)
    year.setAccessibleName("Year")
    return year


class YearStepper(QWidget):
    """For a slider whose values are years."""

    def __init__(self, slider: QSlider) -> None:
        super().__init__()
        self.year = _year_box(slider.minimum(), slider.maximum())
        self.year.setValue(slider.value())
        self.year.valueChanged.connect(slider.setValue)
        slider.valueChanged.connect(self.year.setValue)
        self.setLayout(row(self.year, (slider, 1)))


class MonthStepper(QWidget):
    """For a slider whose values are months from January 1970."""

    def __init__(self, slider: QSlider) -> None:
        super().__init__()
        self._slider = slider
        slider.setPageStep(12)
        self.month = QComboBox(maxVisibleItems=12)
        give_role(self.month, "list")
        self.month.addItems(MONTH_NAMES)
        self.month.setAccessibleName("Month")
        self.year = _year_box(_FIRST_YEAR + slider.minimum() // 12, _FIRST_YEAR + slider.maximum() // 12)
        self.earlier = _step_button(slider, -1, "One month earlier")
        self.later = _step_button(slider, 1, "One month later")
        self._follow_slider()
        slider.valueChanged.connect(self._follow_slider)
        self.month.currentIndexChanged.connect(self._move_slider)
        self.year.valueChanged.connect(self._move_slider)
        self.setLayout(row(self.month, self.year, self.earlier, (slider, 1), self.later, spacing=4))

    def _follow_slider(self) -> None:
        years, month = divmod(self._slider.value(), 12)
        with QSignalBlocker(self.month), QSignalBlocker(self.year):
            self.month.setCurrentIndex(month)
            self.year.setValue(_FIRST_YEAR + years)

    def _move_slider(self) -> None:
        self._slider.setValue(12 * (self.year.value() - _FIRST_YEAR) + self.month.currentIndex())
        # The slider stops at the ends of the record.
        self._follow_slider()
