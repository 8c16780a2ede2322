import os
import subprocess
import sys
from functools import partial

from tests.benchmarks.case import case

OURS = "from gui.application import *; application = start(); window = open_window(application)"
PEER = "import PySide6, pyqtgraph as pg; application = pg.mkQApp(); window = pg.PlotWidget()"
SHOW = "; window.show(); application.processEvents(); print(window.isVisible(), flush=True); import os; os._exit(0)"


@case("Start to a usable window", beside="An empty pyqtgraph plot", target=0.5)
def start():
    # An installed copy is compiled, as the peer is.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

    def check(own, theirs):
        assert own.strip() == theirs.strip() == b"True"

    return *(
        partial(subprocess.check_output, [sys.executable, "-c", code + SHOW], stderr=subprocess.DEVNULL)
        for code in (OURS, PEER)
    ), check
