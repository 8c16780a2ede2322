from functools import partial

CASES = []


def case(work, *, beside, target, size=None):
    """Registers a function that returns our work, the peer's, and a check of their two answers.

    With `size`, the function takes that and also ten times it, and `work` has a place for it.
    """

    def register(prepare):
        if size:
            CASES.append((work.format(size), beside, target, partial(prepare, size)))
            CASES.append((work.format(10 * size), beside, None, partial(prepare, 10 * size)))
        else:
            CASES.append((work, beside, target, prepare))
        return prepare

    return register
