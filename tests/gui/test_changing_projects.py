"""The window answers while one project takes the place of another, and nothing that is done meanwhile loses work."""

import pytest
from PySide6.QtWidgets import QFileDialog

from engine.project import Project, Study, open_project, save_project
from tests.support import rain


def names(project):
    return [series.name for series in project.series]


@pytest.fixture
def document(user, tmp_path):
    for name in ("Kandy", "Galle"):
        study = Study("Marginals", "marginal", {"series": name})
        save_project(Project((rain(20, name=name),), (study,)), tmp_path / f"{name}.hcp")
    user.window.document.open(tmp_path / "Kandy.hcp")
    user.wait()
    return user.window.document


def test_a_save_while_another_project_is_read_leaves_the_first_ones_file(user, document, tmp_path):
    first, second = tmp_path / "Kandy.hcp", tmp_path / "Galle.hcp"
    document.open(second)
    with user.qtbot.waitSignals([document.runner.succeeded] * 2, order="simple", timeout=30_000):
        document.save()
    assert (names(open_project(first)), names(open_project(second))) == (["Kandy"], ["Galle"])
    assert document.path == second


def test_a_save_straight_after_new_asks_for_a_name(user, document, tmp_path):
    document.new()
    document.save()
    user.qtbot.waitUntil(lambda: any(dialog.isVisible() for dialog in user.window.findChildren(QFileDialog)))
    user.answer_dialog(tmp_path / "empty")
    assert names(open_project(tmp_path / "Kandy.hcp")) == ["Kandy"]
    assert names(open_project(tmp_path / "empty.hcp")) == []


def test_a_change_between_the_steps_of_opening_counts_as_unsaved(user, document, tmp_path):
    assert not document.is_modified
    document.opened.connect(lambda: user.window.workspace.add([rain(20, name="Jaffna")]))
    document.open(tmp_path / "Galle.hcp")
    user.wait()
    assert names(document.project) == ["Galle", "Jaffna"]
    assert user.window.isWindowModified()


def test_the_old_projects_runs_end_before_its_data_go(user, document):
    tab = user.go_to("records")
    busy = []
    user.window.workspace.changed.connect(lambda: busy.append(tab.runner.busy))

    def endless(progress):
        while True:
            progress.report("Working", 0)

    tab.runner.start(endless)
    document.new()
    user.wait()
    assert busy == [False]
    assert not tab.status.text()
