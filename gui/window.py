"""The main window: menus, tabs, and dropped files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QTabWidget

from engine import __version__
from engine.catalogue import ANALYSES
from gui import theme
from gui.runner import Runner, stop_all
from gui.tabs.analysis import AnalysisTab
from gui.tabs.data import DataTab
from gui.workspace import Workspace


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("HydroCopula")
        self.setAcceptDrops(True)
        self.workspace = Workspace(self)
        self.data_tab = DataTab(self.workspace)
        self.analysis_tabs = {analysis.command: AnalysisTab(analysis, self.workspace) for analysis in ANALYSES}

        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.data_tab, "Data")
        self.data_tab.opening.connect(self._show_data)
        self._modes: dict[str, QTabWidget] = {}
        for tab in self.analysis_tabs.values():
            if (shared := tab.analysis.tab) and shared not in self._modes:
                self._modes[shared] = QTabWidget(documentMode=True)
                self.tabs.addTab(self._modes[shared], shared)
            self._modes.get(shared, self.tabs).addTab(tab, tab.analysis.title)
            tab.open_requested.connect(self.data_tab.choose_files)
            menu = QMenu(tab.use_button)
            menu.aboutToShow.connect(partial(self._offer_choice, tab, menu))
            tab.use_button.setMenu(menu)
        for index in range(self.tabs.count()):
            QShortcut(QKeySequence(f"Ctrl+{index + 1}"), self, partial(self.tabs.setCurrentIndex, index))
        self.setCentralWidget(self.tabs)

        self._box = QMessageBox(self)
        self._box.setTextFormat(Qt.TextFormat.PlainText)
        self._build_menus()
        self.resize(QSize(1366, 820).boundedTo(self.screen().availableSize() - QSize(8, 36)))

    def _add_action(self, menu: QMenu, text: str, slot: Callable[[], object], shortcut: str = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(lambda: slot())
        return action

    def _build_menus(self) -> None:
        file = self.menuBar().addMenu("&File")
        self._add_action(file, "&Open data…", self.data_tab.choose_files, "Ctrl+O")
        self._add_action(file, "Open the &example", self.data_tab.open_example)
        file.addSeparator()
        self._add_action(file, "E&xit", self.close, "Ctrl+Q")

        edit = self.menuBar().addMenu("&Edit")
        self._add_action(edit, "&Undo the last change to the data", self.workspace.undo, "Ctrl+Z")
        self._add_action(edit, "&Paste a table", self.data_tab.paste, "Ctrl+V")

        view = self.menuBar().addMenu("&View")
        group = QActionGroup(self)
        for name, label in theme.THEMES.items():
            action = group.addAction(self._add_action(view, label, partial(theme.choose, name)))
            action.setCheckable(True)
            action.setChecked(name == theme.saved())

        self._add_action(self.menuBar().addMenu("&Help"), "&About HydroCopula", self._about)

    def _offer_choice(self, source: AnalysisTab, menu: QMenu) -> None:
        """List the settings of the other tabs that can take what this one chose."""
        menu.clear()
        result = source.result_view.result
        for tab in self.analysis_tabs.values():
            if result and tab is not source:
                for label, texts in tab.analysis.settings.takers(result.choices).items():
                    self._add_action(menu, f"{tab.analysis.title}: {label}", partial(self._use_choice, tab, texts))

    def _use_choice(self, tab: AnalysisTab, texts: dict[str, str]) -> None:
        self.show_tab(tab)
        tab.form.enter(texts)

    def show_tab(self, tab: AnalysisTab) -> None:
        if modes := self._modes.get(tab.analysis.tab):
            modes.setCurrentWidget(tab)
        self.tabs.setCurrentWidget(modes or tab)

    def _show_data(self) -> None:
        self.tabs.setCurrentWidget(self.data_tab)

    def _tell(self, icon: QMessageBox.Icon, text: str) -> None:
        self._box.setWindowTitle("HydroCopula")
        self._box.setIcon(icon)
        self._box.setText(text)
        self._box.open()

    def _about(self) -> None:
        self._tell(
            QMessageBox.Icon.NoIcon,
            f"HydroCopula {__version__}\n\nCopula-based hydrology by point and click. It opens no network connection."
            "\n\nFree software under the MIT licence. It uses Qt and PySide6 under the LGPL, version 3.",
        )

    def show_fault(self, message: str) -> None:
        self._tell(QMessageBox.Icon.Warning, message)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        # Accepting a move would let the file manager delete the original.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.data_tab.open_files(_local_files(event.mimeData()))

    def closeEvent(self, event: QCloseEvent) -> None:
        for runner in self.findChildren(Runner):
            runner.cancel()
        stop_all()
        event.accept()
