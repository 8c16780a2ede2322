"""The one view of a Result: its answer, then its warnings, then a page for each section.

The pages of evidence stand together behind one entry.
"""

import contextlib
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.core.errors import InputError
from engine.data.outlines import Outline
from engine.results import Result, Section
from gui.widgets.boxes import Scrolling, column
from gui.widgets.page import Page
from gui.widgets.stepwise import Steps, Stepwise
from gui.widgets.text import Text
from gui.widgets.warning_list import WarningList

# On a screen so small that pages must scroll anyway, they take the room that their figures need.
_LEAST_PAGE_HEIGHT = 430
_SMALL_VIEW = 520
_SCROLLING_PAGE_HEIGHT = 540
EVIDENCE = "Evidence"
_EVIDENCE_HELP = "The fits, tests and checks on which the answer rests."


class Shrinkable(QWidget):
    """Takes the height that is left, and asks only for the least in which figures can be read.

    It has no layout, through which its child's wish for more would reach the scroll area.
    """

    def __init__(self, child: QWidget) -> None:
        super().__init__()
        self._child = child
        child.setParent(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._child.resize(event.size())


class ResultView(QWidget):
    """`place_clicked` carries the name of a place that was clicked on a map."""

    place_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self._outlines: Sequence[Outline] = ()
        self.headline = Text(role="headline")
        self.warnings = WarningList()
        self.pages = QTabWidget(tabBarAutoHide=True)
        self.evidence: QTabWidget | None = None
        self.all_pages: list[Page] = []
        self._discarded: list[QWidget] = []
        self._discarding = Stepwise(self)
        self._holder = Shrinkable(self.pages)
        self.setLayout(column(Scrolling(column(self.headline, self.warnings, (self._holder, 1)))))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._holder.setMinimumHeight(_SCROLLING_PAGE_HEIGHT if self.height() < _SMALL_VIEW else _LEAST_PAGE_HEIGHT)

    @property
    def current_page(self) -> Page | None:
        shown = self.pages.currentWidget()
        if isinstance(shown, QTabWidget):
            shown = shown.currentWidget()
        return shown if isinstance(shown, Page) else None

    def turn_to(self, page: Page) -> None:
        if self.evidence and page.section.role == "evidence":
            self.evidence.setCurrentWidget(page)
            self.pages.setCurrentWidget(self.evidence)
        else:
            self.pages.setCurrentWidget(page)

    def draw_outlines(self, outlines: Sequence[Outline]) -> None:
        """On every map, from now on."""
        if outlines != self._outlines:
            self._outlines = outlines
            if self.result and any(figure.is_map for figure in self.result.figures.values()):
                self.show_result(self.result, continuing=True)

    def _open_history(self, page: Page, name: str) -> None:
        """From this page's tool, or else from the first that has one."""
        for owner in (page, *self.all_pages):
            tool = owner.section.tool
            with contextlib.suppress(InputError):
                if tool and (history := tool.history(name, *owner.knobs.values())):
                    page.show_history(name, history)
                    return

    def _renew_histories(self) -> None:
        for page in self.all_pages:
            if page.history:
                self._open_history(page, page.history.name)

    def _new_page(self, section: Section) -> Page:
        page = Page(section, self._outlines)
        page.place_clicked.connect(partial(self._open_history, page))
        page.place_clicked.connect(self.place_clicked, Qt.ConnectionType.QueuedConnection)
        page.answered.connect(self._renew_histories)
        return page

    def _delete_discarded(self) -> Steps:
        """A page of plots takes some ten milliseconds to delete."""
        while self._discarded:
            self._discarded.pop(0).deleteLater()
            yield

    def release(self) -> None:
        """All pages go at once."""
        self.show_result(None)
        while self._discarded:
            self._discarded.pop().deleteLater()

    def _replace_pages(self, sections: Sequence[Section]) -> None:
        old = [self.pages.widget(index) for index in range(self.pages.count())]
        self.pages.clear()
        self._discarded += filter(None, [*(page for page in self.all_pages if page not in old), *old])
        self._discarding.start(self._delete_discarded())
        self.all_pages = [self._new_page(section) for section in sections]
        has_evidence = any(section.role == "evidence" for section in sections)
        self.evidence = QTabWidget(documentMode=True) if has_evidence else None
        for page in self.all_pages:
            holder = self.evidence if self.evidence and page.section.role == "evidence" else self.pages
            holder.addTab(page, page.section.title)
        if self.evidence:
            self.pages.setTabToolTip(self.pages.addTab(self.evidence, EVIDENCE), _EVIDENCE_HELP)

    def show_result(self, result: Result | None, *, continuing: bool = False) -> None:
        """Stays on the first page, or else on that of the same name, so that runs can be compared.

        A result that is `continuing` the one before also keeps its sliders where they are, and its history open.
        """
        old_pages = {page.section.title: page for page in self.all_pages}
        title = self.current_page.section.title if self.current_page else ""
        was_on_first = bool(self.all_pages) and self.current_page is self.all_pages[0]
        self.result = result
        self.headline.say(result.headline if result else "")
        self.warnings.show_warnings(result.warnings if result else ())
        self.pages.hide()
        self._replace_pages(result.sections if result else ())
        for page in self.all_pages:
            section = page.section
            if section.title == title and not was_on_first:
                self.turn_to(page)
            if continuing and section.title in old_pages:
                page.knobs.take_sliders(old_pages[section.title].knobs)
        self.pages.show()
        shown = self.current_page
        history = old_pages[title].history if continuing and title in old_pages else None
        if history and shown and shown.isVisible():
            self._open_history(shown, history.name)
