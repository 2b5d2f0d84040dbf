"""Lasting piles everywhere but in the search. The figures are worked by hand in `piled_pit`."""

import csv
import json
import sqlite3
import warnings
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.piled_pit import POOR, planned, write_mine
from workbench import api
from workbench.destinations import Destination, Treatment
from workbench.exchange.mine_toml.settings_writer import write_settings
from workbench.exchange.reports.contents import gather
from workbench.exchange.reports.sheets.remarks import remarks_table
from workbench.schedule.frames import NO_PILE, Frames
from workbench.schedule.moves import moves_between
from workbench.service.sources import open_project
from workbench.study.month_end.balance import balance_warnings
from workbench.study.month_end.model_check import model_checks
from workbench.study.revision import revise, with_new_data
from workbench.study.runs.month_layout import lay_out
from workbench.study.runs.routes import Route
from workbench.study.sweeps.variables import variable_named

OTHER = '[[pile]]\nname = "Other"\nmax_t = 900\n'


@pytest.fixture
def study(tmp_path):
    return planned(tmp_path)


def closed(study, folder, text, reason=None):
    period = 1 if reason else len(study.closed) + 1
    (folder / "actuals.toml").write_text(f"period = {period}\n{text}")
    with warnings.catch_warnings(action="ignore"):
        if reason:
            return api.correct_month(study, folder / "actuals.toml", reason, repaired=False)
        return api.close_month(study, folder / "actuals.toml", repaired=False)


def with_piles(study, *piles):
    content = study.settings.model_dump() | {"pile": piles}
    return revise(study, study.settings.model_validate(content))


@pytest.mark.parametrize(
    ("more", "key"),
    [
        ('[[pile]]\nname = " poor"\nmax_t = 5', "pile[2].name"),
        ("accepts = { sulfur = { max = 2 } }", "pile[1].accepts.sulfur"),
        ("opening_quality = { ahs = 2 }", "pile[1].opening_quality.ahs"),
        ("opening_raw_t = 100", "pile[1].opening_quality.ash"),
        ("opening_raw_t = 3001\nopening_quality = { ash = 40 }", "pile[1]"),
        (
            'heat_loss_percent = 1\n[assay.quality]\ncv = { kind = "other" }',
            "pile[1].heat_loss_percent",
        ),
    ],
)
def test_a_bad_pile_is_refused_at_its_key(tmp_path, more, key):
    with pytest.raises(api.InputError) as refusal:
        api.load_mine(write_mine(tmp_path, POOR + more))
    (problem,) = refusal.value.problems
    assert (problem.column, problem.file) == (key, "mine.toml")
    assert problem.row >= 7


def test_a_pile_is_read_in_short_tons_and_written_back(tmp_path):
    text = '[[pile]]\nname = "P"\nmax_ston = 1000\nrehandling_ston = 2\naccepts.ash.min = 31'
    settings = api.load_mine(write_mine(tmp_path, text)).settings
    assert (settings.pile[0].max_t, settings.pile[0].rehandling_t) == approx((907.18474, 2.2046226))
    write_settings(settings, tmp_path, tmp_path / "again.toml")
    assert api.load_mine(tmp_path / "again.toml").settings == settings


def test_the_exports_account_for_every_tonne(study, tmp_path):
    api.export(study, tmp_path / "out")

    def column(file, name):
        with (tmp_path / "out" / file).open() as text:
            return [float(row[name] or 0) for row in csv.DictReader(text)]

    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert (summary["sold_t"], summary["rejected_t"], summary["left_on_piles_t"]) == (3750, 0, 250)
    assert column("periods.csv", "reclaimed_clean_t") == [0, 500, 250]
    assert column("periods.csv", "pile_Poor_raw_t") == [1250, 625, 312.5]
    assert column("periods.csv", "seam_A_mined_raw_t") == [2500, 1250, 1250]
    assert column("dig-list.csv", "piled_raw_t") == [0, 1250, 0, 0]
    for name, by_month in (
        ("feed_clean_t", [1000, 1500, 1250]),
        ("reclaimed_raw_t", [0, 625, 312.5]),
    ):
        assert np.reshape(column("weeks.csv", name), (3, 4)).sum(axis=1) == approx(
            by_month, abs=0.1
        )
    reserves = {field.name: field.values[-1] for field in gather(study).on("reserves")[0].fields}
    assert (reserves["Saleable"], reserves["Left on piles"]) == approx((3750, 250))


