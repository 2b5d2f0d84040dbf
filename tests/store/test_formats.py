"""Every project that was ever saved must open whole."""

import json
from dataclasses import make_dataclass, replace

import pytest

from tests.store.stored import FIRST_FORMAT, content, figures, made_up_step, query
from tests.store.stored_schema import LISTING, breaches, listed, schema
from workbench.errors import InputError
from workbench.store import migrations, tables
from workbench.store.access import writing
from workbench.store.project_file import load_project, load_study, save_project, save_study
from workbench.store.soundness import omissions


@pytest.mark.parametrize("number", range(1, migrations.present_format() + 1))
def test_each_format_opens_with_the_figures_that_it_was_saved_with(number):
    path = FIRST_FORMAT.with_stem(f"format-{number}")
    project = load_project(path)
    assert not omissions(project)
    assert figures(project) == json.loads(path.with_suffix(".json").read_text())


def test_the_first_format_holds_every_part(project):
    opened = load_project(project)
    study, stuck = opened.scenarios["Base"], opened.scenarios["Pinned é"]
    assert (opened.current, study.accepted, study.run.can_accept) == ("Base", 2, True)
    assert stuck.run.impasse.ways
    assert study.settings.contract.min_t == (20000, 22000)
    assert len(study.mine.source.holes.x) == 24
    assert study.mine.source.surfaces and study.mine.source.faults and study.model.mined
    assert (study.frames.last == 4).sum() == 3
    assert study.waste.layout is not None
    assert study.mine.folder == ""
    join = "blocks JOIN block_forecast USING (block)"
    [(sold_t,)] = query(project, f"SELECT sum(clean_t * sold) FROM {join}")
    assert study.ledger.sold_t == pytest.approx(sold_t + 2000)  # with the opening stock


def test_no_stored_field_has_changed_without_a_migration():
    listing, now = json.loads(LISTING.read_text()), schema()
    assert not list(breaches(listing, now)), "See docs/project-file.md, Changing the format"
    is_listed = now.keys() <= listing["fields"].keys()
    assert is_listed, "Run python -m tests.store.stored_schema"
    assert listing["format"] == migrations.present_format()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ([("tonnes", float, 0.0), ("lead", int, 2)], "renamed or removed"),
        ([("clean_t", str), ("lead", int, 2)], "retyped"),
        ([("clean_t", float), ("lead", int, 3)], "another default"),
        ([("clean_t", float), ("ash", float), ("lead", int, 2)], "has no default"),
    ],
)
def test_the_listing_catches_each_kind_of_change(fields, words):
    def of(*fields):
        return schema(make_dataclass("Lot", fields))

    listing = listed(of(("clean_t", float), ("lead", int, 2)), listed(of(("clean_t", float))))
    [breach] = breaches(listing, of(*fields))
    assert words in breach


def test_settings_that_a_later_check_would_refuse_open_as_they_were_saved(project):
    study = load_study(project)
    refused = study.settings.losses.model_copy(update={"roof_m": -1.0})
    settings = study.settings.model_copy(update={"losses": refused})
    save_study(project, replace(study, mine=replace(study.mine, settings=settings)))
    assert load_study(project).settings == settings


@pytest.mark.parametrize("news", [{"colour": "red"}, {"method": "annealing"}])
def test_a_setting_from_a_later_version_is_called_newer(project, news):
    with writing(project) as database:
        tables.edit_scenarios(database, lambda s: s["mine"]["settings"]["plan"].update(news))
    with pytest.raises(InputError, match="newer Haulback"):
        load_project(project)


def test_steps_run_in_order_and_the_file_changes_only_after_a_backup(project, monkeypatch):
    def third(database):
        database.execute("INSERT INTO remarks VALUES ('third')")

    monkeypatch.setattr(migrations, "STEPS", [*migrations.STEPS, made_up_step, third])
    opened = load_project(project)
    assert {s.settings.name for s in opened.scenarios.values()} == {"Stored pit (made up) II"}
    assert project.read_bytes() == FIRST_FORMAT.read_bytes()
    for _ in range(2):
        save_project(project, opened)
    [backup] = set(project.parent.iterdir()) - {project}
    assert backup.read_bytes() == FIRST_FORMAT.read_bytes()
    assert query(project, "PRAGMA user_version") == [(migrations.present_format(),)]
    assert query(project, "SELECT * FROM remarks") == [("third",)]
    assert content(load_project(project)) == content(opened)
