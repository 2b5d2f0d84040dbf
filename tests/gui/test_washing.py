"""The Washing tab, and the page of the wash plant."""

import pytest

from tests.washing import washed_by_hand
from workbench.gui.forms.settings_dialog import SettingsDialog
from workbench.gui.views.washing.view import WashingView
from workbench.study.results.washability_curves import curves_of


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return washed_by_hand(tmp_path_factory.mktemp("washing"))


def test_the_tab_gives_the_months_cut_beside_the_curves_of_its_feed(show, study):
    view = show(WashingView, study)
    assert "washes 1,500 raw t at 23.03 % ash" in view.remark.text()
    assert "A cut at 1.500 yields 72.9 %: 1,094 t of product at 6.92 %" in view.remark.text()
    assert view.table.figures.columns[2].values.tolist() == [1.5, 1.6]
    curves = curves_of(study.blocks, 0, study.blocks.name == "b1")
    assert curves.floats_ash(curves.floats[1:]) == pytest.approx(
        [4.8, 5.6, 6.9, 7.9, 9.4, 23], abs=0.05
    )
    assert curves.sinks_ash(curves.floats[-2:-1]) == pytest.approx([75.2])


def test_the_form_switches_the_plant_off_and_between_its_ways(qtbot, study):
    dialog, proposed = SettingsDialog(None, study, "plant"), []
    qtbot.addWidget(dialog)
    dialog.proposed.connect(lambda settings: proposed.append(settings.plant))
    page = dialog.editors()["plant"]
    page.parts["seam_yield"].parts["A"].line.setText("0.8")
    for way in ("off", "plain", "float-sink"):
        page.way.choose(way)
        dialog.buttons.accepted.emit()
    off, plain, by_tables = proposed
    assert off is None and by_tables == study.settings.plant
    assert (plain.washability, plain.seam_yield) == (None, {"A": 0.8})
