"""The check of sense, against figures worked out by hand on made-up mines."""

import pytest

from workbench.errors import note
from workbench.exchange.mine_file import read_mine
from workbench.study.sense import check_sense
from workbench.study.steps import model_mine
from workbench.study.understanding import file_sections, page_text

SEAM = '[[seam]]\nname = "A"\ndensity = 1.25\n'


def findings(folder, settings):
    (folder / "mine.toml").write_text(SEAM + settings)
    return {each.topic: each for each in check_sense(model_mine(read_mine(folder / "mine.toml")))}


def of_blocks(folder, contract):
    """Four blocks of 1,000 t, with 10, 20, 30 and 40 % ash."""
    rows = [f"B{n},A,1,{n},1,1000,1000,{10 * n}" for n in range(1, 5)]
    heading = "block,seam,row,column,bench,raw_t,clean_t,ash"
    (folder / "b.csv").write_text("\n".join([heading, *rows]))
    return findings(folder, f'[blocks]\nfile = "b.csv"\n[contract]\n{contract}')


@pytest.mark.parametrize(
    ("limit", "lost", "is_doubted"),
    [
        ("max = 25", None, False),
        (
            "max = 24",
            "At least 6.25 %",
            False,
        ),  # 250 t of the last block carry the 4,000 t·% too many
        ("max = 20", "At least 25 %", True),
        ("min = 35", "At least 50 %", True),
        ("max = 0.3", "None of the coal", True),
    ],
)
def test_what_a_limit_must_reject(tmp_path, limit, lost, is_doubted):
    contract = f"min_t = 900\nmax_t = 1100\nquality.ash = {{ {limit} }}"
    blend = of_blocks(tmp_path, contract)["blend"]
    assert "blends to 25," in blend.text
    assert lost in blend.text if lost else "cannot be sold" not in blend.text
    assert bool(blend.doubt) == is_doubted


@pytest.mark.parametrize(
    ("least", "most", "said", "is_doubted"),
    [
        (900, 1100, "about 4 periods", False),
        ([0, 2000, 500], [0, 2000, 500], "about 6 periods", False),
        (4, 6, "about 800 periods", True),
        (9000, 11000, "about 0.4 periods", True),
        ([1000, 0], [1000, 0], "never", True),
    ],
)
def test_the_life(tmp_path, least, most, said, is_doubted):
    life = of_blocks(tmp_path, f"min_t = {least}\nmax_t = {most}")["life"]
    assert said in life.text
    assert bool(life.doubt) == is_doubted


@pytest.mark.parametrize(("cover_m", "ratio", "is_doubted"), [(20, 4, False), (300, 60, True)])
def test_the_strip_ratio_under_upright_walls(tmp_path, cover_m, ratio, is_doubted):
    """Each square metre has 5 t of coal."""
    rows = [f"H{x}{y},{x},{y},500,A,{cover_m},{cover_m + 4}" for x in (0, 320) for y in (0, 320)]
    (tmp_path / "h.csv").write_text("\n".join(["hole,x,y,collar,seam,from,to", *rows]))
    settings = (
        '[holes]\nfile = "h.csv"\n[losses]\nroof_m = 0\nfloor_m = 0\n[waste]\nwall_deg = 90\n'
        "[contract]\nmin_t = 9000\nmax_t = 11000"
    )
    found = findings(tmp_path, settings)["strip ratio"]
    assert found.text.startswith(f"About {ratio} bank m³")
    assert f"{cover_m + 4} m deep" in found.text
    assert bool(found.doubt) == is_doubted


def test_a_limit_per_million_btu(tmp_path):
    """1 % of sulfur at 10,000 Btu/lb is 2 lb of SO₂ a million Btu, and 0.5 % is 1 lb."""
    rows = [f"B{n},A,1,{n},1,1000,1000,{n / 2},10000" for n in (1, 2)]
    heading = "block,seam,row,column,bench,raw_t,clean_t,sulfur,cv"
    (tmp_path / "b.csv").write_text("\n".join([heading, *rows]))
    settings = (
        '[blocks]\nfile = "b.csv"\n[assay.quality]\ncv = { unit = "Btu/lb" }\n'
        "[contract]\nmin_t = 900\nmax_t = 1100\nper_million_btu.so2_lb = 1.2"
    )
    blend = findings(tmp_path, settings)["blend"]
    assert "blends to 1.5, against at most 1.2. At least 37.5 %" in blend.text


def test_the_page_joins_notes_that_say_the_same_and_names_every_unused_hole():
    notes = [
        note("Of all files."),
        *(note("It is text.", file="a.csv", column=name, unused=True) for name in ("Rig", "Crew")),
        note("Read as ash.", file="a.csv", column="A%"),
        *(note("It has no log.", file="b.csv", hole=f"H{n}", unused=True) for n in range(99)),
    ]
    lines = [line for line in page_text(file_sections(notes)).splitlines() if line]
    assert lines[1:4] == ["a.csv", "  A%: Read as ash.", "  Not used: Rig, Crew: It is text."]
    assert lines[5].startswith("  Not used: 99 holes (H0, H1,")
    assert lines[5].endswith("H98): It has no log.")
    assert lines[6:] == ["The whole mine", "  Of all files."]
