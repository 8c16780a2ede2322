import gc

import pytest
from PySide6.QtCore import QCoreApplication, QSettings, Qt

from gui.application import configure
from gui.window import MainWindow
from tests.gui.user import User


@pytest.fixture(scope="session")
def application(qapp, tmp_path_factory):
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path_factory.mktemp("settings")))
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    configure(qapp)
    return qapp


def let_go(window):
    window.document.abandon()
    window.release_figures()


@pytest.fixture
def user(application, qtbot):
    """Someone at a new window. pytest-qt fails the test if any slot raises."""
    window = MainWindow()
    qtbot.addWidget(window, before_close_func=let_go)
    window.resize(1366, 730)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield User(window, qtbot)
    gc.collect()
