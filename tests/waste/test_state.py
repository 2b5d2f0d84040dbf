"""Planning waste from a state. Cells are 10 × 10 m, and the flat pit is 80 m wide."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.waste import pits
from tests.waste.test_limits import pit, with_a_trough
from workbench import api
from workbench.deposit.block_model.opening import without_mined
from workbench.errors import NoPlanError
from workbench.study.revision import revise
from workbench.study.runs.steering import accept_through, reopen
from workbench.study.steps import plan_stripping, plan_study, with_extra_outside
from workbench.study.study import Mine, Study
from workbench.waste.planner import plan_waste
from workbench.waste.state import WasteState

COLUMNS = ("required_m3", "dump_room_m3", "stripped_m3", "outside_dump_m3", "uncovered_t")


def assert_same_through(period, one, other):
    for column in COLUMNS:
        assert list(getattr(one, column)[: period + 1]) == list(
            getattr(other, column)[: period + 1]
        )
    for part in ("stripped", "dumped"):
        first, second = (getattr(waste.layout, part) for waste in (one, other))
        for name, values in vars(first).items():
            kept = getattr(second, name)[second.period <= period]
            assert np.array_equal(values[first.period <= period], kept)


def assert_no_overlap(entries):
    order = np.lexsort((entries.bottom_m, entries.cell))
    gaps_m = entries.bottom_m[order][1:] - entries.top_m[order][:-1]
    assert (gaps_m[np.diff(entries.cell[order]) == 0] > -1e-6).all()


def at_pace(plan, after, pace):
    """The same order of digging, with `pace` of its periods in each one from `after` on."""
    period = plan.flows.period
    period = np.where(period > after, after + np.ceil((period - after) / pace), period).astype(int)
    return replace(plan, flows=replace(plan.flows, period=period), periods=int(period.max()))


@pytest.mark.parametrize("pace", [0.5, 1, 3])
@pytest.mark.parametrize("period", [0, 1, 12])
def test_another_coal_plan_keeps_the_state_and_takes_only_what_is_left(period, pace):
    top_m = np.where(np.arange(56) < 34, 74, 54)
    model = pits.model(pits.terrain((top_m, 4), (top_m - 10, 2), columns=20, margin=4))
    settings, plan = pits.settings(waste={"extra_outside_m3": 1e5}), pits.face_by_face(model.blocks)
    old = plan_waste(model, settings, plan)
    state = WasteState.after(old, period)
    new = plan_waste(model, settings, at_pace(plan, period, pace), state=state)

    assert_same_through(period, old, new)
    for column in COLUMNS[:3]:  # The pit is the same in the end, and so is its room.
        assert getattr(new, column).sum() == pytest.approx(getattr(old, column).sum(), abs=1)
    assert_no_overlap(new.layout.stripped)
    assert_no_overlap(new.layout.dumped)
    assert ((new.stripped_m3 - new.required_m3).cumsum() > -1e-3).all()
    assert ((new.dump_room_m3 + new.outside_dump_m3 - 1.3 * new.stripped_m3).cumsum() > -1e-3).all()
    if pace == 1:
        assert new.required_m3 == pytest.approx(old.required_m3, abs=1)
        assert new.dump_room_m3 == pytest.approx(old.dump_room_m3, abs=1)


@pytest.mark.parametrize(("old_rejects", "new_rejects"), [(0, 1), (1, 0), (0.3, 0)])
def test_a_state_with_old_workings_serves_a_plan_for_another_pit(old_rejects, new_rejects):
    model = pits.model(pits.terrain((74, 4), (62, 2), columns=24, margin=4))
    model = without_mined(model, 1.0 * (model.blocks.column <= 10), "")
    blocks, settings = model.blocks, pits.settings(waste={"extra_outside_m3": 1e6})
    far_and_deep = (blocks.seam == 1) & (blocks.column > 16)
    old = plan_waste(
        model, settings, pits.face_by_face(blocks, rejected=old_rejects * far_and_deep)
    )
    plan = pits.face_by_face(blocks, rejected=new_rejects * far_and_deep)
    new = plan_waste(model, settings, plan, state=WasteState.after(old, 5))

    assert_same_through(5, old, new)
    assert np.array_equal(new.layout.old_dump_m, old.layout.old_dump_m)
    assert_no_overlap(new.layout.stripped)
    assert_no_overlap(new.layout.dumped)
    # The ground ends as low as either the accepted stripping or the new pit takes it.
    new_pit_m = plan_waste(model, settings, plan).layout.pit_surface_m(plan.periods)
    lowest_m = np.minimum(old.layout.pit_surface_m(5), new_pit_m)
    assert new.layout.pit_surface_m(plan.periods) == pytest.approx(lowest_m)
    assert new.required_m3.sum() == pytest.approx(new.stripped_m3.sum())


def flat_pit(period):
    """Each period digs one column of coal, which lies under 26 × 1,600 = 41,600 m³."""
    model = pits.model(pits.terrain((74, 4), columns=30))
    plan = pits.face_by_face(model.blocks)
    settings = pits.settings(waste={"extra_uncovered_periods": 0})
    waste = plan_waste(model, settings, plan)
    return model, plan, waste, WasteState.after(waste, period)


def test_waste_that_was_needed_earlier_falls_due_in_the_first_open_period():
    model, plan, _, state = flat_pit(0)
    faster = at_pace(plan, 0, 2)
    # Pre-production uncovered two columns. By the end of period 1, six must be.
    waste = plan_waste(model, pits.settings(), faster, state=state)
    assert waste.required_m3[1:3] == pytest.approx([4 * 41_600, 2 * 41_600])
    with pytest.raises(NoPlanError, match="66,400 m³ short in period 1"):
        plan_waste(model, pits.settings(capacity={"waste_m3": 100_000}), faster, state=state)


def test_decided_periods_keep_no_limit_but_their_spoil_counts_against_the_outside_dump():
    model, plan, old, state = flat_pit(2)
    waste = plan_waste(model, pits.settings(capacity={"waste_m3": [1, 1, 1e5]}), plan, state=state)
    assert_same_through(2, old, waste)
    most_m3 = old.outside_dump_m3.sum()
    with pytest.raises(NoPlanError, match=f"outside_dump_m3 to {np.ceil(most_m3):,.0f}"):
        plan_waste(model, pits.settings(waste={"outside_dump_m3": most_m3 - 99}), plan, state=state)


@cache
def accepted():
    """A mine that strips ahead for a trough, with 15 periods accepted."""
    study = plan_study(pit(ground=with_a_trough(), waste={"extra_outside_m3": 2e5}))
    assert study.waste.stripped_m3[1] > study.waste.required_m3[1] + 1000
    return accept_through(study, 15)


def test_accepted_stripping_outlasts_planning_the_rest_and_reopening():
    first = accepted()
    second = plan_study(first)
    assert_same_through(15, first.waste, second.waste)
    reopened = reopen(second, 2)
    assert reopened.waste_state.period == 1
    for study in (reopened, plan_stripping(reopened)):
        assert_same_through(1, first.waste, plan_study(study).waste)
    assert reopen(second, 1).waste_state is None


def test_accepted_stripping_outlasts_a_run_and_a_saved_project(tmp_path):
    api.save_project(reopen(accepted(), 3), tmp_path / "mine.haulback")
    study = api.accept(api.solve_run(api.start_run(api.open_project(tmp_path / "mine.haulback"))))
    assert study.accepted > 2
    assert_same_through(2, accepted().waste, study.waste)


def changed(study, section, **keys):
    part = getattr(study.settings, section).model_copy(update=keys)
    return revise(study, study.settings.model_copy(update={section: part})).study


def test_a_smaller_fleet_binds_only_the_open_periods():
    first = accepted()
    assert first.waste.stripped_m3[1:16].max() > 13_000
    study = plan_study(changed(first, "capacity", waste_m3=13_000))
    assert_same_through(15, first.waste, study.waste)
    assert study.waste.stripped_m3[16:].max() <= 13_000.01


def test_the_trade_against_outside_dumping_is_made_in_the_open_periods():
    dipping = pits.terrain((80 - 0.7 * np.arange(60), 4), columns=30)
    model, settings = pits.model(dipping), pits.settings()
    study = Study(Mine(settings, model.blocks), model, pits.face_by_face(model.blocks))
    first = plan_stripping(accept_through(plan_stripping(study), 2))
    traded = with_extra_outside(first, first.waste.trade.extra_outside_m3[-1] + 1).waste
    assert_same_through(2, first.waste, traded)
    assert traded.stripped_m3[3:].max() == pytest.approx(first.waste.trade.peak_m3[-1], abs=1)
    assert traded.stripped_m3[3:].max() < first.waste.stripped_m3[3:].max() - 1000


def test_a_run_that_outpaces_the_fleet_is_refused_and_its_way_out_leaves_accepted_waste_alone():
    """The fleet strips 12,000 m³ a period. The second run needs 16,000 in each of its periods."""
    study = api.accept(api.solve_run(api.start_run(pit(12_000), periods=3)))
    study = api.change_settings(study, {"contract.min_t": [2000, 2000, 4000]})
    study = plan_stripping(study)
    run = api.start_run(study, columns={"a": (1, 12)}, periods=9)
    with pytest.raises(api.NoPlanError, match="Stripping falls") as refusal:
        api.solve_run(run)
    later = api.accept(api.solve_run(api.take_way(run, refusal.value)))
    assert later.waste.stripped_m3[3:].max() <= later.settings.capacity.waste_m3 + 0.01
    assert_same_through(2, study.waste, later.waste)
