"""The fields of any Form class."""

from collections.abc import Mapping, Sequence
from functools import partial
from types import SimpleNamespace

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QLabel, QWidget

from engine.data.collection import Item
from engine.forms.relevance import form_state, idle_settings
from engine.forms.settings import Form
from gui.theme import give_role
from gui.widgets.boxes import column, row
from gui.widgets.date_editors import DateEditor, is_picked
from gui.widgets.editors import TickEditor, editor_for
from gui.widgets.text import explanation, small_button


class Labelled(QWidget):
    """An editor under its label. While it is marked as changed, the label is bold and has a Reset button."""

    reset = Signal()

    def __init__(self, label: str, help: str, editor: QWidget) -> None:
        super().__init__()
        editor.setAccessibleName(label)
        editor.setToolTip(explanation(label, help))
        self.reset_button = small_button("Reset", self.reset.emit, "Put this back to its default.")
        self.reset_button.setAccessibleName(f"Reset {label}")
        self.reset_button.hide()
        self._caption = editor
        if isinstance(editor, TickEditor):
            # It carries its own label.
            self.setLayout(row((editor, 1), self.reset_button))
            return
        self._caption = caption = QLabel(label, wordWrap=True)
        caption.setBuddy(editor)
        caption.setToolTip(explanation(label, help))
        self.setLayout(column(row((caption, 1), self.reset_button), editor, spacing=2))

    def mark(self, changed: bool) -> None:
        if changed == self.reset_button.isHidden():
            give_role(self.reset_button, "link")
            font = self._caption.font()
            font.setBold(changed)
            self._caption.setFont(font)
            self.reset_button.setVisible(changed)


class Fields(QObject):
    """`rows` holds each editor with its label, for the owner to lay out.

    A setting that does not apply is `hidden`, and counts as its default; its text returns when it applies again.
    One that is entered with another value, as from a saved project, stays in sight and in force until it is reset.
    """

    edited = Signal()

    def __init__(self, form: type[Form], parent: QObject, inputs: Sequence[str] = ()) -> None:
        super().__init__(parent)
        self._form = form
        self._chosen: Mapping[str, Sequence[Item]] = dict.fromkeys(inputs, ())
        self._kept: set[str] = set()
        self.hidden: set[str] = set()
        self.described = form.describe()
        self.defaults = {name: setting.kind.format(setting.default) for name, setting in self.described.items()}
        self.editors = {
            name: DateEditor(setting) if is_picked(setting.kind) else editor_for(setting)
            for name, setting in self.described.items()
        }
        self.rows = {
            name: Labelled(setting.label, setting.help, self.editors[name]) for name, setting in self.described.items()
        }
        for name, editor in self.editors.items():
            editor.edited.connect(self._follow_edit)
            self.rows[name].reset.connect(partial(self._reset, name))
        self._show_what_applies()

    def _typed(self) -> dict[str, str]:
        return {name: editor.typed() for name, editor in self.editors.items()}

    def texts(self) -> dict[str, str]:
        return self._typed() | {name: self.defaults[name] for name in self.hidden}

    def changed(self) -> list[str]:
        """The settings in force that differ from their defaults."""
        return [name for name, text in self.texts().items() if not self.described[name].is_default(text)]

    def state(self, chosen: Mapping[str, Sequence[Item]]) -> SimpleNamespace:
        return form_state(self._form, self._typed(), chosen)

    def follow(self, chosen: Mapping[str, Sequence[Item]]) -> None:
        """The data that the settings are for, by input."""
        self._chosen = chosen
        for editor in self.editors.values():
            if isinstance(editor, DateEditor):
                editor.items = next(iter(chosen.values()), ())
        self._show_what_applies()

    def enter(self, texts: Mapping[str, str]) -> None:
        before = self._typed(), self.texts()
        for name, text in texts.items():
            with QSignalBlocker(self.editors[name]):
                self.editors[name].enter(text)
        self._kept -= texts.keys()
        self._kept |= {name for name, text in texts.items() if not self.described[name].is_default(text)}
        self._show_what_applies()
        if (self._typed(), self.texts()) != before:
            self.edited.emit()

    def restore_defaults(self) -> None:
        self.enter(self.defaults)

    def _reset(self, name: str) -> None:
        self.editors[name].setFocus()
        self.enter({name: self.defaults[name]})

    def _follow_edit(self) -> None:
        self._show_what_applies()
        self.edited.emit()

    def _show_what_applies(self) -> None:
        idle = idle_settings(self._form, self.state(self._chosen), self._kept)
        self._kept &= idle
        were_hidden = self.hidden
        self.hidden = idle - self._kept
        for name in were_hidden ^ self.hidden:
            self.rows[name].setHidden(name in self.hidden)
        changed = self.changed()
        for name, setting in self.described.items():
            self.rows[name].mark(setting.advanced and name in changed)
