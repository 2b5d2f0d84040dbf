"""Plans under `[sequence] max_areas`: they keep it, and sell nearly all that it allows."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.schedule.area_count import areas_by_period
from tests.schedule.family import deposit
from tests.schedule.plain_program import plain_optimum
from tests.waste.pits import terrain
from tests.waste.test_limits import pit, with_a_trough
from workbench import api
from workbench.schedule.frames import Frames
from workbench.schedule.ledger import ledger
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import schedule_coal
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.settings.schedule import Sequence
from workbench.study.study import Mine


def patchy(cap, **changes):
    """120 blocks in two seams, whose blends are easiest to make from many places. Effort is 0."""
    sequence = {"max_lead": 2, "max_areas": cap}
    return deposit(3, 5, 12, poor=0.8, sequence=sequence, plan={"effort": 0}, **changes)


def solved(mine, frames=None):
    plan = schedule_coal(ScheduleRequest(*mine, frames, appraised=False))
    assert verify(*mine, plan, None, frames) == []
    return plan


def sold_t(mine, plan):
    return ledger(*mine, plan).sold_t


def study_of(mine):
    blocks, settings = mine
    return api.build_model(Mine(settings, blocks))


def most_areas(study, start=0, end=None):
    return areas_by_period(study.blocks, study.plan)[start:end].max()


@pytest.mark.parametrize("seed", range(9))
def test_made_up_deposits_keep_the_cap(seed):
    cap, seams, lead, limits = 1 + seed % 3, 1 + seed // 4, 1 + seed % 4, 1 + seed % 5 % 3
    sequence = {"max_lead": lead, "max_areas": cap}
    mine = deposit(
        seed, 4, 24 // seams, seams, lead, limits, 0.5, 0.5, sequence=sequence, plan={"effort": 0}
    )
    plan = solved(mine)
    assert areas_by_period(mine[0], plan).max() <= cap
    assert sold_t(mine, plan) > mine[0].clean_t.sum() / 2


def test_each_period_keeps_its_own_cap_and_the_last_of_a_list_holds_on():
    free, mine = patchy(None), patchy([3, 3, 1, 3, 3, 2])
    caps = np.array([3, 3, 1, 3, 3, *[2] * 20])
    unbound, areas = (areas_by_period(mine[0], solved(each)) for each in (free, mine))
    assert (unbound > caps[: len(unbound)]).any()
    assert (areas <= caps[: len(areas)]).all()
    assert areas.max() > 1  # the tightest cap is not taken for every period


def test_two_solves_write_the_same_bytes(tmp_path):
    written = []
    for folder in ("one", "other"):
        files = api.export(api.plan(study_of(patchy(2))), tmp_path / folder)
        written.append({file.name: file.read_bytes() for file in files if file.suffix == ".csv"})
    assert "schedule.csv" in written[0]
    assert written[0] == written[1]


@pytest.mark.parametrize("cap", [2, 3])
def test_nobody_returns_to_a_block_for_a_few_tonnes(cap):
    mine = patchy(cap)
    digs = solved(mine).digs
    assert (mine[0].raw_t[digs.block] * digs.removed).min() >= 500


def test_frames_and_pins_hold_with_the_cap():
    """They are drawn round a capped plan of a slower pace, so that there is a plan."""
    blocks, settings = mine = patchy(2)
    slower = {"min_t": 45_000, "max_t": 48_000, "quality": settings.contract.quality}
    witness = solved(patchy(2, contract=slower))
    first, last = witness.dig_periods(len(blocks))
    framed, pinned = blocks.column == 7, (blocks.column == 4) & (blocks.row == 1)
    rejected = (blocks.column == 12) & (blocks.row == 3)
    frames = Frames.open(len(blocks))
    for chosen, slack in ((framed, 1), (pinned, 0)):
        frames = frames.between(chosen, first[chosen], last[chosen] + slack)
    assert verify(*mine, witness, None, frames) == []
    assert verify(*mine, solved(mine), None, frames) != []

    plan = solved(mine, frames.rejecting(rejected))
    begun, done = plan.dig_periods(len(blocks))
    assert areas_by_period(blocks, plan).max() <= 2
    assert (begun >= frames.first).all() and (done <= frames.last).all()
    assert plan.digs.rejected[rejected[plan.digs.block]].sum() == pytest.approx(2)


def test_a_run_keeps_the_cap_when_started_edited_and_accepted():
    run = api.solve_run(api.start_run(study_of(patchy(2)), periods=4))
    assert most_areas(run) <= 2

    # A rejected row cuts the first seam's face, and a later frame moves a block that it had dug.
    for column in (1, 2, 3):
        run = api.reject(run, "1", column, row=3)
    run = api.solve_run(api.set_frame(run, "2", 2, 2, 3, row=1))
    assert api.describe_run(run)["change"]["moved"] > 0
    assert most_areas(run) <= 2

    accepted = api.accept(run)
    life = api.plan(accepted)
    assert life.accepted == 3 < life.plan.periods
    assert np.array_equal(life.plan.through(3).digs.sold, accepted.plan.through(3).digs.sold)
    assert most_areas(life) <= 2


def test_a_new_cap_leaves_accepted_periods_that_exceed_it_and_binds_the_rest():
    accepted = api.accept(api.solve_run(api.start_run(study_of(patchy(None)), periods=8)))
    assert most_areas(accepted, end=7) > 2
    life = api.plan(api.change_settings(accepted, {"sequence.max_areas": 2}))
    assert life.accepted == 7
    assert np.array_equal(life.plan.through(7).digs.sold, accepted.plan.through(7).digs.sold)
    assert most_areas(life, start=7) <= 2


def test_the_margin_is_sought_within_the_cap():
    """Coal over 35 % ash earns less than it costs, so the most tonnes are not the most margin."""
    money = {
        "price": {"per_t": 50, "quality": "ash", "at": [30, 35, 36], "bonus": [5, 0, -20]},
        "costs": {"mining_t": 20, "plant_t": 10},
    }
    for_tonnes = study_of(patchy(2, **money))
    for_margin = api.change_settings(for_tonnes, {"plan.objective": "margin"})
    for_tonnes, for_margin = api.plan(for_tonnes), api.plan(for_margin)
    assert most_areas(for_margin) <= 2
    assert api.summary(for_margin)["margin"] > api.summary(for_tonnes)["margin"]


def two_flat_seams(changes):
    """96 blocks of 1,000 t, in two seams."""
    study = pit(ground=terrain((90, 2), (80, 2), columns=12))
    sections = {"seam": [{"name": "a"}, {"name": "b"}], "sequence": {"max_lead": 2, "max_areas": 1}}
    settings = Settings(**study.settings.model_dump(exclude_unset=True) | sections | changes)
    return replace(study, mine=replace(study.mine, settings=settings))


def test_a_stripping_capacity_holds_with_the_cap():
    fast = api.plan(two_flat_seams({}))
    slow = api.plan(two_flat_seams({"capacity": {"waste_m3": 20_000}}))
    assert slow.waste.stripped_m3[1:].max() <= 20_000.01 < fast.waste.stripped_m3[1:].max()
    assert most_areas(slow) == 1
    assert verify(slow.blocks, slow.settings, slow.plan) == []


def test_a_small_outside_dump_holds_with_the_cap():
    ground = with_a_trough()
    most_m3 = 0.7 * api.plan(pit(ground=ground)).waste.outside_dump_m3.sum()
    study = pit(ground=ground, waste={"outside_dump_m3": most_m3})
    study = api.plan(api.change_settings(study, {"sequence.max_areas": 2}))
    assert study.waste.outside_dump_m3.sum() <= most_m3
    assert most_areas(study) <= 2
    assert study.ledger.sold_t >= 80_000  # all but the trough's four columns


def test_a_cap_that_costs_tonnes_against_a_plain_integer_program():
    mine = deposit(
        2, 2, 3, 2, limits=2, poor=0.6, rate=0.35, sequence={"max_areas": 1, "max_lead": 1}
    )
    best_t, bound_t = plain_optimum(*mine)
    assert best_t == pytest.approx(bound_t, abs=0.5)
    uncapped = mine[1].model_copy(update={"sequence": Sequence(max_lead=1)})
    assert bound_t < 0.9 * plain_optimum(mine[0], uncapped)[0]
    plan = solved(mine)
    assert areas_by_period(mine[0], plan).max() == 1
    assert 0.995 * bound_t <= sold_t(mine, plan) <= bound_t + 0.5


@pytest.mark.parametrize(
    ("case", "cap", "bound_t"),
    [
        ("tiny-ash", 2, 208_692.5),
        ("tiny-ash", 3, 235_212),
        ("tiny-two-limits", 2, 180_055),
        ("tiny-two-limits", 3, 180_055),
    ],
)
def test_the_tiny_cases_are_within_half_a_per_cent(shared, audit, tmp_path, case, cap, bound_t):
    """Each bound is proven by `plain_optimum`, which is too slow to run here.

    The first is that of `plain_optimum(blocks, settings, 150, capped=slice(1))`, with the cap held
    in period 1 only. The others are the optima with no cap. No capped plan can sell more.
    """
    source = shared / "cases" / case
    mine = tmp_path / "mine.toml"
    terms = (source / "mine.toml").read_text(encoding="utf-8")
    mine.write_text(terms.replace("[sequence]", f"[sequence]\nmax_areas = {cap}"), encoding="utf-8")
    shutil.copy(source / "blocks.csv", tmp_path)
    study = api.plan(api.build_model(api.load_mine(mine)))
    api.export(study, tmp_path / "out")
    audit(mine, tmp_path / "out")
    assert most_areas(study) <= cap
    assert 0.995 * bound_t <= study.ledger.sold_t <= bound_t + 1
