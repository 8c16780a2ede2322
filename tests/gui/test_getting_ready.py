import json
import subprocess
import sys
from pathlib import Path

WATCHING_IMPORTS = """
import json, os, sys, threading
from gui.application import start
from gui.getting_ready import get_ready
from gui.window import MainWindow

loaded = {"window": [], "other": []}

class Watcher:
    def find_spec(self, name, *_):
        loaded["window" if threading.current_thread() is threading.main_thread() else "other"].append(name)

application = start()
window = MainWindow()
loaded["start"] = list(sys.modules)
sys.meta_path.insert(0, Watcher())
get_ready(window)
while "scipy.special" not in sys.modules or threading.active_count() > 1:
    application.processEvents()
print(json.dumps(loaded), flush=True)
os._exit(0)
"""


def test_what_uses_qt_is_loaded_on_the_windows_thread_and_the_rest_on_another(application):
    command = [sys.executable, "-c", WATCHING_IMPORTS]
    loaded = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[2], timeout=120))
    assert "pyqtgraph" in loaded["start"]
    assert {"gui.exports", "gui.help"} <= set(loaded["window"])
    assert {"scipy.special", "engine.data.readers.tables"} <= set(loaded["other"])
    assert not [name for name in loaded["other"] if name.startswith(("PySide6", "pyqtgraph", "gui"))]
