"""Runs each case beside its peer, after checking that their answers agree: `python tasks.py benchmark [WORD]`."""

import importlib
import os
import pkgutil
import subprocess
import sys
import timeit
import tracemalloc
import warnings
from pathlib import Path

from engine.core.cores import THREADS_VARIABLE
from tests.benchmarks.case import CASES


def seconds(*works):
    """The best of up to nine runs of each. They take turns, so that a busy spell slows both."""
    times = []
    while len(times) < 9 and sum(map(sum, times)) < 10:
        times.append([timeit.timeit(work, number=1) for work in works])
    return map(min, zip(*times, strict=True))


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main(word=""):
    warnings.simplefilter("ignore")
    # As the program itself does, for the reasons in main.py. The peers share both.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    bytes(2**24)
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name.startswith("bench_"):
            importlib.import_module(f"tests.benchmarks.{module.name}")
    print(
        "| Work | Beside | Ours (s) | Peer (s) | Times as fast | Target | Our peak (MB) "
        "|\n|---|---|---|---|---|---|---|"
    )
    # The peers' kernels run on one thread too.
    os.environ[THREADS_VARIABLE] = "1"
    for work, peer_name, target, prepare in CASES:
        if word.lower() in work.lower():
            ours, peer, check = prepare()
            check(ours(), peer())
            own, theirs = seconds(ours, peer)
            print(
                f"| {work} | {peer_name} | {own:.3f} | {theirs:.3f} | {theirs / own:.2f} | {target or ''} | "
                f"{peak_megabytes(ours):.0f} |",
                flush=True,
            )
    del os.environ[THREADS_VARIABLE]
    if word in ("", "jobs"):
        subprocess.run([sys.executable, "-c", "from tests.benchmarks.jobs import main; main()"], check=True)
    if word in ("", "window"):
        # In a new process, whose memory and garbage are the window's alone.
        subprocess.run([sys.executable, "-c", "from tests.benchmarks.responsiveness import main; main()"], check=True)
    if word in ("", "window", "stalls"):
        for size in ("usual", "large"):
            subprocess.run([sys.executable, "-m", "tests.benchmarks.working_day", size], check=True)
    if word in ("", "window", "keys"):
        subprocess.run([sys.executable, "-c", "from tests.benchmarks.keystrokes import main; main()"], check=True)
    if word in ("", "maps"):
        subprocess.run([sys.executable, "-c", "from tests.benchmarks.maps import main; main()"], check=True)


main(*sys.argv[1:2])
