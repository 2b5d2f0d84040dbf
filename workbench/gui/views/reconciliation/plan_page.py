"""One figure of the plan, the baselines and the actuals, and the commands on baselines."""

from collections.abc import Callable
from itertools import cycle

import numpy as np
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats
from workbench.exchange.reports.reconciliation_tables import BASELINE_COLOURS, named_tracks
from workbench.gui.context import AppContext
from workbench.gui.theme import DELIVERED
from workbench.gui.views.reconciliation.page import ReconciliationPage, ShownMonths, SideTable
from workbench.gui.views.scenarios.commands import NameDialog
from workbench.gui.widgets.cell_table import number
from workbench.gui.widgets.controls import Choice, button
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, side_by_side, tight_column
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.service.session import Session
from workbench.study.month_end import baselines
from workbench.study.month_end.plan_and_actual import PlanAndActual, plan_and_actual
from workbench.study.study import Study

KEEP_TIP = "Keep this plan's figures by a name, such as Budget, to compare later months with."
FIRST_NAME = "Budget"


def ask_to_keep_baseline(parent: QWidget, session: Session) -> NameDialog:
    """Open and return a dialog that asks for a name, and keeps the plan by it."""

    def take(name: str) -> None:
        kept = baselines.keep_baseline(session.require_project().study, name)
        session.apply("keeping a baseline", kept)

    name = "" if session.require_project().study.baselines else FIRST_NAME
    dialog = NameDialog(parent, "Keep as a baseline", name, take, "baseline")
    dialog.open()
    return dialog


class PlanPage(ReconciliationPage):
    """A table and a chart of the current period's year."""

    title = "Plan and actual"
    needs_closed_month = False  # a budget is kept before its first month

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.figure, self.baseline = Choice("Figure", self.redraw), Choice("Baseline")
        self.table, self.chart = SideTable("Plan and actual"), PeriodChart()
        self.chart.period_chosen.connect(lambda period: context.session.set_focus(period=period))
        self.keep_button = button("Keep as baseline…", self.keep, KEEP_TIP)
        self._of_one = [
            self.baseline,
            button("Replace", self.replace, "Put this plan in the place of that baseline."),
            button("Rename…", self.rename),
            button("Remove", self.remove),
        ]
        row = control_row(self.figure, SPACE, self.keep_button, *self._of_one)
        tight_column(self, row, Grow(side_by_side(Grow(self.chart), self.table)))

    def draw(self, shown: ShownMonths) -> None:
        study, current = shown.study, self.context.session.focus.period
        figures = {figure.name: figure for figure in plan_and_actual(study)}
        titles = {name: figure.title for name, figure in figures.items()}
        figure = figures[self.figure.offer(titles, self.figure.last_chosen)]
        if names := {kept.name: kept.name for kept in study.baselines}:
            self.baseline.offer(names, self.baseline.last_chosen)
        for control in self._of_one:
            control.setVisible(bool(names))
        planning = study.settings.plan
        year = planning.year_of(current)
        periods = range(year.start, min(year.stop, len(figure.plan.values) + 1))
        columns = [
            (name, (of.to_date(planning) if shown.to_date else of.values)[np.array(periods) - 1])
            for name, of in named_tracks(figure)
        ]
        self._draw_chart(shown, figure, periods, columns)
        self.chart.mark(current)
        columns.append(("Actual\nless plan", columns[-1][1] - columns[0][1]))
        decimals = 0 if figure.quality is None else 2
        rows = [
            [
                planning.month(period) or str(period),
                *(number(of[at], decimals) for _, of in columns),
            ]
            for at, period in enumerate(periods)
        ]
        self.table.show_rows(["Month", *(name for name, _ in columns)], rows)

    def _draw_chart(
        self,
        shown: ShownMonths,
        figure: PlanAndActual,
        periods: range,
        columns: list[tuple[str, Floats]],
    ) -> None:
        chart, theme = self.chart, self.context.theme
        (_, plan), *kept, (_, actual) = columns
        chart.month = shown.study.settings.plan.month
        chart.begin(theme, "Year to date" if shown.to_date else "By month", figure.unit, periods)
        if figure.quality is None:
            chart.add_bars("Actual", np.nan_to_num(actual), DELIVERED)
        else:
            chart.add_steps("Actual", actual, theme.accent)
        chart.add_steps("Plan", plan, theme.ink)
        for (name, values), colour in zip(kept, cycle(BASELINE_COLOURS)):
            chart.add_steps(name, values, colour, dashed=True)
        chart.finish()

    def keep(self) -> NameDialog:
        return ask_to_keep_baseline(self.window(), self.context.session)

    def rename(self) -> NameDialog:
        old = self.baseline.value

        def take(name: str) -> None:
            self._apply("renaming a baseline", lambda of: baselines.rename_baseline(of, old, name))

        dialog = NameDialog(self.window(), "Rename the baseline", old, take, "baseline")
        dialog.open()
        return dialog

    def replace(self) -> None:
        name = self.baseline.value
        self._apply("replacing a baseline", lambda of: baselines.keep_baseline(of, name, True))
        self.context.status_message.emit(f"Replaced {name}. Undo brings it back.")

    def remove(self) -> None:
        name = self.baseline.value
        self._apply("removing a baseline", lambda study: baselines.remove_baseline(study, name))
        self.context.status_message.emit(f"Removed {name}. Undo brings it back.")

    def set_waiting(self, waiting: bool) -> None:
        """Hold the commands back while a job runs, since any change of the study cancels it."""
        for control in (self.keep_button, *self._of_one):
            control.setEnabled(not waiting)

    def _apply(self, step: str, change: Callable[[Study], Study]) -> None:
        if (study := self.context.session.study) is not None:
            self.context.session.apply(step, change(study))
