"""haulback close and update, and the same from Python."""

import json
from dataclasses import replace

import pytest

from tests.exchange.actuals.small_pit import write_actuals, write_mine
from tests.store.stored import content
from workbench import api
from workbench.cli import main
from workbench.schedule.frames import NEVER, Frames
from workbench.store.project_file import load_project, save_project
from workbench.study.project import Project
from workbench.study.runs.steering import accept_through

JANUARY = """period = "2027-01"
mined = "m.csv"
{more}
shipped = {{ clean_t = 11000, quality.ash = 28 }}
stock = {{ raw_t = {stock_t}, quality.ash = {ash} }}
"""


def january(folder, stock_t=1500, ash=31, more=""):
    """Return actuals that miss a block of the first column, and dig one of the fourth."""
    table = "block,share\nSA-1-1,1\nSA-2-1,1\nSA-1-2,1\nSA-2-2,1\nSA-1-4,1"
    return write_actuals(folder, JANUARY.format(stock_t=stock_t, ash=ash, more=more), m=table)


@pytest.fixture
def project(pit, tmp_path):
    save_project(tmp_path / "pit.haulback", Project({"Other": pit, "Base": pit}, "Base"))
    return tmp_path / "pit.haulback"


def run(*arguments):
    return main(list(map(str, arguments)))


def exported(project):
    assert run("export", project, "--out", project.parent / "out") == 0
    return json.loads((project.parent / "out" / "summary.json").read_text())


def test_a_month_is_closed_in_place_and_the_rest_passes_the_audit(
    project, pit_folder, tmp_path, audit, capsys
):
    other = content(load_project(project).scenarios["Other"])
    assert run("close", project, january(tmp_path, more="carry_shortfall = 2")) == 0
    said = capsys.readouterr().err
    assert "Left behind" in said and "SA-3-1" in said and "SA-1-4" in said.split("Dug early")[1]
    summary = exported(project)
    assert (summary["closed_periods"], summary["closing_stock"]["raw_t"]) == (1, 1500)
    audit(pit_folder / "mine.toml", tmp_path / "out")
    saved = load_project(project)
    assert content(saved.scenarios["Other"]) == other
    assert saved.study.settings.contract.min_t == (12000, 12500, 12500, 12000)

    before = project.read_bytes()
    assert run("close", project, january(tmp_path)) == 2
    assert run("plan", pit_folder, "--out", tmp_path / "out", "--project", project) == 2
    assert project.read_bytes() == before

    copy = tmp_path / "copy.haulback"
    assert (
        run("close", project, january(tmp_path, 1400), "--correct", "typo", "--project", copy) == 0
    )
    assert project.read_bytes() == before
    assert run("plan", copy, "--out", tmp_path / "out", "--project", copy) == 0
    (month,) = api.open_project(copy).closed
    assert (month.stock.raw_t, month.corrections[0].reason) == (1400, "typo")
    audit(pit_folder / "mine.toml", tmp_path / "out")


def test_bad_input_changes_nothing(project, pit_folder, tmp_path):
    actuals, before = january(tmp_path, ash=310), project.read_bytes()
    files = set(tmp_path.iterdir())
    assert run("close", project, actuals) == 2
    assert run("close", project, actuals, "--project", tmp_path / "new.haulback") == 2
    assert run("close", project, tmp_path / "none.toml") == 2
    assert run("close", pit_folder / "mine.toml", actuals) == 2
    assert run("close", project, january(tmp_path), "--scenario", "None") == 2
    assert project.read_bytes() == before and set(tmp_path.iterdir()) == files


def test_with_no_plan_left_the_actuals_are_saved_all_the_same(project, pit, tmp_path, capsys):
    actuals = january(tmp_path, stock_t=4000, ash=60)
    assert run("close", project, actuals, "--scenario", "other") == 3
    assert "No plan" in capsys.readouterr().err
    summary = exported(project)
    assert (summary["closed_periods"], summary["periods"]) == (1, 1)
    assert not load_project(project).scenarios["Base"].closed
    closed = api.close_month(pit, actuals, repaired=False)
    assert api.summary(closed) == summary
    with pytest.raises(api.NoPlanError):
        api.repair(closed)


