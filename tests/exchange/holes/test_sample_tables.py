"""Tables with several rows for each sample: results in long form, and float-sink fractions."""

import pytest

from workbench.service.importing.draft import UNUSED, ImportDraft
from workbench.service.importing.guesses import ALSO_TESTS
from workbench.service.importing.review import review

LIMIT = "[contract.quality]\nash = { max = 40 }"
FRACTIONS = "hole,seam,from,to,Float RD,Mass %,Ash %"
RAW_ASH = 0.5 * 8 + 0.3 * 22 + 0.2 * 70


def parts(slab, *table, **others):
    log = slab.table("hole,seam,from,to", "Main,30,33")
    return {"log": log, "qualities": slab.table(*table, **others), "more": LIMIT}


@pytest.mark.parametrize(
    "table",
    [
        ("hole,seam,variable,value", "Main,ash,18", "Main,sulfur,0.7"),
        (
            "Hole ID,From,To,Lab No,Analyte,Result,Units,Method",
            *("30,31,1,Ash,30,%,a", "31,33,2,Ash,12,%,a"),
            *("30,31,3,Total Sulphur,0.9,%,b", "31,33,4,Total Sulphur,6000,ppm,b"),
        ),
        (
            "BHID,Seam,Sample,Thickness,Test,Parameter,Value",
            *("Main,a,1,prox,ASH,30", "Main,b,2,prox,Ash.,12"),
            *("Main,a,1,prox,TS,<0.2", "Main,b,2,prox,TS,1.0"),
        ),
    ],
)
def test_long_qualities(slab, table):
    seen = slab.model(**parts(slab, *table))
    assert list(seen.holes.quality) == ["ash", "sulfur"]
    assert (seen.mean("ash"), seen.mean("sulfur")) == pytest.approx((18, 0.7))


def test_long_qualities_under_stated_headings_and_beside_the_intervals(slab):
    log = slab.table("hole,seam,from,to,Was,Wieviel", "Main,30,33,A1,18", "Main,30,33,RD,1.4")
    keys = 'columns = { Was = "variable", Wieviel = "value", A1 = "ash" }'
    seen = slab.model(log=log, holes=keys, more=LIMIT)
    assert (seen.mean("ash"), seen.kinds) == (pytest.approx(18), set())
    assert seen.holes.density == pytest.approx(1.4)


def test_a_column_of_grades_beside_one_of_prices_is_not_long(slab):
    seen = slab.model(**parts(slab, "hole,seam,ash,Quality,Value", "Main,18,good,95"))
    assert {name.lower() for name in seen.holes.quality} == {"ash", "value"}


@pytest.mark.parametrize("slip", ["Main,ash,19", "Main,sulfur,high", "Main,sulfur,170", "Main,,3"])
def test_a_slip_in_a_long_table_is_found_in_its_own_row(slab, slip):
    rows = "Main,ash,18", "Main,sulfur,0.7"
    errors = slab.errors(**parts(slab, "hole,seam,variable,value", *rows, D1=[rows[0], slip]))
    assert [(error.file, error.row) for error in errors] == [("qualities.csv", 3)]


@pytest.mark.parametrize(
    "table",
    [
        (FRACTIONS, "Main,30,33,1.4,50,8", "Main,30,33,1.7,30,22", "Main,30,33,,20,70"),
        (
            "hole,seam,Fraction,Mass (g),Ash",
            "Main,F1.4,250,8",
            "Main,F1.7,150,22",
            "Main,S1.7,100,70",
        ),
        (
            "hole,from,to,Sink RD,Float RD,Yield,Ash,Cum Yield,Cum Ash",
            *("30,33,,1.4,50,8,50,8", "30,33,1.4,1.7,30,22,80,13.25", "30,33,1.7,,20,70,100,24.6"),
        ),
        (
            "hole,seam,Float RD,Cum. Mass %,Cum. Ash %",
            *("Main,1.4,50,8", "Main,1.7,80,13.25", "Main,2.4,100,24.6"),
        ),
        ("hole,from,to,RD,Wt %,Ash", "30,33,1.4,50,8", "30,33,1.7,30,22", "30,33,2.4,20,70"),
        ("hole,seam,Fraction,Mass %,Ash", "Main,Raw,100,24.6", "Main,F1.4,50,8"),
        (
            "hole,seam,Float RD,variable,value",
            *("Main,1.4,mass,80", "Main,1.4,ash,13.25", "Main,2.4,mass,20", "Main,2.4,ash,70"),
        ),
    ],
)
def test_fractions_give_the_raw_ash(slab, table):
    seen = slab.model(**parts(slab, *table))
    assert list(seen.holes.quality) == ["ash"] and seen.holes.density is None
    assert seen.mean("ash") == pytest.approx(RAW_ASH)


@pytest.mark.parametrize(
    "table",
    [
        (FRACTIONS, "Main,30,33,1.4,50,8", "Main,30,33,1.7,30,22"),
        (FRACTIONS, "Main,30,33,1.4,50,8", "Main,30,33,1.7,80,13", "Main,30,33,2.4,100,24"),
        ("hole,seam,Float RD,Ash", "Main,1.4,8", "Main,1.7,22"),
        ("hole,seam,Float RD,Mass %", "Main,1.4,80", "Main,2.4,20"),
    ],
)
def test_fractions_that_give_no_raw_coal_get_one_message(slab, table):
    (error,) = slab.errors(**parts(slab, *table))
    assert error.column == "Float RD" and "density fractions" in error.message


def test_one_incomplete_sample_is_left_out(slab):
    rows = "Main,30,33,1.4,50,8", "Main,30,33,1.7,30,22", "Main,30,33,2.4,20,70"
    seen = slab.model(**parts(slab, FRACTIONS, *rows, D3=rows[:2]))
    assert seen.mean("ash") == pytest.approx(RAW_ASH)
    assert seen.holes_warned("incomplete fractions") == ["D3"]


def test_plies_with_densities_and_yields_are_no_fractions(slab):
    table = "hole,from,to,RD,Yield,Ash", "30,31.5,1.3,60,10", "31.5,33,1.5,40,24"
    assert slab.model(**parts(slab, *table)).mean("ash") == pytest.approx((13 + 36) / 2.8)


@pytest.mark.parametrize(
    ("table", "asked"),
    [
        (("hole,seam,from,to,Analyte,Result", "Main,30,33,Ash,24.6", "Main,30,33,TS,0.7"), []),
        ((FRACTIONS, "Main,30,33,1.4,80,13.25", "Main,30,33,2.4,20,70"), [ALSO_TESTS]),
    ],
)
def test_new_project_takes_them_for_qualities(slab, table, asked):
    slab.write(**parts(slab, *table)).unlink()
    seen = review(ImportDraft(arrivals=(slab.folder,)))
    roles = {item.path.stem: item.role for item in seen.draft.items if item.role != UNUSED}
    assert [item.question for item in seen.draft.items if item.role == UNUSED] == asked
    assert roles == {"collars": "collars", "log": "holes", "qualities": "qualities"}
    assert seen.study.blocks.quality["ash"] == pytest.approx(RAW_ASH)
