"""Inclined holes give the true place and the vertical thickness of each seam."""

from math import cos, degrees, radians, sin, tan

import numpy as np
import openpyxl
import pytest

from workbench.deposit.geology.hole_paths import HolePaths
from workbench.exchange.mine_file import read_mine
from workbench.service.importing.draft import ImportDraft
from workbench.service.importing.review import review
from workbench.store.project_file import load_study, save_study

SIN, COS = sin(radians(55)), cos(radians(55))
THROUGH = f"Main,{30 / SIN:.6f},{33 / SIN:.6f}"  # 3 m of level coal, 30 m down, at a dip of 55°


def log(slab):
    return slab.table("hole,seam,from,to", THROUGH)


def assert_level_slab(seen, east_m=0.0, north_m=30 * COS / SIN):
    assert seen.holes.thickness_m == pytest.approx(3, abs=1e-5)
    assert seen.holes.top_m == pytest.approx(170, abs=1e-5)
    places = np.add(seen.holes.collar_points, [east_m, north_m])
    assert seen.holes.points == pytest.approx(places, abs=1e-4)
    assert seen.clean_t == pytest.approx(300 * 200 * 3 * 1.4, rel=1e-4)


@pytest.mark.parametrize(
    ("header", "cells", "keys"),
    [
        (",Azimuth,Dip", ",0,-55", ""),
        (",Bearing,Dip (deg)", ",360,55", ""),
        (",AZI,Inclination", ",0,-55", ""),
        (",AZI,Inclination", ",0,35", 'dip_from = "vertical"'),
        (",AZI,Inclination", ",0,145", ""),
    ],
)
def test_a_dip_at_the_collar(slab, header, cells, keys):
    seen = slab.model(log=log(slab), collars=slab.collars(header, cells), holes=keys)
    assert_level_slab(seen)
    assert not seen.kinds


@pytest.mark.parametrize(
    "survey",
    [
        ("hole,depth,azimuth,dip", "0,0,-55"),
        ("hole,depth,azimuth,dip", "60,0,-55"),
        ("BHID,AT,BRG,DIP", "12,0,55"),
        ("hole,azimuth,dip", "0,-55"),
        ("Hole ID,Depth (ft),Azimuth,Dip,Tool", "200,0,-55,gyro", "0,,-55,rig", "90,0,-55,gyro"),
    ],
)
def test_a_survey_of_one_station_or_of_several(slab, survey):
    assert_level_slab(slab.model(log=log(slab), survey=slab.table(*survey)))


def test_the_ground_stays_at_the_collars(slab):
    collars = "hole,x,y,collar,azimuth,dip\n" + "".join(
        f"{name},{x},{y},{200 + (y - 5000) / 10},0,-55\n" for name, (x, y) in slab.places.items()
    )
    terrain = slab.model(log=log(slab), collars=collars).study.model.terrain
    _, y = terrain.grid.to_world(*terrain.grid.cell_centres())
    over_coal = (terrain.seams[0].share > 0) & (y < 5200)
    assert terrain.ground_m[over_coal] == pytest.approx(200 + (y[over_coal] - 5000) / 10, abs=0.01)


def test_a_curved_hole_follows_its_circle():
    radius_m, turn = 200.0, radians(40)  # from the vertical, bending to the east
    paths = HolePaths.of(
        np.array([4, 4]),
        np.array([radius_m * turn, 0]),
        np.array([90 - degrees(turn), 90]),
        np.array([90, np.nan]),
    )
    angle = np.array([0.1, 0.4, turn])
    on_arc = np.column_stack([radius_m * (1 - np.cos(angle)), 0 * angle, radius_m * np.sin(angle)])
    hole = np.full(3, 4)
    assert paths.offsets_m(hole, radius_m * angle) == pytest.approx(on_arc, abs=1e-6)
    assert paths.along_m(hole, on_arc[:, 2]) == pytest.approx(radius_m * angle, abs=1e-6)
    below = paths.offsets_m(np.array([4, 5]), np.full(2, radius_m * turn + 10))
    assert below[0] == pytest.approx(on_arc[2] + [10 * sin(turn), 0, 10 * cos(turn)], abs=1e-6)
    assert below[1] == pytest.approx([0, 0, radius_m * turn + 10])


def test_a_dipping_seam_has_one_thickness_whichever_way_it_is_drilled(slab):
    slope, rows, collars = tan(radians(12)), [], []
    for number, (name, (x, y)) in enumerate(slab.places.items()):
        azimuth, dip = (90, 270, 20)[number % 3], 90 if number == 4 else 60
        closing = sin(radians(dip)) - slope * cos(radians(dip)) * sin(radians(azimuth))
        down_m = 30 + slope * (x - 1000)  # the seam sinks to the east
        ends = [(down_m + below_m) / closing for below_m in (0, 1, 1.5, 3)]
        rows += [f"{name},Main,{ends[0]},{ends[1]}", f"{name},Main,{ends[2]},{ends[3]}"]
        collars.append(f"{name},{x},{y},200,{azimuth},{-dip}")
    holes = slab.model(
        log="\n".join(["hole,seam,from,to", *rows]),
        collars="\n".join(["hole,x,y,collar,azimuth,dip", *collars]),
    ).holes
    assert holes.thickness_m == pytest.approx(3, abs=1e-4)
    assert holes.parting_m == pytest.approx(0.5, abs=1e-4)
    assert holes.top_m == pytest.approx(170 - slope * (holes.points[:, 0] - 1000), abs=1e-4)


