"""Reconciling a made-up flat seam, whose blocks of 20 by 20 by 4 m hold 2,400 t each."""

import csv
import math
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy import stats

from tests.study.test_month_end import BLOCK_T, written
from workbench import api
from workbench.exchange.reports.contents import gather
from workbench.settings.schedule import Planning
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.balance import balance_warnings
from workbench.study.month_end.bias import biases, offered_adjustment
from workbench.study.month_end.closing import close_month
from workbench.study.month_end.compliance_map import coal_map, waste_map
from workbench.study.month_end.model_check import model_checks
from workbench.study.month_end.planning_on import plan_on
from workbench.study.revision import with_new_data
from workbench.study.runs import steering
from workbench.study.sweeps.sweep import plan_point, prepare_sweep
from workbench.study.sweeps.variables import variables

NO_STOCK = MeasuredCoal(0.0)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    return api.plan(api.build_model(api.load_mine(written(tmp_path_factory.mktemp("pit")))))


def column(study, *numbers):
    return np.isin(study.blocks.column, numbers).astype(float)


def closed_with(study, dug, shipped=None, stock=NO_STOCK, **waste):
    shipped = shipped or MeasuredCoal()
    actuals = replace(actuals_as_planned(study), dug=dug, rejected=0 * dug, **waste)
    return close_month(study, replace(actuals, shipped=shipped, stock=stock))


def as_if_planned(study, shares):
    """Return the study with these shares as the plan of its last closed month."""
    month = study.closed[-1]
    planned = shares[np.isin(study.blocks.name, month.ground.blocks.name)]
    assert planned.sum() == pytest.approx(shares.sum())
    month = replace(month, ground=replace(month.ground, planned=planned))
    return replace(study, closed=(*study.closed[:-1], month))


@pytest.fixture(scope="module")
def strayed(planned):
    """The plan was all of column 1 and half of 2. Dug were a quarter of 1, and all of 2 and 3."""
    study = closed_with(planned, column(planned, 1) / 4 + column(planned, 2, 3))
    return as_if_planned(study, column(planned, 1) + column(planned, 2) / 2)


def test_compliance_is_the_overlap_of_two_rectangles(strayed):
    column_t = 4 * BLOCK_T
    row = {name: values[0] for name, values in api.reconcile(strayed).items()}
    assert list(row)[:5] == ["period", "planned_t", "mined_t", "in_plan_t", "compliance"]
    names = "planned_t", "mined_t", "in_plan_t", "not_mined_t", "not_planned_t"
    assert [row[name] / column_t for name in names] == pytest.approx([1.5, 2.25, 0.75, 0.75, 1.5])
    assert (row["compliance"], row["compliance_of_mined"]) == pytest.approx((1 / 2, 1 / 3))
    assert row["waste_source"] == "not measured" and math.isnan(row["waste_compliance"])
    assert math.isnan(row["measured_clean_t"]) and math.isnan(row["measured_ash"])


def test_the_map_shows_each_class_with_its_own_area(strayed):
    covered, areas_m2 = shapely.Polygon(), []
    for rings in coal_map(strayed.closed, "A").by_class:
        own = shapely.union_all([shapely.Polygon(ring) for ring in rings])
        areas_m2.append(own.difference(covered).area)
        covered = covered.union(own)
    assert areas_m2 == pytest.approx([0.75 * 1600, 0.75 * 1600, 1.5 * 1600])
    assert not len(waste_map(strayed.closed).points)


def test_half_the_planned_waste_complies_by_half(planned):
    half_m3, nothing = planned.waste.stripped_m3[1] / 2, column(planned)
    study = closed_with(planned, nothing, stripped_m3=half_m3)
    row = {name: values[0] for name, values in api.reconcile(study).items()}
    assert (row["waste_compliance"], row["waste_compliance_of_mined"]) == pytest.approx((0.5, 1))
    assert row["waste_source"] == "volume only"
    assert row["compliance"] == 0 and math.isnan(row["compliance_of_mined"])
    cell_m2 = max(shapely.Polygon(ring).area for ring in waste_map(study.closed).by_class[0])
    assert cell_m2 == pytest.approx(planned.model.terrain.grid.cell_area_m2)


