"""Tables of blocks and trains, the keys of the file, and what is refused."""

import pytest
from pytest import approx

from tests.exchange.actuals.small_pit import by_column, modelled, reported, write_actuals
from workbench import api
from workbench.exchange.actuals.actuals_file import read_actuals
from workbench.study.month_end.closing import close_month

TABLE, TRAINS = 'mined = "m.csv"', 'as_planned = true\nshipped.tickets = "t.csv"'


@pytest.fixture(scope="module")
def closed(pit, tmp_path_factory):
    """January dug all of the first block of row 2, and a quarter of the next."""
    table = "block,share\nSA-2-1,1\nSA-2-2,0.25"
    return close_month(pit, reported(pit, tmp_path_factory.mktemp("jan"), TABLE, m=table).actuals)


def refusal(study, folder, text, **files):
    with pytest.raises(api.InputError) as caught:
        read_actuals(write_actuals(folder, text, **files), study)
    assert all(problem.remedy for problem in caught.value.problems)
    return caught.value.problems


@pytest.mark.parametrize(
    "table",
    [
        "block,share,rejected\nSA-2-2,0.5,0.1\nsa-2-3,1.000000001,",
        "Block ID;Mined (%);Rejected\nSA-2-2;50,0;10\nSA-2-3;100;0",
        "seam,column,row,Mined (t),Rejected (t)\nA,2,2,1200,240\nA,3,2,2500,0",
        "x,y,share,Rejected (%)\n30,30,0.5,10\n50,30,1,0",
        "block,Remaining (%),Rejected (share)\nSA-2-1,0,\nSA-2-2,25,0.1\nSA-2-3,0,",
        "block,month,Mined to date (%),rejected\nSA-2-2,Feb 2027,75,10\nSA-2-3,2,100,0",
    ],
)
def test_every_form_of_table_gives_the_same_shares(closed, tmp_path, table):
    actuals = reported(closed, tmp_path, TABLE, m=table).actuals
    assert by_column(closed, actuals.dug)[:4] == approx([0, 0.5, 1, 0])
    assert by_column(closed, actuals.rejected)[:4] == approx([0, 0.1, 0, 0])
    assert actuals.dug.sum() == approx(1.5)


def test_a_block_with_no_amount_is_finished(closed, tmp_path):
    actuals = reported(closed, tmp_path, TABLE, m="block,rejected\nSA-2-2,yes\nSA-2-3,no").actuals
    assert by_column(closed, actuals.dug)[:3] == [0, 0.75, 1]
    assert by_column(closed, actuals.rejected)[:3] == [0, 0.75, 0]


def test_a_month_may_dig_nothing(pit, tmp_path):
    report = reported(pit, tmp_path, TABLE, m="block,share\n")
    assert not report.actuals.dug.any()
    assert "empty table" in {problem.kind for problem in report.warnings}


def test_all_that_is_wrong_is_listed_at_once_with_its_row(closed, tmp_path):
    rows = {
        "SA-9-9,1,0": "no block 'SA-9-9'",
        "SA-1-1,1,0": None,
        "SA-1-1,0.2,0": "Row 3 names block SA-1-1 too",
        "SA-2-2,0.8,0": "75 % is left",
        "SA-1-2,-0.1,0": "not a share",
        "SA-1-3,nan,0": "not a number",
        "SA-1-4,,0": "missing",
        "SA-1-5,0.3,0.4": "only 30 % was dug",
        "SA-1-6,1,NaN": "not an amount",
        "SA-1-7,1.2,0": "not a share",
        "SA-1-8,half,0": "not a number",
        "SA-1-9,1,-1": "not a share",
    }
    keys = {
        "period = 3": "Month 2 (Feb 2027) is not closed",
        TABLE: None,
        "carry_shortfal = 2": "carry_shortfall",
        "[shipped]": None,
        "clean_t = -5": "at least 0",
        "quality = { ahs = 30 }": "nearest is 'ash'",
        "[stock]": None,
        "raw_t = 100": None,
        "clean_t = 120": "more than the 100 raw t",
        "quality = { ash = 0.29 }": "No coal has ash of 0.29",
        "[waste]": None,
        "stripped_m3 = nan": "finite",
    }
    table = "\n".join(["block,share,rejected", *rows])
    problems = refusal(closed, tmp_path, "\n".join(keys), m=table)
    found = {(problem.file, problem.row): str(problem) for problem in problems}
    expected = {("m.csv", row): words for row, words in enumerate(rows.values(), 2) if words}
    expected |= {("actuals.toml", row): of for row, of in enumerate(keys.values(), 1) if of}
    assert found.keys() == expected.keys() and len(problems) == len(expected)
    assert [words for place, words in expected.items() if words not in found[place]] == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("as_planned = true", "period = 2"),
        ('period = "2027-01"\nas_planned = true', "closed already"),
        ('period = "soon"\nas_planned = true', "names no month"),
        ('period = 2\ncorrection = "why"\nas_planned = true', "is not closed"),
        ('period = 1\ncorrection = " "\nas_planned = true', "needs a reason"),
        ("period = 2", "Nothing says what was mined"),
        ('period = 2\nmined = "none.csv"', "no file 'none.csv'"),
        ('period = 2\nas_planned = true\nmined = "m.csv"', "Keep one"),
        ('period = 2\noutline = { B = "m.csv" }', "no seam 'B'"),
        ('period = 2\nmined = "dug.csv"', "'dig' is not read"),
        ("period = 2\nas_planned = true\nstock.quality.ash = 30", "no tonnes"),
        ("period = 2\nas_planned = true\nshipped = { clean_t = 9, quality.cv = 4800 }", "No coal"),
        ("period = 2\nas_planned = true\nshipped.clean_t = 13e6", "whole mine"),
        (
            "period = 2\nas_planned = true\nwaste = { stripped_m3 = 9, outside_dump_m3 = 90 }",
            "spoil",
        ),
    ],
)
def test_one_slip_gives_one_error(closed, tmp_path, text, words):
    tables = {"m": "block\nSA-1-1", "dug": "block,dig\nSA-1-1,0.5"}
    (problem,) = refusal(closed, tmp_path, text, **tables)
    assert words in str(problem)


