import ast
import re
import sys
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import tasks


def test_the_script_uses_only_the_standard_library():
    tree = ast.parse((tasks.ROOT / "tasks.py").read_text(encoding="utf-8"))
    names = {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    names |= {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_every_package_that_gets_installed_is_pinned(platform):
    project = tomllib.loads((tasks.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pinned = set(map(canonicalize_name, re.findall(r"^(\S+)==", (tasks.ROOT / "constraints.txt").read_text(), re.M)))
    system = {
        "sys_platform": platform,
        "platform_system": {"linux": "Linux", "win32": "Windows"}[platform],
        "extra": "",
    }
    pending, needed = [*project["dependencies"], *project["optional-dependencies"]["dev"]], set()
    while pending:
        wanted = Requirement(pending.pop())
        name = canonicalize_name(wanted.name)
        if name not in needed and (wanted.marker is None or wanted.marker.evaluate(system)):
            needed.add(name)
            pending += [line for found in metadata.distributions(name=name) for line in found.requires or []]
    assert needed - pinned == set()


@pytest.fixture
def bare_debian(monkeypatch):
    if sys.platform != "linux":
        pytest.skip("system packages are installed only on Linux")
    commands = []
    monkeypatch.setattr(tasks, "loads", lambda library: library != "libEGL.so.1")
    monkeypatch.setattr(tasks.shutil, "which", lambda name: name)
    monkeypatch.setattr(tasks, "succeeds", lambda *command: commands.append(command) or command[0] != "sudo")
    return commands


def test_root_installs_missing_libraries(bare_debian, monkeypatch):
    monkeypatch.setattr(tasks.os, "geteuid", lambda: 0)
    tasks.install_system_packages()
    assert {"apt-get", "install", "libegl1"} <= set(bare_debian[-1])


def test_others_are_told_what_to_install(bare_debian, monkeypatch, capsys):
    monkeypatch.setattr(tasks.os, "geteuid", lambda: 1000)
    tasks.install_system_packages()
    assert "sudo apt-get install libegl1" in capsys.readouterr().err
    assert not any("apt-get" in command for command in bare_debian)