@pytest.mark.parametrize(
    ("start", "period", "first", "last"),
    [(None, 12, 1, 12), (None, 13, 13, 24), ("2027-11", 2, 1, 2), ("2027-11", 3, 3, 14)],
)
def test_a_year_follows_the_calendar(start, period, first, last):
    assert Planning(start=start).year_of(period) == range(first, last + 1)


def test_the_file_is_written_for_closed_months_alone(planned, strayed, tmp_path):
    imperial = api.change_settings(strayed, {"units.results": "imperial"})
    api.export(imperial, tmp_path)
    [metric], [short] = (
        csv.DictReader((tmp_path / name).read_text().splitlines())
        for name in ("reconciliation.csv", "reconciliation-imperial.csv")
    )
    assert float(metric["mined_t"]) == 9 * BLOCK_T and metric["compliance"] == "0.500000000"
    assert float(short["mined_ston"]) == pytest.approx(9 * BLOCK_T / 0.90718474)
    api.export(planned, tmp_path)
    assert not list(tmp_path.glob("reconciliation*"))


def test_a_closed_month_has_one_set_of_figures_in_every_result(planned, tmp_path):
    """The stock that was measured is more than the month dug, and the blocks are then recut."""
    shipped, stock = MeasuredCoal(500, quality={"ash": 31}), MeasuredCoal(3000)
    study = closed_with(planned, column(planned, 1) / 4, shipped, stock, stripped_m3=30_000.0)
    study = plan_on(api.change_settings(study, {"model.block_m": (40, 40, 10)}))
    first = {name: values[0] for name, values in api.periods(study).items()}
    assert first["dug_raw_t"] == first["seam_A_mined_raw_t"] == pytest.approx(BLOCK_T)
    assert (first["delivery_clean_t"], first["stockpiled_raw_t"], first["closed"]) == (500, 3000, 1)
    assert min(api.weeks(study)["period"]) == 2
    assert "period 1 as closed" in api.summary(study)["bound_assumes"]
    contents = gather(study)
    for topic, heading, row, value in (
        ("compliance", "Mined (raw t)", 0, BLOCK_T),
        ("digging", "Coal dug (raw t)", 0, BLOCK_T),
        ("contract", "Shipped (clean t)", 0, 500),
        ("contract", "Direct (clean t)", 0, 0),
        ("plan and actual", "Stripped: Actual (bank m³)", 0, 30_000),
        ("reserves", "Raw (t)", -1, 59 * BLOCK_T),
    ):
        fields = {field.heading: field.values for field in contents.on(topic)[0].fields}
        assert fields[heading][row] == pytest.approx(value), heading
    assert contents.on("digging")[0].fields[0].values[:2] == ["1 (actual)", "2"]
    api.save_project(study, tmp_path / "pit.haulback")
    with closing(sqlite3.connect(tmp_path / "pit.haulback")) as database:
        rows = database.execute("SELECT period, raw_t FROM stockpile WHERE closed").fetchall()
    assert rows == [(1, 3000)]
    swept = variables(study)
    assert plan_point(prepare_sweep(study, swept["lead"], [3]), 3).planned.closed == study.closed
    assert "closed months" in prepare_sweep(study, swept["azimuth"], [80]).notes[0]


def test_a_month_that_dug_nothing_is_reported_with_no_plan_after_it(planned, tmp_path):
    study = closed_with(planned, column(planned), MeasuredCoal(0.0), stripped_m3=1000.0)
    names = {path.name for path in api.export(study, tmp_path, report=True)}
    assert "reconciliation.csv" in names and "month-sheets.pdf" not in names
    last = list(csv.DictReader((tmp_path / "stripping.csv").read_text().splitlines()))[-1]
    assert (last["period"], float(last["stripped_m3"])) == ("1", 1000)
    page = (tmp_path / "plan-report.html").read_text("utf-8")
    assert "Seam A against the plan, month 1" in page and "the likeliest ones" in page


