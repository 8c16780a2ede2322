"""Works the window through its real widgets, by mouse and keyboard."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QLineEdit, QMessageBox

from gui import runner
from gui.widgets.stepwise import Stepwise

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot, self.data = window, qtbot, window.data_tab

    def click(self, widget, at=None):
        assert widget.isVisible()
        assert widget.isEnabled()
        self.qtbot.mouseClick(widget, LEFT, pos=at or widget.rect().center())
        self.settle()

    def click_tab(self, bar, title):
        index = [bar.tabText(index) for index in range(bar.count())].index(title)
        self.click(bar, bar.tabRect(index).center())
        assert bar.currentIndex() == index

    def click_cell(self, grid, row, column=0):
        index = grid.model().index(row, column)
        grid.scrollTo(index)
        self.click(grid.viewport(), grid.visualRect(index).center())

    def click_link(self, browser, text):
        QApplication.processEvents()
        cursor = browser.document().find(text)
        cursor.setPosition(cursor.selectionStart() + 1)
        browser.setTextCursor(cursor)
        browser.ensureCursorVisible()
        self.click(browser.viewport(), browser.cursorRect(cursor).center())

    def click_series(self, name, modifier=Qt.KeyboardModifier.NoModifier):
        """In the Data tab's list, searching for it if its group is closed."""
        tree = self.data.browser.tree
        flags = Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive
        if not tree.view.findItems(name, flags):
            tree.search.setText(name)
        (item,) = tree.view.findItems(name, flags)
        tree.view.scrollToItem(item)
        self.qtbot.mouseClick(tree.view.viewport(), LEFT, modifier, tree.view.visualItemRect(item).center())
        self.settle()

    def click_heading(self, grid, column):
        header = grid.header() if hasattr(grid, "header") else grid.horizontalHeader()
        self.click(header.viewport(), QPoint(header.sectionViewportPosition(column) + 20, 8))

    def go_to(self, command):
        tab = self.window.analysis_tabs.get(command, self.data)
        self.click_tab(
            self.window.tabs.tabBar(), "Data" if tab is self.data else tab.analysis.tab or tab.analysis.title
        )
        if not tab.isVisible():
            self.click_tab(self.window.tabs.currentWidget().tabBar(), tab.analysis.title)
        return tab

    def page(self, view, title):
        self.settle()
        (page,) = (page for page in view.all_pages if page.section.title == title)
        if page.section.role == "evidence":
            self.click_tab(view.pages.tabBar(), "Evidence")
            self.click_tab(view.evidence.tabBar(), title)
        else:
            self.click_tab(view.pages.tabBar(), title)
        assert page.isVisible()
        return page

    def enter(self, editor, text):
        assert editor.isVisible()
        if isinstance(editor, QComboBox):
            self.qtbot.keyClick(editor, Qt.Key.Key_Home)
            for _ in range(editor.findText(text)):
                self.qtbot.keyClick(editor, Qt.Key.Key_Down)
            assert editor.currentText() == text
        else:
            editor.selectAll()
            self.qtbot.keyClick(editor, Qt.Key.Key_Delete)
            self.qtbot.keyClicks(editor, text)

    def pick(self, picker, *rows):
        """Opens a series picker, and clicks the rows that have these texts."""
        self.click(picker)
        view = picker.popup.tree.view
        for text in rows:
            (item,) = view.findItems(text, Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive)
            view.scrollToItem(item)
            self.click(view.viewport(), view.visualItemRect(item).center())
        if picker.popup.isVisible():
            self.click(picker.popup.done_button)

    def answer_dialog(self, path):
        (dialog,) = (dialog for dialog in self.window.findChildren(QFileDialog) if dialog.isVisible())
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        self.qtbot.keyClick(field, Qt.Key.Key_Return)
        self.wait()
        self.window.activateWindow()

    def menu(self, text, parent=None):
        actions = (parent or self.window).findChildren(QAction)
        (action,) = (action for action in actions if action.text().replace("&", "") == text)
        action.trigger()
        self.settle()

    def answer_box(self, button="Ok"):
        """Returns what it said."""
        (box,) = (box for box in self.window.findChildren(QMessageBox) if box.isVisible())
        text = box.text()
        self.click(box.button(QMessageBox.StandardButton[button]))
        self.window.activateWindow()
        return text

    def drop(self, *paths, wait=True):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        for event in (QDragEnterEvent(QPoint(300, 300), *how), QDropEvent(QPointF(300, 300), *how)):
            QApplication.sendEvent(self.window, event)
            assert event.isAccepted()
        if wait:
            self.wait()
        preview = self.data.preview
        if wait and len(paths) == 1 and preview.isVisible() and preview.import_button.isEnabled():
            self.click(self.data.preview.import_button)

    def is_idle(self):
        # Drawing every live frame would take the interpreter from the workers, and triple their time.
        for thread in list(runner._threads):
            thread.wait(1000)
        is_busy = any(one.busy for one in self.window.findChildren(runner.Runner))
        return not (is_busy or self.window.document.busy or self.data.preview.pause.isActive())

    def wait(self):
        QApplication.processEvents()
        # The last step of a drawing may start a worker, as in saving a plot.
        for _ in range(2):
            self.qtbot.waitUntil(self.is_idle, timeout=120_000)
            self.settle()

    def is_drawing(self):
        if self.data and self.data.browser.describer.busy:
            return True
        return any(steps.busy for steps in self.window.findChildren(Stepwise))

    def settle(self):
        """Until all that is shown has been drawn."""
        # The second turn fires the timers that the first has started.
        for _ in range(2):
            QApplication.processEvents()
        while self.is_drawing():
            self.qtbot.wait(1)

    def run(self, tab):
        self.click(tab.run_button)
        self.wait()
        return tab.result_view.result


def cells(grid):
    model = grid.model()
    return [
        [model.index(row, column).data() for column in range(model.columnCount())] for row in range(model.rowCount())
    ]


def tree_rows(tree):
    """The texts of the rows that a SeriesTree shows, from the top."""
    rows = []
    item = tree.view.topLevelItem(0)
    while item:
        rows.append([item.text(column) for column in range(tree.view.columnCount())])
        item = tree.view.itemBelow(item)
    return rows
