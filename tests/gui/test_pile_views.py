"""Lasting piles in the window, on the plan that `piled_pit` works out by hand."""

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest

from tests.piled_pit import planned
from workbench.gui.context import AppContext
from workbench.gui.menus.settings import SettingsMenu
from workbench.gui.views.changes.view import ChangesView
from workbench.gui.views.charts import ChartsView
from workbench.gui.views.seams.view import SeamsView
from workbench.gui.views.summary import SummaryView
from workbench.gui.window.main_window import MainWindow
from workbench.schedule.frames import Frames


@pytest.fixture
def window(tmp_path):
    preferences = QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat)
    made = MainWindow(AppContext(preferences, synchronous=True))
    made.show()
    made.context.session.start(planned(tmp_path))
    return made


def test_a_pile_is_shown_pinned_to_and_measured(window, show):
    session, figures = window.context.session, show(SummaryView).figures
    assert [figures[name].text() for name in ("Sold", "On piles")] == ["3,750 t", "250 t"]
    assert "Pile Poor" in [chart.heading.text() for chart in show(ChartsView).charts]
    session.set_focus(selection=frozenset({2}))
    QTest.keyClicks(show(SeamsView).canvas, "p")
    assert session.study.digs.piled[session.study.digs.block == 2].sum() == pytest.approx(1)
    session.undo()
    window.month_end_menu.open_month(1)
    window.context.flush()
    dialog = window.month_end_menu.dialog
    dialog.measured.piles["Poor"].raw_t.setText("1100")
    dialog.tabs.setCurrentWidget(dialog.review)
    dialog.finish.click()
    assert session.study.ledger.piles[0].held.clean_t[0] == pytest.approx(880)


def test_the_form_adds_and_removes_piles_and_marks_a_name_that_is_taken(window):
    dialog = window.menus[SettingsMenu].edit("pile")
    dialog.editors()["pile"].adder.click()
    for key, text in (("name", "poor"), ("max_t", "900"), ("accepts.ash.min", "35")):
        dialog.editors()[f"pile[2].{key}"].line.setText(text)
    dialog.buttons.accepted.emit()
    assert dialog.editors()["pile[2].name"].error.text()
    dialog.editors()["pile"].removers[0].click()
    dialog.buttons.accepted.emit()
    (pile,) = window.context.session.study.settings.pile
    assert (pile.name, pile.max_t, pile.accepts["ash"].min) == ("poor", 900, 35)


def test_a_blank_most_does_not_read_as_none_at_all(window):
    dialog = window.menus[SettingsMenu].edit("pile")
    assert dialog.editors()["pile[1].max_reclaim_t"].line.placeholderText() == "not set"


def test_a_pin_to_a_pile_can_be_tried_without_the_edit_that_has_no_plan(window):
    runs, session = window.context.runs, window.context.session
    runs.set_frames("the slip", session.run_in_view.frames.between([3], 1, 1).between([0], 2, 2))
    runs.set_frames("the pin", session.run.frames.piling([1], 0))
    assert runs.steps_without_plan() == ["the slip", "the pin"]
    assert runs.last_edit_alone().is_same_as(Frames.open(4).piling([1], 0))


def test_the_blocks_that_new_settings_move_in_an_edited_plan_are_listed(window, show):
    window.context.runs.pin("the pin", [0], 1)
    dialog = window.menus[SettingsMenu].edit("pile")
    dialog.editors()["pile[1].max_t"].line.setText("100")  # B2 was piled whole, at 1,250 raw t
    dialog.buttons.accepted.emit()
    rows = show(ChangesView).moves.rows
    assert 1 in [rows.block(row) for row in range(rows.rowCount())]
