from dataclasses import replace

import numpy as np
import pytest
from pydantic.fields import FieldInfo
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QMessageBox

from workbench import api
from workbench.gui.background import BackgroundWorker
from workbench.gui.forms.editors import editor_for
from workbench.gui.forms.settings_dialog import SettingsDialog
from workbench.gui.views.model.view import ModelView
from workbench.gui.views.risk import RiskView
from workbench.service.session import JobStatus
from workbench.settings.deposit import Modelling, Seam
from workbench.settings.gridding import METHODS, Gridding, Variogram


@pytest.fixture
def settle(window, qtbot):
    def is_still():
        window.context.flush()
        return not any(work.busy for work in window.findChildren(BackgroundWorker))

    return lambda: qtbot.waitUntil(is_still, timeout=30_000)


@pytest.fixture
def page(show, settle, hole_study):
    def turn_to(index, study=hole_study):
        view = show(ModelView, study)
        settle()
        view.subject.choose("ash")
        view.tabs.setCurrentIndex(index)
        settle()
        return view

    return turn_to


def test_the_method_that_fits_a_plane_wins_and_is_one_undo_step(page, settle, hole_study):
    view, linear = page(0), METHODS.index("linear")
    assert view.methods.trials[linear].root_mean_square < 1e-6
    assert "least error is by linear" in view.methods.remark.text()
    view.methods.buttons[linear].click()
    settle()
    used = Gridding(variable="ash", seam="A", method="linear")
    assert view.session.study.settings.model.gridding == (used,)
    assert view.methods.buttons[linear].text() == "In use"
    view.session.undo()
    assert view.session.study is hole_study


def test_it_asks_before_outdating_and_disturbs_no_task(page, settle, hole_study):
    study = replace(hole_study, accepted=hole_study.plan.periods)
    view = page(0, study)
    view.session.set_job(task := JobStatus("Planning"))
    settings = study.settings
    wider = settings.model.model_copy(update={"block_m": (40.0, 40.0, 10.0)})
    view.reviser.propose("other blocks", settings.model_copy(update={"model": wider}))
    settle()
    assert "would no longer hold" in view.reviser.box.text()
    assert (view.session.study, view.session.job) == (study, task)
    view.reviser.box.button(QMessageBox.StandardButton.Apply).click()
    assert view.session.study.flags


def test_an_adjusted_variogram_is_the_one_applied(page, settle):
    view = page(1)
    view.variogram.form.boxes["range_m"].setValue(150)
    view.variogram.form.boxes["nugget"].setValue(0.5)
    view.variogram.use_button.click()
    settle()
    (entry,) = view.session.study.settings.model.gridding
    assert (entry.method, entry.variogram.range_m, entry.variogram.nugget) == ("kriging", 150, 0.5)
    assert not view.variogram.use_button.isEnabled()


def test_the_farthest_point_from_data_is_the_middle_of_a_square(page, settle):
    certainty = page(2).certainty
    assert np.nanmin(certainty.raster.values) < np.nanmax(certainty.raster.values) / 10
    certainty.subject.setCurrentIndex(1)
    settle()
    assert np.nanmax(certainty.raster.values) == pytest.approx(70 / np.sqrt(2), abs=1.5)


def test_the_perspective_shows_coal_in_the_pit_alone_and_turns(page, qtbot):
    view = page(3).perspective

    def middle_is_coal():
        picture = view.canvas.grab().toImage()
        colour = QColor(picture.pixel(picture.rect().center()))
        return colour.blue() > colour.red() + 80

    before = view.canvas.camera
    qtbot.mousePress(view.canvas, Qt.MouseButton.LeftButton, pos=QPoint(20, 10))
    qtbot.mouseMove(view.canvas, QPoint(70, 230))
    qtbot.mouseRelease(view.canvas, Qt.MouseButton.LeftButton)
    assert (view.canvas.camera.heading, view.canvas.camera.pitch) == (before.heading + 20, 90)
    assert middle_is_coal()
    view.stage.setCurrentIndex(2)
    assert not middle_is_coal()


def form_of(section):
    field = FieldInfo.from_annotation(type(section))
    return editor_for("model", "Model", field, section.model_dump(mode="json"), {})


def test_tables_and_lists_pass_through_a_form(qapp):
    source = {"file": "map.dxf", "where": {"layer": ["01", "02"]}, "unit": "ft"}
    kriged = Gridding(
        variable="ash", seam="02", method="kriging", variogram=Variogram(partial_sill=1, range_m=9)
    )
    first = Gridding(variable="roof", method="linear")
    model = Modelling(faults=source, gridding=(first, kriged))
    for section in (model, Seam(name="02", boundary=source), Seam(name="A", boundary="a.csv")):
        assert type(section)(**form_of(section).value()) == section
    form = form_of(model)
    form.parts["gridding"].removers[0].click()
    assert Modelling(**form.value()).gridding == (kriged,)
    for name in ("partial_sill", "range_m"):
        form.parts["gridding"].parts[0].parts["variogram"].parts[name].line.clear()
    assert Modelling(**form.value()).gridding[0].variogram is None


def test_a_method_for_an_unknown_variable_is_marked(window, hole_study):
    dialog = SettingsDialog(window, hole_study, "model")
    dialog.editors()["model.gridding"]._append({"variable": "ahs", "method": "kriging"})
    dialog.buttons.accepted.emit()
    assert "ash" in dialog.editors()["model.gridding[1].variable"].error.text()


def test_a_variogram_is_set_for_the_risk_alone_and_taken_back(page, settle):
    view = page(1)
    fitted = view.session.study.errors.of("ash").trials[0].variogram
    assert view.variogram.model == fitted
    view.variogram.form.boxes["range_m"].setValue(123)
    view.variogram.risk_button.click()
    settle()
    study = view.session.study
    assert study.errors.of("ash").trials[0].variogram.range_m == 123
    assert study.settings.model.gridding[0].method == "inverse distance"
    view.variogram.automatic_button.click()
    settle()
    assert view.session.study.errors.of("ash").trials[0].variogram == fitted


def test_the_risk_tab_lists_the_holes_that_python_ranks(show, settle, hole_study):
    view = show(RiskView, hole_study)
    view.count.choose(3)
    settle()
    shown = {column.name: column.values.tolist() for column in view.table.figures.columns}
    assert shown == api.where_to_drill(hole_study, 3)
    assert len(shown["hole"]) == 3
    assert f"Of {api.check_risk(hole_study)[0]['holes']} holes" in view.trust.text()
