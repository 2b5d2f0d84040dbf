from dataclasses import replace
from typing import Literal

import pytest
from pydantic import Field
from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QMessageBox

from workbench import api
from workbench.gui.forms.editors import editor_for
from workbench.gui.forms.settings_dialog import SettingsDialog
from workbench.gui.forms.typed_values import from_text
from workbench.gui.menus.settings import SettingsMenu
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.settings.section import ByPeriod, Section
from workbench.study.runs.solving import start_run


@pytest.fixture(scope="module")
def hole_study(hole_study):
    """The same mine at effort 0, since every change in a form plans it again."""
    return api.plan(api.change_settings(hole_study, {"plan.effort": 0}))


@pytest.fixture
def submit(window, qtbot):
    """Types into the dialog's fields, presses Enter and waits for the answer."""

    def run(study, typed):
        window.context.session.start(study)
        window.context.flush()
        dialog = window.menus[SettingsMenu].edit("contract")
        for key, text in typed.items():
            line = dialog.editors()[key].line
            line.clear()
            qtbot.keyClicks(line, text)
        qtbot.keyClick(dialog, Qt.Key.Key_Return)
        qtbot.waitUntil(lambda: window.context.session.job is None, timeout=30_000)
        return dialog

    return run


@pytest.mark.parametrize(
    ("text", "value"),
    [("12,5", 12.5), ("1.534", 1.534), ("45 000", 45000), ("1,5; 2\t3\n", [1.5, 2, 3]), ("", None)],
)
def test_numbers_are_read_as_people_write_them(text, value):
    assert from_text(text, ByPeriod) == value


def test_an_untouched_form_changes_nothing(submit, window, hole_study, block_study):
    for study in (hole_study, block_study):
        submit(study, {})
        assert window.menus[SettingsMenu].dialog is None
        assert window.context.session.study is study


def test_every_error_stands_beside_its_field(submit, window, hole_study):
    typed = {"contract.min_t": "40000", "waste.swell": "much", "seam[1].density": "1,534"}
    typed |= {"model.block_m": "32; -1; 10", "sequence.max_areas": "0"}
    errors = {key: part.error.text() for key, part in submit(hole_study, typed).editors().items()}
    assert {key for key, text in errors.items() if text} == set(typed)
    assert "“Most delivery”" in errors["contract.min_t"]
    assert "with 0 working areas. Allow 1 or more" in errors["sequence.max_areas"]
    assert "1534 or 1.534" in errors["seam[1].density"]
    assert window.context.session.study is hole_study


def test_a_change_is_planned_and_is_one_undo_step(submit, window, hole_study):
    submit(hole_study, {"contract.quality.ash.max": "29,5", "contract.max_t": "25000; 30000"})
    session = window.context.session
    contract = session.study.settings.contract
    assert (contract.quality["ash"].max, contract.max_t) == (29.5, (25000, 30000))
    assert session.study.ledger.delivery.clean_t[0] <= 25000.5
    session.undo()
    assert session.study is hole_study


def test_the_cap_on_areas_is_a_number_a_list_or_blank(submit, window, hole_study):
    study = hole_study
    for text, cap in (("3", 3), ("4; 2", (4, 2)), ("", None)):
        submit(study, {"sequence.max_areas": text})
        study = window.context.session.study
        assert study.settings.sequence.max_areas == cap
    assert submit(study, {"sequence.max_areas": "2.5"}).editors()["sequence.max_areas"].error.text()


def test_the_run_in_hand_is_solved_under_the_new_terms(submit, window, hole_study):
    submit(start_run(replace(hole_study, plan=None, waste=None)), {"contract.max_t": "24000"})
    study = window.context.session.study
    assert study.run.can_accept
    assert study.ledger.delivery.clean_t[0] <= 24000.5


def test_pasted_cells_are_values_by_period(window, qapp, block_study):
    window.context.session.start(block_study)
    editor = window.menus[SettingsMenu].edit("capacity").editors()["capacity.coal_t"]
    qapp.clipboard().setText("100\r\n200,5\r\n300\r\n")
    editor.line.paste()
    assert editor.value() == [100, 200.5, 300]


