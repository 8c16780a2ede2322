"""How a run reports its stage, hands over what it has so far, and learns that it is cancelled."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from engine.core.precedence import give_way

T = TypeVar("T")


class Cancelled(Exception):
    """Raised inside a run by `Progress.report` once the run is cancelled."""


@dataclass(frozen=True)
class Update:
    """From `run`, the `preview` holds figures, or one early Result. From `compute`, it holds the numbers for them."""

    stage: str
    fraction: float
    preview: tuple[Any, ...] = ()


@dataclass(frozen=True, eq=False)
class Early:
    """A preview from `compute`: all its `numbers`, except for what its last and slow step will add."""

    numbers: Any


class Progress:
    """Passed to `run`. The listener is called on the run's thread; `cancel` may be called from any."""

    def __init__(self, listener: Callable[[Update], None] | None = None) -> None:
        self._listener = listener
        self._cancelled = threading.Event()

    @classmethod
    def into(cls, on_progress: Callable[[float], None]) -> "Progress":
        """For a whole run that is one step of another, which takes only the share done."""
        return cls(lambda update: on_progress(update.fraction))

    def cancel(self) -> None:
        self._cancelled.set()

    @property
    def is_cancelled(self) -> bool:
        return self._cancelled.is_set()

    def report(self, stage: str, fraction: float, *preview: Any) -> None:
        """Say what is being done and how much of the whole run, from 0 to 1, is behind us."""
        if self.is_cancelled:
            raise Cancelled
        give_way()
        if self._listener:
            self._listener(Update(stage, fraction, preview))

    def stage(self, stage: str, start: float, end: float, *preview: Any) -> Callable[[float], None]:
        """A callback for a step that knows only its own share done, and spans `start` to `end` of the run."""
        return lambda done: self.report(stage, start + done * (end - start), *preview)

    def drawing(self, draw: Callable[..., Iterable[Any]], present: Callable[[Any], Any] | None = None) -> "Progress":
        """The Progress that `run` gives to `compute`. The numbers in each preview reach the listener as figures.

        Those that are `Early` reach it as the Result that `present` makes of them: the same one each time.
        """

        @cache
        def presented(early: Early) -> tuple[Any, ...]:
            return (present(early.numbers),) if present else ()

        def shown(preview: tuple[Any, ...]) -> Iterable[Any]:
            if not preview or not self._listener:
                return ()
            return presented(preview[0]) if isinstance(preview[0], Early) else draw(*preview)

        def pass_on(update: Update) -> None:
            self.report(update.stage, update.fraction, *shown(update.preview))

        return Progress(pass_on)


def part_of(on_progress: Callable[[float], None], part: int, parts: int) -> Callable[[float], None]:
    """The callback for one of several equal parts of a step, counted from 0."""
    return lambda done: on_progress((part + done) / parts)


def reporting(items: Sequence[T], on_progress: Callable[[float], None]) -> Iterator[T]:
    """Each item, after a report of the share that came before it."""
    for number, item in enumerate(items):
        on_progress(number / len(items))
        yield item