def test_the_sheet_says_what_to_pile_and_to_reclaim(study):
    first, second = (
        " ".join(remarks_table(study, study.weeks.dig_list([month]), month, 500).columns[0].cells)
        for month in (1, 2)
    )
    assert "put on 1,250 raw t from dig 2" in first
    assert "reclaim 625 raw t" in second


def test_the_query_tables_hold_the_piles(study, tmp_path):
    api.save_project(study, tmp_path / "p.haulback")
    with closing(sqlite3.connect(tmp_path / "p.haulback")) as database:
        assert database.execute("SELECT * FROM blocks_piled").fetchall() == [("B2", 1, "Poor", 1)]
        assert database.execute("SELECT sum(reclaimed_raw_t) FROM piles").fetchone() == (937.5,)
        query = "SELECT status, sold, on_pile FROM block_forecast WHERE block = 'B2'"
        assert database.execute(query).fetchone() == ("on a pile", 0.75, 0.25)


def test_months_closed_as_planned_keep_the_plan_with_its_loss_of_heat(tmp_path):
    study = planned(tmp_path, POOR + "heat_loss_percent = 10")
    after = replace(study, accepted=3)
    after = closed(after, tmp_path, "as_planned = true")
    assert not api.describe_change(after)["moved"]
    after = closed(after, tmp_path, "as_planned = true")
    assert not after.flags
    assert after.ledger.delivery.clean_t == approx([1000, 1500, 1250])
    assert after.ledger.delivery.quality["ash"] == approx([28, 80 / 3, 28.8])
    assert after.ledger.reclaimed.clean_t == approx([0, 500, 250])
    assert after.ledger.piles[0].held.quality["cv"] == approx([20, 18, 16.2])
    assert not after.digs.piled.any()  # a closed month says only what was dug and rejected
    assert [of.kind for of in balance_warnings(after)] == ["pile not given"]
    assert not model_checks(after.closed)[1].clean_t.is_measured


def test_a_measured_pile_counts_in_the_model_check_and_is_saved(study, tmp_path):
    text = """as_planned = true
        shipped = { clean_t = 1000, quality = { ash = 29 } }
        pile = [{ name = "poor", raw_t = 1000, quality = { ash = 38 } }]"""
    api.save_project(closed(study, tmp_path, text), tmp_path / "p.haulback")
    after = api.open_project(tmp_path / "p.haulback")
    (check,) = model_checks(after.closed)
    assert (check.clean_t.model, check.clean_t.measured) == approx((2000, 1800))
    assert check.of("ash").measured == approx((1000 * 29 + 800 * 38) / 1800)
    assert [of.kind for of in balance_warnings(after)] == ["tonnes do not balance"]
    pile = api.summary(after)["closing_piles"]["Poor"]
    assert (pile["clean_t"], pile["quality"]["ash"]) == approx((800, 38))
    assert after.coal_state.piles.coal.raw_t.tolist() == [1000]


def test_an_unmeasured_pile_follows_what_was_dug_and_any_correction(study, tmp_path):
    (tmp_path / "half.csv").write_text("block,share\nB1,1\nB2,0.5")
    (tmp_path / "next.csv").write_text("block,share\nB3,1")
    first = closed(study, tmp_path, 'mined = "half.csv"')
    second = closed(first, tmp_path, 'mined = "next.csv"')
    assert [month.piles[0].held.clean_t for month in second.closed] == approx([500, 250])
    assert second.closed[1].shipped.clean_t == approx(1250)
    corrected = closed(second, tmp_path, "as_planned = true", reason="All of it was dug")
    assert [month.piles[0].held.clean_t for month in corrected.closed] == approx([1000, 500])
    assert any("Pile Poor" in line for line in corrected.closed[0].corrections[0].changes)


