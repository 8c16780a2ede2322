"""The main window: menus, tabs, and dropped files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication, QEvent, QMimeData, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QTabWidget

from engine import __version__
from engine.core.precedence import right_of_way
from engine.forms.catalogue import ANALYSES
from engine.project.model import SUFFIX
from gui import theme
from gui.document import Document, recent_files
from gui.plots.handing_over import Handover
from gui.routine import RoutineBar
from gui.runner import Runner, stop_all
from gui.tabs.analysis import AnalysisTab
from gui.tabs.data import DataTab
from gui.widgets.enlarging import Enlarged
from gui.widgets.files import Saving
from gui.widgets.import_view import ImportView
from gui.widgets.messages import tell
from gui.widgets.preview import Preview
from gui.widgets.result_view import ResultView
from gui.workspace import Workspace

# The help and the reports are imported where they are used, which keeps them off the start-up path.
if TYPE_CHECKING:
    from gui.help import HelpWindow


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.workspace = Workspace(self)
        self.data_tab = DataTab(self.workspace)
        self.analysis_tabs = {analysis.command: AnalysisTab(analysis, self.workspace) for analysis in ANALYSES}

        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.data_tab, "Data")
        self.data_tab.opening.connect(self._show_data)
        self._modes: dict[str, QTabWidget] = {}
        for tab in self.analysis_tabs.values():
            shared = tab.analysis.tab
            if shared and shared not in self._modes:
                self._modes[shared] = QTabWidget(documentMode=True)
                self.tabs.addTab(self._modes[shared], shared)
            self._modes.get(shared, self.tabs).addTab(tab, tab.analysis.title)
            tab.open_requested.connect(self.data_tab.choose_files)
            menu = QMenu(tab.use_button)
            menu.aboutToShow.connect(partial(self._offer_choice, tab, menu))
            tab.use_button.setMenu(menu)
        for index in range(self.tabs.count()):
            QShortcut(QKeySequence(f"Ctrl+{index + 1}"), self, partial(self.tabs.setCurrentIndex, index))
        self.routine = RoutineBar(self.workspace, list(self.analysis_tabs.values()), self._update)
        self.routine.ran.connect(self._show_after_run_all)
        self.data_tab.updates.finished.connect(self._run_all_if)
        self.tabs.setCornerWidget(self.routine)
        self.setCentralWidget(self.tabs)

        self.document = Document(self, self.workspace, list(self.analysis_tabs.values()))
        self.document.changed.connect(self._show_title)
        self.document.closing.connect(self._stop_work_on_project)
        for tab in self.analysis_tabs.values():
            self.document.closing.connect(tab.runner.cancel)
        self.document.opened.connect(self._show_first_result)
        self.workspace.changed.connect(self._draw_outlines)
        self._show_title()
        self._help: HelpWindow | None = None
        self._build_menus()
        self.resize(QSize(1366, 820).boundedTo(self.screen().availableSize() - QSize(8, 36)))

    def _add_action(self, menu: QMenu, text: str, slot: Callable[[], object], shortcut: str = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(lambda: slot())
        return action

    def _build_menus(self) -> None:
        file = self.menuBar().addMenu("&File")
        self._add_action(file, "&New project", self.document.new, "Ctrl+N")
        self._add_action(file, "Open a &project…", self.document.choose, "Ctrl+Shift+O")
        recent = file.addMenu("&Recent projects")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        self._add_action(file, "&Save the project", self.document.save, "Ctrl+S")
        self._add_action(file, "Save the project &as…", self.document.save_as, "Ctrl+Shift+S")
        file.addSeparator()
        self._add_action(file, "&Open data…", self.data_tab.choose_files, "Ctrl+O")
        self._add_action(file, "&Update from the project's files", self._update, "Ctrl+U")
        self._add_action(file, "Update from &file…", self.data_tab.choose_update, "Ctrl+Shift+U")
        self._add_action(file, "Run all that &is out of date", self.routine.run_all, "Ctrl+F5")
        self._add_action(file, "Open the &example", self.data_tab.open_example)
        file.addSeparator()
        self._add_action(file, "Report on &this analysis…", self._report_on_analysis, "Ctrl+R")
        self._add_action(file, "Report on the &whole project…", self._report_on_project, "Ctrl+Shift+R")
        self._add_action(file, "Monthly drought &bulletin…", self._write_bulletin, "Ctrl+B")
        self._add_action(file, "Save this ana&lysis's tables…", self._save_tables, "Ctrl+E")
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

        help = self.menuBar().addMenu("&Help")
        self._add_action(help, "&Help on this tab", self._show_help, "F1")
        self._add_action(help, "Save a &problem report…", self._report_problem)
        self._add_action(help, "&About HydroCopula", self._about)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            self._add_action(menu, str(path).replace("&", "&&"), partial(self.document.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _update(self) -> None:
        self.data_tab.update_remembered(self.document.path.parent if self.document.path else None)

    def _run_all_if(self, wanted: bool) -> None:
        if wanted:
            self.routine.run_all()

    def _show_after_run_all(self, tab: AnalysisTab) -> None:
        """Only if the user is still waiting where the update left them."""
        if self.data_tab.browser.view.isVisible():
            self.show_tab(tab)

    def _draw_outlines(self) -> None:
        self.data_tab.browser.view.draw_outlines(self.workspace.collection.outlines)

    def _show_title(self) -> None:
        # Qt would take [*] in a name for its own mark.
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – HydroCopula")
        self.setWindowModified(self.document.is_modified)

    def _stop_work_on_project(self) -> None:
        self.routine.runner.cancel()
        self.data_tab.updates.cancel()
        self._show_data()

    def _show_first_result(self) -> None:
        # Any that was begun between the steps of opening is of two projects.
        self._stop_work_on_project()
        if tab := next((tab for tab in self.analysis_tabs.values() if tab.has_result), None):
            self.show_tab(tab)

    def _shown_tab(self) -> AnalysisTab | None:
        return next((tab for tab in self.analysis_tabs.values() if tab.isVisible()), None)

    def _show_help(self) -> None:
        from gui.help import HelpWindow

        self._help = self._help or HelpWindow(self)
        tab = self._shown_tab()
        self._help.show_page(tab.analysis.page if tab else "data")

    def _report_problem(self) -> None:
        from gui.problem_report import ProblemReport

        ProblemReport(self, self.document.project).open()

    def _report_on_analysis(self) -> None:
        from gui.exports import ask_for_report

        tab = self._shown_tab()
        ask_for_report(self, self.document, [tab.study] if tab else [])

    def _report_on_project(self) -> None:
        from gui.exports import ask_for_report

        ask_for_report(self, self.document, self.document.project.studies)

    def _write_bulletin(self) -> None:
        from gui.exports import ask_for_bulletin

        ask_for_bulletin(self, self.document, self.analysis_tabs["monitor"])

    def _save_tables(self) -> None:
        from gui.exports import ask_for_workbook

        tab = self._shown_tab()
        ask_for_workbook(self, tab.study if tab else None)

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

    def _about(self) -> None:
        tell(
            self,
            f"HydroCopula {__version__}\n\nCopula-based hydrology by point and click. It opens no network connection."
            "\n\nFree software under the MIT licence. It uses Qt and PySide6 under the LGPL, version 3.",
            QMessageBox.Icon.NoIcon,
        )

    def show_fault(self, message: str) -> None:
        """A fault that repeats, as one in drawing may, is told once."""
        if not any(box.isVisible() and box.text() == message for box in self.findChildren(QMessageBox)):
            tell(self, message)

    def event(self, event: QEvent) -> bool:
        """Qt paints the whole window in answer to an update request."""
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with right_of_way():
            return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        # Accepting a move would let the file manager delete the original.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.open_files(_local_files(event.mimeData()))

    def open_files(self, paths: list[Path]) -> None:
        if project := next((path for path in paths if path.suffix.lower() == SUFFIX), None):
            self.document.open(project)
        else:
            self.data_tab.open_files(paths)

    def _leave(self) -> None:
        self.document.abandon()
        self.close()

    def release_figures(self) -> None:
        """Call this before the program ends. PySide can crash on figures that are destroyed along with their window."""
        for view in self.findChildren(ResultView):
            view.release()
        for import_view in self.findChildren(ImportView):
            import_view.release()
        for enlarged in self.findChildren(Enlarged):
            enlarged.close()
        for preview in self.findChildren(Preview):
            preview.show_figures(())
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def closeEvent(self, event: QCloseEvent) -> None:
        for handover in self.findChildren(Handover):
            handover.finish()
        for saving in self.findChildren(Saving):
            if saving.runner.busy:
                event.ignore()
                saving.show()
                saving.runner.succeeded.connect(self.close)
                return
        if self.document.is_modified or self.document.busy:
            event.ignore()
            self.document.when_safe(self._leave)
            return
        for runner in self.findChildren(Runner):
            runner.cancel()
        stop_all()
        self.document.recovery.release()
        event.accept()
