"""The form of an analysis, built from its inputs and settings classes."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QLabel, QWidget

from engine.analysis import Analysis
from engine.messages import InputError
from engine.settings import Settings
from gui.widgets.boxes import column, panel
from gui.widgets.editors import editor_for
from gui.widgets.series_picker import SeriesPicker
from gui.widgets.text import button, toggle, tooltip
from gui.workspace import Workspace


def labelled(label: str, help: str, editor: QWidget) -> QBoxLayout:
    caption = QLabel(label)
    caption.setBuddy(editor)
    editor.setAccessibleName(label)
    for widget in (caption, editor):
        widget.setToolTip(tooltip(help))
    return column(caption, editor, spacing=2)


class SettingsForm(QWidget):
    edited = Signal()

    def __init__(self, analysis: Analysis, workspace: Workspace) -> None:
        super().__init__()
        self._analysis = analysis
        self.pickers = {name: SeriesPicker(workspace) for name in analysis.describe_inputs()}
        self.editors = {name: editor_for(setting) for name, setting in analysis.settings.describe().items()}
        basic, advanced = column(spacing=8), column(spacing=8)
        for name, wanted in analysis.describe_inputs().items():
            basic.addLayout(labelled(wanted.label, wanted.help, self.pickers[name]))
            self.pickers[name].edited.connect(self.edited)
        for name, setting in analysis.settings.describe().items():
            (advanced if setting.advanced else basic).addLayout(
                labelled(setting.label, setting.help, self.editors[name])
            )
            self.editors[name].edited.connect(self.edited)
        self.defaults_button = button("Restore defaults", self._restore_defaults, "Put every setting back as it began.")
        advanced.addWidget(self.defaults_button)

        self._advanced = panel(advanced)
        self.advanced_button = toggle("Advanced", self._unfold, "Show or hide the settings that seldom need changing.")
        self.advanced_button.setAutoRaise(True)
        self.advanced_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setLayout(column(basic, self.advanced_button, self._advanced, None, spacing=8))
        self._unfold(False)

    def _unfold(self, shown: bool) -> None:
        self._advanced.setVisible(shown)
        self.advanced_button.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)

    def _restore_defaults(self) -> None:
        for name, setting in self._analysis.settings.describe().items():
            self.editors[name].enter(setting.kind.format(setting.default))

    def enter(self, texts: Mapping[str, str]) -> None:
        """Type these settings in, and show them."""
        for name, text in texts.items():
            self.editors[name].enter(text)
            if self._analysis.settings.describe()[name].advanced:
                self.advanced_button.setChecked(True)

    def request(self) -> tuple[Any, Settings]:
        """The inputs and the settings as they stand. Raises InputError, and leaves what was typed alone."""
        chosen = {name: picker.chosen() for name, picker in self.pickers.items()}
        for name, wanted in self._analysis.describe_inputs().items():
            if chosen[name] is None:
                raise InputError(
                    f"Choose the {wanted.label.lower()}. If it is not in the list, open it in the Data tab."
                )
        texts = {name: editor.typed() for name, editor in self.editors.items()}
        return self._analysis.inputs(**chosen), self._analysis.settings.from_text(texts)
