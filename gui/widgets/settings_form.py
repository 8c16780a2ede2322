"""The form of an analysis, built from its inputs and settings classes."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from engine.data import Series
from engine.forms.analysis import Analysis
from engine.forms.suiting import starting_choices
from engine.project import Study
from gui.widgets.boxes import column
from gui.widgets.fields import Fields, Labelled
from gui.widgets.folded import Folded, Grouped
from gui.widgets.series_picker import SeriesPicker
from gui.widgets.text import button
from gui.workspace import Workspace


class SettingsForm(QWidget):
    """An input that does not apply is hidden and counts as empty, by the same rules as a setting in `Fields`."""

    edited = Signal()

    def __init__(self, analysis: Analysis, workspace: Workspace) -> None:
        super().__init__()
        self._inputs = analysis.describe_inputs()
        self._workspace = workspace
        self._kept: set[str] = set()
        self._hidden: set[str] = set()
        self._suggested: dict[str, tuple[str, ...]] = {}
        self.pickers = {name: SeriesPicker(wanted, workspace) for name, wanted in self._inputs.items()}
        self.fields = Fields(analysis.settings, self, list(self._inputs))
        self.editors = self.fields.editors
        self._picker_rows = {
            name: Labelled(wanted.label, wanted.help, self.pickers[name]) for name, wanted in self._inputs.items()
        }
        basic = column(spacing=8)
        advanced: list[tuple[str, QWidget]] = []
        for name, wanted in self._inputs.items():
            if wanted.optional:
                advanced.append((wanted.group, self._picker_rows[name]))
            else:
                basic.addWidget(self._picker_rows[name])
            self._picker_rows[name].reset.connect(self.pickers[name].choose)
            self.pickers[name].edited.connect(self._follow_edit)
        for name, setting in self.fields.described.items():
            if setting.advanced:
                advanced.append((setting.group, self.fields.rows[name]))
            else:
                basic.addWidget(self.fields.rows[name])
        self.defaults_button = button(
            "Restore defaults", self.fields.restore_defaults, "Put every setting back as it began."
        )
        self.advanced = Grouped(advanced, self.defaults_button)
        self._folded = Folded("Advanced", "Show or hide the settings that seldom need changing.", self.advanced)
        self.advanced_button = self._folded.button
        self.setLayout(column(basic, self._folded, None, spacing=8))
        self.fields.edited.connect(self._follow_edit)
        workspace.changed.connect(self._follow_workspace)
        self._show_what_applies()

    def _follow_workspace(self) -> None:
        for picker in self.pickers.values():
            with QSignalBlocker(picker):
                picker.follow_workspace()
        self._follow_edit()

    def _names_in_force(self) -> dict[str, tuple[str, ...]]:
        return {key: () if key in self._hidden else tuple(picker.names) for key, picker in self.pickers.items()}

    def _show_what_applies(self) -> None:
        chosen = {key: picker.items() for key, picker in self.pickers.items()}
        state = self.fields.state(chosen)
        idle = {key for key, wanted in self._inputs.items() if wanted.applies and not wanted.applies(state)}
        self._kept &= idle
        self._hidden = idle - self._kept
        self.fields.follow(chosen | dict.fromkeys(self._hidden, ()))
        given = [key for key, names in self._names_in_force().items() if names and self._inputs[key].optional]
        for key, row in self._picker_rows.items():
            row.setHidden(key in self._hidden)
            row.mark(key in given)
        changed = [name for name in self.fields.changed() if self.fields.described[name].advanced]
        self._folded.count(len(given) + len(changed))
        self.advanced.refresh()

    def _follow_edit(self) -> None:
        self._show_what_applies()
        self.edited.emit()

    def suggest(self, highlighted: Series) -> None:
        """Start on data that suits. Of the later pickers, those that the user has set stay as they are."""
        choices = starting_choices(self._inputs, self._workspace.collection, highlighted)
        for position, (key, names) in enumerate(choices.items()):
            is_untouched = tuple(self.pickers[key].names) in ((), self._suggested.get(key))
            if is_untouched or (position == 0 and names):
                self.pickers[key].choose(*names)
        self._suggested = choices

    def enter(self, texts: Mapping[str, str]) -> None:
        """Type these settings in, and show them."""
        self.fields.enter(texts)
        if any(self.fields.described[name].advanced for name in texts):
            self.advanced_button.setChecked(True)

    def filled(self, study: Study) -> Study:
        """The study with what the form holds."""
        return replace(study, inputs=self._names_in_force(), settings=self.fields.texts())

    def show_study(self, study: Study) -> None:
        for key, picker in self.pickers.items():
            with QSignalBlocker(picker):
                picker.choose(*study.inputs.get(key, ()))
        with QSignalBlocker(self.fields):
            self.fields.follow({key: picker.items() for key, picker in self.pickers.items()})
            self.fields.enter(self.fields.defaults | dict(study.settings))
        self._kept = {key for key, picker in self.pickers.items() if picker.names}
        self._show_what_applies()
