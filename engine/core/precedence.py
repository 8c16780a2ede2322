"""Lets the window's thread go first.

Python runs one thread at a time. Beside two busy workers, a plot takes three times as long to draw.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT_SECONDS = 0.2
_TURN_SECONDS = 0.02
_PAUSE_SECONDS = 0.0002

_lock = threading.RLock()
_kept_until = 0.0
_last_pause = 0.0


@contextmanager
def right_of_way(*, seconds_after: float = 0) -> Iterator[None]:
    """Meanwhile, runs on other threads wait at their next report of progress, or step of an iteration."""
    global _kept_until
    with _lock:
        yield
        _kept_until = max(_kept_until, time.perf_counter() + seconds_after)


def give_way() -> None:
    """Once a window has had the right of way, this also pauses briefly at the end of each turn.

    Python takes the interpreter from a thread only if that keeps it without a break. One that makes many short calls
    of numpy lets go of it in each, and has it back before the window's thread wakes, for as long as its loop lasts.
    """
    global _last_pause
    if _lock.acquire(timeout=_LONGEST_WAIT_SECONDS):
        _lock.release()
    now = time.perf_counter()
    if now < _kept_until:
        time.sleep(_kept_until - now)
    elif _kept_until and now > _last_pause + _TURN_SECONDS:
        _last_pause = now
        time.sleep(_PAUSE_SECONDS)
