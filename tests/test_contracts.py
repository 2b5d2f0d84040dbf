"""Real contracts, from mine.toml to the exported files, on small made-up mines."""

import csv
import json
import signal

import pytest

from workbench.cli import main
from workbench.schedule import methods

HEAD = 'made_up = true\n[[seam]]\nname = "A"\n[blocks]\nfile = "blocks.csv"\n'
TONNES = "[contract]\nmin_t = 1000\nmax_t = 2000\n"


@pytest.fixture
def plan(tmp_path, capsys):
    """Plans blocks of 1,000 clean t, given as columns of rows of qualities. Gives the messages.

    So few blocks need no long search, so the effort is 0 unless a test is about the search.
    """

    def run(terms, names, columns, code=0, options=(), effort=0):
        lines = [f"block,seam,row,column,bench,raw_t,clean_t,{names}"] + [
            f"B{row}-{column},A,{row},{column},1,1250,1000,{qualities}"
            for column, rows in enumerate(columns, 1)
            for row, qualities in enumerate(rows, 1)
        ]
        (tmp_path / "blocks.csv").write_text("\n".join(lines))
        (tmp_path / "mine.toml").write_text(HEAD + terms, encoding="utf-8")
        command = ["plan", str(tmp_path / "mine.toml"), "--out", str(tmp_path / "out"), *options]
        returned, messages = main([*command, "--effort", str(effort)]), capsys.readouterr().err
        assert returned == code, messages
        return messages

    return run


def table(folder, name, column):
    with (folder / "out" / name).open(encoding="utf-8") as file:
        return [row[column] for row in csv.DictReader(file)]


def figures(folder, name, column):
    return [float(cell) for cell in table(folder, name, column)]


