"""The Reconciliation tab, on a made-up block model whose ground gives a tenth less than it says."""

from dataclasses import replace

import pytest

from workbench.gui.views.reconciliation.view import ReconciliationView
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.closing import close_month
from workbench.study.month_end.planning_on import plan_on


@pytest.fixture(scope="module")
def closed(block_study):
    """Each of three months dug one block of the top bench, of 5,500 raw and 5,000 clean t."""
    study = block_study
    for name in ("A2-1-1", "A2-2-1", "A2-1-2"):
        dug = (study.blocks.name == name).astype(float)
        measured = {"shipped": MeasuredCoal(4500), "stock": MeasuredCoal(0)}
        actuals = replace(actuals_as_planned(study), dug=dug, rejected=0 * dug, **measured)
        study = close_month(study, actuals)
    return plan_on(study)


def rows(table):
    cells = table.cells
    texts = [
        [cells.item(row, column).text() for column in range(cells.columnCount())]
        for row in range(cells.rowCount())
    ]
    return {name: figures for name, *figures in texts}


def test_a_budget_is_kept_before_any_month_is_closed(show, block_study):
    view = show(ReconciliationView, block_study)
    assert view.none_closed.isVisible()
    view.tabs.setCurrentIndex(view.pages.index(view.plan))
    view.plan.keep().accept()
    plan, budget, actual, _ = rows(show(ReconciliationView).plan.table)["1"]
    assert (budget, actual) == (plan, "–")
    again = view.plan.keep()
    again.name.setText("budget")
    again.accept()
    assert "already" in again.error.text()
    again.reject()
    view.plan.remove()
    assert not view.session.study.baselines
    view.session.undo()
    assert [kept.name for kept in view.session.study.baselines] == ["Budget"]


def test_the_totals_follow_the_month_and_the_button_applies_the_bias(show, qtbot, closed):
    view = show(ReconciliationView, closed)
    view.month.choose(2)
    assert rows(show(ReconciliationView).compliance.table)["Mined"] == ["5,500"]
    view.span.choose(True)
    assert rows(view.compliance.table)["Mined"] == ["11,000"]
    view.tabs.setCurrentIndex(view.pages.index(view.model))
    assert rows(view.model.table)["Clean t"] == ["10,000", "9,000", "-10.0 %"]
    view.model.offer.click()
    session = view.session
    qtbot.waitUntil(lambda: session.study is not closed and session.job is None, timeout=30_000)
    assert session.study.settings.adjustment.tonnes_factor == 0.9
    assert session.study.has_forecast and session.study.closed == closed.closed
    assert not show(ReconciliationView).model.offer.isVisible()
    session.undo()
    assert session.study is closed
