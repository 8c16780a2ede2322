import gc
import sys
import weakref
from types import ModuleType

import numpy as np

from gui.garbage import Collector
from gui.runner import Runner


class Knot:
    def __init__(self):
        self.itself = self


def test_garbage_that_has_outlived_a_collection_goes_in_the_end(application):
    collector = Collector()
    knot = Knot()
    left = weakref.ref(knot)
    gc.collect()
    del knot
    for _ in range(gc.get_threshold()[2] + 1):
        new = [Knot() for _ in range(2 * gc.get_threshold()[0])]
        collector.collect()
        del new
    assert left() is None


def is_walked(thing):
    return any(thing is other for other in gc.get_objects())


def test_collections_pass_over_a_library_that_loads_later_but_not_over_what_comes_after_it(application, monkeypatch):
    collector = Collector()
    library = [ModuleType(f"library.part{number}") for number in range(100)]
    for module in library:
        monkeypatch.setitem(sys.modules, module.__name__, module)
    assert is_walked(library[0])
    collector.collect()
    later = Knot()
    collector.collect()
    assert not is_walked(library[0])
    assert is_walked(later)


def test_a_large_collection_waits_until_no_job_is_running(application, monkeypatch):
    collector = Collector()
    gc.collect()
    left = weakref.ref(Knot())
    held_by_a_job = [Knot() for _ in range(30_000)]
    monkeypatch.setattr("gui.garbage.is_any_running", lambda: True)
    collector.collect()
    assert left() is not None
    del held_by_a_job
    monkeypatch.setattr("gui.garbage.is_any_running", lambda: False)
    collector.collect()
    assert left() is None


def test_what_a_job_returned_is_freed_without_a_collection(application, qtbot):
    values = []
    runner = Runner()
    runner.succeeded.connect(lambda value: values.append(weakref.ref(value)))
    runner.start(lambda _: np.zeros(3))
    qtbot.waitUntil(lambda: bool(values), timeout=30_000)
    assert values[0]() is None
