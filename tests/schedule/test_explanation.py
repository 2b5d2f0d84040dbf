import re
from dataclasses import replace

import numpy as np
import pytest

from tests.schedule import family
from tests.schedule.tangles import KINDS, taken, tangle
from workbench.deposit.blocks import Blocks
from workbench.errors import CancelledError, SolverError
from workbench.progress import SILENT, Progress
from workbench.schedule.assembly import assemble
from workbench.schedule.explanation import trial
from workbench.schedule.explanation.bars import FrameBars
from workbench.schedule.explanation.decision import decide_exactly
from workbench.schedule.explanation.frame_repair import FrameRepair
from workbench.schedule.explanation.reasons import explain
from workbench.schedule.explanation.trial import Trials
from workbench.schedule.frames import NEVER, Frames
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.model.problem import NO_SALES
from workbench.schedule.model.task import Solution, make_task
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import schedule_coal
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings


def strip(ash, first=None, last=None, most_ash=36.0, periods="life", **sections):
    """One row of columns, each of 125 raw and 100 clean t. A delivery is 150 to 200 t."""
    count, one = len(ash), np.ones(len(ash), np.int64)
    column = np.arange(1, count + 1)
    quality = {"ash": np.array(ash, float)}
    blocks = Blocks(
        ("A",), column.astype(str), 0 * one, one, column, one, 125.0 * one, 100.0 * one, quality
    )
    settings = Settings(
        seam=[{"name": "A"}],
        contract={"min_t": 150, "max_t": 200, "quality": {"ash": {"max": most_ash}}},
        plan={"periods": periods, "effort": 0},
        **sections,
    )
    frames = Frames(np.array(first or one), np.array(last or NEVER * one), one == 0)
    return ScheduleRequest(blocks, settings, frames)


def infeasibility_of(request, progress=SILENT):
    with pytest.raises(InfeasibleError) as caught:
        schedule_coal(request, progress)
    return caught.value.infeasibility


def assert_solves(request):
    plan = schedule_coal(request)
    assert verify(request.blocks, request.settings, plan) == []
    assert verify(request.blocks, request.settings, plan, request.state, request.frames) == []


def hurried(deposit):
    blocks, settings = deposit
    return blocks, settings.model_copy(
        update={"plan": settings.plan.model_copy(update={"effort": 0})}
    )


@pytest.mark.parametrize("seed", range(8))
def test_random_frames_give_a_plan_or_ways_out_that_solve(seed):
    request = tangle(*hurried(family.tiny(seed)), seed, KINDS[seed % 4])
    try:
        assert_solves(request)
    except InfeasibleError as error:
        infeasibility = error.infeasibility
    else:
        return
    assert infeasibility.periods
    assert infeasibility.remedies[0].frames is not None
    for remedy in infeasibility.remedies:
        assert_solves(taken(request, remedy))


@pytest.mark.parametrize("seed", [1, 3])
def test_no_move_of_a_repair_can_be_shortened(seed):
    blocks, settings = hurried(family.deposit(seed, poor=0.5))
    first = (blocks.column + 1) // 2 + (blocks.column == 2 + seed)
    request = ScheduleRequest(blocks, settings, Frames(first, first, first < 0), run_end=4)
    drawn, repaired = FrameBars.drawn(request), infeasibility_of(request).remedies[0].frames
    for end, back in (("first", 1), ("last", -1)):
        moved = getattr(repaired, end) != getattr(request.frames, end)
        for bar in np.unique(drawn.of_block[moved]):
            ends = getattr(repaired, end) + back * (drawn.of_block == bar)
            task = make_task(replace(request, frames=replace(repaired, **{end: ends})))
            assert task.contradictory or decide_exactly(task, SILENT).impossible


def test_a_shortage_has_its_figures_and_is_drafted_before_its_repair():
    # Column 3 at 34 % carries a quarter of column 4 at 44 %.
    request = strip([30, 30, 34, 44, 30, 30], [1, 1, 2, 2, 3, 3], [1, 1, 2, 2, 3, 3])
    drafts = []
    infeasibility = infeasibility_of(request, Progress(on_draft=drafts.append))
    assert infeasibility.reason == "Period 2 can reach 125 t at 36 % ash and needs 150 t."
    assert (infeasibility.proven, infeasibility.periods, infeasibility.blocks) == (
        True,
        (2,),
        (2, 3),
    )
    assert [(draft.reason, draft.remedies) for draft in drafts] == [(infeasibility.reason, ())]
    frames = infeasibility.remedies[0].frames
    assert (request.frames.first - frames.first + frames.last - request.frames.last).sum() == 1


