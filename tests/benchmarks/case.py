CASES = []


def case(work, *, beside, target):
    """Registers a function that returns our work, the peer's, and a check of their two answers."""

    def register(prepare):
        CASES.append((work, beside, target, prepare))
        return prepare

    return register
