"""Logs in CoalLog's codes and layout."""

import pytest

from workbench.exchange.holes.log_words import material_of

HEADER = "Borehole,From_Depth,To_Depth,Record_Seq_Flag,Seam,Litho_Perc,Litho_Type"


def clean_t(coal_m, parting_m):
    return 300 * 200 * (coal_m * 1.4 + 0.2 * parting_m * 2.1)


def banded(slab, code):
    rows = "Main,30,31,CO", f"Main,31,31.5,{code}", "Main,31.5,33,CO"
    return slab.table("hole,seam,from,to,Lithology", *rows)


@pytest.mark.parametrize(
    "code", ["ST", "CS", "XM", "TF", "zh", "CL", "SS FM", "Tonstein", "no coal"]
)
def test_a_band_of_rock_is_parting(slab, code):
    assert slab.model(log=banded(slab, code)).clean_t == pytest.approx(clean_t(2.5, 0.5))


@pytest.mark.parametrize(
    ("code", "kinds"),
    [("C4", set()), ("COBB", set()), ("QQ", {"unknown lithology"}), ("KL", {"core loss in seam"})],
)
def test_what_is_not_known_to_be_rock_is_coal(slab, code, kinds):
    seen = slab.model(log=banded(slab, code))
    assert (seen.clean_t, seen.kinds) == (pytest.approx(clean_t(3, 0)), kinds)


def test_a_mine_says_what_its_own_codes_are(slab):
    seen = slab.model(log=banded(slab, "QQ"), holes='rocks = { qq = "rock" }')
    assert seen.clean_t == pytest.approx(clean_t(2.5, 0.5))
    seen = slab.model(log=banded(slab, "ZM"), holes='rocks = { ZM = "coal" }')
    assert seen.clean_t == pytest.approx(clean_t(3, 0))


def test_cl_is_clay_only_beside_co_and_a_seam_may_be_named_like_a_code(slab):
    seen = slab.model(log=slab.table("hole,seam,from,to,lith", "Main,30,33,CL"))
    assert seen.clean_t == pytest.approx(clean_t(3, 0))
    errors = slab.errors(log=slab.table("hole,seam,from,to", "Main,30,33", "LS,40,41"))
    assert [(error.row, error.column) for error in errors] == [(3, "seam")]


@pytest.mark.parametrize(
    "rows",
    [
        ("0,30,1,,70,SS", "0,30,2,,30,MS", "30,33,,Main,,CO"),
        ("0,30,1,,50,SS", ",,2,,30,MS", ",,3,,20,ST", "30,33,,Main,,CO"),
        ("0,30,,,,SS", "0,30,,,,MS", "30,33,1,Main,,CO", "30,33,2,Main,,"),
    ],
)
def test_interbedded_overburden_is_waste(slab, rows):
    seen = slab.model(log=slab.table(HEADER, *rows))
    assert (seen.clean_t, seen.kinds) == (pytest.approx(clean_t(3, 0)), set())
    assert not seen.holes.quality


@pytest.mark.parametrize(
    "unit",
    [
        ("32,33,1,Main,60,CO", "32,33,2,Main,40,XM"),
        ("32,33,1,Main,40,XM", "32,33,2,,60,CO"),
        ("32,33,1,Main,,CO", "32,33,2,Main,25,XM", "32,33,3,Main,15,TF"),
    ],
)
def test_the_rock_of_an_interbedded_ply_is_parting(slab, unit):
    seen = slab.model(log=slab.table(HEADER, "0,30,,,,SS", "30,32,,Main,,CO", *unit))
    assert seen.holes.thickness_m == pytest.approx(3)
    assert seen.clean_t == pytest.approx(clean_t(2.6, 0.4))


def test_a_unit_without_percentages_is_warned_of_and_a_repeated_row_is_refused(slab):
    seen = slab.model(log=slab.table(HEADER, "30,33,1,Main,,CO", "30,33,2,Main,,XM"))
    assert seen.holes_warned("shares of interbeds") == list(slab.places)
    twice = slab.table(HEADER, "30,33,,Main,,CO", D1=["30,33,1,Main,50,CO"] * 2)
    assert [error.row for error in slab.errors(log=twice)] == [3]


def test_whole_sheets_with_depths_to_the_base_alone(slab):
    log = slab.table(
        "Borehole Name,To Depth,Recovered Thickness,Record Sequence Flag,Seam,Ply,Horizon,"
        "Lithology Sample Number,Lithology %,Lithology,Lithology Qualifier,Colour,Bedding Dip",
        "12,,,,,,,,SO,,B,",
        "12,,,,,BW,,,,,,",
        "30,,1,,,,,60,SS,FM,G,5",
        "30,,2,,,,,40,ST,,G,5",
        "31,0.96,,Main,1,,1001,,CO,BB,K,",
        "31.5,0.5,,Main,,,1002,,CS,,B,4",
        "33,1.5,,Main,2,,1003,,CO,DD,K,",
    )
    collars = "Project,Borehole_Name,Geodetic_Datum,UTM_Zone,Easting,Northing,Elevation,"
    collars += "Inclination,Azimuth,Total_Depth\n"
    collars += "".join(f"P,{n},MGA,55,{x},{y},200,-90,0,33\n" for n, (x, y) in slab.places.items())
    seen = slab.model(log=log, collars=collars)
    assert seen.clean_t == pytest.approx(clean_t(2.5, 0.5))
    assert (seen.kinds, dict(seen.holes.quality)) == ({"rock in seam"}, {})
    noted = {note.column for note in seen.study.mine.notes}
    assert noted >= {*log.splitlines()[0].split(","), *collars.splitlines()[0].split(",")}


@pytest.mark.parametrize(
    ("material", "lithologies"),
    [
        ("rock", "DE DI IV KK M1 M3 MY PC PH BW PE TFCS CGPP M2GU XSFF CLSA SAFC SS-FM"),
        ("rock", "Mudstone_with_coal_bands Shale,_coal_streaks Sandstone_(minor_coal)"),
        ("coal", "COSY COHA CO-DB Coal_with_claystone_bands Dull,_stony_coal"),
        ("lost", "LC"),
        ("unknown", "CONG LIGN CO/XM Coal/shale Interbedded_coal_and_mudstone"),
    ],
)
def test_codes_with_qualifiers_and_descriptions(material, lithologies):
    found = {each: material_of(each.replace("_", " "), True) for each in lithologies.split()}
    assert found == dict.fromkeys(found, material)


@pytest.mark.parametrize("heading", ["LITH1", "Lithology Description"])
def test_a_column_that_names_coal_and_rock_is_the_lithology(slab, heading):
    seen = slab.model(log=banded(slab, "ST").replace("Lithology", heading))
    assert seen.clean_t == pytest.approx(clean_t(2.5, 0.5))
    assert "doubtful heading" in seen.kinds
