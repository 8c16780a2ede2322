import gc
import weakref

from gui import garbage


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