def test_a_contract_typed_in_thousands_is_refused_beside_its_field(submit, window, hole_study):
    dialog = submit(hole_study, {"contract.min_t": "4", "contract.max_t": "5"})
    assert "typed in thousands" in dialog.editors()["contract.max_t"].error.text()
    assert window.context.session.study is hole_study


def test_an_emptied_limit_is_removed(submit, window, hole_study):
    submit(hole_study, {"contract.quality.ash.max": ""})
    assert window.context.session.study.settings.contract.quality == {}


def test_outdating_accepted_periods_is_asked_first(submit, window, qtbot, hole_study):
    study, session = replace(hole_study, accepted=2), window.context.session
    box = submit(study, {"model.azimuth": "120"}).findChild(QMessageBox)
    assert "months 1 to 2" in box.text()
    assert session.study is study
    qtbot.mouseClick(box.button(QMessageBox.StandardButton.Apply), Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: session.job is None, timeout=30_000)
    assert (session.study.accepted, session.study.model.terrain.grid.azimuth) == (2, 120)
    assert verify(session.study.blocks, session.study.settings, session.study.plan) == []


def test_accepted_periods_outlive_a_model_with_the_same_coal(submit, window, hole_study):
    study = replace(hole_study, accepted=1)
    submit(study, {"waste.wall_deg": "30"})
    after = window.context.session.study
    assert after.model is not study.model
    assert set(after.blocks.name[after.left < 1]) == set(study.blocks.name[study.left < 1]) != set()


def test_a_new_section_gets_its_form_from_its_types(qapp):
    class Truck(Section):
        load_t: float = Field(90.0, title="Load (t)")

    class Fleet(Section):
        fuel: Literal["diesel", "electric"] = "diesel"
        trucks: tuple[Truck, ...] = (Truck(load_t=50),)
        prices: dict[str, float] = Field(default_factory=lambda: {"fuel": 1.5})
        spare: Truck | None = None

    editor = editor_for(
        "fleet", "Fleet", FieldInfo.from_annotation(Fleet), Fleet().model_dump(), {}
    )
    assert Fleet.model_validate(editor.value()) == Fleet()
    editor.parts["spare"].parts["load_t"].line.setText("7,5")
    assert Fleet.model_validate(editor.value()).spare == Truck(load_t=7.5)


def test_tables_and_lists_of_tables_survive_the_dialog(window, hole_study):
    lines = {"file": "pit.dxf", "where": {"layer": ["02", "top"]}, "unit": "ft"}
    variogram = {"partial_sill": 0.25, "range_m": 300, "shape": "gaussian"}
    content = hole_study.settings.model_dump(mode="json")
    content["seam"][0]["boundary"] = lines
    content["surface"] = [
        {"file": "ground.tif"},
        lines | {"part": "roof", "seam": "A", "value": "10", "z_unit": "m", "decimal_mark": ","},
        {"file": "ash.shp", "part": "ash", "seam": "A", "where": {"kind": "7"}},
    ]
    content["model"] |= {
        "faults": lines,
        "fault": [{"name": "01", "barren_m": 5}, {"cuts_quality": True}, {}],
        "gridding": [
            {"variable": "ash", "method": "kriging", "variogram": variogram, "neighbours": 8},
            {"variable": "roof", "seam": "A", "method": "polygons"},
        ],
    }
    content["holes"] |= {"columns": {"E": "x"}, "missing": [-99], "units": {"to": "ft"}}
    content["units"] = {"results": "imperial"}
    settings = Settings.model_validate(content)
    study = replace(hole_study, mine=replace(hole_study.mine, settings=settings))
    dialog, proposed = SettingsDialog(window, study), []
    dialog.proposed.connect(proposed.append)
    dialog.buttons.accepted.emit()
    assert proposed == [settings], dialog.remark.text()


def test_pages_that_were_never_opened_keep_their_settings(window, hole_study):
    dialog, proposed = SettingsDialog(window, hole_study), []
    dialog.proposed.connect(proposed.append)
    (name,) = [line for line in dialog.findChildren(QLineEdit) if line.accessibleName() == "Name"]
    name.clear()
    dialog.buttons.accepted.emit()
    assert proposed == [hole_study.settings.model_copy(update={"name": "Unnamed pit"})]
