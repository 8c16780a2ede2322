import threading
from types import SimpleNamespace

import pytest

from engine import Progress
from engine.core import precedence
from engine.core.precedence import give_way, right_of_way


def reporting_thread(heard):
    thread = threading.Thread(target=Progress(heard.append).report, args=("Fitting", 0.5))
    thread.start()
    return thread


def test_a_run_waits_at_its_report_while_another_thread_has_the_right_of_way(monkeypatch):
    monkeypatch.setattr(precedence, "_LONGEST_WAIT_SECONDS", 60)
    heard = []
    with right_of_way():
        thread = reporting_thread(heard)
        thread.join(0.05)
        assert not heard
    thread.join()
    assert len(heard) == 1


def test_a_run_goes_on_if_the_holder_waits_for_it():
    heard = []
    with right_of_way():
        reporting_thread(heard).join()
        assert len(heard) == 1


def test_the_holder_reports_as_usual_and_an_error_gives_the_way_back(monkeypatch):
    monkeypatch.setattr(precedence, "_LONGEST_WAIT_SECONDS", 60)
    heard = []
    with pytest.raises(ZeroDivisionError), right_of_way():
        Progress(lambda update: heard.append(1 / update.fraction)).report("Drawing", 0)
    thread = reporting_thread(heard)
    thread.join(30)
    assert len(heard) == 1


def test_a_run_waits_out_the_time_that_is_kept_after_the_right_of_way(monkeypatch):
    waits = []
    clock = SimpleNamespace(perf_counter=lambda: 100.0, sleep=waits.append)
    monkeypatch.setattr(precedence, "time", clock)
    monkeypatch.setattr(precedence, "_kept_until", 0.0)
    monkeypatch.setattr(precedence, "_last_pause", 106.0)
    with right_of_way(seconds_after=5):
        pass
    with right_of_way():
        pass
    for now in (102.0, 106.0):
        clock.perf_counter = lambda now=now: now
        reporting_thread([]).join()
    assert waits == [3]


@pytest.mark.parametrize(("has_window", "expected"), [(True, [100.0, 100.021]), (False, [])])
def test_a_run_pauses_once_in_each_turn_but_only_beside_a_window(monkeypatch, has_window, expected):
    paused_at = []
    clock = SimpleNamespace(perf_counter=lambda: 99.0, sleep=lambda _: paused_at.append(clock.perf_counter()))
    monkeypatch.setattr(precedence, "time", clock)
    monkeypatch.setattr(precedence, "_kept_until", 0.0)
    monkeypatch.setattr(precedence, "_last_pause", 0.0)
    if has_window:
        with right_of_way():
            pass
    for now in (100.0, 100.01, 100.021, 100.03):
        clock.perf_counter = lambda now=now: now
        give_way()
    assert paused_at == expected