@pytest.mark.parametrize("measured", ["", "pile = [{ raw_t = 1000 }]"])
def test_a_pile_is_still_reclaimed_once_the_pit_is_dug_out(tmp_path, measured):
    study = planned(tmp_path, POOR + "max_reclaim_t = 700", ash=(28, 30, 20, 26))
    longer = replace(study.plan, periods=4, reclaimed=np.array([[0, 0.5, 0.5, 1]]))
    study = replace(study, plan=longer)
    for text in ("", "", measured):
        study = closed(study, tmp_path, f"as_planned = true\n{text}")
    assert api.plan(study).ledger.delivery.clean_t[3:] == approx([250])


@pytest.mark.parametrize(
    ("piles", "key"),
    [
        ('{ name = "Rich" }', "pile[1].name"),
        ('{ name = "Poor" }, { name = "Poor" }', "pile[2].name"),
        ("{ raw_t = 5, clean_t = 9 }", "pile[1].clean_t"),
        ("{ raw_t = 5, quality = { ash = 140 } }", "pile[1].quality.ash"),
    ],
)
def test_a_bad_measurement_of_a_pile_is_refused(study, tmp_path, piles, key):
    with pytest.raises(api.InputError) as refusal:
        closed(study, tmp_path, f"as_planned = true\npile = [{piles}]")
    assert [problem.column for problem in refusal.value.problems] == [key]


def test_a_renamed_pile_keeps_its_plan_and_its_closed_months(study, tmp_path):
    after = closed(replace(study, accepted=3), tmp_path, "as_planned = true")
    revision = with_piles(after, {"name": "Heap", "max_t": 3000})
    assert revision.study.plan is after.plan and not revision.needs_planning
    again = closed(revision.study, tmp_path, "as_planned = true")
    assert again.closed[1].piles[0].held.clean_t == approx(500)


def test_flows_pins_and_measurements_follow_a_pile_to_its_new_place(tmp_path):
    study = planned(tmp_path, POOR + OTHER)
    study = replace(study, accepted=3, frames=Frames.open(4).piling(np.array([1]), 0))
    swapped = api.load_mine(write_mine(tmp_path, OTHER + POOR))
    for before in (study, closed(study, tmp_path, "as_planned = true")):
        after = with_new_data(before, swapped).study
        assert not after.flags and after.frames.pile[1] == 1
        assert [of.held.clean_t[-1] for of in after.ledger.piles] == approx([0, 250])


def test_a_removed_pile_rejects_its_coal_and_flags_the_months_that_needed_it(study, tmp_path):
    contract = study.settings.contract.model_copy(update={"min_t": (500.0, 1200.0)})
    settings = study.settings.model_copy(update={"contract": contract})
    pinned = Frames.open(4).piling(np.array([1]), 0)
    study = replace(study, mine=replace(study.mine, settings=settings), accepted=3, frames=pinned)
    revision = with_piles(study)
    assert revision.study.ledger.rejected.clean_t.tolist() == [1000, 0, 0]
    assert revision.outdated == (2,) and (revision.study.frames.pile == NO_PILE).all()
    api.save_project(with_piles(closed(study, tmp_path, "as_planned = true")).study, tmp_path / "p")
    assert api.open_project(tmp_path / "p").ledger.sold_t == approx(3000)


def test_a_pile_that_is_added_after_a_closed_month_brings_its_inventory(study, tmp_path):
    new = {"name": "New", "max_t": 900, "opening_raw_t": 400, "opening_quality": {"ash": 33}}
    after = with_piles(
        closed(study, tmp_path, "as_planned = true"), new, {"name": "Poor", "max_t": 3000}
    )
    assert after.study.coal_state.piles.coal.raw_t.tolist() == [400, 1250]
    assert not after.study.ledger.reclaimed.raw_t.any()


