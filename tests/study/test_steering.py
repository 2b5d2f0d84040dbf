"""Steering made-up mines by random edits, and what must hold after each."""

from functools import cache

import numpy as np
import pytest

from tests.schedule import family
from tests.waste import pits
from tests.waste.test_state import assert_same_through
from workbench import api
from workbench.schedule.moves import moves_between
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.study.results.change import change_account
from workbench.study.runs import solving, steering
from workbench.study.runs.bars import pinned
from workbench.study.runs.month_layout import lay_out
from workbench.study.steps import model_mine, plan_study
from workbench.study.study import Mine, Study

QUICK = {"effort": 0}


@cache
def mine(kind):
    if kind in ("terrain", "fleet"):
        model = pits.model(pits.terrain((80, 4), (70, 3), columns=14))
        sections = {"contract": {"min_t": 8000, "max_t": 11_000}, "plan": QUICK}
        if kind == "fleet":  # which has next to nothing to spare
            sections["capacity"] = {"waste_m3": 1.01 * mine("terrain").waste.stripped_m3[1:].max()}
        settings = Settings(seam=[{"name": "a"}, {"name": "b"}], **sections)
        return plan_study(Study(Mine(settings, model.blocks), model))
    changes = {
        "plain": {"sequence": {"max_lead": 2}},
        "capped": {"sequence": {"max_lead": 2, "max_areas": 3}},
        "two limits": {"limits": 2},
        "margin": {"price": {"per_t": 60}, "costs": {"mining_t": 20}},
    }[kind]
    planning = QUICK | ({"objective": "margin"} if kind == "margin" else {})
    blocks, settings = family.deposit(5, 4, 16, poor=0.7, plan=planning, **changes)
    return plan_study(model_mine(Mine(settings, blocks)))


KINDS = ("plain", "capped", "two limits", "margin", "terrain", "fleet")


def edited(study, blocks, pin):
    study = study if study.run else solving.start_run(study)
    frames = pinned(study, study.run, np.array(blocks), pin)
    return solving.solve_run(steering.edit_run(study, frames=frames))


def coming_block(study, rng, among=True):
    begun, finished = study.plan.dig_periods(len(study.blocks))
    is_whole = (begun == finished) & (begun > study.accepted) & (begun < study.plan.periods - 1)
    block = rng.choice(np.flatnonzero(is_whole & among))
    return block, int(begun[block])


def assert_sound(study):
    frames = steering.frames_in_force(study)
    assert verify(study.blocks, study.settings, study.plan, study.coal_state, frames) == []


@pytest.mark.parametrize("kind", KINDS)
def test_an_edit_that_the_plan_keeps_moves_no_block(kind):
    study, rng = mine(kind), np.random.default_rng(1)
    for _ in range(4):
        block, period = coming_block(study, rng)
        after = edited(study, [block], period)
        assert after.plan.flows is mine(kind).plan.flows
        assert after.waste is mine(kind).waste
        assert len(change_account(after).moves) == 0
        study = after


@pytest.mark.parametrize("kind", KINDS)
def test_tighter_frames_never_gain_and_nothing_accepted_changes(kind):
    study, rng, solved = steering.accept_through(mine(kind), 2), np.random.default_rng(2), 0
    for step in range(6):
        frames = steering.frames_in_force(study)
        block, period = coming_block(study, rng, frames.first < frames.last)
        pin = ("reject", period + 1, max(period - 1, study.accepted + 1))[step % 3]
        after = edited(study, [block], pin)
        if not after.run.can_accept:
            assert after.plan is study.plan
            continue
        assert_sound(after)
        assert after.ledger.sold_t <= study.ledger.sold_t + 0.01
        account = change_account(after)
        assert account.now.sold_t - account.before.sold_t == pytest.approx(
            after.run.difference.sold_t, abs=0.01
        )
        assert account.unsteered.sold_t == mine(kind).ledger.sold_t
        old, new = (of.plan.through(study.accepted).flows for of in (study, after))
        assert all(map(np.array_equal, vars(old).values(), vars(new).values()))
        if study.waste is not None:
            assert_same_through(study.accepted, study.waste, after.waste)
            assert (
                after.waste.stripped_m3[1:].max()
                <= (study.settings.capacity.waste_m3 or np.inf) + 0.01
            )
        study, solved = steering.accept_through(after, 3) if solved == 2 else after, solved + 1
    assert solved >= 4


@pytest.mark.parametrize("kind", ["capped", "fleet"])
def test_accepting_every_run_unedited_sells_the_forecast(kind):
    study = forecast = mine(kind)
    while steering.has_more(study):
        run = api.solve_run(api.start_run(study, periods=4))
        assert api.describe_run(run)["life_sold_t"] == forecast.ledger.sold_t
        study = api.accept(run)
        assert api.summary(study)["periods"] == study.accepted
    assert api.summary(study)["sold_t"] == api.summary(forecast)["sold_t"]
    if forecast.waste is not None:
        assert study.waste.stripped_m3 == pytest.approx(forecast.waste.stripped_m3, abs=0.1)


