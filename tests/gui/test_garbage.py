import gc
import weakref

import numpy as np

from gui import garbage
from gui.runner import Runner


class Knot:
    def __init__(self):
        self.itself = self


def test_garbage_that_has_outlived_a_collection_goes_in_the_end(application):
    knot = Knot()
    left = weakref.ref(knot)
    gc.collect()
    del knot
    for _ in range(gc.get_threshold()[2] + 1):
        new = [Knot() for _ in range(2 * gc.get_threshold()[0])]
        garbage._collect()
        del new
    assert left() is None


def test_what_a_job_returned_is_freed_without_a_collection(application, qtbot):
    values = []
    runner = Runner()
    runner.succeeded.connect(lambda value: values.append(weakref.ref(value)))
    runner.start(lambda _: np.zeros(3))
    qtbot.waitUntil(lambda: bool(values), timeout=30_000)
    assert values[0]() is None
