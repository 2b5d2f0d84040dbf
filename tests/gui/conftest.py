"""A window, and two small made-up mines. pytest-qt fails a test on any exception in a slot."""

import gc
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings

from tests.gui.planner import Planner
from workbench.gui.background import THREAD
from workbench.gui.context import AppContext
from workbench.gui.views.waste.fleet_view import FleetView
from workbench.gui.window.main_window import MainWindow
from workbench.progress import SILENT
from workbench.service import jobs
from workbench.study.steps import with_planning

TERMS = """
name = "<b>Pit</b> & co"
made_up = true
[contract]
min_t = 20000
max_t = 30000
[contract.quality]
ash = { max = 30.0 }
"""


@pytest.fixture(scope="session")
def block_mine(tmp_path_factory):
    """Two seams in every cell of bench 1, the lower off specification, and one on bench 2."""
    folder = tmp_path_factory.mktemp("blocks")
    lines = ["block,seam,row,column,bench,raw_t,clean_t,ash"]
    for seam, bench, ash in (("A", 2, 24), ("A", 1, 26), ("B", 1, 35)):
        lines += [
            f"{seam}{bench}-{row}-{column},{seam},{row},{column},{bench},5500,5000,{ash}"
            for row in (1, 2)
            for column in (1, 2, 3)
        ]
    (folder / "blocks.csv").write_text("\n".join(lines))
    seams = '[[seam]]\nname = "A"\n[[seam]]\nname = "B"\n[blocks]\nfile = "blocks.csv"'
    (folder / "mine.toml").write_text(TERMS + seams)
    return folder / "mine.toml"


@pytest.fixture(scope="session")
def hole_mine(tmp_path_factory):
    """A triangle of coal, at UTM-sized coordinates, that advances obliquely."""
    folder = tmp_path_factory.mktemp("holes")
    lines = ["hole,x,y,collar,seam,from,to,ash"] + [
        f"H{i}{j},{500000 + 70 * i},{4400000 + 70 * j},300,A,15,{18 + i / 3},{22 + 2 * j}"
        for i in range(4)
        for j in range(4 - i)
    ]
    (folder / "holes.csv").write_text("\n".join(lines))
    seams = '[[seam]]\nname = "A"\ndensity = 1.5\n[holes]\nfile = "holes.csv"\n'
    (folder / "mine.toml").write_text(
        TERMS + seams + "[model]\nazimuth = 30\nblock_m = [32, 32, 10]"
    )
    return folder / "mine.toml"


def _planned(mine):
    """The mine's usual plan. Its edits then take the first repair that is found, to be quick."""
    study = jobs.plan_mine(jobs.read_project(mine, SILENT).project.study, SILENT)
    return with_planning(study, effort=0)


@pytest.fixture(scope="session")
def block_study(block_mine):
    return _planned(block_mine)


@pytest.fixture(scope="session")
def hole_study(hole_mine):
    return _planned(hole_mine)


@pytest.fixture(autouse=True)
def _leaves_nothing_running(qapp):
    threads = set(threading.enumerate())
    gc.disable()  # as in the product: Qt's objects must not be collected on the solver thread
    yield
    for widget in qapp.topLevelWidgets():
        if isinstance(widget, MainWindow):
            widget.hide()
            widget.context.solver.shut_down()
            widget.context.flush()
            widget.context.changed.disconnect()
            widget.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    for thread in threading.enumerate():
        if thread.name.startswith(THREAD):  # a view's own work, which ends by itself
            thread.join(10)
    gc.collect(0)
    gc.enable()
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def window(tmp_path):
    made = MainWindow(
        AppContext(QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat))
    )
    made.show()
    return made


@pytest.fixture
def planner(window, block_study):
    return Planner(window, block_study)


@pytest.fixture
def show(window, qapp):
    """Starts on a study, if one is given, and returns a view once it is drawn."""

    def run(kind, study=None):
        if study is not None:
            window.context.session.start(study)
        view = window.reveal(kind)
        window.context.flush()
        qapp.processEvents()
        return view

    return run


@pytest.fixture
def fleet(show, qtbot, hole_study):
    """The Fleet view, once the fleet has been sized in the background and drawn."""
    view = show(FleetView, hole_study)
    qtbot.waitUntil(lambda: not view.notice.text())
    return show(FleetView)
