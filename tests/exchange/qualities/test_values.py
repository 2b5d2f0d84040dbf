"""Values that no coal has, or that contradict others. All data is made up."""

import pytest

from tests.exchange.qualities.test_kinds_and_units import BOTH, warned
from workbench.settings.quality_kinds import kind_by_name

ZERO = "zero for not sampled"


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("ash,cv", ("32,21", "0,0"), {"ash": 32, "cv": 21}),
        ("ash,sulfur", ("12,1.4", "12,0.0"), {"ash": 12, "sulfur": 1.4}),
        ("ash,moisture,hgi", ("12,9,55", "0,0,0"), {"ash": 12, "moisture": 9, "hgi": 55}),
        ("ash,RD", ("12,1.5", "0,0"), {"ash": 12}),
        ("cv", ("6100", "0"), {"cv": 6100}),
    ],
)
def test_a_zero_for_not_sampled_is_unknown(slab, header, cells, expected):
    study = slab(header, *cells)
    for name, value in expected.items():
        assert study.blocks.quality[name] == pytest.approx(value)
    assert set(warned(study, ZERO)) == {3, 5, 7, 9}


def test_zeros_that_can_be_real_are_kept(slab):
    study = slab("ash,cv,csn", ["A,20,23,10,28,0", "A,23,24,90,0,0"])
    assert (study.blocks.quality["cv"], study.warnings) == (pytest.approx(21), ())
    told = slab("sulfur", 1, 0, reading="missing = []")
    assert told.blocks.quality["sulfur"].min() < 0.9
    assert not warned(told, ZERO)


def test_a_lone_zero_in_a_block_or_a_whole_column_is_kept_with_a_warning(slab):
    blocks = slab("ash", 20, 20, 0, source="blocks")
    assert (blocks.blocks.quality["ash"].min(), warned(blocks, ZERO)) == (0, [4, 7, 10])
    assert warned(slab("ash,sulfur", "10,0"), ZERO) == [1]


@BOTH
@pytest.mark.parametrize(
    ("header", "usual", "odd", "kind"),
    [
        ("sulfur", "1.1", "31", "value that no coal has"),
        ("moisture", "12", "88", "value that no coal has"),
        ("cv", "27", "47", "value that no coal has"),
        ("ash,cv", "12,27", "55,29", "heat against ash"),
        ("ash,moisture,cv", "12,8,27", "12,8,6", "heat against ash"),
        ("ash,vm,fc", "12,30,55", "32,30,55", "sum"),
        ("ash,vm,fc,moisture", "12,30,50,8", "12,30,20,8", "sum"),
        ("ash,density", "12,1.4", "12,2.4", "density against ash"),
        ("ash,density", "12,1.4", "75,1.3", "density against ash"),
        ("TM,IM", "14,6", "6,6", "moistures"),
    ],
)
def test_a_figure_that_no_coal_has_is_warned_of(slab, source, header, usual, odd, kind):
    assert warned(slab(header, *[usual] * 8, odd, source=source), kind) == [10]
    assert not warned(slab(header, usual, source=source), kind)


@pytest.mark.parametrize(
    ("header", "cells", "assay"),
    [
        ("Ash,TM,IM", ("18,25,10", "18,9,10"), ""),
        ("ash,Total Moisture %,Moisture (adb)", ("18,25,10", "18,10,10"), ""),
        ("ash,moisture", ("18,25", "18,4"), "inherent_moisture = 10"),
        ("Ash,TM,IM", ("18,25,10", "18,25,10", "18,25,41"), ""),
    ],
)
def test_the_odd_one_of_two_moistures_in_the_wrong_order_is_unknown(slab, header, cells, assay):
    study = slab(header, *cells, limits="ash = {}", assay=f'{assay}\nquality.ash.basis = "adb"')
    assert study.blocks.quality["ash"] == pytest.approx(18 * 75 / 90)
    assert warned(study, "moistures")


@BOTH
def test_mine_toml_is_checked_against_the_columns(slab, source):
    mine = {"limits": "ash = {}", "source": source}
    dry = slab("Ash (adb),moisture", "12,8", assay='quality.ash.basis = "dry"', **mine)
    assert warned(dry, "basis contradicted")
    assert warned(
        slab("ash,moisture", "12,8", assay="moisture = 20", **mine), "moisture contradicted"
    )
    assert warned(slab("ash,TM", "12,8", assay="moisture = 20", **mine), "moisture contradicted")


@BOTH
@pytest.mark.parametrize(
    ("cell", "expected"),
    [("<0.2", 0.1), ("< 0.05 %", 0.025), ('"<0,4"', 0.2), ("≤0.2", 0.1), (">5", 5)],
)
def test_a_result_beyond_a_limit_of_detection_is_read_with_a_warning(slab, source, cell, expected):
    study = slab("sulfur,P", f"{cell},{cell}", limits="sulfur = { max = 6 }", source=source)
    assert [study.blocks.quality[name] for name in ("sulfur", "P")] == [pytest.approx(expected)] * 2
    assert {problem.kind for problem in study.warnings} == {"detection limit"}


def test_a_word_for_below_detection_is_unknown_and_other_text_is_refused(slab, refusal):
    mine = {"limits": "sulfur = { max = 1 }"}
    study = slab("sulfur", 0.3, 0.3, "BDL", **mine)
    assert study.blocks.quality["sulfur"] == pytest.approx(0.3)
    assert warned(study, "detection limit") == [4, 7, 10]
    assert [error.row for error in refusal("sulfur", 0.3, 0.3, "<low", **mine)] == [4, 7, 10]


@pytest.mark.parametrize(
    ("heading", "cell"), [("Yield %", 65), ("YLD", 65), ("Wash yield", 0.65), ("Yield F1.60", 65)]
)
def test_the_yield_of_holes_is_named_as_unused(slab, heading, cell):
    study = slab(heading, cell)
    (found,) = [problem for problem in study.warnings if problem.kind == "yield not used"]
    assert study.blocks.clean_t.sum() == pytest.approx(240_000)
    assert "plant_loss = 0.35" in found.remedy
    assert not warned(slab(heading, cell, plant_loss=0.35), "yield not used")


def test_a_yield_of_blocks_is_checked_against_their_tonnes(slab):
    assert slab("yield", 80, source="blocks").warnings == ()
    assert warned(slab("Yield %", 80, 80, 60, source="blocks"), "yield contradicted") == [4, 7, 10]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *((name, "yield") for name in ("Yield @ 1.60 RD", "CHPP_yld", "Washery recovery %")),
        *((name, "yield") for name in ("Theo. Yield", "Float yield", "Wash Rec")),
        *((name, "density") for name in ("In situ RD", "App. Rel. Dens.", "RDis", "ISD")),
        ("Ash yield", "ash"),
        *((name, None) for name in ("Tar yield", "Ash at 70 % yield", "Core recovery", "Isdn")),
    ],
)
def test_yield_and_density_are_known_in_a_mines_own_words(name, kind):
    assert kind_by_name(name) == kind


def test_such_a_density_of_holes_is_compared_with_the_seams(slab):
    assert "density contradicted" in {each.kind for each in slab("Raw RD", 1.8).warnings}


@BOTH
def test_a_quality_named_share_is_read_as_it_is_written(slab, source):
    assert slab("share", "40%", source=source).blocks.quality["share"] == pytest.approx(40)


def test_braces_in_a_stated_unit_stay_text(slab):
    study = slab("cv", 27, 99_999_999, assay='quality.cv.unit = "{heat}"')
    assert any("{heat}" in problem.message for problem in study.warnings)
