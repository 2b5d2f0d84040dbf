"""The map, the section, the inspector and the slider, which share one selection and period."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog

from tests.plans import flows_of
from workbench.deposit.grid import Grid
from workbench.gui.colour_scales import month_dug, month_scale
from workbench.gui.menus.file import FileMenu
from workbench.gui.menus.view import ViewMenu
from workbench.gui.views.benches.colourings import colourings
from workbench.gui.views.benches.view import BenchesView
from workbench.gui.views.inspector.block_facts import directly_before
from workbench.gui.views.inspector.view import InspectorView
from workbench.gui.views.map.view import MapView
from workbench.gui.views.run.report import ReportView
from workbench.gui.views.section.cut import SectionLine
from workbench.gui.views.section.view import SectionView
from workbench.gui.widgets.table import spreadsheet_cell
from workbench.schedule.frames import Frames
from workbench.study.runs.coal_in_reach import waits_for


def click(qtbot, plot, x, y):
    at = plot.canvas.mapFromScene(plot.box.mapViewToScene(QPointF(x, y)))
    qtbot.mouseClick(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)


def names_of_colours(study, key, period=None):
    values, scale = colourings(study, period)[key].measure(study)
    return [list(scale.named)[int(value)] for value in values]


def test_the_benches_the_map_and_the_section_give_a_month_one_colour(show, window, hole_study):
    scale = month_scale(hole_study, window.context.theme)
    wanted = {tuple(colour) for colour in scale.colours(month_dug(hole_study)).tolist()}
    assert len(wanted) > 2
    benches, on_map, section = show(BenchesView, hole_study), show(MapView), show(SectionView)
    for choice, value in ((on_map.subject, "month"), (section.by_month, True)):
        choice.choose(value)
    assert show(MapView).legend.scale == show(SectionView).legend.scale == scale
    for images in (benches.images, [on_map.image]):
        pixels = np.vstack([image.image.reshape(-1, 4) for image in images])
        drawn = {tuple(pixel) for pixel in pixels[pixels[:, 3] > 0].tolist()}
        assert drawn - {tuple(scale.colours(np.array([np.nan]))[0])} == wanted


def test_the_report_says_when_a_period_reaches_the_cap_on_areas(show, block_study):
    def said(cap):
        sequence = block_study.settings.sequence.model_copy(update={"max_areas": cap})
        settings = block_study.settings.model_copy(update={"sequence": sequence})
        study = replace(block_study, mine=replace(block_study.mine, settings=settings))
        return show(ReportView, study).limits.toPlainText()

    areas = int(block_study.areas.count[0])
    assert f"the cap of {areas} is reached" in said((areas, 9))
    assert "cap" not in said((areas + 1, 1))
    assert "cap" not in said(None)


def test_status_and_frame_colourings(block_study):
    shares = np.array([[1, 0.5, 0, 0.5], [0, 0, 0, 0], [0, 0, 1, 0]])
    digs = flows_of(np.array([0, 1, 2, 1]), np.array([1, 1, 1, 2]), *shares)
    frames = Frames.open(18).between([0], 2, 3).rejecting([1])
    study = replace(block_study, plan=replace(block_study.plan, flows=digs), frames=frames)
    assert names_of_colours(study, "status", 1)[:4] == [
        "Mined",
        "Partly dug",
        "Rejected",
        "In place",
    ]
    assert names_of_colours(study, "status", 2)[1] == "Mined"
    assert names_of_colours(study, "frame_end")[:3] == ["3", "Pinned to reject", "None"]


def test_the_map_selects_the_block_clicked_and_greys_what_is_mined(show, window, qtbot, hole_study):
    view, where = show(MapView, hole_study), hole_study.blocks.geometry
    click(qtbot, view.plot, where["x"][7], where["y"][7])
    assert window.context.session.focus.selection == {7}
    early = np.count_nonzero(view.mined.image[..., 3])
    window.context.session.set_focus(period=99)
    assert early < np.count_nonzero(show(MapView).mined.image[..., 3]) == view.surface.inside.sum()
    length_m, pixels = view.marks.bar()
    ends = [view.plot.box.mapViewToScene(QPointF(x, 0)).x() for x in (0, length_m)]
    assert pixels == pytest.approx(ends[1] - ends[0], abs=1)


def test_the_strip_ratio_is_cover_over_tonnes(show, hole_study):
    view = show(MapView, hole_study)
    thickness_m, inside = view.surface.values, view.surface.inside
    view.subject.choose("strip_ratio")
    assert view.surface.values[inside] == pytest.approx(15 / (1.5 * thickness_m[inside]), rel=1e-3)


def test_a_fault_crosses_a_section_where_it_crosses_the_row():
    grid = Grid(0, 0, 90, 10, 10, 10, 0, 8, 8, 1, margin_rows=2, margin_columns=1)
    trace = np.array([[0.0, 0], [40, 80]])
    assert SectionLine(True, 1).crossings_m(grid, trace) == pytest.approx([12.5 - 10])
    assert SectionLine(False, 2).crossings_m(grid, trace) == pytest.approx([50 - 20])


def test_the_section_follows_the_selection_and_the_period(show, window, qtbot, hole_study):
    session, blocks = window.context.session, hole_study.blocks
    digs = hole_study.plan.digs
    block = int(np.bincount(digs.block, digs.sold * blocks.raw_t[digs.block]).argmax())
    view = show(SectionView, hole_study)
    qtbot.waitUntil(lambda: not view.remark.text())
    session.set_focus(selection=frozenset({block}), period=99)
    assert show(SectionView).number.value() == blocks.row[block]
    floor_m = blocks.geometry["top_m"][block] - blocks.geometry["thickness_m"][block]
    middle_m = (blocks.column[block] - 0.5) * 32
    assert np.interp(middle_m, *view.drawing.face.getData()) == pytest.approx(floor_m, abs=0.3)
    session.set_focus(selection=frozenset())
    click(qtbot, view.plot, middle_m, floor_m + 1)
    assert session.focus.selection == {block}
    view.exaggeration.choose(5)
    wide_m, high_m = view.plot.box.viewPixelSize()
    assert wide_m / high_m == pytest.approx(5, rel=0.02)


def test_a_block_models_section_shows_its_seams_in_order(show, window, qtbot, block_study):
    click(qtbot, show(SectionView, block_study).plot, 2, 0.75)
    assert block_study.blocks.name[min(window.context.session.focus.selection)] == "B1-1-2"


def test_direct_waits_are_those_that_no_other_explains(block_study, hole_study):
    for study in (block_study, hole_study):
        for block in range(len(study.blocks)):
            waited = waits_for(study, block)
            explained = {other for one in waited for other in waits_for(study, one)}
            assert set(directly_before(study, waited)) == set(waited) - explained


def test_the_inspector_names_and_selects_what_a_block_waits_for(show, window, qtbot, block_study):
    session, names = window.context.session, block_study.blocks.name.tolist()
    session.start(block_study)
    session.set_focus(selection=frozenset({names.index("B1-1-1")}))
    view = show(InspectorView)
    rows = range(view.table.rowCount())
    facts = {view.table.item(n, 0).text(): view.table.item(n, 1).text() for n in rows}
    assert facts["Ash (%), clean"] == "35, over the limit of 30"
    assert facts["Must directly follow"] == "A1-1-1"
    qtbot.mouseClick(view.select_all, Qt.MouseButton.LeftButton)
    above = {f"A2-{row}-{column}" for row in (1, 2) for column in (1, 2)}
    assert {names[block] for block in session.focus.selection} == {"A1-1-1", *above}


def test_playback_runs_to_the_last_period_and_stops(show, window, qtbot, block_study):
    show(SectionView, block_study)
    bar = window.menus[ViewMenu].period_bar
    qtbot.mouseClick(bar.play, Qt.MouseButton.LeftButton)
    bar.timer.setInterval(1)
    qtbot.waitUntil(lambda: bar.play.text() == "Play")
    assert window.context.session.focus.period == block_study.plan.periods > 1


@pytest.mark.parametrize(
    ("text", "cell"),
    [("=1+1", "'=1+1"), (" @x", "'@x"), ("-2.5", "-2.5"), ("-A1", "'-A1"), ("a\t=b\n", "a =b")],
)
def test_copied_text_is_never_a_formula(text, cell):
    assert spreadsheet_cell(text) == cell


def test_the_menu_saves_a_view_and_copies_a_table(window, qapp, monkeypatch, tmp_path, hole_study):
    window.context.session.start(hole_study)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "map"), ""))
    menu = window.menus[ViewMenu]
    menu.list_views()
    actions = {action.text(): action for action in menu.pictures.actions() + menu.tables.actions()}
    actions["Map…"].trigger()
    assert QImage(str(tmp_path / "map.png")).size() == window.views[MapView].size() * 2
    actions["Months"].trigger()
    assert len(qapp.clipboard().text().splitlines()) > hole_study.plan.periods


def test_only_files_that_opened_are_recent(window, qtbot, tmp_path, block_mine):
    files, session = window.menus[FileMenu], window.context.session
    for path in (tmp_path / "absent.toml", block_mine):
        files.open_source(path)
        qtbot.waitUntil(lambda: session.study is not None or session.job is None)
        window.context.flush()
    files.recent.aboutToShow.emit()
    assert [action.text() for action in files.recent.actions()] == [f"&1  {block_mine}"]
