"""HydroCopula's entry point: no arguments opens the window, a subcommand runs without it."""

import os
import sys

__all__ = ["main"]


def main() -> int:
    # The matrices are small. Threads only spin over them, and slow a busy computer severalfold.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:]:
        from engine.command import execute

        return execute(sys.argv[1:])

    from gui.application import launch

    return launch()


if __name__ == "__main__":
    sys.exit(main())
