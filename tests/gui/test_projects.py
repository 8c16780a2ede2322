import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QInputDialog, QMenu

from engine.forms.catalogue import ANALYSES
from engine.project import Project, Study, open_project, save_project
from gui.help import HelpWindow
from gui.widgets.page import Page
from tests.support import AWKWARD_NAMES, FORMAT_1, rain, rewrite_project, same, write_series

MAIN = Path(__file__).parents[2] / "main.py"


@pytest.fixture
def tab(user, tmp_path):
    user.drop(write_series(tmp_path / "rain.csv", rain(30, name="Kandy"), rain(30, seed=1, name="Galle")))
    tab = user.go_to("marginal")
    user.enter(tab.form.editors["sample"], "Annual maxima")
    assert user.run(tab)
    return tab


@pytest.mark.verify
def test_a_saved_project_shows_every_result_without_running_and_names_its_version(user, tmp_path):
    user.drop(copy := Path(shutil.copy(FORMAT_1, tmp_path)), wait=False)
    user.wait()
    for study in open_project(copy).studies:
        tab = user.go_to(study.command)
        assert tab.result_view.headline.text() == study.outcome.result.headline
        assert tab.stale.text().startswith("HydroCopula 0.1.0 gave this result")
        for section in study.outcome.result.sections:
            user.page(tab.result_view, section.title)
    assert not user.window.isWindowModified()


def test_the_pages_of_a_replaced_result_are_deleted(user, tab):
    user.run(tab)
    user.qtbot.waitUntil(lambda: set(tab.findChildren(Page)) == set(tab.result_view.all_pages))


def test_named_analyses_keep_their_own_data_and_results_through_a_save(user, tab, tmp_path):
    user.menu("New, with these settings", tab)
    assert tab.welcome.isVisible()
    user.enter(tab.form.pickers["series"], "Galle")
    user.run(tab)
    user.menu("Rename…", tab)
    dialog = tab.findChild(QInputDialog)
    dialog.setTextValue("Coast")
    dialog.accept()
    user.enter(tab.form.editors["months"], "6-9")
    before = user.window.document.project
    user.menu("New project")
    assert "Save the changes" in user.answer_box("Save")
    user.answer_dialog(tmp_path / "work")
    assert not user.window.workspace.series
    (tmp_path / "rain.csv").unlink()

    (recent,) = (menu for menu in user.window.findChildren(QMenu) if "Recent" in menu.title())
    recent.aboutToShow.emit()
    recent.actions()[0].trigger()
    user.wait()
    assert same(user.window.document.project, before)
    assert "Kandy" in tab.result_view.headline.text()
    assert not tab.stale.isVisible()
    user.enter(tab.bar.picker, "Coast")
    assert "Galle" in tab.result_view.headline.text()
    assert tab.stale.isVisible()
    assert not user.window.isWindowModified()
    user.menu("Delete…", tab)
    user.answer_box("Yes")
    assert [study.name for study in user.window.document.project.studies] == ["Marginals"]


def test_nothing_is_lost_to_a_cancelled_close_a_failed_save_or_a_bad_file(user, tab, tmp_path):
    user.window.close()
    user.answer_box("Cancel")
    user.window.document.path = tmp_path / "gone" / "p.hcp"
    user.window.close()
    user.answer_box("Save")
    user.wait()
    assert "Cannot write" in user.answer_box()
    (tmp_path / "bad.hcp").write_text("nonsense")
    user.drop(tmp_path / "bad.hcp", wait=False)
    user.answer_box("Discard")
    user.wait()
    assert "damaged" in user.answer_box()
    assert tab.result_view.isVisible()
    assert user.window.isWindowModified()


def test_work_is_recovered_after_a_crash_but_not_from_a_living_window(user, tab, qtbot):
    document, before = user.window.document, user.window.document.project
    document.timer.timeout.emit()
    user.wait()
    other = type(user.window)()
    qtbot.addWidget(other, before_close_func=lambda window: window.document.abandon())
    assert other.document.recovery.orphan() is None
    # A crash leaves the copy, and nobody holding its lock.
    left = Path(shutil.copy(document.recovery.path, document.recovery.path.with_stem("crashed")))
    user.menu("New project")
    user.answer_box("Discard")
    document.offer_recovery()
    assert "unsaved work" in user.answer_box("Open")
    user.wait()
    assert same(document.project, before)
    assert user.window.isWindowModified()
    user.window.close()
    user.answer_box("Discard")
    assert not list(left.parent.glob("*.hcp"))


