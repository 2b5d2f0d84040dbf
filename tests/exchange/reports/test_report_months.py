"""The printed report on a range of months, against the CSV files of the same export."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from tests.exchange.reports.conftest import SEAMS
from tests.exchange.reports.test_documents import Page, records
from workbench import api
from workbench.cli import main
from workbench.errors import Problem
from workbench.exchange.reports.contents import gather, gather_months
from workbench.exchange.reports.life_table import MOST_ROWS, life_table
from workbench.exchange.reports.month_words import in_months
from workbench.exchange.reports.setting_titles import without_keys
from workbench.schedule.ledger import ledger
from workbench.settings.piles import Pile
from workbench.study.results.bound import bound_assumes
from workbench.study.runs.steering import accept_through


@pytest.fixture(scope="module")
def rejecting(hole_study):
    """At most 25.5 % ash, much of the seam of 34 % cannot be sold."""
    return api.plan(api.change_settings(hole_study, {"contract.quality.ash.max": 25.5}))


@pytest.fixture(scope="module")
def second_and_third(rejecting, tmp_path_factory):
    api.export(rejecting, folder := tmp_path_factory.mktemp("months"), months=("2027-12", 3))
    return folder


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def raw_t(digs, *destinations):
    names = destinations or ("delivered", "stockpiled", "rejected")
    return sum(float(dig[f"{name}_raw_t"]) for dig in digs for name in names)


def test_only_the_chosen_months_have_rows(second_and_third):
    cells = {text for tag, text in Page(second_and_third).texts if tag == "td"}
    months = {text for text in cells if re.fullmatch(r"\d+ \(\w{3} \d{4}\)", text)}
    assert months == {"2 (Dec 2027)", "3 (Jan 2028)"}
    assert "Pre-production" in cells  # on the page of the whole life


def test_coal_dug_is_the_sum_of_the_dig_list(second_and_third):
    digs = rows_of(second_and_third / "dig-list.csv")
    periods = rows_of(second_and_third / "periods.csv")
    assert raw_t(digs, "rejected") > 1000
    for row, period in zip(records(second_and_third, "Coal dug")[:-1], periods, strict=True):
        own = [dig for dig in digs if dig["period"] == period["period"]]
        poor = [dig for dig in own if dig["seam"] == SEAMS[1]]
        assert row["Coal dug (raw t)"] == pytest.approx(raw_t(own), abs=0.5)
        assert row["Rejected (raw t)"] == pytest.approx(raw_t(own, "rejected"), abs=0.5)
        assert row["Seam <b> dug (raw t)"] == pytest.approx(raw_t(poor), abs=0.5)
        assert float(period["dug_raw_t"]) == pytest.approx(raw_t(own), abs=0.5)
        for_sale_t = raw_t(poor, "delivered", "stockpiled")
        assert float(period["seam_<b>_mined_raw_t"]) == pytest.approx(for_sale_t, abs=0.5)


def test_the_key_figures_are_of_the_chosen_months(rejecting, second_and_third):
    detail = gather_months(rejecting, range(2, 4))
    figures = {figure.name: figure.values[0] for figure in detail.figures}
    digs, periods, stripping = (
        [row for row in rows_of(second_and_third / name) if row["period"] in ("2", "3")]
        for name in ("dig-list.csv", "periods.csv", "stripping.csv")
    )
    stripped_m3 = [float(row["stripped_m3"]) for row in stripping]
    assert figures["Coal dug, with rejected"] == pytest.approx(raw_t(digs), abs=1)
    assert figures["Waste stripped"] == pytest.approx(sum(stripped_m3))
    assert figures["Loader moves"] == sum(int(row["loader_moves"]) for row in periods)
    assert figures["Most working areas"] == max(int(row["areas"]) for row in periods)
    column = next(of for of in detail.on("stripping")[0].fields if of.name == "Stripped")
    assert column.values[:-1] == pytest.approx(stripped_m3)


def test_the_summary_counts_the_areas_of_the_periods(second_and_third):
    summary = json.loads((second_and_third / "summary.json").read_text(encoding="utf-8"))
    periods = rows_of(second_and_third / "periods.csv")
    areas = [int(row["areas"]) for row in periods]
    assert summary["mean_areas"] == pytest.approx(np.mean(areas), abs=1e-4)
    assert summary["most_areas"] == max(areas)
    assert summary["loader_moves"] == sum(int(row["loader_moves"]) for row in periods)


def test_a_life_of_sixty_years_fits_the_page(block_study):
    plan = replace(block_study.plan, periods=720)
    totals = ledger(block_study.blocks, block_study.settings, plan)
    table = life_table(replace(block_study, plan=plan), totals)
    assert len(table) - 1 <= MOST_ROWS
    assert table.fields[0].values[:2] == ["2027–2029", "2030–2032"]
    assert table.fields[1].values[-1] == pytest.approx(30 * 2200)


def test_the_bound_says_that_it_keeps_the_accepted_months(block_study):
    assert "accepted" not in bound_assumes(block_study)
    study = api.plan(accept_through(block_study, 1))
    assert "month 1 as accepted" in " ".join(gather(study).findings)
    assert "period 1 as accepted" in api.summary(study)["bound_assumes"]


def test_the_bound_of_a_short_plan_says_which_periods_it_counts(block_study):
    study = api.plan(api.change_settings(block_study, {"plan.periods": 1}))
    assert "counts only period 1" in bound_assumes(study)


@pytest.mark.parametrize(
    ("message", "printed"),
    [
        ("Check [waste] wall_deg.", "Check “Slope of the final wall”."),
        ("See waste.swell, or `max_lead`.", "See “Swell”, or “Digging ahead of the face”."),
        ("In holes.csv and max_lead.csv, swell.", "In holes.csv and max_lead.csv, swell."),
    ],
)
def test_a_key_in_a_message_becomes_its_title(message, printed):
    assert without_keys(message) == printed


@pytest.mark.parametrize(
    ("message", "printed"),
    [
        ("Period 3 and 2 more: too much.", "Month 3 (Jan 2028) and 2 more: too much."),
        ("Periods 1 to 2 need more.", "Months 1 (Nov 2027) to 2 (Dec 2027) need more."),
        ("End in period 3 instead of 2.", "End in month 3 (Jan 2028) instead of 2 (Dec 2027)."),
        ("Short in period 0, by 5 a period.", "Short in pre-production, by 5 a month."),
        ("It takes 9 periods instead of 8.", "It takes 9 months instead of 8."),
        ("Block Period 1: see periods.csv, 'period' or period = 2.", None),
    ],
)
def test_a_period_in_a_message_becomes_its_month(block_study, message, printed):
    settings = api.change_settings(block_study, {"plan.start": "2027-11"}).settings
    assert in_months(message, settings) == (printed or message)


def test_a_seam_that_is_named_like_a_period_keeps_its_name(block_study):
    seams = (block_study.settings.seam[0].model_copy(update={"name": "Period 2"}),)
    settings = block_study.settings.model_copy(update={"seam": seams})
    assert in_months("Seam Period 2 is due in period 2.", settings) == (
        "Seam Period 2 is due in month 2 (Dec 2027)."
    )


def test_a_pile_that_is_named_like_a_period_keeps_its_name(block_study):
    piles = (Pile(name="Period 2", max_t=1),)
    settings = block_study.settings.model_copy(update={"pile": piles})
    assert in_months("In period 2, pile Period 2 is full.", settings) == (
        "In month 2 (Dec 2027), pile Period 2 is full."
    )


def test_no_report_prints_a_key(hole_study, tmp_path):
    warning = Problem("Unused.", "Raise [waste] lift_m.", column="capacity.waste_m3")
    study = replace(
        hole_study,
        mine=replace(hole_study.mine, warnings=(warning,)),
        waste=replace(hole_study.waste, notes=("Check [waste] wall_deg.",)),
    )
    api.export(study, tmp_path, months=(1, 1))
    texts = [text for tag, text in Page(tmp_path).texts if tag != "style"]
    for sheet in ("Assumptions", "Notes"):
        texts += [str(cell) for row in records(tmp_path, sheet) for cell in row.values()]
    assert "Stripping: Unused." in texts
    assert [text for text in texts if re.search(r"[a-z]_[a-z]|\[[a-z]+\]", text)] == []


def test_the_command_takes_months_and_refuses_those_after_the_plan(block_study, tmp_path, capsys):
    api.save_project(block_study, project := tmp_path / "p.haulback")
    command = ["export", str(project), "--out", str(tmp_path / "out"), "--months"]
    assert main([*command, "2040-01:2040-12"]) == 2
    assert "The plan ends with month" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
    assert main([*command, "2027-12"]) == 0
    assert ("p", "Dec 2027: a forecast") in Page(tmp_path / "out").texts
