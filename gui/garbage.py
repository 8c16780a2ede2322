"""Collects garbage at safe moments only."""

import gc

from PySide6.QtCore import QObject, QTimer

_INTERVAL_MS = 1000


def _collect() -> None:
    if gc.get_count()[0] > gc.get_threshold()[0]:
        gc.collect()


def collect_from_event_loop(owner: QObject) -> None:
    """Left to itself, Python's collector may destroy a widget inside a worker thread, or while Qt walks its list
    of widgets. Either crashes.
    """
    gc.disable()
    # The modules loaded so far never become garbage, and passing them over makes each collection brief.
    gc.freeze()
    timer = QTimer(owner, interval=_INTERVAL_MS)
    timer.timeout.connect(_collect)
    timer.start()