def test_a_dry_quality_balances_by_dry_tonnes(planned):
    changes = {"assay.moisture": 10, "contract.quality.ash.basis": "dry"}
    study = api.change_settings(planned, changes)
    stock = MeasuredCoal(2000, quality={"ash": 40, "moisture": 20})
    study = closed_with(study, column(study, 1), MeasuredCoal(7000, quality={"ash": 25}), stock)
    shipped = MeasuredCoal(12_000, quality={"ash": 30, "moisture": 5})
    study = closed_with(study, column(study, 2), shipped)
    first, second = model_checks(study.closed)
    assert (first.clean_t.measured, second.clean_t.measured) == (9000, 10_000)
    assert first.of("ash").measured == pytest.approx((6300 * 25 + 1600 * 40) / 7900)
    assert second.of("ash").measured == pytest.approx((11_400 * 30 - 1600 * 40) / 9800)
    assert math.isnan(first.of("moisture").measured)  # the shipment's was never assayed


@pytest.mark.parametrize(
    ("shipped", "stock", "kinds"),
    [
        (MeasuredCoal(9000, quality={"ash": 28}), MeasuredCoal(500, quality={"ash": 29}), []),
        (MeasuredCoal(900), NO_STOCK, ["tonnes do not balance"]),
        (MeasuredCoal(9600, quality={"ash": 0.28}), NO_STOCK, ["quality does not balance"]),
        (MeasuredCoal(8600), MeasuredCoal(1000, 800), ["more clean than raw"]),
    ],
)
def test_figures_that_do_not_balance_are_warned_of(planned, shipped, stock, kinds):
    study = closed_with(planned, column(planned, 1), shipped, stock)
    assert [each.kind for each in balance_warnings(study)] == kinds


def lived(study, truth, errors, factor, offset):
    """Close a column a month. The ground gives `truth`'s blocks with a bias, and some noise."""
    for error in errors:
        dug = column(study, len(study.closed) + 1)
        ash = np.average(truth.blocks.quality["ash"], weights=dug) + offset + 10 * error
        shipped = MeasuredCoal(4 * BLOCK_T * (factor + error), quality={"ash": ash})
        study = closed_with(study, dug, shipped)
    return study


NOISE = [0.004, -0.006, 0.001, 0.001]  # which adds up to nothing


def test_a_planted_bias_is_found_applied_and_not_applied_twice(planned, tmp_path):
    assert not biases(lived(planned, planned, NOISE[:2], 0.95, 0.8))
    study = lived(planned, planned, NOISE, 0.95, 0.8)
    tonnes = biases(study)[0]
    interval = stats.ttest_1samp(NOISE, 0).confidence_interval(1 - 0.05 / 2)
    assert tonnes.give_or_take == pytest.approx(interval.high)
    adjusted = api.apply_bias(steering.accept_through(plan_on(study), 6))
    assert vars(adjusted.settings.adjustment) == {"tonnes_factor": 0.95, "quality": {"ash": 0.8}}
    assert adjusted.blocks.clean_t == pytest.approx(0.95 * BLOCK_T)
    assert adjusted.blocks.quality["ash"] == pytest.approx(planned.blocks.quality["ash"] + 0.8)
    assert adjusted.accepted == 6 and not adjusted.flags and adjusted.plan.whole_life
    np.testing.assert_equal(api.reconcile(adjusted), api.reconcile(study))
    api.save_project(lived(adjusted, planned, NOISE, 0.95, 0.8), tmp_path / "pit.haulback")
    later = api.open_project(tmp_path / "pit.haulback")
    assert [each["value"] for each in api.find_bias(later)] == [0.95, 0.8]
    assert offered_adjustment(later) is None and api.apply_bias(later) is later
    assert api.reconcile(later)["forecast_clean_t"][3:5] == pytest.approx([9600, 0.95 * 9600])


