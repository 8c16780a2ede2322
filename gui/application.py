"""Starts the application."""

import ctypes
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from engine import __version__
from engine.core.log import explain
from gui import theme
from gui.garbage import Collector
from gui.getting_ready import get_ready
from gui.runner import stop_all
from gui.window import MainWindow
from resources import ICON


def configure(application: QApplication) -> None:
    application.setOrganizationName("HydroCopula")
    application.setApplicationName("HydroCopula")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(ICON)))
    application.setStyle("Fusion")
    Collector(application)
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