def test_blocks_are_pinned_to_a_pile_that_accepts_them_and_unpinned(tmp_path):
    run = api.start_run(planned(tmp_path, POOR + "accepts.ash.min = 27"))
    pinned = api.pin_to_pile(api.reject(run, "A", 1), "A", 1, "Poor")
    assert (pinned.run.frames.pile[0], pinned.run.frames.reject[0]) == (0, False)
    assert not api.unpin(pinned, "A", 1).run.frames.is_pinned.any()
    for refused in (
        lambda: api.pin_to_pile(run, "A", 3, "Poor"),
        lambda: api.pin_to_pile(run, "A", 1, "Rich"),
        lambda: api.pin_to_bypass(run, "A", 1),
        lambda: api.export_mps(run, tmp_path / "run.mps"),
    ):
        with pytest.raises(api.InputError):
            refused()
    rejected, first = Frames.open(4).rejecting(np.array([0])), np.array([0])
    washed = Route("the plant", treatment=Treatment.WASH).pinning(rejected, first)
    assert (washed.treatment[0], washed.reject[0]) == (Treatment.WASH, False)


def test_a_move_tells_coal_that_goes_to_a_pile_or_leaves_one(study):
    flows, (direct, _, reject, pile, _) = study.plan.flows, Destination
    moves = moves_between(
        flows, replace(flows, destination=np.array([pile, reject, direct, direct]))
    )
    assert (moves.from_pile.tolist(), moves.to_pile.tolist()) == ([NO_PILE, 0], [0, NO_PILE])
    assert moves.is_rejected.tolist() == [False, True]


def test_laying_out_allows_for_what_the_piles_can_give_and_take(study, tmp_path):
    both = np.array([0, 1])  # they blend to 34 % ash
    first = lay_out(study, 1, both)
    assert not first.flaws and first.needs_piles and first.most_t == approx(2000 + 0.8 * 3000)
    small = with_piles(study, {"name": "Poor", "max_t": 900}).study  # it must take 1,000 raw t
    assert len(lay_out(small, 1, both).flaws) == 1
    second = lay_out(study, 2, np.array([2]))
    assert (second.piles_give_t, second.least_t) == approx((1000, 0))
    # Month 3 finds 500 t at 40 % ash. Its block, at 26 %, carries 400 t of them.
    for least_t, flaws in ((1390, 0), (1410, 1)):
        contract = study.settings.contract.model_copy(update={"min_t": least_t})
        mine = replace(
            study.mine, settings=study.settings.model_copy(update={"contract": contract})
        )
        assert len(lay_out(replace(study, mine=mine), 3, np.array([3])).flaws) == flaws


def test_the_manual_s_worked_case(tmp_path):
    def sold_t(piles):
        mine = write_mine(tmp_path, piles, ash=(28, 40, 26, 26))
        (tmp_path / "f.csv").write_text(
            "seam,column,row,first,last\nA,1,,1,1\nA,2,,1,1\nA,3,,2,2\nA,4,,3,3"
        )
        mine.write_text(mine.read_text().replace("effort = 0", 'effort = 0, frames = "f.csv"'))
        return api.summary(api.plan(api.build_model(api.load_mine(mine))))["sold_t"]

    assert (sold_t(""), sold_t(POOR)) == approx((3200, 4000), abs=1)


def test_a_sweep_sizes_a_pile_from_nothing(tmp_path):
    text = "min_t = 500\nopening_raw_t = 1000\nopening_clean_t = 800\nopening_quality.ash = 40"
    study = planned(tmp_path, POOR + text)
    none, small = (
        variable_named(study, "pile").set_in(study.settings, t).pile[0] for t in (0, 600)
    )
    assert (none.min_t, none.opening_raw_t, small.min_t, small.opening_clean_t) == (0, 0, 500, 480)
    bare = with_piles(study).study
    assert variable_named(bare, "pile").set_in(bare.settings, 700).pile[0].max_t == 700


def test_the_example_has_a_scenario_with_a_pile_that_is_not_planned():
    project = open_project(api.example_mine(), "with a pile")
    assert project.study.settings.pile[0].max_t == 100_000 and project.study.plan is None
    assert not project.scenarios["Base"].settings.pile
