"""The light and the dark look."""

import re
import weakref
from functools import cache

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid

from resources import STYLE_SHEET

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}

_Role = QPalette.ColorRole
# Light, then dark.
_COLOURS = {
    _Role.Window: ("#f3f4f6", "#2b2d31"),
    _Role.Base: ("#ffffff", "#1e1f22"),
    _Role.AlternateBase: ("#f5f7fa", "#26282c"),
    _Role.Text: ("#1b1e23", "#e6e7ea"),
    _Role.WindowText: ("#1b1e23", "#e6e7ea"),
    _Role.ButtonText: ("#1b1e23", "#e6e7ea"),
    _Role.PlaceholderText: ("#5f6670", "#bcc1c8"),
    _Role.Highlight: ("#0072b2", "#1f7fb8"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
}
_BUTTON = ("#e9ebee", "#3a3d43")
_DISABLED_TEXT = ("#9096a0", "#7b8089")

_styled: weakref.WeakSet[QWidget] = weakref.WeakSet()


@cache
def _rules_for(role: str) -> str:
    rules = re.findall(r"^Q[^}]*}", STYLE_SHEET.read_text(encoding="utf-8"), re.MULTILINE)
    return "\n".join(rule for rule in rules if f'[role="{role}"]' in rule)


def give_role(widget: QWidget, role: str) -> None:
    """The widget takes the look that style.qss has for this role.

    A sheet slows the making of a widget severalfold, and a change of theme far more. So the application has none, and a
    widget that may never be seen should be given its role only when it is.
    """
    if role and widget not in _styled:
        widget.setProperty("role", role)
        widget.setStyleSheet(_rules_for(role))
        _styled.add(widget)


def saved() -> str:
    name = str(QSettings().value("theme", "system"))
    return name if name in THEMES else "system"


def choose(name: str) -> None:
    QSettings().setValue("theme", name)
    apply(name)


def apply(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    hints = application.styleHints()
    hints.setColorScheme({"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(name, Qt.ColorScheme.Unknown))
    dark = name == "dark" or (name == "system" and hints.colorScheme() == Qt.ColorScheme.Dark)

    def colour(pair: tuple[str, str]) -> QColor:
        in_light, in_dark = pair
        return QColor(in_dark if dark else in_light)

    palette = QPalette(colour(_BUTTON), colour(_COLOURS[_Role.Window]))
    for role, pair in _COLOURS.items():
        palette.setColor(role, colour(pair))
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, colour(_DISABLED_TEXT))
    application.setPalette(palette)
    # Setting its sheet again makes a widget take the new palette.
    for widget in filter(isValid, list(_styled)):
        widget.setStyleSheet(widget.styleSheet())
