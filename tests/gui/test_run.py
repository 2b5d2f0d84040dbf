"""The timeline, its table, accepting, and the thesis's method, with the mouse and keys alone."""

from dataclasses import replace

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QLabel

from tests.gui.planner import LEFT, Held, Key, Planner, dug_in, months_of
from workbench.gui.views.run.report import ReportView
from workbench.gui.views.run.view import COLUMNS
from workbench.gui.views.summary import SummaryView
from workbench.progress import SILENT
from workbench.schedule.frames import NEVER
from workbench.service import jobs
from workbench.store.project_file import load_study


def test_a_steered_plan_is_accepted_saved_and_can_be_dug(
    window, hole_study, hole_mine, monkeypatch, tmp_path, request
):
    planner, project, out = Planner(window, hole_study), tmp_path / "a.haulback", tmp_path / "out"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(project), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(out))
    block, head = dug_in(hole_study, 2)[-1], planner.run.head
    planner.select(block)
    planner.key("+", on=planner.canvas)
    steered = planner.study
    planner.key(Key.Key_S, Held.ControlModifier)
    planner.click(head, head.strip(2).center().toPoint())
    assert planner.run.accept.text() == "Accept months 1–2"
    planner.click(planner.run.accept)
    saved = load_study(project)
    assert (saved.accepted, months_of(saved, block), head.months.start) == (2, {3}, 3)
    assert planner.study.plan is steered.plan
    planner.key(Key.Key_E, Held.ControlModifier)
    request.getfixturevalue("audit")(hole_mine, out)  # skipped here, if at all


def test_a_dragged_end_is_one_step_and_is_open_again_at_the_edge(planner, block_study):
    timeline, seen = planner.timeline, []
    assert timeline.own_ends(timeline.bars[0]) == (False, False)
    planner.drag_end(0, 3, lambda: seen.append((planner.study, timeline.bars[0].last)))
    assert seen == [(block_study, 3)]
    assert timeline.own_ends(timeline.bars[0]) == (False, True)
    assert planner.study.frames.last[[0, 3, 6, 9]].tolist() == [3] * 4
    planner.key(Key.Key_Left, Held.ShiftModifier, timeline)
    assert planner.study.frames.last[0] == 2
    planner.drag_end(0, 12)
    assert (planner.study.frames.last == NEVER).all()
    for _ in range(3):
        planner.key(Key.Key_Z, Held.ControlModifier)
    assert planner.study is block_study


def test_showing_other_months_solves_nothing(planner):
    planner.drag_end(0, 4)
    plan, steps = planner.study.plan, planner.session.history.moves
    planner.run.months.setValue(5)
    assert planner.session.job is None
    planner.wait()
    assert planner.run.head.months == range(1, 6)
    assert (planner.study.plan, planner.session.history.moves) == (plan, steps)


def test_with_repairs_off_a_contradiction_is_marked_and_nothing_is_solved(planner):
    planner.command("Repair after each edit")
    planner.paste("A\t1\t2\t2\nB\t1\t1\t1", 0, 0)
    assert not planner.session.run.solved
    assert {12, 15} <= set(planner.canvas.drawing.marked.trouble)
    planner.click(planner.changes.repair)
    assert planner.session.infeasibility.proven
    shown = " ".join(part.text() for part in planner.changes.infeasibility.findChildren(QLabel))
    assert "is due in month" in shown
    assert "period" not in shown
    planner.click(planner.changes.infeasibility.remedies[0])
    assert planner.session.run.can_accept


def test_an_edit_on_top_of_one_with_no_plan_is_taken_back_or_tried_alone(planner, block_study):
    runs, panel = planner.window.context.runs, planner.changes.infeasibility
    last = dug_in(block_study, 4)[-1]
    runs.set_frames(
        "the slip", planner.session.run_in_view.frames.between([0], 2, 2).between([12], 1, 1)
    )
    planner.wait()
    runs.pin("the pin", [last], 4)
    planner.wait()
    assert runs.steps_without_plan() == ["the slip", "the pin"]
    planner.click(panel.retry)
    assert planner.session.run.can_accept
    assert (planner.pinned_to(1), planner.pinned_to(2), planner.pinned_to(4)) == ([], [], [last])
    planner.key(Key.Key_Z, Held.ControlModifier)
    planner.click(panel.undo)
    assert planner.study is block_study


