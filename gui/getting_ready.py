"""The work that the start leaves undone, for while the user is still reaching for a file.

It would otherwise stall the first import, form, calculator, report or page of help.
"""

import importlib
import threading

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QStyle

from engine.forms.catalogue import ANALYSES
from gui.widgets.stepwise import Steps, Stepwise
from gui.widgets.text import explanation
from gui.window import MainWindow

_FIRST_PAINTING_MS = 100
# The system takes some 30 ms to find each of these for the first time.
_ICONS = (
    QStyle.StandardPixmap.SP_LineEditClearButton,
    QStyle.StandardPixmap.SP_DialogSaveButton,
    QStyle.StandardPixmap.SP_DialogCloseButton,
)


def _prepare_without_qt() -> None:
    for name in ("engine.data.readers.choice", "engine.data.readers.advice", "scipy.special"):
        importlib.import_module(name)
    for analysis in ANALYSES:
        for setting in analysis.settings.describe().values():
            explanation(setting.label, setting.help)


def _steps(window: MainWindow) -> Steps:
    """Whatever uses Qt loads on the window's thread. PySide can crash if a class is made on another."""
    for name in ("gui.exports", "gui.help"):
        importlib.import_module(name)
        yield
    window.data_tab.preview.ensurePolished()
    yield
    # The first search reads the index of the system's icons.
    QIcon.hasThemeIcon("edit-clear")
    for icon in _ICONS:
        yield
        window.style().standardIcon(icon)
    threading.Thread(target=_prepare_without_qt).start()


def get_ready(window: MainWindow) -> None:
    QTimer.singleShot(_FIRST_PAINTING_MS, window, lambda: Stepwise(window).start(_steps(window)))