def test_noise_is_taken_for_a_bias_no_more_often_than_is_stated(planned):
    study, random, offers = lived(planned, planned, [0] * 4, 1, 0), np.random.default_rng(1), 0
    for _ in range(300):
        months = []
        for month in study.closed:
            ash = month.shipped.quality["ash"] + random.normal(0, 0.5)
            given = MeasuredCoal(9600 * random.normal(1, 0.03), quality={"ash": ash})
            shipped = replace(month.shipped, clean_t=given.clean_t, quality=given.quality)
            months.append(replace(month, shipped=shipped, shipped_as_given=given))
        offers += offered_adjustment(replace(study, closed=tuple(months))) is not None
    assert stats.binom.ppf(0.001, 300, 0.05) <= offers <= stats.binom.ppf(0.999, 300, 0.05)


@pytest.mark.parametrize(("offsets", "words"), [({"ahs": 1}, "no quality"), ({"ash": -40}, "neg")])
def test_an_adjustment_that_does_not_fit_is_refused(planned, offsets, words):
    with pytest.raises(api.InputError, match=words):
        api.change_settings(planned, {"adjustment.quality": offsets})


def test_baselines_outlast_saving_and_another_model(planned, tmp_path):
    budget_t = api.periods(planned)["delivery_clean_t"]
    study = lived(api.keep_baseline(planned, "Budget"), planned, [0, 0], 1, 0)
    study = plan_on(api.change_settings(study, {"model.block_m": (25, 25, 10)}))
    study = api.rename_baseline(api.keep_baseline(study, "March"), "march", "Forecast")
    api.save_project(study, tmp_path / "pit.haulback")
    study = api.open_project(tmp_path / "pit.haulback")
    by_month, to_date = (api.plan_and_actual(study, year_to_date=of) for of in (False, True))
    delivered = by_month["delivery_clean_t"]
    assert delivered["baselines"]["Budget"][: len(budget_t)] == budget_t
    assert delivered["plan"][0] == budget_t[0] and math.isnan(delivered["actual"][2])
    assert delivered["baselines"]["Forecast"][:2] == delivered["actual"][:2] == [9600, 9600]
    assert to_date["delivery_clean_t"]["actual"][1] == 19_200
    ash = planned.blocks.quality["ash"][planned.blocks.column <= 2].mean()
    assert to_date["delivery_ash"]["actual"][1] == pytest.approx(ash)
    with pytest.raises(api.InputError, match="already a baseline"):
        api.keep_baseline(study, " budget")
    study = api.remove_baseline(api.keep_baseline(study, "Budget", replace=True), "Forecast")
    [(name, kept_t)] = api.plan_and_actual(study)["delivery_clean_t"]["baselines"].items()
    assert (name, kept_t[0]) == ("Budget", 9600)


def test_the_account_of_new_data_names_the_holes_and_the_blocks_near_them(planned, tmp_path):
    before, mine = plan_on(lived(planned, planned, [0], 1, 0)), written(tmp_path)
    same = api.describe_new_data(before, with_new_data(before, api.load_mine(mine)).study)
    assert not same["blocks"] and not same["changed_holes"] and len(same["sentences"]) == 1
    with (tmp_path / "holes.csv").open("a") as holes:
        holes.write("\nNEW,210,10,100,A,12,16,36")
    after = with_new_data(before, api.load_mine(mine)).study
    account = api.describe_new_data(before, after)
    assert (account["new_holes"], account["changed_holes"]) == (("NEW",), ())
    was, now = account["in_ground"]["before"], account["in_ground"]["after"]
    assert (was["clean_t"], now["clean_t"]) == pytest.approx((56 * BLOCK_T, 56 * BLOCK_T))
    assert now["quality"]["ash"] > was["quality"]["ash"]
    most = after.blocks.name.tolist().index(next(iter(account["blocks"])))
    assert [after.blocks.geometry[axis][most] for axis in "xy"] == [210, 10]
    assert list(account["months"]) == [2, 3, 4, 5, 6, 7]