def test_a_seam_whose_name_was_guarded_is_pasted_back(window, block_mine, tmp_path):
    for path in block_mine.parent.glob("*.*"):
        text = path.read_text().replace(",A,", ",+A,").replace('name = "A"', 'name = "+A"')
        (tmp_path / path.name).write_text(text)
    planner = Planner(window, jobs.read_project(tmp_path / "mine.toml", SILENT).project.study)
    planner.command("Repair after each edit")
    planner.paste("'+A\t1\t2\t2", 0, 0)
    assert planner.session.run.frames.first[0] == 2


def test_the_table_takes_typing_and_refuses_a_bad_paste_whole(planner, block_study):
    table = planner.run.table
    planner.command("Repair after each edit")
    planner.paste("1\t1\n1\tsoon\n3\t2", 0, 2)
    assert planner.study is block_study
    assert "Row 2" in table.note.text()
    assert "Row 3" in table.note.text()
    planner.key(Key.Key_2, on=table)
    planner.key(Key.Key_Return, on=QApplication.focusWidget())
    assert planner.session.run.frames.first[0] == 2


def test_a_contract_with_no_plan_is_eased_with_one_click(planner, block_mine):
    impossible = block_mine.with_name("strict.toml")
    impossible.write_text(block_mine.read_text().replace("max = 30.0", "max = 20.0"))
    planner.window.context.workflow.open(impossible)
    planner.wait()
    offer = planner.window.views[ReportView].infeasibility.remedies[0]
    assert "(“At most” under Settings ▸ Contract)" in offer.accessibleName()
    QTest.mouseClick(offer, LEFT)
    planner.wait(or_until=lambda: planner.study.plan)
    planner.key(Key.Key_Escape)
    assert planner.study.plan.whole_life
    assert planner.study.settings.contract.quality["ash"].max >= 24


def test_a_forecast_is_accepted_in_part_and_reopened(planner, monkeypatch, block_study):
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (2, True))
    standing = planner.window.views[SummaryView].standing
    planner.command("Accept through month…")
    assert [standing[name].text() for name in ("Accepted", "Forecast")] == ["1–2", "3–4"]
    planner.command("Reopen from month…")
    assert [standing[name].text() for name in ("Accepted", "Forecast")] == ["1", "2–4"]
    figures, sold_t = planner.window.views[SummaryView].figures, planner.study.ledger.sold_t
    assert figures["Upper bound"].text() == "90,000 t"  # all 18 blocks of 5,000 t
    assert figures["Gap"].text() == f"≤ {100 - sold_t / 900:.2f} %"
    assert planner.study.plan.flows.is_same_as(block_study.plan.flows)


def test_reopening_keeps_the_plan_though_the_rest_of_a_begun_block_was_pinned(window, hole_study):
    block = next(n for n in range(len(hole_study.blocks)) if len(months_of(hole_study, n)) == 2)
    begun, finished = sorted(months_of(hole_study, block))
    planner = Planner(window, replace(hole_study, accepted=begun))
    planner.select(block)
    planner.press_strip(str(finished))
    window.context.runs.reopen(1)
    assert planner.session.job is None
    assert planner.study.plan.flows.is_same_as(hole_study.plan.flows)
    assert planner.study.frames.last[block] == finished


def test_the_thesis_method_has_its_reach_and_columns_for_the_months_asked(planner):
    run, session = planner.run, planner.session
    run.method.choose("thesis")
    planner.wait()
    assert session.run.method == "thesis"
    assert run.head.lines[-1].texts[-1] == "provisional"
    run.page.choose(COLUMNS)
    proposed = []
    for months in (3, 2):
        run.chooser.periods.setValue(months)
        proposed.append(np.array(run.chooser.columns)[:, 1])
    assert (proposed[0] >= proposed[1]).all()
    assert (proposed[0] > proposed[1]).any()
    planner.click(run.chooser.start)
    assert session.run.periods == 2
    assert run.accept.text() == "Accept month 1"