def test_no_month_follows_the_end_of_the_mine(pit, tmp_path):
    table = "seam,column\n" + "\n".join(f"A,{column}" for column in range(1, 11))
    ended = close_month(pit, reported(pit, tmp_path, TABLE, m=table).actuals)
    (problem,) = refusal(ended, tmp_path, "period = 2\nas_planned = true")
    assert "ended in month 1" in problem.message


def test_imperial_keys_are_converted(pit, tmp_path):
    text = "as_planned = true\nshipped.clean_ston = 10000\nwaste.stripped_yd3 = 1000"
    actuals = reported(pit, tmp_path, text).actuals
    assert (actuals.shipped.clean_t, actuals.stripped_m3) == approx((9071.8474, 764.554858))


def test_what_the_model_fills_in_is_warned_of(pit, tmp_path):
    def kinds(text):
        report = reported(pit, tmp_path, f"{TABLE}\n{text}", m="block\nSA-1-1")
        return [(problem.kind, problem.column) for problem in report.warnings]

    assert kinds("shipped.clean_t = 2000") == [
        ("quality not measured", "shipped"),
        ("stock not measured", "stock"),
    ]
    empty = "stock = { raw_t = 0, clean_t = 0, quality.ash = 0 }"
    assert kinds(f"shipped = {{ clean_t = 2000, quality.Ash = 28 }}\n{empty}") == []


def test_trains_are_weighed_by_their_tonnes_and_missing_assays_left_out(pit, tmp_path):
    rows = "T1,2027-01-05,9,1,20\nT2,2027-01-09,9,3,30\nT3,2027-02-01,9,2,"
    trains = f"Train,Date,Gross (t),Net (kt),Ash %\n{rows}"
    report = reported(pit, tmp_path, TRAINS, t=trains)
    assert report.actuals.shipped.clean_t == 6000
    assert report.actuals.shipped.quality == {"ash": 27.5}
    assert report.actuals.tickets.name.tolist() == ["T1", "T2", "T3"]
    rows = {(problem.kind, problem.row) for problem in report.warnings if problem.file == "t.csv"}
    assert rows == {("ticket not assayed", 4), ("ticket of another month", 4)}


def test_trains_are_brought_to_the_contracts_basis_and_unit(tmp_path):
    more = 'assay.quality.cv.unit = "MJ/kg"'
    study = modelled(tmp_path, limit='max = 33, basis = "dry"', more=more)
    trains = "ticket,tonnes,Ash (ar),TM,CV (kcal/kg)\n1,1000,18,10,5000\n2,1000,21,30,4000"
    quality = reported(study, tmp_path, TRAINS, t=trains).actuals.shipped.quality
    assert quality == approx({"ash": 100 * 390 / 1600, "moisture": 20, "cv": 4500 * 4.1868e-3})


def test_bad_trains_are_refused_by_row(pit, tmp_path):
    trains = "train,clean_t,ash\nT1,100,28\nT1,100,28\nT2,-4,28\nT3,,28\nT4,100,280"
    problems = refusal(pit, tmp_path, f"period = 1\n{TRAINS}\nshipped.clean_t = 900", t=trains)
    places = [(problem.file, problem.row) for problem in problems]
    assert places == [*(("t.csv", row) for row in (3, 4, 5, 6)), ("actuals.toml", 4)]
