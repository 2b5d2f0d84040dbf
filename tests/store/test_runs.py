"""Projects with accepted periods and a run in hand."""

from dataclasses import replace

import pytest

from tests.schedule import family
from tests.store.stored import content, query
from workbench.deposit.mined import MinedLine
from workbench.schedule.frames import FrameLine
from workbench.schedule.infeasibility import Infeasibility, Remedy
from workbench.store import project_file
from workbench.store.project_file import load_study, save_study
from workbench.study.runs.solving import solve_run, start_run
from workbench.study.runs.steering import accept_through, edit_run
from workbench.study.steps import model_mine, plan_study
from workbench.study.study import Mine


@pytest.fixture(scope="module")
def study():
    opening = {"stock_raw_t": 7000, "quality": {"ash": 35}, "mined": "mined.csv"}
    blocks, settings = family.deposit(3, 4, 16, lead=2, opening=opening, plan={"method": "thesis"})
    blocks = replace(blocks, mined_lines=(MinedLine(2, seam="1", column=1),))
    mine = Mine(settings, blocks, frame_lines=(FrameLine("2", 1, None, 1, 4),))
    return solve_run(start_run(accept_through(plan_study(model_mine(mine)), 2)))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "pit.haulback"


def test_a_run_and_an_impasse_come_back_whole(study, path):
    remedies = (
        Remedy("Widen.", study.run.frames, run_end=9),
        Remedy("Ease.", settings=study.settings),
    )
    infeasibility = Infeasibility("Period 3 is short.", True, (3,), (1, 2), remedies)
    assert study.run.trial.bindings
    for saved in (study, replace(study, run=replace(study.run, infeasibility=infeasibility))):
        save_study(path, saved)
        assert content(load_study(path)) == content(saved)


def test_the_tables_keep_the_accepted_periods_apart_from_the_forecast(study, path):
    save_study(path, study)
    remaining = [share for (share,) in query(path, "SELECT remaining FROM block_status")]
    assert remaining == pytest.approx(study.left, abs=2e-6)
    assert 0 < sum(remaining) < len(study.blocks)
    assert query(path, "SELECT max(remaining) FROM block_forecast") == [(0,)]
    ends = {"block_history": study.plan.digs.period.max(), "stockpile": study.plan.periods}
    for table, end in ends.items():
        spans = query(path, f"SELECT min(period), max(period) FROM {table} GROUP BY accepted")
        assert spans == [(3, end), (1, 2)]
    assert query(path, "SELECT count(*), min(share) FROM blocks_mined") == [(4, 1)]


def test_a_trial_is_verified_unless_it_is_out_of_date(study, path, monkeypatch):
    frames = study.run.frames.between(study.left > 0, 5, 5)
    save_study(path, edit_run(study, frames=frames))
    assert not load_study(path).run.solved
    with monkeypatch.context() as unchecked:
        unchecked.setattr(project_file, "broken_rules", lambda project: "")
        save_study(path, replace(study, run=replace(study.run, frames=frames)))
    again = load_study(path)
    assert (again.run.trial, again.run.solved, again.accepted) == (None, False, 2)
    assert again.run.frames.is_same_as(frames)
    assert again.ledger.sold_t == study.ledger.sold_t
    assert "outside its time frame" in again.warnings[-1].message
