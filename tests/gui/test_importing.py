"""New project, Import again and the problems beside the map, as the planner uses them."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from workbench.errors import Problem, note, warning
from workbench.exchange.mine_file import read_mine
from workbench.gui.app import report_failures
from workbench.gui.dialogs.problems import InvalidMineDialog
from workbench.gui.menus.file import FileMenu
from workbench.gui.views.map.view import MapView
from workbench.gui.views.messages import MessagesView
from workbench.gui.views.understanding import InputView
from workbench.study.steps import model_mine

# Older releases of Qt have only this way to make the event.
pytestmark = pytest.mark.filterwarnings("ignore:Function. .QDragEnterEvent:DeprecationWarning")

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def drop(widget, *paths):
    """Through the native window, as from a file manager, so that Qt finds the target."""
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    top = widget.window()
    at = widget.mapTo(top, QPoint(widget.width() // 2, widget.height() // 2))
    copy = Qt.DropAction.CopyAction
    for event in (
        QDragEnterEvent(at, copy, data, LEFT, NO_KEY),
        QDropEvent(QPointF(at), copy, data, LEFT, NO_KEY),
    ):
        QApplication.sendEvent(top.windowHandle(), event)
        assert event.isAccepted()


@pytest.fixture
def imports(window):
    return window.menus[FileMenu].imports


@pytest.fixture
def read(imports, qtbot):
    def wait():
        qtbot.waitUntil(
            lambda: bool(imports.dialog) and not imports.dialog.reader.busy, timeout=30000
        )
        imports.context.flush()
        return imports.dialog

    return wait


@pytest.fixture
def idle(window, qtbot):
    return lambda: qtbot.waitUntil(lambda: window.context.session.job is None, timeout=60000)


@pytest.fixture
def pit(tmp_path, hole_mine):
    shutil.copytree(hole_mine.parent, tmp_path / "pit")
    return tmp_path / "pit"


def type_into(qtbot, field, text):
    field.selectAll()
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)


def choose(pick, text):
    pick.activated.emit(pick.findText(text))


def test_a_dropped_folder_becomes_a_plan_and_a_mine_file(
    window, show, qtbot, read, idle, pit, block_study, monkeypatch
):
    (pit / "mine.toml").unlink()
    show(MapView, block_study)
    drop(window.centralWidget(), pit)
    dialog = read()
    assert len(dialog.mapped.map.holes.places) == 10
    assert not dialog.contract.proposals[frozenset({"min_t", "max_t"})].isHidden()
    type_into(qtbot, dialog.seams.azimuth, "30")
    type_into(qtbot, dialog.seams.sizes[0], "45,5")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(pit / "to" / "a"), ""))
    dialog.save.click()  # while it is still reading
    assert read().seams.proposals["azimuth"].isHidden()
    dialog.finish.click()
    assert dialog.tabs.currentWidget() is dialog.check
    assert "Still assumed" in dialog.check.page.toPlainText()
    dialog.finish.click()
    idle()
    study = window.context.session.study
    assert study.ledger.sold_t > 0.8 * study.blocks.clean_t.sum()
    assert (study.settings.model.azimuth, study.settings.model.block_m[0]) == (30, 45.5)
    assert window.context.session.modified
    again = model_mine(read_mine(pit / "to" / "a.toml"))
    assert again.settings.contract == study.settings.contract
    np.testing.assert_array_equal(again.blocks.clean_t, study.blocks.clean_t)


def test_the_questions_of_mining_end_as_they_are_answered(window, read, qtbot, pit):
    window.file_menu.open_dropped([pit / "holes.csv"])
    page = read().mining
    assert not any(question.isHidden() for question in page.questions.values())
    _, metres, percent, *_ = page.seams.rows["A"]
    type_into(qtbot, metres, "0.3")
    assert read().review.study.settings.seam[0].parting_m == 0.3
    type_into(qtbot, percent, "7")
    choose(read().mining.washing, "Sold as mined")
    page.questions["areas"].button.click()
    study = read().review.study
    assert (study.settings.seam[0].parting_m, study.settings.seam[0].parting_share) == (0, 0.07)
    assert (metres.text(), percent.text()) == ("", "7")
    np.testing.assert_allclose(study.blocks.clean_t, study.blocks.raw_t)
    assert all(question.isHidden() for question in page.questions.values())
    choose(page.washing, "Washed")
    assert read().review.study.settings.losses.parting_removed == 0.8


def test_kinds_units_and_measured_densities_are_chosen(window, read, qtbot, tmp_path):
    rows = [f"H{x}{y},{x},{y},90,A,20,24,9,0.5,23.26,1.35" for x in (0, 200) for y in (0, 200)]
    header = "hole,x,y,collar,seam,from,to,q7,TS %,CV (MJ/kg),RD"
    (tmp_path / "made-up.csv").write_text("\n".join([header, *rows]))
    window.file_menu.open_dropped([tmp_path / "made-up.csv"])
    page = read().contract
    assert read().review.study.settings.seam[0].density == 1.35
    choose(page.kinds.rows["q7"][1], "Ash")
    choose(read().contract.kinds.rows["cv"][2], "Btu/lb")
    type_into(qtbot, read().contract.per_million_btu["ash_lb"], "10")
    read().seams.use_density.click()
    study = read().review.study
    assert [(of.quality, of.most_lb) for of in study.settings.heat_limits] == [("q7", 10)]
    assert study.blocks.quality["cv"] == pytest.approx(10_000)
    assert study.blocks.quality["coal_density"] == pytest.approx(1.35)


def test_the_input_view_shows_notes_as_text(show, hole_study):
    notes = (
        note("Read as ash.", file="a.csv", column="<b>Ash</b>"),
        note("It is text.", file="a.csv", column="Driller", unused=True),
    )
    study = replace(hole_study, mine=replace(hole_study.mine, notes=notes))
    lines = [line for line in show(InputView, study).page.toPlainText().splitlines() if line]
    assert lines[-6:] == [
        "a.csv",
        "<b>Ash</b>",
        "Read as ash.",
        "Not used",
        "Driller",
        "It is text.",
    ]
    assert "Strip ratio" in lines


def test_a_kind_of_warning_is_one_line_that_opens(window, show, qtbot, hole_study):
    odd = [warning("Odd.", "Look.", "a.csv", n + 2, hole=f"H0{n}", kind="odd") for n in range(4)]
    study = replace(hole_study, mine=replace(hole_study.mine, warnings=tuple(odd)))
    table = show(MessagesView, study).list
    rows = table.model().rowCount()
    assert "4 of this kind: a.csv, rows 2 to 5" in table.model().index(0, 3).data()
    table.selectRow(0)
    qtbot.keyClick(table, Qt.Key.Key_Return)
    assert [table.model().index(row, 2).data() for row in range(1, 5)] == ["2", "3", "4", "5"]
    table.clicked.emit(table.model().index(0, 3))
    assert table.model().rowCount() == rows
    window.context.session.set_focus(hole="H02")
    window.context.flush()
    assert table.selectionModel().selectedRows(2)[0].data() == "4"


def test_a_dropped_mine_file_simply_opens(window, show, qtbot, idle, block_mine, hole_study):
    drop(show(MapView, hole_study).plot, block_mine)
    qtbot.waitUntil(lambda: window.context.session.study.model.terrain is None, timeout=30000)
    idle()


def test_corrections_move_the_holes_and_clear_the_errors(imports, read, pit):
    holes = pit / "holes.csv"
    holes.write_text(holes.read_text().replace("hole,x,y,", "hole,x,qq,"))
    imports.new_project()
    dialog = read()
    drop(dialog.mapped.map, holes)
    assert not read().finish.isEnabled()
    choose(dialog.files.preview.grid.cellWidget(0, 2), "Northing")
    assert read().finish.isEnabled()
    assert dialog.mapped.map.holes.places["H00"] == (500000, 4400000)
    choose(dialog.files.preview.terms["holes", "length_unit"], "feet")
    assert read().mapped.map.holes.places["H00"] == pytest.approx((152400, 1341120))


def test_a_bad_number_is_listed_and_stops_the_finish(window, imports, read, qtbot, pit):
    window.file_menu.open_dropped([pit / "holes.csv"])
    type_into(qtbot, read().seams.sizes[2], "high")
    assert "high" in read().mapped.panel.table.toPlainText()
    assert not imports.dialog.finish.isEnabled()


@pytest.mark.parametrize(("ash", "holds"), [("22", True), ("90", False)])
def test_import_again_is_one_step_and_warns_first(
    window, imports, read, idle, qtbot, pit, hole_study, ash, holds
):
    session = window.context.session
    before = replace(hole_study, mine=replace(hole_study.mine, folder=str(pit)), accepted=2)
    session.start(before)
    with (pit / "holes.csv").open("a") as file:
        file.write(f"\nNEW,500010,4400000,300,A,15,{18 + 1 / 21},{ash}")
    imports.import_again()
    dialog = read()
    assert "NEW" in dialog.mapped.map.holes.places
    dialog.finish.click()
    qtbot.waitUntil(lambda: dialog.findChild(QMessageBox) is not None)
    box = dialog.findChild(QMessageBox)
    assert "New holes (1): NEW." in box.text()
    assert ("month 1 would no longer hold" in box.text()) != holds
    assert session.study is before
    box.button(QMessageBox.StandardButton.Apply).click()
    assert session.study.accepted == 2
    assert bool(session.study.flags) != holds
    assert session.study.settings == before.settings
    assert "NEW" in session.study.mine.source.holes.name
    idle()
    session.undo()
    assert session.study is before


def test_messages_and_the_map_follow_each_other(window, show, hole_study):
    odd = Problem("Odd.", "Look.", "holes.csv", 7, hole="H11", severity="warning")
    study = replace(hole_study, mine=replace(hole_study.mine, warnings=(odd,)))
    messages, seam_map = show(MessagesView, study), window.views[MapView]
    messages.list.selectRow(0)
    window.context.flush()
    assert seam_map.isVisible()
    assert (seam_map.holes.marked, seam_map.holes.flagged) == ("H11", {"H11": "warning"})
    assert "row 7: holes.csv: Odd." in messages.panel.card.toPlainText()
    seam_map.plot.clicked.emit(QPointF(500210, 4400000), NO_KEY)
    window.context.flush()
    assert messages.panel.card.toPlainText().split()[:2] == ["Hole", "H30"]
    assert "19.00" in messages.panel.card.toPlainText()
    assert not messages.list.selectedIndexes()


def test_a_mine_with_errors_shows_its_holes(window, qtbot, idle, pit):
    report_failures(window)
    good = (pit / "holes.csv").read_text()
    (pit / "holes.csv").write_text(good.replace("300,A,15,19.0", "300,A,19.0,15"))
    window.context.workflow.open(pit / "mine.toml")
    qtbot.waitUntil(lambda: window.findChild(InvalidMineDialog) is not None, timeout=30000)
    dialog = window.findChild(InvalidMineDialog)
    assert len(dialog.mapped.map.holes.places) == 10
    assert dialog.mapped.map.holes.flagged == {"H30": "error"}
    assert "H30" in window.views[MessagesView].list.toPlainText()
    (pit / "holes.csv").write_text(good)
    dialog.again.click()
    idle()
    assert window.context.session.study is not None
