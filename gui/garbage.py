"""Collects garbage at safe moments only, and briefly."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

from gui.runner import is_any_running

_INTERVAL_MS = 250
_MANY_MODULES = 50
_MANY_OBJECTS = 20_000


class Collector(QObject):
    """Left to itself, Python's collector may destroy a widget inside a worker thread, or while Qt walks its list
    of widgets. Either crashes, so this one takes its place, and runs from the event loop.
    """

    def __init__(self, owner: QObject | None = None) -> None:
        super().__init__(owner)
        gc.disable()
        self._modules_passed_over = 0
        self._pass_over_loaded_modules()
        timer = QTimer(self, interval=_INTERVAL_MS)
        timer.timeout.connect(self.collect)
        timer.start()

    def collect(self) -> None:
        """As Python does: young objects often, and all objects only after several such collections.

        A full or a large one waits for the workers, which may hold very many objects for a while.
        """
        self._pass_over_loaded_modules()
        new, _, young_collections = gc.get_count()
        most_new, _, most_young_collections = gc.get_threshold()
        if new <= most_new:
            return
        if not is_any_running():
            gc.collect(2 if young_collections >= most_young_collections else 1)
        elif new < _MANY_OBJECTS:
            gc.collect(1)

    def _pass_over_loaded_modules(self) -> None:
        """They never become garbage, and walking through them would take most of each collection.

        Freezing takes every other object with them. Those are still freed when nothing refers to them, but one that
        is in a cycle stays for good. So this is done only after a library has loaded, which happens a few times.
        """
        if len(sys.modules) >= self._modules_passed_over + _MANY_MODULES:
            self._modules_passed_over = len(sys.modules)
            gc.freeze()
