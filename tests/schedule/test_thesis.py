from dataclasses import replace

import numpy as np
import pytest

from tests.plans import flows_of
from tests.schedule import family
from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Model
from workbench.destinations import Destination
from workbench.progress import SILENT
from workbench.schedule.frames import Frames
from workbench.schedule.model.task import make_task
from workbench.schedule.plan import Plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import schedule_coal
from workbench.schedule.solving.solvers import solve_vertex
from workbench.schedule.thesis.formulation import Formulation
from workbench.schedule.thesis.method import GAVE_UP, follow_thesis
from workbench.schedule.thesis.ordering import RolledPlan
from workbench.schedule.thesis.priorities import rank_blocks
from workbench.schedule.thesis.rolling import roll
from workbench.schedule.thesis.windows import RollingState, automatic_frames
from workbench.schedule.verify import too_far_ahead, undercut, verify
from workbench.settings.mine import Settings
from workbench.study.runs.solving import solve_run, start_run
from workbench.study.runs.steering import accept
from workbench.study.steps import plan_study
from workbench.study.study import Mine, Study

THESIS = {"method": "thesis"}


def strip(ash, rows, columns, tonnes=50_000.0):
    """One seam on one bench."""
    ones, names = np.ones(len(ash), dtype=np.int64), np.arange(len(ash)).astype(str)
    place = 0 * ones, np.array(rows), np.array(columns), ones
    blocks = Blocks(("2",), names, *place, tonnes * ones, tonnes * ones, {"ash": np.array(ash)})
    contract = {"min_t": 45_000, "max_t": 55_000, "quality": {"ash": {"max": 36}}}
    return ScheduleRequest(blocks, Settings(seam=[{"name": "2"}], contract=contract, plan=THESIS))


def test_the_priorities_are_those_of_the_listing():
    task = make_task(strip([36.0, 40.0, 37.5], [1, 3, 5], [1, 1, 1]))
    priorities = rank_blocks(task)
    assert priorities.use[:3] == pytest.approx([100_000, 20 * 100, 22.5 * 100 - 2])
    assert list(priorities.reject[:3]) == [-10_000_000, 0, 0]


@pytest.mark.parametrize(
    ("columns", "periods", "frames"),
    [
        (6, 6, [(1, 1), (1, 2), (1, 3), (2, 4), (3, 5), (4, 6)]),
        (2, 5, [(1, 3), (3, 5)]),
        (1, 4, [(2, 4)]),
        (3, 2, [(1, 2)] * 3),
    ],
)
def test_the_automatic_frames_are_those_of_the_listing(columns, periods, frames):
    first, last = automatic_frames(np.zeros(columns, int), np.arange(columns) + 11, periods)
    assert list(zip(first + 1, last + 1, strict=True)) == frames


def test_the_window_of_appendix_4_supplies_four_periods():
    request = strip([36.81, 29.85], [1, 2], [1, 1], np.array([85_924.0, 79_685.0]))
    assert RollingState.opening(make_task(request)).reach(6)[1] == 4


def test_the_worst_coal_is_rejected_and_the_last_period_takes_any_tonnage():
    """40 % ash takes all the 2 points that the good coal has to spare, and leaves none for 50 %."""
    task = make_task(strip([34.0] * 4 + [40.0] * 2 + [50.0], range(1, 8), [1] * 7))
    made = Formulation(RollingState.opening(task).window(np.ones(8, bool), 2, None, closing=False))
    values = solve_vertex(made.program).values
    sold = np.bincount(made.node, values[made.shares] * (made.destination == Destination.DIRECT))[
        :7
    ]
    assert sold == pytest.approx([1] * 6 + [0])


@pytest.mark.parametrize("seed", range(6))
def test_the_windows_dig_every_block_once_and_count_those_out_of_order(seed):
    blocks, settings = family.tiny(seed) if seed else family.middling(1)
    task = make_task(ScheduleRequest(blocks, settings))
    rolled = RolledPlan.of(task, roll(task, SILENT))
    block = task.network.block[rolled.digs.node]
    period, is_coal = rolled.digs.period + 1, block >= 0
    digs = flows_of(block[is_coal], period[is_coal], rolled.digs.share[is_coal])
    plan = Plan(digs, int(period.max()), True, 0.0)
    assert plan.digs.removed_by(plan.periods, len(blocks)) == pytest.approx(1, abs=1e-5)
    times = plan.dig_periods(len(blocks))
    early = undercut(blocks, settings, *times) | too_far_ahead(blocks, settings, *times)
    assert early.any()
    assert sorted(task.network.block[rolled.out_of_order]) == list(np.flatnonzero(early))


def test_frames_that_leave_no_solution_are_widened():
    """The automatic frame of a lone column begins after period 1."""
    task = make_task(strip([30.0] * 5, range(1, 6), [1] * 5))
    narrow = RollingState.opening(task).window(np.ones(6, bool), 5, 0, closing=True)
    assert Formulation(narrow, elastic=True).solve().shortfall > 0
    assert all(result.is_clean for result in roll(task, SILENT))


@pytest.mark.parametrize("periods", ["life", 3])
def test_the_repaired_plan_keeps_the_rules_and_the_planners_frames(periods):
    blocks, settings = family.deposit(3, 4, 16, lead=2, plan=THESIS | {"periods": periods})
    frames = Frames.open(len(blocks)).between(blocks.column == 1, 1, 2)
    frames = frames.between(blocks.column == 7, 3, 9).rejecting(np.array([5]))
    request = ScheduleRequest(blocks, settings, frames)
    plan = schedule_coal(request)
    assert verify(blocks, settings, plan, None, frames) == []
    assert "blocks out of order" in plan.notes[0]


def test_runs_by_the_thesis_lead_to_a_whole_plan():
    blocks, settings = family.middling(1)
    study = Study(Mine(settings, blocks), Model(blocks))
    for _ in range(2):
        study = solve_run(start_run(study, method="thesis"))
        assert "blocks out of order" in study.run.trial.notes[0]
        study = accept(study)
    settings = settings.model_copy(update={"plan": settings.plan.model_copy(update=THESIS)})
    study = plan_study(replace(study, mine=Mine(settings, blocks)))
    assert study.plan.whole_life
    assert GAVE_UP not in study.plan.notes
    assert verify(blocks, settings, study.plan) == []


def test_a_contract_that_no_coal_meets_is_given_up():
    solution = follow_thesis(make_task(strip([40.0] * 4, [1] * 4, range(1, 5))), SILENT)
    assert not solution.is_plan
    assert solution.notes[0] == GAVE_UP