def test_a_pin_leaves_the_far_months_alone():
    study = mine("plain")
    block = np.flatnonzero(study.plan.dig_periods(len(study.blocks))[1] == 1)[-1]
    moves = change_account(edited(study, [block], 2)).moves
    at = moves.block.tolist().index(block)
    assert (moves.from_period[at], moves.to_period[at]) == (1, 2)
    assert len(moves) <= 6
    assert max(*moves.from_period, *moves.to_period) <= 4


def test_locks_hold_against_repairs_and_are_named_when_in_the_way():
    study = api.lock(api.lock(mine("plain"), 3), 5, area=1)
    assert study.locks.blocks
    finished = study.plan.dig_periods(len(study.blocks))[1]
    after = edited(study, [np.flatnonzero(finished == 1)[-1]], "reject")
    assert after.run.can_accept
    assert study.locks.are_kept(study.plan.flows, after.plan.flows)
    assert after.ledger.delivery.clean_t[2] == pytest.approx(study.ledger.delivery.clean_t[2])

    stuck = edited(study, [np.flatnonzero(finished == 3)[-1]], 4)
    assert "locked" in stuck.run.infeasibility.reason
    assert stuck.run.infeasibility.proven
    for remedy in stuck.run.infeasibility.remedies:
        assert solving.solve_run(steering.apply_remedy(stuck, remedy)).run.can_accept


def test_improve_wins_back_what_a_lifted_pin_cost_but_not_in_a_locked_month():
    study = mine("plain")
    digs = study.plan.digs
    block = digs.block[(digs.period == 8) & (digs.sold > 0.999)][0]
    freed = edited(edited(study, [block], "reject"), [block], "free")
    lost_t = study.ledger.sold_t - freed.ledger.sold_t
    assert lost_t > study.blocks.clean_t[block] / 2
    better = api.improve(freed)
    assert_sound(better)
    assert better.ledger.sold_t > study.ledger.sold_t - 0.05 * lost_t
    assert better.ledger.sold_t <= better.plan.bound_t
    assert block in change_account(better).moves.block

    locked = steering.set_locks(freed, np.arange(1, freed.plan.periods + 1), np.array([]))
    assert api.improve(locked) is locked


def test_reopening_keeps_the_frames_and_discarding_takes_them_back():
    study = mine("plain")
    block = np.flatnonzero(study.plan.dig_periods(len(study.blocks))[1] == 2)[-1]
    steered = edited(study, [block], 3)
    assert steering.discard_run(steered).plan is study.plan
    assert steering.discard_run(steered).frames is study.frames
    again = api.plan(api.reopen(api.accept(steered), 1))
    assert [of[block] for of in again.plan.dig_periods(len(study.blocks))] == [3, 3]


def test_a_frame_with_no_plan_gets_the_nearest_one_that_has():
    study = mine("plain")
    rear = np.flatnonzero(study.plan.dig_periods(len(study.blocks))[1] == 1)[0]
    stuck = edited(study, [rear], 7)
    assert stuck.run.infeasibility.proven
    assert solving.solve_run(
        steering.apply_remedy(stuck, stuck.run.infeasibility.remedies[0])
    ).run.can_accept


@pytest.mark.parametrize("method", ["recovery", "thesis"])
def test_too_few_columns_have_more_columns_as_their_way_out(method):
    run = api.start_run(mine("plain"), columns={"1": (1, 4), "2": (1, 4)}, periods=7, method=method)
    with pytest.raises(api.NoPlanError, match="Take more columns") as refusal:
        api.solve_run(run)
    solved = api.solve_run(api.take_way(run, refusal.value))
    assert min(api.periods(solved)["delivery_clean_t"][:6]) > 44_999


def test_the_rest_of_the_mine_follows_a_run_by_the_thesis():
    run = api.solve_run(api.start_run(mine("capped"), periods=4, method="thesis"))
    life_t, kept = api.describe_run(run)["life_sold_t"], api.keep_run(run)
    assert kept.plan.whole_life
    assert kept.ledger.sold_t == life_t
    assert len(moves_between(run.run.trial.through(3).flows, kept.plan.through(3).flows)) == 0
    assert kept.areas.count[3:].max() <= 3


def test_runs_by_the_thesis_one_after_another_each_get_their_waste():
    study = mine("terrain")
    for accepted in (2, 4):
        study = api.accept(api.solve_run(api.start_run(study, periods=3, method="thesis")))
        assert len(study.waste.stripped_m3) == accepted + 1


def test_a_month_that_is_laid_out_gives_its_tonnes_blend_and_broken_rules():
    study = mine("two limits")
    blocks = study.blocks
    chosen = np.flatnonzero((blocks.column == 5) & (blocks.seam == 0))
    layout = lay_out(study, 1, chosen)
    clean_t = blocks.clean_t[chosen]
    assert layout.with_stock.clean_t[0] == pytest.approx(clean_t.sum())
    ash = np.average(blocks.quality["ash"][chosen], weights=clean_t)
    assert layout.with_stock.quality["ash"][0] == pytest.approx(ash)
    in_the_way, short, *_ = layout.flaws
    assert set(np.flatnonzero((blocks.column < 4) & (blocks.seam == 0))) <= set(in_the_way.blocks)
    assert "short" in short.text

    digs = study.plan.digs
    as_planned = lay_out(study, 1, digs.block[digs.period == 1])
    assert not any(flaw.blocks for flaw in as_planned.flaws)
