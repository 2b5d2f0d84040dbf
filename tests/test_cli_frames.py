import pytest

from workbench.cli import main

MINE = """[[seam]]
name = "A"
[blocks]
file = "blocks.csv"
[contract]
min_t = 150
max_t = 200
[contract.quality]
ash = {{ max = {ash} }}
[plan]
effort = 0
frames = "{frames}"
"""
HEADER = "seam,column,row,first,last\n"
TOO_LATE = "A,1,,1,2\nA,2,,1,3\nA,2,2,4,4\nA,3,,4,5\n"


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """Plans three columns of two rows, 100 t each, into out/."""
    monkeypatch.chdir(tmp_path)
    rows = [f"b{c}{r},A,{r},{c},1,110,100,30" for c in (1, 2, 3) for r in (1, 2)]
    header = "block,seam,row,column,bench,raw_t,clean_t,ash"
    (tmp_path / "blocks.csv").write_text("\n".join([header, *rows]))

    def run(lines=None, frames="frames.csv", ash=36):
        if lines is not None:
            (tmp_path / frames).write_text(HEADER + lines)
        (tmp_path / "mine.toml").write_text(MINE.format(ash=ash, frames=frames))
        return main(["plan", "mine.toml", "--out", "out"])

    return run


def names(folder):
    return sorted(path.name for path in (folder / "out").iterdir())


def test_a_repair_replaces_an_old_plan_and_a_new_plan_the_repair(plan, tmp_path, capsys):
    assert plan("A,1,,1,\n") == 0
    assert plan(TOO_LATE) == 3
    assert "Let seam A, column 2, row 2 start in period 3 instead of 4." in capsys.readouterr().err
    assert names(tmp_path) == ["frames-repaired.csv"]
    repaired = (tmp_path / "out" / "frames-repaired.csv").read_text()
    assert repaired == HEADER + "A,1,,1,2\nA,2,,1,3\nA,2,2,3,4\nA,3,,3,5\n"
    assert plan(repaired.removeprefix(HEADER)) == 0
    assert "frames-repaired.csv" not in names(tmp_path)


def test_a_repair_that_is_input_is_neither_removed_nor_overwritten(plan, tmp_path):
    assert plan(TOO_LATE) == 3
    assert plan(frames="out/frames-repaired.csv") == 0
    assert "frames-repaired.csv" in names(tmp_path)
    assert plan(TOO_LATE, "out/frames-repaired.csv") == 3
    assert names(tmp_path) == ["frames-repaired-again.csv", "frames-repaired.csv"]
    assert (tmp_path / "out" / "frames-repaired.csv").read_text() == HEADER + TOO_LATE


def test_a_plan_from_repaired_frames_passes_the_audit(plan, audit):
    assert (plan(TOO_LATE), plan(frames="out/frames-repaired.csv")) == (3, 0)
    audit("mine.toml", "out")


def test_no_repair_is_written_where_the_contract_is_the_cause(plan, tmp_path, capsys):
    assert plan(TOO_LATE) == 3
    assert plan("A,1,,1,2\n", ash=25) == 3
    assert "(contract.quality.ash.max) from 25 to 30." in capsys.readouterr().err
    assert names(tmp_path) == []


def test_every_bad_line_is_named(plan, capsys):
    assert plan("B,1,,1,2\nA,1,,3,2\nA,1,,0,2\nA,1,x,1,2\nA,1,,2025,2026\nA,1,,1,1e9\n") == 2
    places = [line.split(": ")[1] for line in capsys.readouterr().err.splitlines()]
    columns = ["seam", "last", "first", "row", "first", "last"]
    assert places == [f"frames.csv, row {row}, {name}" for row, name in enumerate(columns, 2)]


def test_a_line_that_names_no_block_is_a_warning(plan, capsys):
    assert plan("A,1,7,1,2\nA,2,,1,9\n") == 0
    assert main(["check", "mine.toml"]) == 0
    printed = capsys.readouterr().err
    assert "warning: frames.csv: Seam A, column 1, row 7 holds no block." in printed
    assert "no errors, 1 warning." in printed


def test_each_changed_frame_has_a_line_of_its_own(plan, capsys):
    assert plan("A,1,,1,2\nA,2,,1,3\nA,2,2,4,4\nA,3,,3,3\n", ash=25) == 3
    assert (
        "- Raise the ash limit (contract.quality.ash.max) from 25 to 30.\n"
        "  Let seam A, column 2, row 2 start in period 3 instead of 4.\n"
    ) in capsys.readouterr().err
