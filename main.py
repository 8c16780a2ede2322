"""HydroCopula's entry point: no arguments, or a project, opens the window; a subcommand runs without it."""

import os
import sys
from pathlib import Path
from types import ModuleType

__all__ = ["main"]


def _desktop() -> ModuleType:
    from gui import headless

    return headless


def main() -> int:
    # The matrices are small. Threads only spin over them, and slow a busy computer severalfold.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = sys.argv[1:]
    if words[1:] or (words and not words[0].lower().endswith(".hcp")):
        from engine.command import execute

        return execute(words, _desktop)

    from gui.application import launch

    return launch(Path(words[0]) if words else None)


if __name__ == "__main__":
    sys.exit(main())
