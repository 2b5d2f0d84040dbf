"""Setting up a sweep, watching it, and opening its points."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QDoubleSpinBox, QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from workbench.errors import InputError
from workbench.gui.context import Steps
from workbench.gui.setting_words import in_window_words
from workbench.gui.theme import DELIVERED, REJECTED, STRIPPED
from workbench.gui.views.base import View
from workbench.gui.views.scenarios.commands import error_text
from workbench.gui.views.scenarios.sweep_plot import SweepPlot
from workbench.gui.widgets.controls import NARROWEST_CHOICE, Choice, DecimalBox, button, paragraph
from workbench.gui.widgets.figure_table import FigureTable
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, fill, side_by_side
from workbench.service.session import Change
from workbench.study.study import Study
from workbench.study.sweeps.values import stepped
from workbench.study.sweeps.variables import SweepVariable, variables

INVITATION = (
    "A sweep plans the current scenario once for each value, and plots the coal sold, the coal "
    "rejected and the peak of stripping. You can work on meanwhile."
)
NUMBER_WIDTH, WIDEST_BAR = 62, 260  # pixels, so that all the controls fit one row


class _Number(DecimalBox):
    def __init__(self, name: str) -> None:
        super().__init__(-1e9, 1e9, decimals=6)
        self.setAccessibleName(name)
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.setFixedWidth(NUMBER_WIDTH)

    def textFromValue(self, value: float) -> str:
        return np.format_float_positional(value, 6, trim="-")


class SweepView(View):
    """The controls, plots and table of a sweep."""

    title = "Sweep"
    watches = Change.SWEEP | Change.SWEEP_PROGRESS

    def build(self, layout: QVBoxLayout) -> Steps:
        self.plots: list[SweepPlot] = []
        for _ in range(3):
            self.plots.append(SweepPlot())
            yield
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.sweeps = self.context.workflow.sweeps
        self._variables: dict[str, SweepVariable] = {}
        self.over = Choice("Setting to sweep", self._fill_range)
        self.over.setMinimumWidth(NARROWEST_CHOICE)
        self.first, self.last, self.step = _Number("From"), _Number("To"), _Number("Step")
        self.go = button("Sweep", self.start_or_stop)
        self.bar = QProgressBar(maximum=100)
        self.bar.setMaximumWidth(WIDEST_BAR)
        parts = self.over, "from", self.first, "to", self.last, "step", self.step
        row = control_row(*parts, self.go, Grow(self.bar, 10), SPACE)
        self.remark, self.error = paragraph(role="faint"), paragraph(role="caution")
        for line in (self.error, self.remark):
            line.setContentsMargins(8, 2, 8, 2)
        fill(layout, row, self.error, self.remark, Grow(self._build_results(), 100), SPACE)

    def _build_results(self) -> QWidget:
        self.results = QWidget()
        for plot in self.plots:
            plot.chosen.connect(self.open_point)
            plot.hovered.connect(self._describe)
        self.table = FigureTable()
        self.table.activated.connect(lambda index: self.open_point(index.row()))
        column = QVBoxLayout(self.results)
        column.setContentsMargins(0, 0, 0, 0)
        fill(column, Grow(side_by_side(*map(Grow, self.plots)), 3), Grow(self.table, 2))
        return self.results

    def _fill_range(self, key: str) -> None:
        boxes = self.first, self.last, self.step
        for box, value in zip(boxes, self._variables[key].usual, strict=True):
            box.setValue(value)

    def start_or_stop(self) -> None:
        if self.sweeps.job is not None:
            self.sweeps.stop()
            return
        for box in (self.first, self.last, self.step):
            box.interpretText()  # a tool button takes no focus, so the edit may still be open
        try:
            values = stepped(self.first.value(), self.last.value(), self.step.value())
            self.sweeps.start(self._variables[self.over.value], values)
        except InputError as error:
            self._show_error(error_text(error))

    def open_point(self, index: int) -> None:
        """Open a point of the sweep as a scenario, and say why if it has no plan."""
        if (sweep := self.sweeps.sweep) is None:
            return
        point, scenarios = sweep.points[index], self.context.workflow.scenarios
        self.table.selectRow(index)
        name = sweep.variable.point_name(point.value)
        reason = in_window_words(point.reason, sweep.base.settings)
        self._show_error(f"{name}: {reason}" if reason else "")
        if point.study is not None:
            scenarios.open_point(sweep, point)
            more = "F5 looks for ways out" if point.reason else "Scenarios compares it"
            self.context.status_message.emit(
                f"Opened as the scenario {scenarios.project.current}. {more}."
            )

    def refresh(self, study: Study, change: Change) -> None:
        if Change.STUDY in change:
            self._offer(variables(study), afresh=Change.OPENED in change)
        job = self.sweeps.job
        self.go.setText("Sweep" if job is None else "Stop")
        self.bar.setVisible(job is not None)
        if job is not None:
            self.bar.setValue(round(100 * job.share))
            self.bar.setFormat(job.message)
        if change & (Change.SWEEP | Change.THEME):
            failure = self.sweeps.failure
            self._show_error(error_text(failure) if failure else "")
            self._draw()

    def _offer(self, offered: dict[str, SweepVariable], afresh: bool) -> None:
        """Offer settings to sweep. The typed range stays as long as its setting is on offer."""
        before = None if afresh or not self._variables else self.over.value
        self._variables = offered
        key = self.over.offer({name: each.title for name, each in offered.items()}, before)
        if key != before:
            self._fill_range(key)

    def _show_error(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))

    def _draw(self) -> None:
        sweep = self.sweeps.sweep
        self.results.setVisible(sweep is not None)
        if sweep is None:
            self.remark.setText(INVITATION)
            return
        from workbench.service.sweeping import plotted_columns, sweep_table

        done, count = len(sweep.points), len(sweep.values)
        lines = [f"From {self.sweeps.scenario}. Click a point to open it as a scenario."]
        if any(point.reason for point in sweep.points):
            lines.append("A cross has no plan.")
        if done < count and not self.sweeps.job:
            lines.append(f"Stopped after {done} of {count}.")
        lines += [in_window_words(note, sweep.base.settings) for note in sweep.notes]
        self.remark.setText(" ".join(lines))
        columns = plotted_columns(sweep)
        colours = DELIVERED, REJECTED, STRIPPED
        for plot, column, colour in zip(self.plots, columns, colours, strict=False):
            plot.draw(sweep, column, colour, self.context.theme)
        self.plots[-1].setVisible(len(columns) == len(self.plots))
        chief = (sweep.variable.key, "sold_t", "gain_t")  # which should need no scrolling
        *figures, remarks = sweep_table(sweep)
        texts = tuple(in_window_words(text, sweep.base.settings) for text in remarks.texts)
        table = [*figures, replace(remarks, texts=texts)]
        table.sort(key=lambda column: column.name not in chief)
        self.table.show_columns(
            [c for c in table if not done or any(c.texts) or np.isfinite(c.values).any()]
        )

    def _describe(self, index: int) -> None:
        from workbench.service.sweeping import point_line

        if (sweep := self.sweeps.sweep) is not None:
            self.table.selectRow(index)
            line = point_line(sweep, sweep.points[index])
            self.context.status_message.emit(in_window_words(line, sweep.base.settings))
