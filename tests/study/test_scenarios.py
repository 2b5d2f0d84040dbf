"""Scenarios and sweeps, on a small made-up mine."""

import csv
import multiprocessing
import os
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from workbench.cli import main
from workbench.errors import CancelledError, InputError
from workbench.progress import SILENT, Progress
from workbench.schedule.explanation import reasons
from workbench.schedule.frames import Frames
from workbench.service import jobs
from workbench.service.pool import WorkerFailure, in_processes
from workbench.service.session import Session
from workbench.service.solver import SolverService
from workbench.service.workflow import Workflow
from workbench.store.project_file import load_project, load_study, save_project, save_study
from workbench.study.project import Project
from workbench.study.results.comparison import differing_settings, key_figures
from workbench.study.results.overlay import overlay
from workbench.study.revision import revise
from workbench.study.runs.steering import accept_through
from workbench.study.sweeps.sweep import plan_point, prepare_sweep
from workbench.study.sweeps.values import read_values
from workbench.study.sweeps.variables import variable_named

MINE = """
name = "<b>Pit</b> & co"
made_up = true
seam = [{ name = "A", density = 1.5 }]
holes = { file = "holes.csv" }
model = { azimuth = 90 }
contract = { min_t = 20000, max_t = 30000, quality = { ash = { max = 30.0 } } }
plan = { effort = 0 }
"""


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    """A square of 192 m, with ash that rises to the north."""
    folder = tmp_path_factory.mktemp("mine")
    lines = ["hole,x,y,collar,seam,from,to,ash"] + [
        f"H{i}{j},{500000 + 64 * i},{4400000 + 64 * j},300,A,15,18,{22 + 2 * j}"
        for i in range(4)
        for j in range(4)
    ]
    (folder / "holes.csv").write_text("\n".join(lines))
    (folder / "mine.toml").write_text(MINE)
    return folder / "mine.toml"


@pytest.fixture(scope="module")
def base(mine):
    return jobs.plan_mine(jobs.read_project(mine, SILENT).project.study, SILENT)


def point_of(study, key, value):
    return plan_point(prepare_sweep(study, variable_named(study, key), [value]), value)


@pytest.fixture(scope="module")
def westward(base):
    return point_of(base, "azimuth", 270).planned


@pytest.fixture
def saved(base, westward, tmp_path):
    path = tmp_path / "pit.haulback"
    save_project(path, Project.of(base).added("West", westward).switched("base"))
    return path


def test_each_move_is_one_undo_step(base, westward):
    session = Session()
    scenarios = Workflow(session, SolverService()).scenarios
    session.start(base)
    seen = [session.project]
    for move in (
        lambda: scenarios.copy("Other"),
        lambda: session.apply("a change", westward),
        lambda: scenarios.rename("  West   pit "),
        lambda: scenarios.switch("Base"),
        scenarios.delete,
    ):
        move()
        seen.append(session.project)
    assert seen[3].scenarios == {"Base": base, "West pit": westward}
    assert session.project.scenarios == {"West pit": westward}
    for refused in (
        scenarios.delete,
        lambda: scenarios.copy("west PIT"),
        lambda: scenarios.copy(""),
    ):
        with pytest.raises(InputError):
            refused()
    for before in reversed(seen[:-1]):
        assert session.modified
        session.undo()
        assert session.project is before
    assert not session.modified


def test_saving_one_scenario_keeps_the_others_and_arrays_are_shared(saved, base, westward):
    save_study(saved, replace(base, plan=None, waste=None))
    project = load_project(saved)
    assert (list(project.scenarios), project.current) == (["Base", "West"], "Base")
    assert project.study.plan is None
    assert load_study(saved, "west").ledger.sold_t == westward.ledger.sold_t
    assert project.study.mine.source.holes.x is project.scenarios["West"].mine.source.holes.x
    with closing(sqlite3.connect(saved)) as database, database:
        database.execute("UPDATE scenarios SET content = replace(content, '270', '180')")
    with pytest.raises(InputError, match="damaged"):
        load_project(saved)


def test_plan_and_export_take_a_scenario(saved, tmp_path, capsys):
    def run(command, out, *more):
        return main([command, str(saved), "--out", str(tmp_path / out), *more])

    assert run("plan", "planned", "--scenario", "West", "--project", str(saved)) == 0
    assert run("export", "west", "--scenario", "West") == 0
    assert run("export", "base", "--scenario", "Base") == 0
    planned, west, base = (
        (tmp_path / f / "blocks.csv").read_bytes() for f in ("planned", "west", "base")
    )
    assert planned == west != base
    assert run("export", "none", "--scenario", "East") == 2
    assert '"Base", "West"' in capsys.readouterr().err


def test_only_the_settings_that_differ_are_listed(base, westward):
    rows = differing_settings([base, westward])
    assert rows == [("Direction of advance (° from north)", [90, 270])]
    looser = point_of(base, "ash", 31).study
    assert differing_settings([base, looser]) == [("ash: At most", [30, 31])]


def test_the_overlay_matches_ground_across_grids(base, westward):
    laid = overlay(base, westward, "A")
    later = laid.first.period - laid.second.period
    assert later[laid.index(500010, 4400096)] <= -3
    assert later[laid.index(500182, 4400096)] >= 3
    oblique = overlay(base, point_of(base, "azimuth", 30).study, "A")
    both = oblique.first.coal & oblique.second.coal
    assert both.sum() * oblique.pixel**2 == pytest.approx(192**2, rel=0.03)


