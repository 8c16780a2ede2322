"""Starts the application."""

import ctypes
import importlib
import sys
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QStyle

from engine import __version__
from engine.core.log import explain
from engine.forms.catalogue import ANALYSES
from gui import theme
from gui.garbage import collect_from_event_loop, pass_over_loaded_modules
from gui.runner import stop_all
from gui.widgets.text import explanation
from gui.window import MainWindow
from resources import ICON

# Time for the window to be painted, and to answer, before each step of getting ready.
_PAUSE_MS = 100
# The system takes some 30 ms to find each of these for the first time.
_ICONS = (QStyle.StandardPixmap.SP_DialogSaveButton, QStyle.StandardPixmap.SP_LineEditClearButton)


def configure(application: QApplication) -> None:
    application.setOrganizationName("HydroCopula")
    application.setApplicationName("HydroCopula")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(ICON)))
    application.setStyle("Fusion")
    collect_from_event_loop(application)
    theme.apply(theme.saved())
    # Each call into Qt gives up the interpreter lock, and by default a busy worker then keeps it for 5 ms.
    sys.setswitchinterval(0.0005)


def start() -> QApplication:
    # Wine lacks the service from which Qt reads the desktop's settings, and Qt aborts without it.
    if sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"):
        QApplication.setDesktopSettingsAware(False)
    application = QApplication(sys.argv[:1])
    configure(application)
    return application


def _prepare_meanwhile() -> None:
    """What would otherwise stall the first form, figure, calculator, report or page of help."""

    def load() -> None:
        for name in ("gui.plots.figure_view", "scipy.special", "gui.exports", "gui.help"):
            importlib.import_module(name)
        for analysis in ANALYSES:
            for setting in analysis.settings.describe().values():
                explanation(setting.label, setting.help)
        pass_over_loaded_modules()

    threading.Thread(target=load).start()


def get_ready(window: MainWindow) -> None:
    """The work that the start leaves undone, for while the user is still reaching for a file."""
    steps: tuple[Callable[[], object], ...] = (
        lambda: window.data_tab.preview,
        *(partial(window.style().standardIcon, icon) for icon in _ICONS),
        _prepare_meanwhile,
    )
    for number, step in enumerate(steps, 1):
        QTimer.singleShot(number * _PAUSE_MS, window, step)


def launch(paths: list[Path]) -> int:
    application = start()
    window = MainWindow()
    window.show()

    def report(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            window.close()
        else:
            window.show_fault(explain(error))

    sys.excepthook = report
    if paths:
        window.open_files(paths)
    window.document.offer_recovery()
    get_ready(window)
    code = application.exec()
    stop_all()
    window.release_figures()
    return code
