"""What opens under a field, so that months and years can be picked as well as typed."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QLayout, QListWidget, QSizePolicy, QToolButton, QWidget

from engine.data.calendar import MONTH_NAMES
from engine.forms.kinds import Months, Period
from gui.theme import give_role
from gui.widgets.boxes import column, row
from gui.widgets.text import small_button, toggle

Enter = Callable[[str], object]


class Popup(QFrame):
    """Closes on Escape or a click elsewhere. What was picked stays."""

    def __init__(self, field: QWidget) -> None:
        super().__init__(field, Qt.WindowType.Popup)
        self._field = field
        self.setFrameShape(QFrame.Shape.StyledPanel)
        # Otherwise the click that closes it would open it again, if it falls on the field.
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)

    def drop_down(self) -> None:
        """Under its field, or over it where the screen ends."""
        self.ensurePolished()
        screen = self._field.screen().availableGeometry()
        if not self.testAttribute(Qt.WidgetAttribute.WA_Resized):
            self.adjustSize()
        self.resize(self.size().boundedTo(screen.size()))
        corner = self._field.mapToGlobal(QPoint(0, 0))
        top = corner.y() + self._field.height()
        if top + self.height() > screen.bottom():
            top = max(corner.y() - self.height(), screen.top())
        self.move(max(min(corner.x(), screen.right() - self.width()), screen.left()), top)
        self.show()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.close()
        else:
            super().keyPressEvent(event)


class _Choosing(Popup):
    def __init__(self, field: QWidget, enter: Enter) -> None:
        super().__init__(field)
        self._enter = enter
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def _finish(self, text: str) -> None:
        self._enter(text)
        self.close()

    def _last_row(self, empty_means: str) -> QLayout:
        self.clear_button = small_button(empty_means, partial(self._finish, ""), "Leave the field empty.")
        return row(self.clear_button, None, small_button("Done", self.close, "Keep what you picked."))

    def _month_grid(self, chosen: Sequence[int], clicked: Callable[[int], object]) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(2)
        self.month_buttons: list[QToolButton] = []
        for index, name in enumerate(MONTH_NAMES):
            button = toggle(name[:3], lambda _: None, name)
            give_role(button, "month")
            button.setChecked(index + 1 in chosen)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda _, month=index + 1: clicked(month))
            grid.addWidget(button, *divmod(index, 4))
            self.month_buttons.append(button)
        self.month_buttons[chosen[0] - 1 if chosen else 0].setFocus()
        return grid


class MonthsPopup(_Choosing):
    """Each click adds a month or takes it away."""

    def __init__(self, field: QWidget, enter: Enter, chosen: Sequence[int], empty_means: str) -> None:
        super().__init__(field, enter)
        self.setLayout(column(self._month_grid(chosen, self._gather), self._last_row(empty_means), margin=6))

    def _gather(self, _: int) -> None:
        months = [month for month, button in enumerate(self.month_buttons, start=1) if button.isChecked()]
        self._enter(Months().format(Months.as_season(months)))


class MonthPopup(_Choosing):
    def __init__(self, field: QWidget, enter: Enter, chosen: int | None, empty_means: str) -> None:
        super().__init__(field, enter)
        grid = self._month_grid([chosen] if chosen else [], lambda month: self._finish(str(month)))
        last_row = [self._last_row(empty_means)] if empty_means else []
        self.setLayout(column(grid, *last_row, margin=6))


def _year_list(label: str, years: Period, chosen: int) -> QListWidget:
    years = Period(min(years.first, chosen), max(years.last, chosen))
    widget = QListWidget()
    widget.setAccessibleName(label)
    widget.setUniformItemSizes(True)
    widget.addItems([str(year) for year in range(years.first, years.last + 1)])
    widget.setFixedSize(16 * widget.fontMetrics().horizontalAdvance("0"), 10 * widget.fontMetrics().height())
    widget.setCurrentRow(chosen - years.first)
    return widget


class DatedMonthPopup(_Choosing):
    """A year from a list, and then one of its months."""

    def __init__(self, field: QWidget, enter: Enter, years: Period, chosen: str, empty_means: str) -> None:
        super().__init__(field, enter)
        self.year = _year_list("Year", years, int(chosen[:4]) if chosen else years.last)
        months = self._month_grid([int(chosen[5:])] if chosen else [], self._take)
        self.setLayout(column(row(self.year, months), self._last_row(empty_means), margin=6))

    def _take(self, month: int) -> None:
        self._finish(f"{int(self.year.currentItem().text()):04}-{month:02}")


class PeriodPopup(_Choosing):
    """The first and the last year, from two lists. `usual` periods are offered whole."""

    def __init__(
        self, field: QWidget, enter: Enter, years: Period, chosen: Period, usual: Sequence[Period], empty_means: str
    ) -> None:
        super().__init__(field, enter)
        years = Period(min(years.first, chosen.first), max(years.last, chosen.last))
        self.first = _year_list("First year", years, chosen.first)
        self.last = _year_list("Last year", years, chosen.last)
        self.usual_buttons = [
            small_button(f"{period.first}–{period.last}", partial(self._finish, str(period)), "Use these years.")
            for period in usual
        ]
        lists = row(column(QLabel("First year"), self.first), column(QLabel("Last year"), self.last))
        self.setLayout(column(lists, row(*self.usual_buttons, None), self._last_row(empty_means), margin=6))
        self.first.setFocus()
        for years_list in (self.first, self.last):
            years_list.itemClicked.connect(partial(self._gather, years_list))
            years_list.currentItemChanged.connect(partial(self._gather, years_list))

    def _gather(self, moved: QListWidget, *_: object) -> None:
        if self.first.currentRow() > self.last.currentRow():
            other = self.last if moved is self.first else self.first
            other.setCurrentRow(moved.currentRow())
        self._enter(f"{self.first.currentItem().text()}:{self.last.currentItem().text()}")
