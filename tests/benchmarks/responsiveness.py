"""How the window feels: stalls, cancelling, frame rates and memory."""

import gc
import os
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from PySide6.QtCore import QEventLoop, Qt, QTimer

from engine.reports.request import Request
from gui import runner
from gui.application import start
from gui.getting_ready import get_ready
from gui.report.process import make_report
from gui.widgets.files import Saving, save_in_background
from gui.window import MainWindow


def spin(seconds):
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def longest_stall(action, is_busy):
    """In milliseconds, by the clock and of the window's processor time, with the drawing of the result; and the run."""
    beats = []

    def beat(busy):
        beats.append((time.perf_counter(), time.thread_time(), busy))

    beat(True)
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: beat(is_busy()))
    timer.start()
    action()
    spin(0.05)
    while is_busy():
        spin(0.05)
    spin(0.4)
    timer.stop()
    times, used, busy = np.transpose(beats)
    return 1000 * np.diff(times).max(), 1000 * np.diff(used).max(), times[busy > 0][-1] - times[0]


def time_to_cancel(tab, duration):
    """The longest wait for the worker to stop, of five moments in the run."""
    waits = []
    for share in (0.1, 0.3, 0.5, 0.7, 0.9):
        tab.run()
        spin(share * duration)
        begun = time.perf_counter()
        tab.runner.cancel()
        runner.stop_all()
        waits.append(time.perf_counter() - begun)
    return 1000 * max(waits)


def frames_a_second(application, move):
    begun = time.perf_counter()
    for frame in range(60):
        move(frame)
        for _ in range(3):
            application.processEvents()
    return 60 / (time.perf_counter() - begun)


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def page_named(tab, title):
    (page,) = (page for page in tab.result_view.all_pages if page.section.title == title)
    tab.result_view.turn_to(page)
    spin(0.3)
    return page


def importing(window):
    with tempfile.TemporaryDirectory() as folder:
        dates = np.tile(pd.date_range("1950-01-01", periods=25_000).strftime("%Y-%m-%d"), 40)
        rain = np.random.default_rng(0).gamma(0.5, 10, 10**6).round(1)
        frame = pd.DataFrame({"Station": np.repeat([f"S{i}" for i in range(40)], 25_000), "Date": dates, "Rain": rain})
        frame.to_csv(path := Path(folder) / "rain.csv", index=False)
        pause = window.data_tab.preview.pause
        return longest_stall(
            lambda: window.data_tab.open_files([path]),
            lambda: pause.isActive() or any(own.busy for own in window.data_tab.findChildren(runner.Runner)),
        )


def reporting(window):
    """On every result, with all sections."""
    with tempfile.TemporaryDirectory() as folder:
        write = partial(make_report, window.document.project, Request("full"))
        return longest_stall(
            lambda: save_in_background(window, Path(folder) / "report.pdf", write),
            lambda: any(saving.runner.busy for saving in window.findChildren(Saving)),
        )


def main():
    application = start()
    window = MainWindow()
    window.document.timer.stop()
    window.resize(1366, 730)
    window.show()
    get_ready(window)
    spin(2)
    print("\n| On the example | Run (s) | Longest stall, by the clock (ms) | Of the processor (ms) | To cancel (ms) |")
    print("|---|---|---|---|---|")
    for name, tab in window.analysis_tabs.items():
        window.show_tab(tab)
        spin(0.1)
        clock, used, duration = longest_stall(tab.welcome.example_button.click, lambda tab=tab: tab.runner.busy)
        print(
            f"| `{name}` | {duration:.1f} | {clock:.0f} | {used:.0f} | {time_to_cancel(tab, duration):.0f} |",
            flush=True,
        )
    clock, used, duration = reporting(window)
    print(f"| A full report on all of these | {duration:.1f} | {clock:.0f} | {used:.0f} | |")
    window.tabs.setCurrentIndex(0)
    clock, used, duration = importing(window)
    print(f"| Reading a million rows | {duration:.1f} | {clock:.0f} | {used:.0f} | |")

    window.show_tab(tab := window.analysis_tabs["copula"])
    page = page_named(tab, "Slider")
    box = page.figures[0].item.box
    panning = frames_a_second(application, lambda frame: box.translateBy(x=(-1) ** frame * box.viewRect().width() / 50))
    sliding = frames_a_second(application, lambda frame: page.knobs.editors[0].setValue(110 + frame))
    print(
        f"\nA cloud of 30,000 points pans at {panning:.0f} frames a second, and two follow their slider at "
        f"{sliding:.0f}."
    )

    window.show_tab(tab := window.analysis_tabs["drought"])
    tab.form.enter({"resamples": "100"})
    sizes = []
    for run in range(1, 101):
        tab.run()
        while tab.runner.busy:
            spin(0.02)
        spin(0.02)
        if run in (10, 50, 100) and Path("/proc/self/statm").exists():
            sizes.append(f"{resident_megabytes():.0f} MB after {run}")
    print(f"Over repeated drought runs, the program holds {', '.join(sizes)}.")
    window.document.abandon()
    window.close()
