"""New project asks for what matters, invents no limit, and says when a mine makes no sense."""

from pathlib import Path

import pytest

from workbench.bundle import example_mine
from workbench.exchange.mine_file import read_mine
from workbench.exchange.mine_toml.settings_writer import write_settings
from workbench.service.importing.draft import ImportDraft
from workbench.service.importing.review import review
from workbench.service.sources import open_source
from workbench.store.project_file import save_project
from workbench.study.project import Project
from workbench.study.revision import revise
from workbench.study.steps import model_mine


def kinds(problems):
    return {problem.kind for problem in problems}


@pytest.fixture
def seen(tmp_path):
    """Made up: 4 m of coal with three qualities, and a file that is of no use."""
    places = [(x, y) for x in (0, 200, 400) for y in (0, 200)]
    rows = [f"H{n},{x},{y},90,A,10,14,{20 + n},0.6,24" for n, (x, y) in enumerate(places)]
    heading = "hole,x,y,collar,seam,from,to,ash,sulfur,cv"
    (tmp_path / "holes.csv").write_text("\n".join([heading, *rows]))
    (tmp_path / "staff.csv").write_text("crew,shift\nnorth,day\nsouth,night")
    return review(ImportDraft(arrivals=(tmp_path,)))


def test_the_examples_files_are_doubted_until_the_parting_is_given():
    tables = example_mine().parent.glob("*.csv")
    # With the float-sink tests the plan would wash the coal, and need no parting.
    draft = ImportDraft(arrivals=tuple(path for path in tables if path.name != "float-sink.csv"))
    seen = review(draft.with_term(("contract", "quality", "ash", "max"), 36, "limits"))
    assert seen.problems[0].kind == "doubtful blend"
    assert "parting" in seen.problems[0].remedy
    half = review(seen.draft.with_seam_term("2", "parting_m", 0.2))
    assert "in seam 3?" in half.questions["parting"].message
    whole = review(half.draft.with_seam_term("3", "parting_share", 0.15))
    assert not kinds(whole.problems) & {"doubtful blend", "question of parting"}


def test_one_limit_brings_no_others_with_it(seen):
    assert set(seen.questions) == {"parting", "plant", "areas", "limits"}
    typed = review(seen.draft.with_term(("contract", "quality", "ash", "max"), 24, "limits"))
    assert list(typed.study.settings.contract.quality) == ["ash"]
    assert "limits" not in typed.questions


@pytest.mark.parametrize(
    ("key", "typed", "other", "proposed"),
    [
        ("min_t", 900_000, "max_t", 1_100_000),
        ("max_t", 1100, "min_t", 900),
        ("min_t", [450, 900], "max_t", 1100),
    ],
)
def test_the_other_end_of_the_delivery_follows_and_stays_proposed(
    seen, key, typed, other, proposed
):
    after = review(seen.draft.with_term(("contract", key), typed, key))
    assert getattr(after.study.settings.contract, other) == proposed
    assert after.draft.proposed & {key, other} == {other}
    assert "proposed delivery" in kinds(after.study.warnings)


def test_made_up_values_are_warned_of_until_they_are_changed(seen, tmp_path):
    both, study = {"proposed delivery", "proposed density"}, seen.study
    write_settings(study.settings, tmp_path, tmp_path / "mine.toml")
    assert both <= kinds(model_mine(read_mine(tmp_path / "mine.toml")).warnings)
    save_project(tmp_path / "pit.haulback", Project.of(study))
    opened = open_source(tmp_path / "pit.haulback")
    assert both <= kinds(opened.warnings)
    assert opened.notes == study.notes
    contract = study.settings.contract.model_copy(update={"min_t": 9000.0, "max_t": 9500.0})
    changed = revise(opened, opened.settings.model_copy(update={"contract": contract})).study
    assert both & kinds(changed.warnings) == {"proposed density"}


def test_a_density_that_was_typed_is_not_called_proposed(seen):
    typed = review(seen.draft.with_seam_term("A", "density", 1.4))
    assert "proposed density" not in kinds(typed.study.warnings)


def test_a_file_with_no_use_is_named(seen):
    assert "staff.csv" in {note.file for note in seen.notes if note.unused}


def test_importing_again_asks_nothing(seen):
    study = seen.study
    assert not review(ImportDraft.of(study.settings, Path(study.mine.folder)), study).questions