def test_elevations_are_true_already_and_samples_are_along_the_hole(slab):
    middle = f"{31 / SIN:.6f}"
    seen = slab.model(
        log=slab.table("hole,seam,Roof RL,thickness", "Main,170,3"),
        collars=slab.collars(",azimuth,dip", ",0,-55"),
        qualities=slab.table("hole,from,to,ash", f"36.6,{middle},30", f"{middle},40.3,12"),
    )
    assert_level_slab(seen)
    assert seen.mean("ash") == pytest.approx((30 + 2 * 12) / 3, abs=1e-3)


def test_without_an_azimuth_the_thickness_is_still_vertical(slab):
    seen = slab.model(log=log(slab), collars=slab.collars(",dip", ",-55"))
    assert_level_slab(seen, north_m=0)
    assert seen.holes_warned("no azimuth") == list(slab.places)


@pytest.mark.parametrize(
    ("dip", "kinds"), [(-90, set()), (0, set()), (88, set()), (7, {"dips not read"})]
)
def test_vertical_holes_and_the_dip_of_beds_change_nothing(slab, dip, kinds):
    seen = slab.model(
        log=slab.table("hole,seam,from,to", "Main,30,33"), collars=slab.collars(",dip", f",{dip}")
    )
    assert seen.holes.thickness_m.tolist() == [3] * 9 and seen.holes.offset_m is None
    assert seen.kinds == kinds


def test_an_inclination_that_could_be_either_is_warned_of(slab):
    seen = slab.model(log=log(slab), collars=slab.collars(",azimuth,inclination", ",0,35"))
    assert_level_slab(seen)
    assert seen.kinds == {"sense of dips"}


def test_stations_with_no_unit_follow_a_log_in_feet(slab):
    seen = slab.model(
        log=slab.table("hole,seam,From (ft),To (ft)", "Main,200,210"),
        survey=slab.table("hole,depth,azimuth,dip", "0,0,-90", "100,0,-30"),
    )
    assert seen.holes.thickness_m == pytest.approx(5 * 0.3048)
    assert seen.kinds >= {"no unit of length"}


def test_a_hole_along_the_seam_gives_no_thickness(slab):
    log = slab.table("hole,seam,from,to", "Main,30,33", D5=["Main,172.763,190"])
    seen = slab.model(
        log=log, survey="hole,azimuth,dip\nD5,60,-10\n", holes='dip_from = "horizontal"'
    )
    assert seen.holes_warned("hole along seam") == ["D5"]
    assert np.isnan(seen.holes.thickness_m).tolist() == [name == "D5" for name in slab.places]


def test_slips_in_a_survey(slab):
    survey = slab.table(
        "hole,depth,azimuth,dip", "0,0,-55", D2=["0,0,-55", "50,0,-55", "55,180,-55"]
    )
    seen = slab.model(log=log(slab), survey=survey + "Z9,0,0,-60\n")
    assert seen.holes_warned("kink in hole") == ["D2"]
    assert seen.holes_warned("survey of unknown hole") == ["Z9"]
    survey = slab.table("hole,depth,azimuth,dip", "0,0,-55", D1=["0,0,-55", "0,0,-70", "9,400,-2"])
    errors = slab.errors(log=log(slab), survey=survey)
    assert {(e.row, e.column) for e in errors} == {(3, "depth"), (4, "azimuth"), (4, "dip")}


def test_new_project_knows_a_survey_and_the_project_keeps_it(slab, tmp_path):
    slab.write(log=log(slab), survey=slab.table("hole,depth,azimuth,dip", "0,0,-55")).unlink()
    seen = review(ImportDraft(arrivals=(tmp_path,)))
    roles = {item.path.stem: item.role for item in seen.draft.items}
    assert roles == {"collars": "collars", "log": "holes", "survey": "survey"}
    save_study(tmp_path / "slab.haulback", seen.study)
    holes = load_study(tmp_path / "slab.haulback").mine.source.holes
    assert holes.points[:, 1] == pytest.approx(holes.y + 30 * COS / SIN)


def test_a_survey_on_a_sheet_of_the_workbook(slab, tmp_path):
    book = openpyxl.Workbook()
    survey = slab.table("hole,depth,azimuth,dip", "0,0,-55")
    for name, text in {"Log": log(slab), "Shots": survey}.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.active.append(["Made up"])
    book.save(tmp_path / "log.xlsx")
    path = slab.write(holes='survey_sheet = "Shots"')
    path.write_text(path.read_text().replace("log.csv", "log.xlsx"))
    mine = read_mine(path)
    assert mine.source.holes.thickness_m == pytest.approx(3, abs=1e-5)
    sheets = sorted((note.file, note.unused) for note in mine.notes if "sheet" in note.kind)
    assert sheets == [
        ("log.xlsx [Log]", False),
        ("log.xlsx [Sheet]", True),
        ("log.xlsx [Shots]", False),
    ]


@pytest.mark.parametrize("headings", ["Direction,Angle", "AZIM_GRID,Hole Angle"])
def test_other_words_for_the_direction(slab, headings):
    assert_level_slab(slab.model(log=log(slab), collars=slab.collars(f",{headings}", ",0,-55")))
