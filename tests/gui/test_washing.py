"""The Washing tab, and the page of the wash plant."""

from dataclasses import replace

import numpy as np
import pytest

from tests.gui.planner import Planner
from tests.washing import washed_by_hand
from workbench.gui.forms.settings_dialog import SettingsDialog
from workbench.gui.menus.settings import ONLY_REPAIRED, SettingsMenu
from workbench.gui.views.changes.move_list import MoveList
from workbench.gui.views.seams.view import SeamsView
from workbench.gui.views.washing.view import WashingView
from workbench.schedule.moves import moves_between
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


def test_the_selection_gives_raw_tonnes_and_calls_its_product_likely(window, show, study):
    view = show(SeamsView, study)
    window.context.session.set_focus(selection=frozenset({0, 1}))
    window.context.flush()
    assert "2,000 raw t  ·  likely product" in view.hint.text()


def test_the_account_of_new_settings_is_against_the_figures_that_were_shown(window, study):
    planner = Planner(window, study)
    # By hand: 27.1 % of 1,500 t and 23.8 % of 1,000 t sink, of the 4,000 t that are dug.
    assert float(planner.account["Discard"][0]) == pytest.approx(644.5, abs=0.5)
    window.context.runs.pin("the pin", [0], 1)
    planner.wait()
    before_t, said = planner.study.ledger.sold_t, []
    window.context.status_message.connect(said.append)
    dialog = window.menus[SettingsMenu].edit("plant")
    dialog.editors()["plant.ep"].line.setText("0.1")
    dialog.buttons.accepted.emit()
    planner.wait()
    change_t = round(planner.study.ledger.sold_t) - round(before_t)
    assert change_t and planner.account["Sold"][1] == f"{change_t:+,}"
    assert ONLY_REPAIRED in said


def test_a_moved_blocks_long_name_is_shown_whole(window, study):
    names = np.char.add("SPittsburgh-12-", study.blocks.name)
    named = replace(study, model=replace(study.model, blocks=replace(study.blocks, name=names)))
    flows, table = study.plan.flows, MoveList(window.context)
    table.show_moves(named, moves_between(flows, replace(flows, period=flows.period + 1)))
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("SPittsburgh-12-b1")
