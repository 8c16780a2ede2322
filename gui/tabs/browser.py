"""The open series: their list, the description of those that are selected, and the edits to them."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QSplitter, QStackedWidget, QWidget

from engine.core.errors import InputError
from engine.core.wording import counted
from engine.data import Series
from engine.editing.edits import EDITS, Edit
from engine.inspection.together import describe_selection, overlay
from gui.runner import Runner
from gui.tabs.places import PlacesMenu
from gui.widgets.boxes import column, panel, row
from gui.widgets.edit_dialog import EditDialog
from gui.widgets.preview import Preview
from gui.widgets.result_view import ResultView
from gui.widgets.series_tree import SeriesTree
from gui.widgets.text import Text, button
from gui.widgets.value_table import ValueTable
from gui.workspace import Workspace

_MOST_EDITED = 200
_HOW_TO_EDIT = (
    "Type over a value, or into the empty rows at the end. Ctrl+V pastes a block from a spreadsheet, Delete blanks the "
    "selected cells, and Ctrl+Z takes a change back."
)


class SeriesBrowser(QWidget):
    def __init__(self, workspace: Workspace, open_files: Callable[[], object]) -> None:
        super().__init__()
        self._workspace = workspace
        self.describer = Runner(self)
        # An import changes the list and then the selection, and only the second needs describing.
        self._selection_settled = QTimer(self, singleShot=True, interval=0)
        self.error = Text(role="error")
        self.status = Text(role="status")
        self.tree = SeriesTree()
        self.view = ResultView()
        self.values = ValueTable()
        self._plot = Preview()
        self.places = PlacesMenu(self, workspace)
        self._make_buttons(open_files)

        editor = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        editor.addWidget(self._plot)
        editor.addWidget(panel(column(Text(_HOW_TO_EDIT, "note"), (self.values, 1))))
        editor.setSizes([4000, 6000])
        self._detail = QStackedWidget()
        self._detail.addWidget(self.view)
        self._detail.addWidget(editor)
        sides = QSplitter(childrenCollapsible=False, handleWidth=10)
        sides.addWidget(self.tree)
        sides.addWidget(panel(column(self.error, self.status, (self._detail, 1))))
        sides.setSizes([3800, 6200])
        buttons = (self.open_button, self.values_button, self.edit_button, self.places_button, self.remove_button)
        self.setLayout(column(row(*buttons, self.undo_button, None), (sides, 1)))

        QShortcut(QKeySequence("Del"), self.tree.view, self._remove, context=Qt.ShortcutContext.WidgetShortcut)
        workspace.changed.connect(self._refill)
        self.tree.selection_changed.connect(self._show_selected)
        self.view.place_clicked.connect(self._select_named)
        self.values.changed.connect(self._take_values)
        self.values.refused.connect(self.error.say)
        self._selection_settled.timeout.connect(self._describe)
        self.describer.succeeded.connect(self.view.show_result)
        self.describer.failed.connect(self.error.say)
        self.describer.failed.connect(lambda: self.view.show_result(None))

    def _make_buttons(self, open_files: Callable[[], object]) -> None:
        self.open_button = button("Open…", open_files, "Open more records (Ctrl+O), or paste a table with Ctrl+V.")
        self.values_button = button(
            "Edit values", self._toggle_values, "Correct, type or paste the selected series' values."
        )
        self.values_button.setCheckable(True)
        self.edit_button = button(
            "Edit or derive", lambda: None, "Change the selected series, or make new ones from them."
        )
        menu = QMenu(self.edit_button)
        for edit in EDITS:
            menu.addAction(f"{edit.title}…", partial(self._open_edit, edit))
        self.edit_button.setMenu(menu)
        self.places_button = button("Places", lambda: None, "Give the series districts or coordinates, for maps.")
        self.places_button.setMenu(self.places)
        self.remove_button = button(
            "Remove", self._remove, "Close the selected series (Delete). Their files stay as they are."
        )
        self.undo_button = button("Undo", self._workspace.undo, "Take back the last change to the series (Ctrl+Z).")

    def select(self, series: Series) -> None:
        """A cell of a grid that is still closed in the list stands for the whole grid."""
        groups = self._workspace.collection.groups
        grid = next((group for group in groups if group.is_grid and group.series[0] is series), None)
        self.tree.select(grid or series)

    def _select_named(self, name: str) -> None:
        if series := self._workspace.collection.find(name):
            self.tree.select(series)

    def _refill(self) -> None:
        self.undo_button.setEnabled(self._workspace.can_undo)
        self.tree.show_groups(self._workspace.collection.groups)
        if self._workspace.series and not self.tree.selected():
            with QSignalBlocker(self.tree):
                self.select(self._workspace.highlighted or self._workspace.series[0])
        self._show_selected()

    def _toggle_values(self) -> None:
        self._show_selected()
        if self.values.isVisible():
            self.values.setFocus()

    def _show_selected(self) -> None:
        self.error.say("")
        self.status.say("")
        self._selection_settled.stop()
        self.describer.cancel()
        selected = self.tree.selected()
        if selected:
            self._workspace.highlighted = selected[0]
        if not (selected and self.values_button.isChecked() and self._show_values(selected)):
            self.values_button.setChecked(False)
            self._detail.setCurrentWidget(self.view)
            self._selection_settled.start()

    def _describe(self) -> None:
        collection = self._workspace.collection
        if selected := self.tree.selected():
            self.describer.start(lambda _: describe_selection(selected, collection))
        else:
            self.view.show_result(None)

    def _show_values(self, selected: Sequence[Series]) -> bool:
        """Whether they can stand in one table."""
        try:
            if len(selected) > _MOST_EDITED:
                raise InputError(f"Select at most {_MOST_EDITED} series to edit their values.")
            self._detail.setCurrentIndex(1)
            self.values.show_series(selected)
        except InputError as error:
            self.error.say(str(error))
            return False
        self._plot.show_figures(())
        self._plot.show_figures((overlay(selected),))
        return True

    def _take_values(self, old: list[Series], new: list[Series]) -> None:
        self.error.say("")
        try:
            self._workspace.exchange(old, new)
        except InputError as error:
            self.error.say(str(error))

    def _remove(self) -> None:
        self._workspace.remove(self.tree.selected())

    def _open_edit(self, edit: Edit) -> None:
        if selected := self.tree.selected():
            dialog = EditDialog(self, self._workspace, edit, selected)
            dialog.applied.connect(partial(self._tell_of, edit))
            dialog.open()

    def _tell_of(self, edit: Edit, made: Sequence[Series]) -> None:
        if not edit.replaces:
            self.select(made[0])
        elif len(made) == 1:
            self.status.say(f"{made[0].name}: {made[0].history[-1].text}")
        elif made:
            self.status.say(f"{counted(len(made), 'series', 'series')} changed. Each one's History page tells how.")
