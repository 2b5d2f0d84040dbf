"""format-1.haulback is a made-up mine, planned and saved in the first format. Never remake it."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from workbench.errors import InputError
from workbench.store import project_file, tables
from workbench.store.codec import encode
from workbench.store.project_file import load_study, save_study
from workbench.study.project import Project

FIRST_FORMAT = Path(__file__).with_name("format-1.haulback")


@pytest.fixture
def project(tmp_path):
    return Path(shutil.copy(FIRST_FORMAT, tmp_path / "pit #1 é.haulback"))


def query(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def test_the_first_format_loads_and_agrees_with_its_readable_tables(project):
    study = load_study(project)
    join = "blocks JOIN block_forecast USING (block)"
    [(sold_t, left)] = query(project, f"SELECT sum(clean_t * sold), sum(remaining) FROM {join}")
    assert study.ledger.sold_t == pytest.approx(sold_t)
    assert left == pytest.approx(0, abs=1e-4)
    assert query(project, "SELECT count(*) FROM holes") == [(len(study.mine.source.holes.x),)]
    assert (study.accepted, study.run.can_accept) == (1, True)
    assert len(study.waste.stripped_m3) == study.plan.periods + 1


def test_a_saved_study_comes_back_whole(project, tmp_path):
    study = load_study(project)
    save_study(copy := tmp_path / "new" / "copy.haulback", study)
    assert json.dumps(encode(load_study(copy), {})) == json.dumps(encode(study, {}))
    assert list(copy.parent.iterdir()) == [copy]


def test_saving_again_replaces_the_study_and_adds_to_the_log(project):
    [(arrays,)] = query(project, "SELECT count(*) FROM arrays")
    save_study(project, replace(load_study(project), plan=None, waste=None, accepted=0, run=None))
    assert load_study(project).plan is None
    assert query(project, "SELECT DISTINCT status FROM block_status") == [("in place",)]
    assert query(project, "SELECT sold_t > 0 FROM saves") == [(1,), (None,)]
    assert query(project, "SELECT count(*) FROM arrays")[0][0] < arrays


def test_a_failed_save_changes_nothing(project, monkeypatch):
    study, before = load_study(project), project.read_bytes()

    def fill_the_disk(database, content):
        tables.write_project(database, content)
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(project_file, "write_project", fill_the_disk)
    for path in (project, project.with_name("new.haulback")):
        with pytest.raises(InputError, match="not saved"):
            save_study(path, study)
    assert project.read_bytes() == before
    assert list(project.parent.iterdir()) == [project]


def test_a_killed_writer_leaves_the_last_save(project):
    sold_t = load_study(project).ledger.sold_t
    script = (
        "import os, sqlite3, sys; d = sqlite3.connect(sys.argv[1]); "
        "d.execute('PRAGMA cache_size = 1'); d.execute('DELETE FROM study'); "
        "d.execute('UPDATE arrays SET data = zeroblob(9000)'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script, project], check=True)
    assert project.read_bytes() != FIRST_FORMAT.read_bytes()
    assert load_study(project).ledger.sold_t == sold_t


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA application_id = 7", "not a Haulback project"),
        ("PRAGMA user_version = 99", "newer Haulback"),
        ("DROP TABLE arrays", "damaged"),
        ("UPDATE arrays SET dtype = '>f8'", "damaged"),
        ("UPDATE study SET content = replace(content, '36.0', '37.0')", "damaged"),
    ],
)
def test_a_file_that_will_not_do_says_why(project, statement, words):
    query(project, statement)
    with pytest.raises(InputError, match=words):
        load_study(project)


def test_a_cut_file_is_damaged(project):
    project.write_bytes(project.read_bytes()[:9000])
    with pytest.raises(InputError, match="damaged"):
        load_study(project)


def test_another_kind_of_file_is_not_overwritten(project, tmp_path):
    (other := tmp_path / "mine.toml").write_text("name = 'mine'")
    with pytest.raises(InputError, match="not a Haulback project"):
        save_study(other, load_study(project))
    assert other.read_text() == "name = 'mine'"


@pytest.mark.parametrize("part", ["coal", "waste"])
def test_a_plan_that_breaks_a_rule_is_neither_saved_nor_loaded(project, part):
    study = load_study(project)
    if part == "coal":
        digs = replace(study.plan.digs, delivered=study.plan.digs.delivered / 2)
        study = replace(study, plan=replace(study.plan, digs=digs))
    else:
        study = replace(study, waste=replace(study.waste, stripped_m3=study.waste.stripped_m3 / 2))
    with pytest.raises(InputError, match="breaks its rules"):
        save_study(project, study)
    with closing(sqlite3.connect(project)) as database, database:
        tables.write_project(database, Project.of(study))
    with pytest.raises(InputError, match="breaks its rules"):
        load_study(project)