def summary(folder):
    return json.loads((folder / "out" / "summary.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("basis", "ash"), [("ar", 11.02), ("dry", 12.245), ("Air-dried", 12.0)])
def test_air_dried_ash_is_converted_and_survives_a_project(plan, tmp_path, basis, ash):
    assay = '[assay]\nmoisture = 10\ninherent_moisture = 2\nquality.ash.basis = "adb"\n'
    limit = f'quality.ash = {{ max = 13, basis = "{basis}" }}\n'
    project = str(tmp_path / "pit.haulback")
    plan(assay + TONNES + limit, "ash", [[12, 12]], options=["--project", project])
    assert main(["export", project, "--out", str(tmp_path / "out")]) == 0
    assert figures(tmp_path, "blocks.csv", "ash") == pytest.approx([ash] * 2, abs=5e-4)
    assert figures(tmp_path, "blocks.csv", "moisture") == [10, 10]


def test_holes_are_converted_before_the_parting_is_removed(tmp_path):
    holes = [f"H{x}{y},{x},{y},100,A,10,12,24,2,10" for x in (0, 64) for y in (0, 64)]
    header = "hole,x,y,collar,seam,from,to,ash,inherent_moisture,moisture"
    (tmp_path / "holes.csv").write_text("\n".join([header, *holes]))
    (tmp_path / "mine.toml").write_text(
        '[[seam]]\nname = "A"\ndensity = 1.5\nparting_m = 0.1\n[holes]\nfile = "holes.csv"\n'
        "[losses]\nroof_m = 0\nfloor_m = 0\nparting_removed = 1\n"
        f'[assay]\nquality.ash.basis = "adb"\n{TONNES}quality.ash.max = 30\n'
    )
    assert main(["plan", str(tmp_path / "mine.toml"), "--out", str(tmp_path / "out")]) == 0
    coal_t, parting_t = 1.9 * 1.5, 0.1 * 2.1
    ash_t = 0.24 * 90 / 98 * (coal_t + parting_t) - parting_t
    assert figures(tmp_path, "blocks.csv", "ash")[0] == pytest.approx(100 * ash_t / coal_t)


def test_a_conversion_without_its_moisture_is_refused(plan):
    terms = f'[assay]\nquality.ash.basis = "adb"\n{TONNES}quality.ash.max = 13\n'
    assert "inherent_moisture" in plan(terms, "ash,moisture", [["12,10"]], code=2)


@pytest.mark.parametrize(
    ("basis", "moistures", "share"),
    [
        ("dry", (20, 0), 0.8),  # 800 t × 2 under the limit carry 800 t × 2 over it
        ("dry", (0, 20), 1.25),
        ("db", (0, 20), 1.0),  # held by clean tonnes
        ("adb", (20, 0), 0.8),
        ("adb", (0, 20), 1.0),
    ],
)
def test_blends_are_weighed_on_their_basis(plan, audit, tmp_path, basis, moistures, share):
    terms = "[assay]\ninherent_moisture = 2\n[contract]\nmin_t = 0\nmax_t = 5000\n"
    terms += f'quality.ash = {{ max = 12, basis = "{basis}" }}\n'
    good, poor = f"10,{moistures[0]}", f"14,{moistures[1]}"
    plan(terms, "ash,moisture", [[good, poor, poor]])
    assert summary(tmp_path)["sold_t"] == pytest.approx(1000 * (1 + share), abs=0.1)
    audit(tmp_path / "mine.toml", tmp_path / "out")


def test_terms_by_period_with_months_and_a_safety_margin(plan, audit, tmp_path):
    terms = (
        "[contract]\nmin_t = [500, 1500, 1000]\nmax_t = [900, 2500, 2000]\n"
        "quality.ash = { max = 12.5, safety_margin = 1.5 }\n"
        "[stockpile]\nmin_t = [100, 0]\nmax_t = [300, 500]\n"
        "[capacity]\ncoal_t = [1200, 2600]\nplant_t = [1000, 2200, 1500]\n"
        '[plan]\nstart = "2027-11"\n'
    )
    plan(terms, "ash", [[10, 14]] * 5, effort=1)
    audit(tmp_path / "mine.toml", tmp_path / "out")
    assert summary(tmp_path)["sold_t"] == pytest.approx(5000 * 4 / 3, abs=0.1)
    assert max(figures(tmp_path, "periods.csv", "delivery_ash")) <= 11.0001
    assert table(tmp_path, "periods.csv", "month")[:3] == ["2027-11", "2027-12", "2028-01"]


@pytest.mark.parametrize(
    ("objective", "curve", "sold_t", "revenue"),
    [
        ("tonnes", "at = [10, 12, 20]\nbonus = [2, 0, -40]", 2000, 2000 * 35),
        # Up to 12 % ash a poor tonne earns 52 - 10 - 20; beyond it 60 - 50 - 20.
        ("margin", "at = [10, 12, 20]\nbonus = [2, 0, -40]", 1250, 1250 * 50),
        ("margin", "at = [10, 11]\nbonus = [0, -4]", 1000, 1000 * 50),
        ("margin", "at = [10, 11]\nbonus = [0, -1]", 2000, 2000 * 45),
    ],
)
def test_margin_against_a_closed_form(plan, tmp_path, objective, curve, sold_t, revenue):
    terms = f'{TONNES}[price]\nper_t = 50\nquality = "ash"\n{curve}\n'
    terms += f'[costs]\nmining_t = 10\nplant_t = 6\n[plan]\nobjective = "{objective}"\n'
    plan(
        terms.replace("min_t = 1000", "min_t = 0" if sold_t < 2000 else "min_t = 2000"),
        "ash",
        [[10, 20]],
    )
    result = summary(tmp_path)
    assert result["sold_t"] == pytest.approx(sold_t, abs=0.1)
    assert result["revenue"] == pytest.approx(revenue, abs=5)
    assert result["margin"] == pytest.approx(revenue - 20 * sold_t, abs=5)
    assert result["bound_t"] == pytest.approx(2000, abs=0.1)


def test_the_margin_plan_is_never_poorer_than_the_plan_for_tonnes(plan, tmp_path):
    """The search charges each tonne 40 of the fixed cost, though the poor block adds no period."""
    terms = f'{TONNES}[price]\nper_t = 50\nquality = "ash"\nat = [10, 20]\nbonus = [0, -20]\n'
    terms += '[costs]\nfixed = 80000\n[plan]\nobjective = "margin"\n'
    plan(terms.replace("min_t = 1000", "min_t = 2000"), "ash", [[10, 10], [10, 20]], effort=1)
    assert summary(tmp_path)["margin"] == pytest.approx(3000 * 50 + 1000 * 30 - 160000, abs=5)


def test_coal_left_at_the_end_of_the_pit_is_explained(plan):
    messages = plan(f"{TONNES}quality.ash.max = 12\n", "ash", [[12, 12]] * 2 + [[15, 17]] * 3)
    assert "6,000 clean t left at the end of the pit, from column 3 on" in messages
    assert "blends to ash 16, against at most 12" in messages
    assert "sells only 40 % of the pit" in messages


@pytest.mark.parametrize("objective", ["tonnes", "margin"])
def test_an_impossible_limit_gives_the_nearest_that_works(plan, objective):
    terms = "[contract]\nmin_t = 2000\nmax_t = 2000\n"
    terms += 'quality.ash = { max = 9, basis = "dry", safety_margin = 0.5 }\n'
    terms += f'[price]\nper_t = 50\n[plan]\nobjective = "{objective}"\n'
    messages = plan(terms, "ash,moisture", [["10,40", "14,0"]], code=3)
    assert (
        "(contract.quality.ash.max) from 9 to 13" in messages
    )  # (600 × 10 + 1000 × 14) / 1600 + 0.5


def test_an_interrupted_search_exports_its_best_plan(plan, audit, tmp_path, monkeypatch):
    def interrupted(task, progress):
        progress.on_draft(methods.recover_quickly(task))
        signal.raise_signal(signal.SIGINT)
        progress.check()

    monkeypatch.setitem(methods.METHODS, "recovery", interrupted)
    plan(TONNES, "ash", [[10, 10]] * 2, effort=5)
    audit(tmp_path / "mine.toml", tmp_path / "out")
    assert "stopped early" in summary(tmp_path)["notes"][-1]
    assert summary(tmp_path)["effort"] == 5
