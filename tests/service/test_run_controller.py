"""The order of drafts, results and undo steps, with the worker's messages delivered by hand."""

import queue
from dataclasses import replace

import pytest

from workbench.errors import HaulbackError
from workbench.progress import SILENT
from workbench.service import jobs
from workbench.service.run_controller import RunController
from workbench.service.session import Session
from workbench.service.solver import SolverService
from workbench.service.workflow import Workflow
from workbench.store.project_file import load_study
from workbench.study.runs.steering import acceptable

MINE = """
name = "Made up"
[contract]
min_t = 8000
max_t = 12000
[[seam]]
name = "A"
[blocks]
file = "blocks.csv"
"""


@pytest.fixture
def study(tmp_path):
    lines = [f"b{column},A,1,{column},1,5500,5000,20" for column in range(1, 21)]
    heading = "block,seam,row,column,bench,raw_t,clean_t,ash"
    (tmp_path / "blocks.csv").write_text("\n".join([heading, *lines]))
    (tmp_path / "mine.toml").write_text(MINE)
    return jobs.read_project(tmp_path / "mine.toml", SILENT).project.study


@pytest.fixture
def runs(study):
    made = RunController(Workflow(Session(), SolverService()))
    made.session.start(study)
    made.start()
    return made


@pytest.fixture
def drafting(study):
    """A workflow whose job has posted two drafts and a result, none of them delivered yet."""
    posts, drafts = queue.SimpleQueue(), [replace(study) for _ in range(3)]
    workflow = Workflow(Session(), SolverService(posts.put))
    workflow.session.start(study)

    def work(progress):
        progress.on_draft(drafts[0])
        progress.on_draft(drafts[1])
        return drafts[2]

    workflow.start_job("Planning", work, workflow.session.amend, drafts=True)
    yield workflow, [posts.get(timeout=10) for _ in drafts], drafts
    workflow.solver.shut_down()


def test_drafts_show_in_turn_without_making_steps(drafting):
    workflow, posts, drafts = drafting
    for post, draft in zip(posts, drafts, strict=True):
        assert workflow.session.job is not None
        post()
        assert workflow.session.study is draft
    assert workflow.session.job is None
    assert workflow.session.history.undo_label is None


def test_stopping_keeps_the_latest_draft(drafting):
    workflow, posts, drafts = drafting
    posts[0]()
    workflow.cancel()
    for post in posts[1:]:
        post()
    assert workflow.session.study is drafts[0]


def test_drafts_from_before_an_edit_are_dropped(drafting, study):
    workflow, posts, _ = drafting
    workflow.session.apply("edit", edited := replace(study))
    for post in posts:
        post()
    assert workflow.session.study is edited


def accept(runs, period):
    """Accept, and return what was told of a failed save."""
    failures = []
    runs.accept_through(period, list, lambda *told: failures.append(told))
    return failures


def test_an_accept_that_cannot_be_written_is_no_accept(runs, tmp_path):
    runs.workflow.save(path := tmp_path / "pit.haulback")
    accept(runs, 2)
    assert load_study(path).accepted == 2
    assert runs.session.run_in_view.first_period == 3
    before = runs.session.study
    path.write_text("Another program's file")
    ((error, is_undone),) = accept(runs, 4)
    assert isinstance(error, HaulbackError) and is_undone
    assert runs.session.study is before
    assert runs.session.history.redo_label is None


def test_the_overlap_cannot_be_accepted(runs):
    with pytest.raises(HaulbackError):
        accept(runs, runs.session.run.last_period)


def test_an_edit_left_unsolved_is_solved_when_solving_is_switched_on(runs):
    runs.set_auto_solve(False)
    last = runs.session.study.plan.digs.block[runs.session.study.plan.digs.period == 1].max()
    runs.pin("pinning", [last], 2)
    assert not runs.session.run.solved
    runs.set_auto_solve(True)
    assert runs.session.study.plan.dig_periods(20)[0][last] == 2


def test_runs_reach_the_end_of_the_mine(runs):
    while offered := acceptable(runs.session.study)[:3]:
        accept(runs, offered[-1])
    assert not runs.can_start
    assert runs.session.study.ledger.sold_t == pytest.approx(100_000)


def test_an_infeasibility_is_saved_with_its_remedies(runs, tmp_path):
    runs.set_frames("pinning", runs.session.run.frames.between([0], 3, 3))
    runs.workflow.save(tmp_path / "pit.haulback")
    runs.workflow.open(tmp_path / "pit.haulback")
    runs.apply_remedy(runs.session.infeasibility.remedies[0])
    assert runs.session.run.can_accept
