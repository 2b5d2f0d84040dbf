import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from tests.store.stored import PRESENT_FORMAT, content, query, unprivileged
from workbench.cli import main
from workbench.errors import InputError
from workbench.store import tables
from workbench.store.project_file import (
    ProjectFile,
    load_project,
    load_study,
    read_stored,
    save_project,
    save_study,
)
from workbench.study.project import Project


def test_a_saved_study_comes_back_whole(project, tmp_path):
    study = load_study(project)
    save_study(copy := tmp_path / "new" / "copy.haulback", study)
    assert content(load_study(copy)) == content(study)
    assert list(copy.parent.iterdir()) == [copy]


def test_saving_again_replaces_the_study_and_adds_to_the_log(project):
    [(arrays,)] = query(project, "SELECT count(*) FROM arrays")
    bare = replace(load_study(project), plan=None, waste=None, accepted=0, run=None)
    save_study(project, bare)
    assert load_study(project).plan is None
    assert query(project, "SELECT DISTINCT status FROM block_status") == [("in place",)]
    assert query(project, "SELECT sold_t > 0 FROM saves") == [(1,), (None,)]
    save_project(project, Project.of(bare))  # the other scenarios shared its plan's arrays
    assert query(project, "SELECT count(*) FROM arrays")[0][0] < arrays


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA application_id = 7", "not a Haulback project"),
        ("PRAGMA user_version = 99", "newer Haulback"),
        ("DROP TABLE arrays", "damaged"),
        ("UPDATE arrays SET dtype = '>f8'", "damaged"),
        ("UPDATE study SET content = replace(content, '30.0', '31.0')", "damaged"),
    ],
)
def test_a_file_that_will_not_do_says_why(project, statement, words):
    query(project, statement)
    before = project.read_bytes()
    with pytest.raises(InputError, match=words):
        load_study(project)
    with pytest.raises(InputError, match=words):
        save_project(project, load_project(PRESENT_FORMAT))
    assert project.read_bytes() == before


@pytest.mark.parametrize("words", ["damaged", "not a Haulback project", "newer Haulback"])
def test_commands_neither_read_nor_replace_such_a_file(project, tmp_path, capsys, words):
    if words == "newer Haulback":
        query(project, "PRAGMA user_version = 99")
    else:
        project.write_bytes(project.read_bytes()[:9000] if words == "damaged" else b"PK\3\4")
    before, out = project.read_bytes(), ["--out", str(tmp_path / "out")]
    for command in (["export", project], ["plan", project], ["plan", "--project", project]):
        assert main([*map(str, command), *out]) == 2
        assert words in capsys.readouterr().err
    assert project.read_bytes() == before
    assert list(tmp_path.iterdir()) == [project]


def test_a_held_project_can_be_read_but_not_written(project, tmp_path, capsys):
    out = ["--out", str(tmp_path / "out")]
    with ProjectFile(project):
        assert main(["plan", "--project", str(project), *out]) == 2
        assert "open in another Haulback" in capsys.readouterr().err
        assert main(["check", str(project)]) == 0
    assert project.read_bytes() == PRESENT_FORMAT.read_bytes()
    assert list(tmp_path.iterdir()) == [project]


def test_a_file_that_someone_else_has_changed_is_not_saved_over(project):
    mine = read_stored(project)
    save_project(project, theirs := mine.project.renamed("Theirs"))
    with ProjectFile(project, mine.stamp) as file, pytest.raises(InputError, match="has changed"):
        file.save(mine.project)
    assert content(load_project(project)) == content(theirs)


def test_a_read_only_folder_is_read_and_left_alone(capsys):
    with unprivileged() as project:
        opened = load_project(project)
        for path in (project, project.with_name("new.haulback")):
            with pytest.raises(InputError, match="read-only"):
                save_project(path, opened)
        assert main(["export", str(project), "--out", str(project.with_name("out"))]) == 2
        assert "read-only" in capsys.readouterr().err
        assert list(project.parent.iterdir()) == [project]


@pytest.mark.parametrize("mark", ["~${}", ".~lock.{}#"])
def test_an_export_that_is_open_in_a_spreadsheet_stays(project, tmp_path, capsys, mark):
    (out := tmp_path / "out").mkdir()
    for name in ("periods.csv", mark.format("periods.csv")):
        (out / name).write_text("old")
    assert main(["export", str(project), "--out", str(out)]) == 2
    assert "periods.csv is open" in capsys.readouterr().err
    assert [file.read_text() for file in out.iterdir()] == ["old", "old"]


def test_another_kind_of_file_is_not_overwritten(project, tmp_path):
    (other := tmp_path / "mine.toml").write_text("name = 'mine'")
    with pytest.raises(InputError, match="not a Haulback project"):
        save_study(other, load_study(project))
    assert other.read_text() == "name = 'mine'"


@pytest.mark.parametrize(
    ("spoilt", "accepted", "periods", "words"),
    [(3, 2, 2, "The forecast"), (2, 1, 1, "from accepted period 2"), (None, 2, None, "waste plan")],
)
def test_a_plan_that_breaks_a_rule_is_not_saved_and_opens_without_that_part(
    project, spoilt, accepted, periods, words
):
    sound = study = load_study(project)
    if spoilt:
        flows = study.plan.flows
        flows = replace(flows, share=flows.share / (1 + 9 * (flows.period == spoilt)))
        study = replace(study, plan=replace(study.plan, flows=flows))
    else:
        study = replace(study, waste=replace(study.waste, stripped_m3=study.waste.stripped_m3 / 2))
    with pytest.raises(InputError, match="breaks its rules"):
        save_study(project, study)
    with closing(sqlite3.connect(project)) as database, database:
        tables.write_project(database, Project.of(study))
    before = project.read_bytes()
    opened = load_study(project)
    assert (opened.accepted, opened.plan.periods) == (accepted, periods or sound.plan.periods)
    assert opened.waste is None
    assert any(words in warning.message for warning in opened.warnings)
    save_study(project, opened)
    assert project.with_stem(f"{project.stem}.backup-1").read_bytes() == before
    assert load_study(project).warnings == sound.warnings
