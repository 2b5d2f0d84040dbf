import inspect
import re
from pathlib import Path

import pytest

from workbench import api

MANUAL = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
# Programs rely on these. Add to them, and change none.
RELEASED = {
    "accept": "study",
    "blocks": "study",
    "build_model": "mine",
    "change_settings": "study changes",
    "describe_run": "study",
    "example_mine": "",
    "export": "study folder report",
    "export_mps": "study path",
    "load_mine": "path",
    "open_project": "path scenario",
    "periods": "study",
    "plan": "study",
    "reject": "study seam column row",
    "pin_to_pile": "study seam column pile row",
    "pin_to_bypass": "study seam column row",
    "pin_to_plant": "study seam column row",
    "unpin": "study seam column row",
    "reopen": "study period",
    "save_project": "study path",
    "set_frame": "study seam column first last row",
    "solve_run": "study",
    "start_run": "study columns periods method",
    "summary": "study",
    "take_way": "study error number",
}


@pytest.fixture(scope="module")
def study():
    return api.build_model(api.load_mine(api.example_mine()))


def test_every_public_name_is_documented_and_keeps_its_arguments():
    assert [name for name in api.__all__ if f"`{name}" not in MANUAL] == []
    for name, arguments in RELEASED.items():
        taken = list(inspect.signature(getattr(api, name)).parameters)
        assert taken[: len(arguments.split())] == arguments.split()


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)), names)
    assert "No plan exists" in capsys.readouterr().out
    final, saved = names["study"], api.open_project("year.haulback")
    assert api.summary(saved)["periods"] == 12
    assert api.summary(final)["sold_t"] == round(api.describe_run(names["run"])["life_sold_t"], 2)
    for planned in (final, saved):
        assert all(44_999 < t < 55_001 for t in api.periods(planned)["delivery_clean_t"][:12])
        assert max(api.periods(planned)["delivery_ash"]) < 36.001
    header = (tmp_path / "results" / "blocks.csv").read_text().partition("\n")[0]
    assert header.split(",") == list(api.blocks(saved))
    with pytest.raises(api.InputError, match="Accepted period 1 would no longer hold"):
        api.change_settings(final, {"contract.quality.ash.max": 30})
    assert api.periods(api.reopen(final, 3))["period"] == [1, 2]


def test_a_rejected_column_is_not_sold(study, tmp_path):
    study = api.change_settings(study, {"plan.effort": 0, "sequence.max_areas": None})
    run = api.start_run(study, columns={"2": (1, 6), "3": (1, 6)}, periods=3)
    run = api.solve_run(api.reject(api.solve_run(run), "2", 1))
    blocks = api.blocks(study)
    places = zip(blocks["seam"], blocks["column"], blocks["clean_t"], strict=True)
    column_t = sum(tonnes for seam, column, tonnes in places if (seam, column) == ("2", 1))
    assert sum(api.periods(run)["seam_2_rejected_clean_t"]) >= column_t - 1 > 0
    assert api.describe_run(run)["change"]["moved"] > 0
    api.export_mps(run, tmp_path / "run.mps")
    assert (tmp_path / "run.mps").read_text().rstrip().endswith("ENDATA")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda study: api.change_settings(study, {"contract.min": 1}), "contract.min"),
        (lambda study: api.change_settings(study, {"name.first": 1}), "names no section"),
        (lambda study: api.start_run(study, columns={"9": (1, 2)}), "no seam '9'"),
        (lambda study: api.start_run(study, method="best"), "no method 'best'"),
        (lambda study: api.set_frame(study, "2", 1, 1, 2), "no run in hand"),
        (lambda study: api.load_mine("nowhere.toml"), "nowhere.toml"),
    ],
)
def test_mistakes_are_put_in_words(study, call, words):
    with pytest.raises(api.HaulbackError, match=words):
        call(study)
