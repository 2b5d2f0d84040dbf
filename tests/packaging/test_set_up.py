import importlib
import os
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "packaging")
    return importlib.import_module


@pytest.fixture
def commands(monkeypatch):
    """What would have been run."""
    run = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: run.append(command) or 0)
    return run


@pytest.fixture
def environment(script, tmp_path, monkeypatch):
    module = script("environment")
    monkeypatch.setattr(module, "ROOT", tmp_path)
    monkeypatch.setattr(module, "FOLDER", tmp_path / ".venv")
    monkeypatch.setattr(module, "_has_pip", lambda: True)
    (tmp_path / "pyproject.toml").write_text("first")
    Path(module.program("python")).parent.mkdir(parents=True)
    Path(module.program("python")).touch()
    return module


def test_an_installer_runs_only_when_something_is_new(environment, commands):
    installed = [environment.install(wanted) for wanted in (False, False, True, True, False)]
    (environment.ROOT / "pyproject.toml").write_text("second")
    assert environment.install(False)
    assert installed == [True, False, True, False, False]
    assert [command[-1] for command in commands] == [".", "uv", ".[test]", "."]


def test_the_inner_loop_is_compiled_once_after_an_installation(environment, commands):
    environment.prepare()
    environment.prepare()
    assert [command[-1] for command in commands] == [".", environment.COMPILE]


def test_pip_installs_where_uv_fails(environment, monkeypatch):
    tried = []

    def call(command, **_):
        tried.append((Path(command[0]).stem, command[-1]))
        return int(command[0] == environment.program("uv"))

    monkeypatch.setattr(subprocess, "call", call)
    environment.install(with_tests=True)
    assert tried == [("python", "uv"), ("uv", ".[test]"), ("python", ".[test]")]
    assert environment.is_current(with_tests=True)


@pytest.mark.parametrize("failing", [None, "ruff", "mypy", "lint-imports", "pytest"])
def test_every_check_runs_and_any_one_fails_the_whole(environment, monkeypatch, failing):
    monkeypatch.setattr("system_packages.provide_for_qt", lambda: None)
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # so that it is put back
    environment.mark_current(with_tests=True)
    started = []

    def run(command, **_):
        started.append(Path(command[0]).stem)
        return subprocess.CompletedProcess(command, int(Path(command[0]).stem == failing), b"")

    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(subprocess, "call", lambda command, **_: run(command).returncode)
    checks = runpy.run_path(str(Path(__file__).parents[2] / "packaging" / "test.py"))
    assert checks["main"]([]) == (1 if failing else 0)
    assert sorted(started) == ["lint-imports", "mypy", "pytest", "python", "ruff", "ruff"]


def test_a_failed_installation_is_tried_again(environment, monkeypatch):
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 1)
    with pytest.raises(SystemExit, match="installation failed"):
        environment.prepare()
    assert not environment.is_current(False)


@pytest.mark.parametrize("root", [True, False])
def test_system_packages_are_installed_by_root_alone(script, commands, monkeypatch, capsys, root):
    module = script("system_packages")
    monkeypatch.setattr(module.shutil, "which", lambda name: name)
    monkeypatch.setattr(module, "_is_root", lambda: root)
    module.install(["libegl1"])
    line = "apt-get install -y --no-install-recommends libegl1"
    assert any(line in " ".join(command) for command in commands) == root
    assert (f"sudo {line}" in capsys.readouterr().out) != root


@pytest.mark.parametrize(("display", "command"), [(True, []), (False, ["plan"])])
def test_start_plans_if_it_has_no_display(
    script, environment, commands, monkeypatch, display, command
):
    monkeypatch.setattr(script("system_packages"), "provide_for_qt", lambda: None)
    monkeypatch.setattr(script("start"), "has_display", lambda: display)
    assert script("start").main([]) == 0
    assert commands[-1][:2] == [environment.program("haulback"), *command]


STOPS_SLOWLY = """
import signal, sys, time
stopped = []
signal.signal(signal.SIGINT, lambda *_: stopped.append(True))
print("planning", flush=True)
while not stopped:
    time.sleep(0.01)
time.sleep(0.6)  # longer than subprocess waits before it kills
print("saved", flush=True)
sys.exit(7)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="It signals a group of processes")
def test_ctrl_c_lets_haulback_save_its_best_plan():
    child = [sys.executable, "-c", STOPS_SLOWLY]
    starter = [sys.executable, "-c", f"import start, sys; sys.exit(start.run_to_its_end({child}))"]
    folder = Path(__file__).parents[2] / "packaging"
    with subprocess.Popen(
        starter, cwd=folder, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        assert process.stdout.readline() == "planning\n"
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stdout.read(), process.wait()) == ("saved\n", 7)


def test_a_failed_installation_on_arm_windows_points_to_x64(environment, monkeypatch):
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 1)
    monkeypatch.setattr(environment.sysconfig, "get_platform", lambda: "win-arm64")
    with pytest.raises(SystemExit, match="the x64 Python"):
        environment.prepare()


def test_the_trial_finds_what_a_wheel_lacks_or_should_not_hold(script, environment):
    for name in ("workbench/a.py", "resources/make.py", "resources/icons/b.svg"):
        (environment.ROOT / name).parent.mkdir(parents=True, exist_ok=True)
        (environment.ROOT / name).touch()
    held = ["workbench/a.py", "workbench/bundled/make.py", "haulback-1.dist-info/RECORD"]
    assert script("trial").wheel_faults(held) == [
        "the wheel lacks workbench/bundled/icons/b.svg",
        "workbench/bundled/make.py is astray in the wheel",
    ]