def test_figures_and_tables_are_saved_from_the_window(user, tab, tmp_path):
    page = tab.result_view.pages.currentWidget()
    for name, start in {"f.png": b"\x89PNG", "f.svg": b"<?xml", "f.pdf": b"%PDF"}.items():
        user.menu("Save as…", page.figures[0])
        user.answer_dialog(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert QImage(str(tmp_path / "f.png")).width() > 2000
    user.menu("Copy", page.figures[0])
    assert QGuiApplication.clipboard().image().width() > 2000
    QGuiApplication.clipboard().clear()
    user.click(page.table_view.save_button)
    user.answer_dialog(tmp_path / "t.xlsx")
    user.menu("Save this analysis's tables…")
    user.answer_dialog(tmp_path / "all.xlsx")
    assert (tmp_path / "all.xlsx").stat().st_size > (tmp_path / "t.xlsx").stat().st_size


@pytest.mark.verify
def test_run_writes_a_report_without_a_display(tmp_path):
    study = Study("Wettest", "marginal", {"series": ("Rain",)}, {"sample": "max", "resamples": "100"})
    save_project(Project((rain(30),), (study,)), tmp_path / "p.hcp")
    bare = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    subprocess.run(
        [sys.executable, MAIN, "run", tmp_path / "p.hcp", "--out", tmp_path, "--report"], env=bare, check=True
    )
    assert (tmp_path / "report.pdf").read_bytes().count(b"/Subtype /Image") >= 3
    assert (tmp_path / "Wettest" / "fits.csv").exists()


def test_f1_opens_the_page_of_each_tab(user, qtbot):
    for analysis in ANALYSES:
        user.go_to(analysis.command)
        user.window.activateWindow()
        qtbot.waitUntil(lambda: QGuiApplication.focusWindow() is user.window.windowHandle())
        qtbot.keyClick(user.window, Qt.Key.Key_F1)
        help = user.window.findChild(HelpWindow)
        assert help.browser.toPlainText().startswith(analysis.tab or analysis.title)
        help.close()


@pytest.mark.verify
def test_a_project_opens_from_the_command_line_and_the_program_ends_cleanly(tmp_path):
    series = (rain(30, name=" ".join(AWKWARD_NAMES)),)
    study = Study("Long", "marginal", {"series": (series[0].name,)}, {"sample": "max", "resamples": "100"})
    save_project(Project(series, (study.run(series),)), tmp_path / "p.hcp")
    script = """
import sys, main
from PySide6.QtCore import QTimer
from gui.window import MainWindow
show = MainWindow.show_tab
def show_and_close(window, tab):
    show(window, tab)
    print(tab.study.name)
    QTimer.singleShot(500, window.close)
MainWindow.show_tab = show_and_close
sys.exit(main.main())
"""
    environment = {**os.environ, "XDG_CONFIG_HOME": str(tmp_path)}
    command = [sys.executable, "-c", script, tmp_path / "p.hcp"]
    done = subprocess.run(
        command, cwd=MAIN.parent, env=environment, capture_output=True, text=True, timeout=120, check=True
    )
    assert done.stdout == "Long\n"
    assert "Traceback" not in done.stderr


def test_a_newer_project_opens_says_so_and_is_saved_under_another_name(user, tmp_path):
    path = tmp_path / "office.hcp"
    studies = (Study("Ours", "drought", {"series": ("Rain",)}), Study("Theirs", "drought", {"series": ("Rain",)}))
    save_project(Project((rain(),), studies), path)
    rewrite_project(path, lambda document: document.update(format=99, version="9.0"))
    rewrite_project(path, lambda document: document["studies"][1].update(command="vine"))
    before = path.read_bytes()
    user.drop(path, wait=False)
    user.wait()
    said = user.answer_box()
    assert "newer HydroCopula (9.0)" in said
    assert "Theirs" in said
    assert [study.name for study in user.window.document.project.studies] == ["Ours"]
    user.menu("Save the project")
    user.answer_dialog(tmp_path / "mine")
    assert path.read_bytes() == before
    assert [study.name for study in open_project(tmp_path / "mine.hcp").studies] == ["Ours"]
    assert user.window.document.path == tmp_path / "mine.hcp"
