"""A washing mine's plan in the exports, the waste plan, month end and revisions."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from tests.washing import MINE, RAW_ASH, TABLE, washed_by_hand, washing_study, write_washing_mine
from workbench import api
from workbench.destinations import Destination
from workbench.errors import SolverError
from workbench.exchange.actuals.actuals_file import read_actuals
from workbench.exchange.exports.plan_files import export_study
from workbench.exchange.mine_file import read_mine
from workbench.exchange.reports.contents import gather
from workbench.exchange.reports.sheets.remarks import remarks_table
from workbench.exchange.reports.sheets.tables import plant_table
from workbench.schedule.flows import Flows
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.bias import offered_adjustment
from workbench.study.month_end.closing import close_month, correct_month
from workbench.study.month_end.model_check import model_checks
from workbench.study.month_end.new_data import new_data_account
from workbench.study.revision import revise, with_new_data
from workbench.study.runs.month_layout import lay_out
from workbench.study.sense import check_sense, doubts
from workbench.study.sweeps.sweep import SweepPoint, prepare_sweep
from workbench.study.sweeps.variables import variable_named
from workbench.waste.verify import verify_waste

FLOATS_ASH = (55.9 * 4.8 + 9.4 * 10.1 + 7.6 * 18.6) / 72.9  # at 1.5
FIRST_T = 1500 * 0.729 + 500
FIRST_ASH = (1500 * 0.729 * FLOATS_ASH + 500 * RAW_ASH) / FIRST_T


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return washed_by_hand(tmp_path_factory.mktemp("washing"))


@pytest.fixture(scope="module")
def column(study, tmp_path_factory):
    """Gives the numbers in a column of an exported file."""
    folder = tmp_path_factory.mktemp("export")
    export_study(study, folder)

    def read(file, name):
        rows = csv.DictReader((folder / file).read_text().splitlines())
        return pytest.approx([float(row[name]) if row[name] else None for row in rows], abs=0.011)

    return read


def with_settings(study, **sections):
    return revise(study, Settings.model_validate(study.settings.model_dump() | sections))


def test_the_files_give_feed_cut_yield_product_and_discard(column):
    assert column("schedule.csv", "washed") == [1, 0.5, 0, 1]
    assert column("plant.csv", "plant_feed_t") == [1500, 1000]
    assert column("plant.csv", "cut_density") == [1.5, 1.6]
    assert column("plant.csv", "plant_product_t") == [1093.5, 762]
    assert column("plant.csv", "bypass_t") == [500, 1000]
    assert column("periods.csv", "plant_yield_percent") == [72.9, 76.2]
    assert column("periods.csv", "discard_t") == [406.5, 238]
    assert column("dig-list.csv", "bypass_raw_t") == [0, 500, 1000, 0]
    assert column("dig-list.csv", "cut_density") == [1.5, 1.5, None, 1.6]


def test_the_weeks_carry_the_product_and_not_the_feed(study):
    weeks = study.weeks.totals(range(1, 2))
    assert weeks.feed.clean_t.sum() == pytest.approx(FIRST_T)
    assert weeks.feed.clean_t @ weeks.feed.quality["ash"] == pytest.approx(FIRST_T * FIRST_ASH)
    assert weeks.washed_raw_t.sum() == pytest.approx(1500)


def test_the_reserves_part_the_raw_coal_into_saleable_and_discard(study):
    totals = {of.name: of.values[-1] for of in gather(study).on("reserves")[0].fields}
    assert (totals["Saleable"], totals["Discard"]) == pytest.approx((3355.5, 644.5))


def test_the_sheet_says_which_digs_are_washed_and_at_which_cut(study):
    (words,) = remarks_table(study, study.weeks.dig_list([2]), 2, 190).columns
    assert "To the plant: dig 2. Bypass the plant: dig 1." in " ".join(words.cells)
    first_row = [column.cells[0] for column in plant_table(study, 2).columns]
    assert first_row[:7] == ["A", "1,000", "1.600", "76.2", "762", "238", "1,000"]


def test_the_discard_takes_room_in_the_dump(study, column):
    assert column("stripping.csv", "discard_m3") == [0, 406.5 / 1.6, 238 / 1.6]
    # The pit takes just its own spoil, but all of that is stripped before any room opens.
    assert study.waste.outside_dump_m3.sum() == pytest.approx(1.3 * 12000)
    with pytest.raises(SolverError, match="discard is not dumped"):
        verify_waste(study.waste, study.settings, discard_t=np.array([0, 500, 238]))
    with pytest.raises(SolverError, match="does not fit"):
        verify_waste(replace(study.waste, discard_m3=np.array([0, 9000, 0])), study.settings)


def test_discard_for_which_the_pit_has_no_room_goes_outside(tmp_path):
    waste = washed_by_hand(tmp_path, MINE + "[waste]\nuncovered_periods = 0").waste
    assert waste.outside_dump_m3.sum() == pytest.approx(644.5 / 1.6, abs=0.01)


def test_a_month_that_went_to_plan_is_washed_as_planned(study):
    closed = close_month(study, replace(actuals_as_planned(study), shipped=MeasuredCoal()))
    shipped = closed.closed[0].shipped
    assert (shipped.clean_t, shipped.quality["ash"]) == pytest.approx((FIRST_T, FIRST_ASH))
    assert model_checks(closed.closed)[0].clean_t.model == pytest.approx(FIRST_T)
    assert closed.digs.washed.tolist() == [1, 0.5]
    assert closed.waste_state.discard_m3[1] == pytest.approx(406.5 / 1.6, abs=0.01)


def test_a_stock_that_is_only_weighed_has_the_yield_that_was_planned_for_it(study):
    flows = study.plan.flows  # the half of b2 that bypasses the plant goes to the stock
    to = np.where((flows.block == 1) & (flows.cut == 0), Destination.STOCKPILE, flows.destination)
    study = replace(study, plan=replace(study.plan, flows=replace(flows, destination=to)))
    actuals = replace(actuals_as_planned(study), stock=MeasuredCoal(raw_t=400))
    assert close_month(study, actuals).closed[0].stock.clean_t == pytest.approx(400)


def test_a_reported_feed_and_cut_take_the_plans_place_until_they_are_corrected(study, tmp_path):
    text = "period = 1\nas_planned = true\n[plant]\nfeed_t = 2000\ncut = { A = 1.4 }"
    (tmp_path / "actuals.toml").write_text(text)
    actuals = read_actuals(tmp_path / "actuals.toml", study).actuals
    closed = close_month(study, actuals)
    assert closed.closed[0].shipped.clean_t == pytest.approx(2000 * 0.653)
    assert closed.washing[0].bypass_t == pytest.approx([0])
    corrected = correct_month(closed, actuals_as_planned(study), "Another month's figures")
    assert corrected.washing[0].product.clean_t == pytest.approx([1093.5])


def test_a_bias_of_the_product_is_offered_as_one_of_the_feed(tmp_path):
    model, truth = (washing_study(tmp_path, ash=[ash] * 4) for ash in (RAW_ASH, RAW_ASH + 5))
    block = np.arange(4)
    plan = Plan(Flows(block, block + 1, 0 * block, np.ones(4), cut=np.full(4, 1.8)), 4, True, 4e3)
    study, real = replace(model, plan=plan), replace(truth, plan=plan).ledger.delivery
    shipped = MeasuredCoal(real.clean_t[0], quality={"ash": real.quality["ash"][0]})
    for _ in range(3):
        study = close_month(study, replace(actuals_as_planned(study), shipped=shipped))
    offered = offered_adjustment(study)
    assert offered.quality == {"ash": pytest.approx(5, abs=0.02)}
    assert offered.tonnes_factor == 1  # the lower yield follows from the ash


@pytest.mark.parametrize(
    ("plant", "reason"),
    [(None, "no float-sink tables"), ({"washability": "fs.csv", "max_density": 1.45}, "range")],
)
def test_an_accepted_month_whose_cut_is_gone_is_flagged(study, plant, reason):
    revised = with_settings(replace(study, accepted=1), plant=plant).study
    assert [flag.period for flag in revised.flags] == [1]
    assert reason in revised.flags[0].reasons[0]
    again = with_settings(revised, plant={"washability": "fs.csv"}).study
    assert again.blocks.washability is not None


def test_python_finds_a_newly_named_table_beside_the_mine(tmp_path):
    study = api.build_model(api.load_mine(write_washing_mine(tmp_path)))
    (tmp_path / "new.csv").write_text(TABLE.replace("55.9,4.8", "55.9,5.8"))
    changed = api.change_settings(study, {"plant.washability": "new.csv"})
    assert changed.mine.float_sink.tests[0].ash[0] == pytest.approx(5.8)


def test_newer_tests_are_named_and_flag_a_month_that_they_undo(study, tmp_path):
    accepted = replace(study, accepted=1)
    dirtier = TABLE.replace("55.9,4.8", "55.9,14.8").replace("9.4,10.1", "9.4,15.1")
    mine = read_mine(write_washing_mine(tmp_path, dirtier, ash=study.blocks.quality["ash"]))
    account = new_data_account(accepted, with_new_data(accepted, mine).study)
    assert (account.retested, account.flagged) == (("A",), (1,))
    assert not new_data_account(accepted, with_new_data(accepted, study.mine).study).has_changes


def test_each_point_of_a_sweep_is_added_up_with_its_own_ep(study):
    sweep = prepare_sweep(study, variable_named(study, "ep"), [0.05])
    real = with_settings(study, plant={"washability": "fs.csv", "ep": 0.05}).study
    (point,) = sweep.with_point(SweepPoint(0.05, replace(real, plan=study.plan))).points
    assert point.study.washing[0].plant_yield[0] == pytest.approx(0.71298, abs=5e-6)


def test_coal_that_washing_saves_raises_no_doubt(study, tmp_path):
    assert not doubts(check_sense(study))
    layout = lay_out(study, 1, np.array([0]))
    # Floats at 2.0 have 13.4 % ash, so a seventh of the block can bypass within 15 %.
    assert not layout.flaws and layout.chosen.clean_t == pytest.approx(900 * 0.84475 + 100)
    hopeless = washing_study(tmp_path, toml=MINE.replace("max = 15", "max = 4"))
    assert [doubt.kind for doubt in doubts(check_sense(hopeless))] == ["doubtful blend"]