def test_a_contradiction_names_both_frames():
    infeasibility = infeasibility_of(
        strip([30] * 8, [1, 1, 1, 3, 1, 1, 1, 1], [9, 9, 9, 9, 2, 9, 9, 9])
    )
    assert infeasibility.reason == (
        "Seam A, column 5 is due in period 2 but lies behind seam A, column 4, "
        "which starts in period 3."
    )
    assert infeasibility.blocks == (3, 4)


def test_a_start_beyond_the_life_comes_forward_only_as_far_as_it_must():
    # The five columns before it fill three periods.
    infeasibility = infeasibility_of(strip([30] * 6, [1, 1, 1, 1, 1, 9]))
    assert infeasibility.remedies[0].text == "Let seam A, column 6 start in period 4 instead of 9."


def test_widening_and_pulling_back_comes_to_the_same():
    task = make_task(strip([30] * 6, [1, 1, 1, 1, 1, 9]))
    assert FrameRepair(task, None, Trials(SILENT)).by_widening().frames.first.tolist() == [
        1,
        1,
        1,
        1,
        1,
        4,
    ]


def test_a_run_may_take_in_a_column_or_end_sooner():
    request = replace(strip([30] * 12, [1] * 4 + [NEVER] * 8), run_end=4)
    joined, shorter = infeasibility_of(request).remedies
    assert joined.text == "Let seam A, column 5 join the run from period 3."
    assert shorter.run_end == 3


def test_a_pin_to_reject_is_lifted():
    request = strip([30, 30], periods=1)
    remedy = infeasibility_of(replace(request, frames=request.frames.rejecting([1]))).remedies[0]
    assert remedy.text == "Let seam A, column 2 be sold instead of rejected."


def test_the_nearest_limit_and_the_one_that_blends_most():
    nearest, most = infeasibility_of(strip([30, 33] + [40] * 8, most_ash=20)).remedies
    assert nearest.settings.contract.quality["ash"].max == 31  # (100 × 30 + 50 × 33) / 150
    assert most.settings.contract.quality["ash"].max == 38.12  # (30 + 33 + 7 × 40) / 9, upward


def test_each_setting_that_works_alone_is_named():
    infeasibility = infeasibility_of(strip([30] * 4, capacity={"plant_t": 150}))
    assert (
        infeasibility.reason
        == "Period 1 can deliver 120 t from a plant feed of 150 raw t and needs 150 t."
    )
    less, larger = (remedy.settings for remedy in infeasibility.remedies)
    assert (less.contract.min_t, larger.capacity.plant_t) == (120, 188)  # 187.5, upward


def test_too_many_periods_are_cut_to_those_supplied():
    assert infeasibility_of(strip([30] * 7, periods=9)).remedies[0].settings.plan.periods == 4


def test_an_opening_stock_that_cannot_be_blended():
    opening = {"stock_raw_t": 200, "stock_clean_t": 150, "quality": {"ash": 50}}
    infeasibility = infeasibility_of(strip([30] * 4, opening=opening))
    assert re.search("stock that comes in, 150 t at 50 % ash", infeasibility.reason)
    assert infeasibility.remedies[0].settings.contract.quality["ash"].max == 45  # with 50 t at 30 %


@pytest.mark.parametrize("periods", ["life", 5])
def test_frames_and_rules_to_blame_together_still_have_a_way_out(periods):
    request = strip([30] * 4, [1, 3, 1, 1], [9, 9, 1, 9], most_ash=20, periods=periods)
    assert_solves(taken(request, infeasibility_of(request).remedies[0]))


def test_a_plan_that_the_method_missed_is_found_and_carried_to_the_end():
    task = make_task(strip([30] * 10))
    solution = explain(task, Solution(task.problem(task.fewest), NO_SALES), SILENT)
    assert assemble(task, solution).digs.sold.sum() == pytest.approx(10)


def test_the_search_can_be_cancelled():
    task, drafts = make_task(strip([30] * 6, [1, 1, 1, 1, 1, 9])), []
    with pytest.raises(CancelledError):
        explain(task, None, Progress(is_cancelled=lambda: bool(drafts), on_draft=drafts.append))


def test_a_solvers_failure_is_told_and_not_taken_for_a_remedy_that_fails(monkeypatch, caplog):
    def failing(*_):
        raise SolverError("The solver HiGHS ended as 'Unknown'.")

    monkeypatch.setattr(trial, "decide_exactly", failing)
    with caplog.at_level("INFO"):
        why = infeasibility_of(strip([30] * 4, most_ash=20))
    assert not why.remedies
    assert why.reason.endswith("so others may exist. The solver HiGHS ended as 'Unknown'.")
    assert "Traceback" in caplog.text
