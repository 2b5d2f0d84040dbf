"""Closing months of a made-up pit of 20 m blocks, and giving it other models afterwards."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.store.stored import content
from workbench import api
from workbench.store.project_file import load_study, save_study
from workbench.study.ground import ground_of
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.closing import actuals_as_closed, close_month, correct_month
from workbench.study.month_end.digging import MonthDigging
from workbench.study.month_end.planning_on import plan_on, with_shortfall_carried
from workbench.study.results.change import last_moves
from workbench.study.revision import revise, with_new_data
from workbench.study.runs import solving, steering
from workbench.study.runs.bars import pinned

BLOCK_T = 20 * 20 * 4 * 1.5
MINE = """
name = "Made up"
seam = [{{ name = "A", density = 1.5, boundary = "edge.csv" }}]
holes = {{ file = "holes.csv" }}
model = {{ azimuth = {azimuth}, block_m = [{size}, {size}, 10] }}
losses = {{ roof_m = 0, floor_m = 0, plant_loss = 0 }}
contract = {{ min_t = 12000, max_t = 18000, quality = {{ ash = {{ max = 30 }} }} }}
stockpile = {{ max_t = 4000 }}
plan = {{ effort = 0, periods = {periods} }}
"""


def written(folder, size=20, azimuth=90, west=0, south=0, ash=0, periods='"life"'):
    """Write a flat seam 4 m thick under 12 m of cover, from x = `west` to 300 and y to 80."""
    holes = [
        f"H{x}-{y},{x},{y},100,A,12,16,{27 + 2 * np.sin(x / 30) + y / 40 + ash * (x < 150):.2f}"
        for x in range(-40, 341, 38)
        for y in (-30, 40, 110)
    ]
    (folder / "holes.csv").write_text("\n".join(["hole,x,y,collar,seam,from,to,ash", *holes]))
    (folder / "edge.csv").write_text(f"x,y\n{west},{south}\n300,{south}\n300,80\n{west},80")
    (folder / "mine.toml").write_text(MINE.format(size=size, azimuth=azimuth, periods=periods))
    return folder / "mine.toml"


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    return api.plan(api.build_model(api.load_mine(written(tmp_path_factory.mktemp("pit")))))


def first_columns(study, count=2, **measured):
    dug = (study.blocks.column <= count).astype(float)
    return replace(actuals_as_planned(study), dug=dug, rejected=0 * dug, **measured)


@pytest.fixture(scope="module")
def closed(planned):
    """January dug the first 40 m, shipped too little and too poor, and left poor stock."""
    shipped, stock = MeasuredCoal(11_000, None, {"ash": 31}), MeasuredCoal(2000, 2000, {"ash": 33})
    actuals = first_columns(planned, shipped=shipped, stock=stock, stripped_m3=30_000.0)
    return plan_on(close_month(steering.accept_through(planned, 3), actuals))


def audited(study, mine, audit):
    api.export(study, mine.parent / "out")
    audit(mine, mine.parent / "out")


def test_a_month_that_went_to_plan_changes_nothing(planned):
    accepted = steering.accept_through(planned, 3)
    after = plan_on(close_month(accepted, actuals_as_planned(accepted)))
    assert len(last_moves(after)) == 0
    assert after.ledger.delivery.clean_t == pytest.approx(planned.ledger.delivery.clean_t)
    assert after.waste.stripped_m3[:4].tolist() == planned.waste.stripped_m3[:4].tolist()
    assert (after.accepted, after.flags) == (3, ())


def test_other_waste_settings_leave_accepted_stripping_as_it_is(planned):
    accepted = steering.accept_through(planned, 3)
    changes = {"waste.swell": 1.1, "waste.uncovered_periods": 3}
    waste = api.plan(api.change_settings(accepted, changes)).waste
    assert waste.stripped_m3[:4].tolist() == planned.waste.stripped_m3[:4].tolist()
    assert waste.outside_dump_m3[:4].tolist() == planned.waste.outside_dump_m3[:4].tolist()
    assert waste.stripped_m3[4] != planned.waste.stripped_m3[4]


def test_a_month_that_broke_the_contract_is_reported_as_it_was(closed, tmp_path, audit):
    table, summary = api.periods(closed), api.summary(closed)
    names = "delivery_clean_t", "delivery_ash", "stockpiled_ash", "stripped_m3", "dug_raw_t"
    assert [table[name][0] for name in names] == pytest.approx(
        [11_000, 31, 33, 30_000, 8 * BLOCK_T]
    )
    assert summary["closed_periods"] == 1
    assert summary["closing_stock"] == {"raw_t": 2000, "clean_t": 2000, "quality": {"ash": 33}}
    assert table["delivery_clean_t"][1] == pytest.approx(table["direct_clean_t"][1] + 2000)
    assert table["delivery_ash"][1] <= 30.0001
    assert closed.accepted == 3
    audited(closed, written(tmp_path), audit)
    save_study(tmp_path / "pit.haulback", closed)
    assert content(load_study(tmp_path / "pit.haulback")) == content(closed)


def test_a_shipment_with_no_assay_holds_the_stock_that_came_in(closed):
    """February ships the 2,000 t at 33 % ash, and 8,600 t of the 9,600 t in column 3."""
    column = closed.blocks.column == 3
    dug, stock = column.astype(float), MeasuredCoal(1000, 1000, {})
    actuals = replace(
        actuals_as_planned(closed), dug=dug, rejected=0 * dug, shipped=MeasuredCoal(), stock=stock
    )
    february = close_month(closed, actuals).closed[1]
    ash = closed.blocks.quality["ash"][column].mean()
    assert february.shipped.clean_t == pytest.approx(10_600)
    assert february.shipped.quality["ash"] == pytest.approx((2000 * 33 + 8600 * ash) / 10_600)
    assert february.stock.quality["ash"] == pytest.approx(ash)


def test_no_solve_or_setting_rewrites_a_closed_month(closed):
    def january(study):
        return {name: values[0] for name, values in api.periods(study).items() if values[0] > 0}

    opened = api.reopen(closed, 2)
    changes = {"contract.min_t": 14_000, "waste.swell": 1.1, "losses.plant_loss": 0.1}
    for study in (api.plan(opened), api.plan(api.change_settings(opened, changes))):
        assert study.closed is closed.closed
        assert january(study) == january(closed)
    with pytest.raises(api.HaulbackError, match="is closed"):
        api.reopen(closed, 1)


@pytest.mark.parametrize(
    ("model", "standing_m2"),
    [
        ({"size": 30}, 0),
        ({"size": 10}, 0),
        ({"azimuth": 70}, 0),
        ({"west": -30}, 30 * 80),
        ({"south": -10}, 10 * 40),
    ],
)
def test_mined_ground_and_pins_stay_where_they_are_in_another_model(
    closed, tmp_path, audit, model, standing_m2
):
    """The month took x from 0 to 40. `standing_m2` is new coal beside or behind that."""
    run = solving.start_run(api.reopen(closed, 2))
    frames = pinned(run, run.run, np.flatnonzero(run.blocks.column >= 13), "reject")
    steered = steering.keep_run(solving.solve_run(steering.edit_run(run, frames=frames)))
    mine = written(tmp_path, **model)
    study = with_new_data(steered, api.load_mine(mine)).study
    assert study.blocks.raw_t @ (1 - study.left) == pytest.approx(8 * BLOCK_T, rel=0.01)
    whole_m2 = (300 - model.get("west", 0)) * (80 - model.get("south", 0))
    assert study.blocks.raw_t @ study.left == pytest.approx((whole_m2 - 3200) * 6, rel=0.005)
    west_m, _, east_m, _ = shapely.bounds(ground_of(study).outlines).T
    assert (study.left[west_m > 40.5] == 1).all()
    assert standing_m2 or (study.left[east_m < 40.5] == 0).all()
    assert study.frames.reject[west_m >= 240].all()
    assert not study.frames.reject[east_m <= 240].any()
    study = plan_on(study)
    assert study.waste.stripped_m3[:2].tolist() == closed.waste.stripped_m3[:2].tolist()
    audited(study, mine, audit)


def test_new_assays_flag_accepted_months_until_they_are_repaired(closed, tmp_path, audit):
    mine = written(tmp_path, ash=1.6)
    revision = with_new_data(closed, api.load_mine(mine))
    flagged = revision.study
    assert revision.outdated
    assert "ash" in revision.reasons[0]
    assert flagged.plan.flows.is_same_as(closed.plan.through(3).flows)
    assert flagged.ledger.direct.quality["ash"][0] == closed.ledger.direct.quality["ash"][0]
    save_study(tmp_path / "pit.haulback", flagged)
    assert load_study(tmp_path / "pit.haulback").flags == flagged.flags

    assert plan_on(flagged, keep_flagged=True).plan.through(3).flows.is_same_as(flagged.plan.flows)
    repaired = plan_on(flagged)
    assert (repaired.accepted, repaired.flags) == (3, ())
    audited(repaired, mine, audit)


def test_a_correction_is_recorded_and_keeps_what_was_planned(closed):
    later = plan_on(close_month(closed, actuals_as_planned(closed)))
    actuals = replace(actuals_as_closed(later, 1), shipped=MeasuredCoal(11_500, None, {"ash": 31}))
    corrected = plan_on(correct_month(later, actuals, "One train was left out."))
    (correction,) = corrected.closed[0].corrections
    assert correction.reason == "One train was left out."
    assert ["11,000" in change and "11,500" in change for change in correction.changes] == [True]
    assert corrected.ledger.sold_t == pytest.approx(later.ledger.sold_t + 500)
    assert corrected.closed[0].ground is later.closed[0].ground
    assert corrected.waste.stripped_m3[:3] == pytest.approx(later.waste.stripped_m3[:3])
    with pytest.raises(api.InputError, match="needs a reason"):
        correct_month(later, actuals, " ")


def test_a_month_keeps_its_planned_tonnes_when_the_next_digs_what_it_missed(planned):
    study = plan_on(close_month(planned, first_columns(planned, 0)))
    study = close_month(study, actuals_as_planned(study))
    planned_t = planned.blocks.raw_t @ actuals_as_planned(planned).dug
    assert MonthDigging.as_planned(study, 1).planned_raw_t == pytest.approx(planned_t)


def test_a_change_of_settings_is_set_against_the_plan_before_it(planned):
    account = api.describe_change(
        api.plan(api.change_settings(planned, {"contract.quality.ash.max": 28}))
    )
    assert account["before"]["sold_t"] == planned.ledger.sold_t > account["now"]["sold_t"]


def test_a_shortfall_is_carried_into_later_deliveries(closed):
    carried = plan_on(with_shortfall_carried(closed, 2))
    assert carried.settings.contract.min_t == (12_000, 12_500, 12_500, 12_000)
    assert carried.ledger.delivery.clean_t[1:3].min() > 12_499.9


def test_locks_give_way_to_facts_that_leave_no_plan_with_them(planned):
    locked = api.lock(planned, 2)
    study = plan_on(close_month(locked, first_columns(locked, 0)))
    assert not study.locks
    assert "locks were lifted" in study.plan.notes[0]
    assert plan_on(close_month(locked, actuals_as_planned(locked))).locks == locked.locks


def test_coal_that_is_gone_cannot_be_dug_again(closed):
    with pytest.raises(api.InputError, match="more than the closed months left"):
        close_month(closed, first_columns(closed, 3))
    with pytest.raises(api.InputError, match="closed already"):
        close_month(closed, replace(actuals_as_planned(closed), period=1))


def test_the_actuals_stand_where_no_plan_remains(planned, tmp_path):
    stuck = close_month(
        planned, first_columns(planned, stock=MeasuredCoal(17_000, None, {"ash": 60}))
    )
    with pytest.raises(api.NoPlanError):
        plan_on(stuck)
    save_study(tmp_path / "pit.haulback", stuck)
    assert api.summary(load_study(tmp_path / "pit.haulback"))["closing_stock"]["clean_t"] == 17_000
    eased = stuck.settings.contract.model_copy(update={"quality": {}})
    assert plan_on(
        revise(stuck, stuck.settings.model_copy(update={"contract": eased})).study
    ).plan.whole_life


def test_a_plan_of_a_fixed_length_keeps_it(tmp_path, audit):
    mine = written(tmp_path, periods=4)
    study = api.plan(api.build_model(api.load_mine(mine)))
    study = plan_on(close_month(study, first_columns(study, 1)))
    assert study.plan.periods == 4
    audited(study, mine, audit)


def test_every_month_can_be_closed_to_the_end_of_the_mine(planned):
    study = planned
    while study.has_forecast:
        study = plan_on(close_month(study, actuals_as_planned(study)))
    assert len(study.closed) == planned.plan.periods
    assert study.ledger.sold_t == pytest.approx(planned.ledger.sold_t)
    assert study.waste.stripped_m3.sum() == pytest.approx(planned.waste.stripped_m3.sum(), abs=1)