def test_a_point_has_the_figures_of_an_ordinary_plan(base):
    own, usual = key_figures(point_of(base, "azimuth", 90).planned), key_figures(base)
    assert (own.sold_t, own.rejected_t, own.peak_m3) == (
        usual.sold_t,
        usual.rejected_t,
        usual.peak_m3,
    )
    assert np.isnan(own.gap)


def test_a_point_with_no_plan_has_its_reason_and_seeks_no_way_out(base, monkeypatch):
    monkeypatch.setattr(reasons, "find_remedies", lambda *_: pytest.fail("ways out were sought"))
    point = point_of(base, "ash", 5)
    assert point.planned is None
    assert point.reason.startswith("No plan exists.")


def test_decisions_carry_over_only_on_the_same_grid(base):
    steered = replace(accept_through(base, 2), frames=Frames.open(len(base.blocks)))
    assert point_of(steered, "lead", 3).planned.accepted == 2
    sweep = prepare_sweep(steered, variable_named(steered, "azimuth"), [0])
    assert (sweep.base.accepted, sweep.base.frames) == (0, None)
    assert "the accepted periods, the time frames" in sweep.notes[0]


def test_a_machine_rate_keeps_the_plan_and_extra_pre_production_only_the_model(base):
    def revised(**changes):
        fleet = base.settings.fleet.model_copy(update=changes)
        return revise(base, base.settings.model_copy(update={"fleet": fleet})).study

    assert revised(topsoil_m=2.5).plan is base.plan
    earlier = revised(extra_preproduction_m3=1000.0)
    assert (earlier.plan, earlier.model) == (None, base.model)


def test_values_are_read_and_checked(base):
    assert read_values("0:330:30") == tuple(range(0, 360, 30))
    assert read_values("37, 0.1:0.3:0.1,37") == (0.1, 0.2, 0.3, 37)
    for text in ("", "1:2", "3:1:1", "0:1:0", "0:1000:1", "nan", "10,000"):
        with pytest.raises(InputError):
            read_values(text)
    with pytest.raises(InputError) as refused:
        prepare_sweep(base, variable_named(base, "lead"), [-1, 1, 1.5])
    assert len(refused.value.problems) == 2


def test_the_command_writes_the_figures_of_the_scenarios_that_it_saves(mine, tmp_path):
    path = tmp_path / "swept.haulback"
    words = ["sweep", mine, "--over", "ash", "--values", "5,30", "--out", tmp_path]
    assert main([*map(str, words), "--project", str(path), "--workers", "1"]) == 0
    failed, planned = csv.DictReader((tmp_path / "sweep.csv").read_text("utf-8").splitlines())
    assert (failed["sold_t"], failed["remark"][:7]) == ("", "No plan")
    sold_t = load_study(path, "ash at most 30").ledger.sold_t
    assert float(planned["sold_t"]) == pytest.approx(sold_t, abs=0.01)
    assert "<b>Pit</b> & co" in "".join(
        ElementTree.parse(tmp_path / "sweep.svg").getroot().itertext()
    )


def test_a_sweep_of_areas_shows_what_one_more_is_worth(tmp_path):
    """Two good blocks lie apart from a poor one, and the contract takes all three in one month."""
    blocks = ["block,seam,row,column,bench,raw_t,clean_t,ash"]
    blocks += [f"{row},A,{row},1,1,1000,1000,{ash}" for row, ash in ((1, 20), (2, 20), (4, 45))]
    (tmp_path / "blocks.csv").write_text("\n".join(blocks))
    (tmp_path / "mine.toml").write_text(
        'seam = [{ name = "A" }]\nblocks = { file = "blocks.csv" }\nplan = { effort = 0 }\n'
        "contract = { min_t = 2000, max_t = 3000, quality = { ash = { max = 30.0 } } }"
    )
    words = ["sweep", tmp_path / "mine.toml", "--over", "areas", "--values", "1:3:1"]
    assert main([*map(str, words), "--out", str(tmp_path), "--workers", "1"]) == 0
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text("utf-8").splitlines()))
    assert [float(row["sold_t"]) for row in rows] == pytest.approx([2000, 3000, 3000], abs=0.1)
    assert [float(row["gain_t"]) for row in rows[1:]] == pytest.approx([1000, 0], abs=0.1)


@pytest.mark.parametrize("values", ["0", "2.5"])
def test_a_sweep_refuses_what_is_no_number_of_areas(mine, tmp_path, capsys, values):
    words = ["sweep", mine, "--over", "max_areas", "--values", values, "--out", tmp_path]
    assert main(list(map(str, words))) == 2
    assert f"Most working areas {values}: " in capsys.readouterr().err


class Call:
    """Makes this call in the worker, as it is unpickled there."""

    def __init__(self, *call):
        self.call = call

    def __reduce__(self):
        return self.call[0], self.call[1:]


def test_cancelling_ends_workers_that_never_look_up():
    began = time.monotonic()
    progress = Progress(is_cancelled=lambda: time.monotonic() > began + 0.7)
    with pytest.raises(CancelledError):
        in_processes(slice, [Call(time.sleep, 600)] * 3, pytest.fail, progress, 2)
    assert multiprocessing.active_children() == []


def test_a_worker_that_dies_or_raises_loses_only_its_own_item():
    results = []
    in_processes(max, [Call(os._exit, 1), 1], lambda _, result: results.append(result), SILENT, 1)
    assert [type(result) for result in results] == [WorkerFailure, WorkerFailure]
    assert "ended early" in results[0].reason
    assert "TypeError" in results[1].reason
