"""Collects garbage at safe moments only, and briefly."""

import gc

from PySide6.QtCore import QObject, QTimer

from gui.runner import is_any_running

_INTERVAL_MS = 250


def _collect() -> None:
    """As Python does: young objects often, and all objects only after several such collections.

    A full one also waits for the workers, which may hold very many objects for a while.
    """
    new, _, young_collections = gc.get_count()
    most_new, _, most_young_collections = gc.get_threshold()
    if new > most_new:
        gc.collect(2 if young_collections >= most_young_collections and not is_any_running() else 1)


def pass_over_loaded_modules() -> None:
    """They never become garbage, and walking through them would take most of each full collection."""
    gc.freeze()


def collect_from_event_loop(owner: QObject) -> None:
    """Left to itself, Python's collector may destroy a widget inside a worker thread, or while Qt walks its list
    of widgets. Either crashes.
    """
    gc.disable()
    pass_over_loaded_modules()
    timer = QTimer(owner, interval=_INTERVAL_MS)
    timer.timeout.connect(_collect)
    timer.start()