def test_new_assays_flag_accepted_months_and_repair_them_when_asked(pit, tmp_path, audit, capsys):
    project = tmp_path / "pit.haulback"
    study = accept_through(api.close_month(pit, january(tmp_path, ash=28)), 3)
    api.save_project(study, project)
    rows = [f"Q{x}/{y},{x},{y},A,34" for x in (65, 75) for y in (5, 15, 25, 35, 45, 55)]
    (tmp_path / "new.csv").write_text("\n".join(["hole,x,y,seam,ash", *rows]))
    mine = write_mine(tmp_path, holes=', more = ["new.csv"]')
    assert run("update", project, mine) == 0
    flagged = api.open_project(project)
    assert flagged.flags and f"month {flagged.flags[0].period} (" in capsys.readouterr().err
    assert flagged.plan.through(3).flows.is_same_as(study.plan.through(3).flows)
    assert api.update_data(study, api.load_mine(mine)).flags == flagged.flags
    assert run("update", project, "--repair") == 0
    repaired = api.open_project(project)
    assert (repaired.flags, repaired.accepted) == ((), 3)
    assert repaired.closed[0].ground.dug.tolist() == study.closed[0].ground.dug.tolist()
    exported(project)
    audit(mine, tmp_path / "out")


def test_the_examples_actuals_are_written_and_fit_its_model(tmp_path):
    assert run("example", tmp_path) == 0
    study = api.build_model(api.load_mine(tmp_path / "mine.toml"))
    (month,) = api.close_month(study, tmp_path / "actuals-2027-01.toml", repaired=False).closed
    assert (month.shipped.clean_t, month.stock.raw_t) == (47_300, 7200)
    dug_t = month.ground.blocks.clean_t @ month.ground.dug
    assert dug_t == pytest.approx(month.shipped.clean_t + month.stock.clean_t, rel=0.01)


@pytest.mark.parametrize("command", ["close", "update"])
@pytest.mark.parametrize("is_solved", [False, True])
def test_edits_that_were_not_solved_are_dropped_with_a_warning(
    pit, tmp_path, capsys, command, is_solved
):
    edited = api.reject(api.start_run(pit, periods=4), "A", 6, row=1)
    api.save_project(api.solve_run(edited) if is_solved else edited, tmp_path / "pit.haulback")
    file = january(tmp_path) if command == "close" else write_mine(tmp_path)
    assert run(command, tmp_path / "pit.haulback", file) == 0
    assert ("are dropped" in "".join(capsys.readouterr())) != is_solved
    frames = api.open_project(tmp_path / "pit.haulback").frames
    assert (frames is not None and frames.reject.any()) == is_solved


def test_python_warns_of_edits_that_closing_drops(pit, tmp_path):
    edited = api.reject(api.start_run(pit, periods=4), "A", 6, row=1)
    with pytest.warns(UserWarning, match="are dropped"):
        api.close_month(edited, january(tmp_path), repaired=False)


def test_closing_names_the_blocks_that_missed_their_frames(pit, tmp_path, capsys):
    late, kept, early = map(pit.blocks.name.tolist().index, ("SA-3-1", "SA-1-1", "SA-1-4"))
    frames = Frames.open(len(pit.blocks)).between([late, kept], 1, 1).between([early], 2, NEVER)
    api.save_project(replace(pit, frames=frames), project := tmp_path / "pit.haulback")
    assert run("close", project, january(tmp_path)) == 0
    said = capsys.readouterr().err
    assert "missed the time frame of block SA-3-1:" in said
    assert "dug block SA-1-4 before the time frame" in said
