"""Lets the window's thread go first.

Python runs one thread at a time. Beside two busy workers, a plot takes three times as long to draw.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT_SECONDS = 0.2

_lock = threading.RLock()
_kept_until = 0.0


@contextmanager
def right_of_way(*, seconds_after: float = 0) -> Iterator[None]:
    """Meanwhile, runs on other threads wait at their next report of progress, or step of an iteration."""
    global _kept_until
    with _lock:
        yield
        _kept_until = max(_kept_until, time.perf_counter() + seconds_after)


def give_way() -> None:
    if _lock.acquire(timeout=_LONGEST_WAIT_SECONDS):
        _lock.release()
    if (seconds := _kept_until - time.perf_counter()) > 0:
        time.sleep(seconds)
