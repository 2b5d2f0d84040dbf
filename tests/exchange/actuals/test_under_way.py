"""A mine that starts from a survey or from outlines, and one that is given further assays."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.exchange.actuals.small_pit import (
    DENSITY,
    box,
    cut,
    modelled,
    reported,
    write_mine,
    write_ring,
    write_survey,
)
from workbench import api
from workbench.progress import SILENT
from workbench.service.importing.draft import ImportDraft
from workbench.service.importing.review import review
from workbench.study.month_end.closing import close_month

UPRIGHT = "waste = { wall_deg = 89.9 }"
SURVEYED = f'{UPRIGHT}\nopening = {{ surface = "start.asc" }}'


def spoil_m3(study):
    layout = study.waste.layout
    return (layout.old_dump_m - layout.start_m).sum() * study.model.terrain.grid.cell_area_m2


def test_stripping_goes_on_from_the_survey(tmp_path, audit):
    write_survey(tmp_path / "start.asc", cut((20, 96), (40, 84), (70, 88), (90, 95)))
    study = api.plan(modelled(tmp_path, more=SURVEYED))
    assert study.blocks.raw_t.sum() == approx(160 * 60 * 4 * DENSITY)
    assert study.waste.stripped_m3[0] == 0
    assert study.waste.stripped_m3.sum() == approx(60 * (20 * 7 + 110 * 12))
    assert spoil_m3(study) == approx(20 * 60 * 12)
    layout = study.waste.layout
    on_old = layout.dumped.where((layout.old_dump_m > layout.start_m).ravel()[layout.dumped.cell])
    assert on_old.bottom_m.min() == approx(96)
    api.save_project(study, tmp_path / "pit.haulback")
    study = api.open_project(tmp_path / "pit.haulback")

    write_survey(tmp_path / "jan.asc", cut((30, 96), (70, 84), (110, 88)))
    after = api.repair(close_month(study, reported(study, tmp_path, 'surface = "jan.asc"').actuals))
    (month,) = after.closed
    assert month.ground.blocks.raw_t @ month.ground.dug == approx(30 * 60 * 4 * DENSITY)
    assert after.waste.stripped_m3[:2] == approx([0, 60 * (20 * 7 + 20 * 12)])
    assert after.waste.stripped_m3.sum() == approx(study.waste.stripped_m3.sum())
    api.export(after, tmp_path / "out")
    audit(tmp_path / "mine.toml", tmp_path / "out")


def test_coal_far_behind_the_face_was_left_in_the_floor(tmp_path):
    write_survey(tmp_path / "start.asc", cut((20, 88), (80, 84), (100, 88), (120, 84)))
    study = modelled(tmp_path, more=SURVEYED)
    assert sorted(set(study.blocks.column)) == [5, 7, 8, 9, 10]
    assert "under spoil" in {warning.kind for warning in study.warnings}


@pytest.mark.parametrize("limits", ["", "capacity.waste_m3 = 30000"])
def test_with_an_outline_alone_the_first_coal_is_taken_to_be_uncovered(tmp_path, limits):
    write_ring(tmp_path / "old.csv", box(0, 40))
    study = api.plan(modelled(tmp_path, seam=', mined = "old.csv"', more=f"{UPRIGHT}\n{limits}"))
    start_m = study.waste.layout.start_m
    gone_m3 = (100 - start_m.clip(88)).sum() * study.model.terrain.grid.cell_area_m2
    assert study.waste.stripped_m3[0] == 0 and gone_m3 > 60 * 60 * 12
    assert gone_m3 + study.waste.stripped_m3.sum() == approx(200 * 60 * 12)
    assert "waste as gone" in {note.kind for note in study.notes}
    after = api.repair(close_month(study, reported(study, tmp_path, "as_planned = true").actuals))
    assert after.waste.stripped_m3.sum() == approx(study.waste.stripped_m3.sum())


def test_a_reserve_table_under_way_has_no_pre_production(tmp_path):
    rows = [f"B{column},A,1,{column},1,1000,1000,500" for column in range(1, 9)]
    header = "block,seam,row,column,bench,raw_t,clean_t,waste_m3"
    (tmp_path / "blocks.csv").write_text("\n".join([header, *rows]))
    (tmp_path / "old.csv").write_text("block\nB1\nB2")
    (tmp_path / "mine.toml").write_text(
        'seam = [{ name = "A" }]\nblocks.file = "blocks.csv"\nopening.mined = "old.csv"\n'
        "contract = { min_t = 2000, max_t = 2000 }\nsequence.max_lead = 1\nplan.effort = 0"
    )
    study = api.plan(api.build_model(api.load_mine(tmp_path / "mine.toml")))
    assert study.waste.stripped_m3[0] == 0
    assert study.waste.stripped_m3.sum() == approx(2 * 500)  # two months' coal lies uncovered
    report = reported(study, tmp_path, 'mined = "m.csv"', m="block\nB3")
    after = api.repair(close_month(study, report.actuals))
    assert after.waste.stripped_m3.sum() == approx(2 * 500)


def test_new_project_takes_a_survey_an_outline_and_further_assays(tmp_path):
    write_survey(tmp_path / "as-built.asc", cut((20, 96), (60, 84), (90, 88)))
    write_ring(tmp_path / "mined A.csv", box(0, 20))
    (tmp_path / "new.csv").write_text("hole,x,y,collar,seam,from,to,ash\nN1,150,30,100,A,12,16,35")
    draft = ImportDraft.of(api.load_mine(write_mine(tmp_path)).settings, tmp_path)
    arrivals = tuple(tmp_path / name for name in ("as-built.asc", "mined A.csv", "new.csv"))
    study = review(replace(draft, arrivals=arrivals), None, SILENT).revision.study
    assert study.blocks.raw_t.sum() == approx(140 * 60 * 4 * DENSITY)
    assert study.blocks.quality["ash"].max() > 30
    settings = study.settings
    assert (str(settings.opening.surface), settings.seam[0].mined) == (
        "as-built.asc",
        "mined A.csv",
    )
    again = ImportDraft.of(settings, tmp_path).content()
    assert settings.model_validate(again) == settings


@pytest.mark.parametrize("is_apart", [True, False])
def test_assays_with_no_depths_change_the_qualities_alone(tmp_path, is_apart):
    def built():
        mine.write_text(mine.read_text().replace(', boundary = "edge.csv"', ""))
        return api.build_model(api.load_mine(mine))

    mine = write_mine(tmp_path, thickness=lambda x: 4 + x / 100)
    before, rows = built(), ["Q1,110,20,A,40", "Q2,70,30,A,40"]
    if is_apart:
        (tmp_path / "new.csv").write_text("\n".join(["hole,x,y,seam,ash", *rows]))
        mine.write_text(mine.read_text().replace('"holes.csv"', '"holes.csv", more = "new.csv"'))
    else:
        with (tmp_path / "holes.csv").open("a") as file:
            file.writelines(f"\n{row.replace(',A,', ',,A,,,')},," for row in rows)
    after = built()
    assert after.blocks.raw_t.tolist() == before.blocks.raw_t.tolist()
    assert after.blocks.geometry["top_m"].tolist() == before.blocks.geometry["top_m"].tolist()
    geometry = after.blocks.geometry
    assert (
        after.blocks.quality["ash"][np.hypot(geometry["x"] - 110, geometry["y"] - 20).argmin()] > 33
    )
    assert "no collar" not in {warning.kind for warning in after.warnings}


def test_a_further_table_adds_holes_and_samples_of_old_ones(tmp_path):
    header = "BHID,East,North,RL,Seam,From,To,Sulfur"
    rows = ["N1,150,30,100,A,12,18,1.5", "H40/30,,,,A,12,13,1", "H40/30,,,,A,13,16,2"]
    (tmp_path / "new.csv").write_text("\n".join([header, *rows]))
    holes = api.load_mine(write_mine(tmp_path, holes=', more = ["new.csv"]')).source.holes
    at = [holes.name.tolist().index(name) for name in ("N1", "H40/30")]
    assert holes.thickness_m[at].tolist() == [6, 4]
    assert holes.quality["sulfur"][at] == approx([1.5, 1.75])
